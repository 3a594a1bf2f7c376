import pytest

from exchange import venue


@pytest.mark.parametrize(
    ("quantity", "at", "reason", "words"),
    [
        (0, "10", "quantity", "quantity 0 is not from 1 to 25,000,000"),
        (-5, None, "quantity", "quantity -5"),
        (25_000_001, "10", "quantity", "quantity 25000001"),
        (100, "0", "price", "price 0.00 is not from 0.0001 to 199999.99"),
        (100, "-0.5", "price", "price -0.50"),
        (100, "199999.9901", "price", "price 199999.9901"),
        (100, "10.00001", "price", "price 10.00001 has more than 4 decimals"),
    ],
)
def test_a_size_or_price_out_of_range_is_refused_by_its_value(sim, quantity, at, reason, words):
    order = sim.buy(quantity, at)

    assert order.refused == reason
    assert words in order.refusal.text


@pytest.mark.parametrize(("quantity", "at"), [(1, "0.0001"), (25_000_000, "199999.99")])
def test_the_ends_of_the_ranges_trade(sim, quantity, at):
    bid = sim.buy(quantity, at)

    assert sim.sell(quantity, at).fills == [(bid, quantity)]


@pytest.mark.parametrize("symbol", ["", "A B", "X" * 33, "CAF\xc9", "A\n"])
def test_a_symbol_is_short_ascii_without_spaces(sim, symbol):
    assert sim.buy(100, at="10", symbol=symbol).refused == "symbol"


def test_only_an_accepted_order_lists_a_symbol_and_only_up_to_the_limit(sim, monkeypatch):
    monkeypatch.setattr(venue, "MAX_INSTRUMENTS", 2)
    sim.buy(0, at="10", symbol="JUNK")

    assert [sim.buy(100, at="10", symbol=each).refused for each in ("B", "C", "B")] == [None, "symbol", None]
