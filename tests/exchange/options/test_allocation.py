import pytest

from tests.support.options_trading import OptionsDesk


def primary(ise, size, at="1.00", **terms):
    return ise.quote(ask=(size, at), by="PMM", **terms).ask


def test_the_best_price_trades_first_whoever_is_behind_it(ise):
    customer, firm = ise.sell(10, at="1.01", capacity="customer"), ise.sell(10, at="1.00")

    assert ise.buy(15, at="1.02").trades == [(firm, 10, "1.00"), (customer, 5, "1.01")]


def test_priority_customers_trade_first_in_time_order(ise):
    firm = ise.sell(100, at="1.00")
    small, large = (ise.sell(size, at="1.00", capacity="customer") for size in (5, 50))

    assert ise.buy(20, at="1.00").fills == [(small, 5), (large, 15)]
    assert ise.buy(40, at="1.00").fills == [(large, 35), (firm, 5)]


@pytest.mark.parametrize("capacity", ["professional", "broker-dealer", "away-market-maker"])
def test_no_other_capacity_has_priority(ise, capacity):
    other, firm = ise.sell(10, at="1.00", capacity=capacity), ise.sell(30, at="1.00")

    assert ise.buy(8, at="1.00").fills == [(firm, 6), (other, 2)]


def test_sizes_50_30_20_share_11_as_6_3_2(ise):
    c, a, b = (ise.sell(size, at="1.00") for size in (20, 50, 30))

    assert ise.buy(11, at="1.00").fills == [(a, 6), (b, 3), (c, 2)]


def test_among_equal_sizes_the_oldest_gains_by_the_rounding(ise):
    a, b, _ = (ise.sell(10, at="1.00") for _ in range(3))

    assert ise.buy(2, at="1.00").fills == [(a, 1), (b, 1)]


def test_displayed_size_trades_before_hidden_and_customers_lead_in_both(ise):
    small, large = ise.sell(30, at="1.00", show=10), ise.sell(65, at="1.00", show=5)
    customer = ise.sell(12, at="1.00", show=2, capacity="customer")

    displayed = [(customer, 2), (small, 10), (large, 5)]
    assert ise.buy(35, at="1.00").fills == [*displayed, (customer, 10), (large, 6), (small, 2)]


def test_hidden_size_trades_before_a_worse_price(ise):
    reserve, worse = ise.sell(20, at="1.00", show=5), ise.sell(10, at="1.01")

    assert ise.buy(25, at="1.01").fills == [(reserve, 5), (reserve, 15), (worse, 5)]


def test_customer_10_primary_100_and_two_of_100_share_60_as_10_20_15_15(ise):
    a, b, pmm = ise.sell(100, at="1.00"), ise.sell(100, at="1.00"), primary(ise, 100)
    customer = ise.sell(10, at="1.00", capacity="customer")

    assert ise.buy(60, at="1.00").fills == [(customer, 10), (pmm, 20), (a, 15), (b, 15)]


@pytest.mark.parametrize(("others", "share"), [(0, 100), (1, 60), (2, 40), (3, 30), (6, 30)])
def test_the_entitlement_falls_with_the_number_of_others(ise, others, share):
    for _ in range(others):
        ise.sell(200, at="1.00")
    pmm = primary(ise, 200)

    assert ise.buy(100, at="1.00").fills[0] == (pmm, share)


@pytest.mark.parametrize(("size", "shares"), [(900, [45, 5]), (10, [10, 40])])
def test_the_primary_gets_its_pro_rata_share_if_greater_and_never_more_than_its_size(ise, size, shares):
    other, pmm = ise.sell(100, at="1.00"), primary(ise, size)

    assert ise.buy(50, at="1.00").fills == list(zip([pmm, other], shares, strict=True))


def test_the_primary_takes_orders_of_five_or_fewer_whole_after_customers(ise):
    other, pmm = ise.sell(500, at="1.00"), primary(ise, 100)
    customer = ise.sell(1, at="1.00", capacity="customer")

    assert ise.buy(5, at="1.00").fills == [(customer, 1), (pmm, 4)]
    assert ise.buy(6, at="1.00").fills == [(pmm, 4), (other, 2)]


