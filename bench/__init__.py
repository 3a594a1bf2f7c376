"""Benchmarks, run with `make bench`. See docs/performance.md."""

from pathlib import Path

from msgspec import Struct

ROOT = Path(__file__).parents[1]


class Options(Struct, frozen=True):
    requests: int
    pings: int
    runs: int
    reference: Path  # the folder of wire_bench.py and ordermatch.sh, which need not exist
    orders: int = 1_000_000  # in the largest book that a kill is timed on
    messages: int = 5_000_000  # in the long run
    kills: int = 100  # of the server, by kill -9


class BenchError(Exception):
    """A measurement could not be taken."""
