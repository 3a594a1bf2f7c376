"""One module for each kind of venue, by the name that a configuration gives as its `rules`."""

from exchange.venues import sim

RULEBOOKS = {"sim": sim.RULEBOOK}