def test_there_is_no_entitlement_behind_the_best_price(ise):
    best, other, pmm = ise.sell(10, at="0.99"), ise.sell(100, at="1.00"), primary(ise, 100)

    assert ise.buy(60, at="1.00").fills == [(best, 10), (other, 25), (pmm, 25)]


def test_there_is_no_entitlement_behind_the_away_market(ise):
    other, pmm = ise.sell(100, at="1.00"), primary(ise, 100)
    ise.away(ask="0.99")

    assert ise.buy(50, at="1.00", intermarket_sweep=True).fills == [(other, 25), (pmm, 25)]


@pytest.mark.parametrize(("by", "symbol"), [("CMM", "SPY"), ("PMM", "AAPL")])
def test_only_the_primary_of_that_class_is_entitled(ise, by, symbol):
    other, maker = (
        ise.sell(100, at="1.00", symbol=symbol),
        ise.quote(ask=(100, "1.00"), by=by, symbol=symbol).ask,
    )

    assert ise.buy(50, at="1.00", symbol=symbol).fills == [(other, 25), (maker, 25)]


def test_the_entitlement_and_the_small_order_are_parameters():
    ise = OptionsDesk(entitlement_percents=(80, 40, 30), small_order=10)
    other, pmm = ise.sell(100, at="1.00"), primary(ise, 100)

    assert ise.buy(10, at="1.00").fills == [(pmm, 10)]
    assert ise.buy(20, at="1.00").fills == [(pmm, 16), (other, 4)]


@pytest.mark.parametrize(
    ("change", "keeps"), [({"quantity": 5}, True), ({"tif": "gtc"}, True), ({"quantity": 11}, False)]
)
def test_a_replace_keeps_a_customers_time_unless_it_adds_size(ise, change, keeps):
    first, second = (ise.sell(10, at="1.00", capacity="customer") for _ in range(2))
    first.replace(**change)

    assert ise.buy(1, at="1.00").fills == [(first if keeps else second, 1)]


@pytest.mark.parametrize(
    ("action", "leaves"),
    [("cancel-newest", (10, 0)), ("cancel-oldest", (0, 4)), ("cancel-both", (0, 0)), ("decrement", (6, 0))],
)
def test_self_trade_prevention_acts_as_the_incoming_order_says(ise, action, leaves):
    resting = ise.sell(10, at="1.00", self_trade="cancel-newest")
    incoming = ise.buy(4, at="1.00", self_trade=action)

    assert (incoming.fills, (resting.leaves, incoming.leaves)) == ([], leaves)


@pytest.mark.parametrize("tif", ["day", "fok"])
def test_the_share_of_an_order_cancelled_as_a_self_trade_goes_to_the_others_at_its_price(ise, tif):
    other, own = ise.sell(50, at="1.00", by="WXYZ"), ise.sell(30, at="1.00", self_trade="cancel-oldest")
    ise.sell(50, at="1.01", by="WXYZ")

    order = ise.buy(48, at="1.01", tif=tif, self_trade="cancel-oldest")

    assert order.trades == [(other, 30, "1.00"), (other, 18, "1.00")]
    assert order.cancels == [(own, 30, "self-trade")]


def test_the_primary_takes_up_the_share_of_an_order_cancelled_as_a_self_trade(ise):
    pmm, _ = primary(ise, 100), ise.sell(100, at="1.00", self_trade="cancel-oldest")

    assert ise.buy(50, at="1.00", self_trade="cancel-oldest").fills == [(pmm, 30), (pmm, 20)]


def test_self_trade_prevention_does_not_reach_into_the_opening_or_an_auction(ise):
    ise.phase("pre-open")
    buy, sell = (ise.order(side, 5, "1.00", self_trade="cancel-both") for side in ("buy", "sell"))
    assert ise.phase("open").traded == {buy: 5, sell: 5}

    pim = ise.cross("pim", 5, at="1.00", self_trade="cancel-both")
    assert ise.wait().fills == [(pim.contra, 5)]
