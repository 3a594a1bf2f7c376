"""One module for each kind of venue, by the name that a configuration gives as its `rules`."""

from exchange.venues import ise, sim

RULEBOOKS = {"sim": sim.RULEBOOK, "ise": ise.RULEBOOK}
RULEBOOKS |= {"pearl": sim.RULEBOOK, "edgx": ise.RULEBOOK, "bzx": ise.RULEBOOK}
