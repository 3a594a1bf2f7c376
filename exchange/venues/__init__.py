"""One module for each kind of venue, by the name that a configuration gives as its `rules`."""

from exchange.venues import cboe, ise, pearl, sim

RULEBOOKS = {
    "sim": sim.RULEBOOK,
    "pearl": pearl.RULEBOOK,
    "ise": ise.RULEBOOK,
    "edgx": cboe.EDGX,
    "bzx": cboe.BZX,
}
