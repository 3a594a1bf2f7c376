"""The least of each protocol that the benchmarks need, with none of the server's code."""

from collections.abc import Callable

from bench.wires.boe import Boe
from bench.wires.fix import Fix
from bench.wires.soup import Otto, Ouch50, SoupWire, Sqf
from bench.wires.wire import Listener, Wire

__all__ = ["WIRES", "Boe", "Fix", "Listener", "Otto", "Ouch50", "SoupWire", "Sqf", "Wire"]

WIRES: dict[str, Callable[[str], Wire]] = {"fix": Fix, "ouch50": Ouch50, "otto": Otto, "sqf": Sqf, "boe": Boe}
