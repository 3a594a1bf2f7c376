"""The bulk message benchmark counts only what the engine has done."""

import pytest

from bench import BenchError, bulk
from venuesim.journal_view import Filter, read_lines


@pytest.mark.parametrize("form", bulk.FORMS)
def test_every_entry_that_is_counted_took_its_turn_in_the_engine(exchange, form):
    assert bulk.rate(exchange.port("edgx-boe-bulk"), 130, form) > 0

    lines = read_lines(max(exchange.data.glob("*.journal")), Filter(kinds=["command"], text="EnterBulk"))
    assert [len(dict(line.fields)["entries"]) for line in lines] == [20] * 6 + [10]


def test_a_refused_quote_stops_the_bulk_benchmark(exchange):
    exchange.api("POST", "/api/kill-switch", {"venue": "EDGX", "identifier": "123A", "interest": "quotes"})

    with pytest.raises(BenchError, match="refused"):
        bulk.rate(exchange.port("edgx-boe-bulk"), 40, "long")
