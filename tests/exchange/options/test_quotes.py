import pytest

from exchange.commands import PurgeQuotes, ResumeQuoting


@pytest.fixture
def quote(ise):
    return ise.quote(bid=(10, "0.95"), ask=(10, "1.05"))


def test_both_sides_of_a_quote_rest_and_trade_as_orders_do(ise, quote):
    assert ise.buy(10, at="1.05").trades == [(quote.ask, 10, "1.05")]
    assert ise.sell(4, at="0.95").trades == [(quote.bid, 4, "0.95")]


def test_a_quote_takes_what_it_crosses(ise):
    offer = ise.sell(4, at="0.98")
    quote = ise.quote(bid=(10, "1.00"), ask=(10, "1.05"))

    assert (quote.trades, quote.bid.leaves) == ([(offer, 4, "0.98")], 6)


def test_a_new_quote_replaces_both_sides_and_never_trades_with_the_old(ise, quote):
    new = ise.quote(bid=(5, "1.05"), ask=(5, "1.10"))

    assert (new.fills, ise.resting()) == ([], [new.bid, new.ask])


def test_a_quote_gets_a_new_time_even_if_nothing_changed(ise, quote):
    order = ise.buy(10, at="0.95")
    again = ise.quote(bid=(10, "0.95"), ask=(10, "1.05"))

    assert ise.resting() == [order, again.bid, again.ask]


def test_a_side_without_a_size_is_withdrawn(ise, quote):
    one_sided = ise.quote(ask=(10, "1.05"))
    assert ise.resting() == [one_sided.ask]

    ise.quote()
    assert ise.resting() == []


@pytest.mark.parametrize(
    ("bid", "refused"),
    [
        ((5, "1.05"), "spread"),
        ((5, "1.06"), "spread"),
        ((5, "1.001"), "price"),
        ((10**6, "1.00"), "quantity"),
    ],
)
def test_a_refused_quote_leaves_the_earlier_one_standing(ise, quote, bid, refused):
    assert ise.quote(bid=bid, ask=(5, "1.05")).refused == refused
    assert ise.resting() == [quote.bid, quote.ask]


@pytest.mark.parametrize(("by", "symbol"), [("ABCD", "SPY"), ("CMM", "IBM")])
def test_quoting_needs_an_appointment_in_the_class(desk, by, symbol):
    assert desk.quote(bid=(1, "1.00"), by=by, symbol=symbol).refused == "not-permitted"


def test_a_quote_that_would_lock_the_away_market_is_removed_whole(ise):
    ise.away(ask="1.00")
    quote = ise.quote(bid=(10, "1.00"), ask=(10, "1.05"))

    assert (quote.cancels, ise.resting()) == ([(quote.bid, 10, "away-market")], [])


def test_a_quote_that_meets_its_own_order_is_removed_whole(ise):
    ise.quote(bid=(10, "0.95"), ask=(10, "1.05"), self_trade="cancel-oldest")
    order = ise.buy(1, at="1.05", by="CMM", self_trade="cancel-oldest")

    assert (order.fills, ise.resting()) == ([], [order])


def test_a_quote_can_be_withdrawn_but_not_changed_during_a_halt(ise, quote):
    ise.halt()

    assert (ise.quote(bid=(1, "0.90")).refused, ise.quote().refused) == ("halted", None)
    assert ise.resting() == []


def test_quotes_end_with_the_close(ise, quote):
    ise.phase("closed")

    assert (ise.resting(), ise.quote(bid=(1, "0.90")).refused) == ([], "closed")


@pytest.mark.parametrize("by_request", [True, False])
def test_a_purge_empties_and_bars_one_class_until_the_market_maker_re_enters(ise, quote, by_request):
    elsewhere = ise.quote(bid=(1, "0.90"), symbol="AAPL")
    ise.apply(PurgeQuotes("CMM", "ISE", "CMM", "SPY"))
    assert (ise.resting(), ise.resting("AAPL")) == ([], [elsewhere.bid])
    assert ise.quote(bid=(1, "0.90")).refused == "barred"

    if by_request:
        ise.apply(ResumeQuoting("CMM", "ISE", "CMM", "SPY"))
    else:
        ise.quote(re_enters=True)
    assert not ise.quote(bid=(1, "0.90")).refused
