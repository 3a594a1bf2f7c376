import pytest

from exchange.commands import SetReferencePrices
from exchange.market import ReferencePrices


def set_prices(sim, **changes):
    return sim.apply(SetReferencePrices("SIM", "AAPL", changes))


def prices(sim):
    return sim.floor.venues["SIM"].books["AAPL"].reference


def test_a_halt_refuses_orders_and_replaces_in_that_book_only(sim):
    order = sim.buy(100, at="10")
    sim.halt()

    assert (sim.sell(100, at="10").refused, order.replace(quantity=50).refused) == ("halted", "halted")
    assert not sim.sell(100, at="10", symbol="MSFT").refused
    assert not sim.sell(100, at="10", venue="OTHER").refused


def test_orders_keep_their_places_through_a_halt_and_can_be_reduced_or_cancelled(sim):
    a, b, c = (sim.buy(100, at="10") for _ in range(3))
    sim.halt()
    a.modify(60)
    b.cancel()
    sim.halt(False)

    assert sim.sell(300, at="10").fills == [(a, 60), (c, 100)]


def test_a_symbol_can_be_halted_before_its_first_order_and_stays_so_overnight(sim):
    sim.halt(symbol="NEW")
    sim.end_day()

    assert sim.buy(100, at="10", symbol="NEW").refused == "halted"


def test_every_order_expires_with_the_day(sim):
    a, b = sim.buy(100, at="10"), sim.sell(200, at="11", by="WXYZ", hidden=True)
    sim.sell(40, at="10")

    assert sim.end_day().cancels == [(a, 60, "expired"), (b, 200, "expired")]
    assert sim.resting() == []


def test_an_away_size_defaults_to_100_and_leaves_with_its_quote(sim):
    set_prices(sim, away_bid=5, away_ask=6, away_ask_size=300)
    assert prices(sim) == ReferencePrices(away_bid=5, away_bid_size=100, away_ask=6, away_ask_size=300)

    set_prices(sim, away_bid=None)
    assert prices(sim) == ReferencePrices(away_ask=6, away_ask_size=300)


@pytest.mark.parametrize("changes", [{"away_bid_size": 5}, {"luld_lower": 2, "luld_upper": 1}])
def test_reference_prices_that_make_no_sense_change_nothing(sim, changes):
    assert set_prices(sim, last_sale=7, **changes).refused == "invalid"
    assert prices(sim) == ReferencePrices()


def test_sim_trades_through_away_quotes_and_bands(sim):
    set_prices(sim, away_ask=1_000_000, luld_upper=2_000_000)
    offer = sim.sell(100, at="10")

    assert sim.buy(100, at="10").fills == [(offer, 100)]
