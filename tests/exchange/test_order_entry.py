import pytest

from exchange.commands import CancelOrder, SetOrderEntry
from exchange.handlers import order_entry
from exchange.terms import SELLS


def test_a_cancel_takes_what_is_left(sim):
    order = sim.buy(100, at="10")
    sim.sell(30, at="10")

    assert order.cancel().cancels == [(order, 70, "requested")]
    assert sim.resting() == []


def test_a_cancel_after_the_last_fill_is_too_late(sim):
    order = sim.buy(100, at="10")
    sim.sell(100, at="10")

    answer = order.cancel()
    assert (answer.refused, answer.refusal.text) == ("too-late", "too late: order R1 is already filled")


def test_a_session_cannot_cancel_the_order_of_another(sim):
    order = sim.buy(100, at="10")

    assert sim.apply(CancelOrder("WXYZ", order.ref)).refused == "unknown-order"
    assert order.leaves == 100


@pytest.mark.parametrize(("down_to", "cut", "leaves"), [(80, 20, 50), (31, 69, 1), (30, 70, 0), (5, 70, 0)])
def test_a_reduction_names_the_total_with_its_fills(sim, down_to, cut, leaves):
    order = sim.buy(100, at="10")
    sim.sell(30, at="10")

    assert order.cancel(down_to).cancels == [(order, cut, "requested")]
    assert order.leaves == leaves


@pytest.mark.parametrize(
    "request_", [lambda a: a.cancel(100), lambda a: a.cancel(101), lambda a: a.modify(101)]
)
def test_only_a_replace_can_add_size(sim, request_):
    order = sim.buy(100, at="10")

    assert (request_(order).refused, order.leaves) == ("quantity", 100)


@pytest.mark.parametrize(
    "change",
    [
        lambda a: a.cancel(down_to=60),
        lambda a: a.modify(60),
        lambda a: a.modify(100, side="sell-short"),
        lambda a: a.replace(),
        lambda a: a.replace(quantity=60),
        lambda a: a.replace(side="sell-short-exempt"),
    ],
)
def test_less_size_or_another_marking_keeps_the_time(sim, change):
    a, b = sim.sell(100, at="10"), sim.sell(100, at="10")

    assert not change(a).refused
    assert sim.buy(10, at="10").fills == [(a, 10)]
    assert sim.resting() == [a, b]


@pytest.mark.parametrize(
    "change",
    [
        lambda a: a.replace(quantity=101),
        lambda a: (a.replace(at="10.01"), a.replace(at="10")),
        lambda a: a.replace(hidden=True),
        lambda a: a.replace(post_only=True),
        lambda a: a.replace(quantity=60, as_new_order=True),
    ],
)
def test_any_other_replace_goes_to_the_back(sim, change):
    a, b = sim.sell(100, at="10"), sim.sell(100, at="10")
    change(a)

    assert sim.resting() == [b, a]


def test_a_replace_that_crosses_trades_as_the_taker(sim):
    bid, offer = sim.buy(100, at="9"), sim.sell(60, at="10")

    assert bid.replace(at="11").fills == [(offer, 60)]
    assert bid.leaves == 40


@pytest.mark.parametrize("change", [{"tif": "ioc"}, {"tif": "fok"}, {"at": None}])
def test_a_replace_into_an_order_that_cannot_rest_ends_it(sim, change):
    order = sim.buy(100, at="9")

    assert order.replace(**change).cancels == [(order, 100, "unfilled")]


@pytest.mark.parametrize("how", ["replace", "modify"])
@pytest.mark.parametrize(("total", "leaves"), [(80, 20), (60, 0), (50, 0)])
def test_a_new_total_counts_the_fills_and_never_leaves_less_than_nothing(sim, how, total, leaves):
    order = sim.buy(100, at="10")
    sim.sell(60, at="10")
    (event,) = getattr(order, how)(quantity=total).events

    assert (event.leaves, order.leaves) == (leaves, leaves)
    assert sim.resting() == ([order] if leaves else [])


@pytest.mark.parametrize(
    ("change", "reason"),
    [
        (lambda a: a.replace(side="sell"), "side"),
        (lambda a: a.modify(50, side="sell-short"), "side"),
        (lambda a: a.replace(quantity=0), "quantity"),
        (lambda a: a.replace(at="0"), "price"),
        (lambda a: a.replace(ref=a.ref), "duplicate"),
    ],
)
def test_a_refused_change_leaves_the_order_as_it_was(sim, change, reason):
    a, b = sim.buy(100, at="10"), sim.buy(100, at="10")

    assert change(a).refused == reason
    assert sim.sell(200, at="10").fills == [(a, 100), (b, 100)]


def test_a_replaced_order_answers_only_to_its_new_name(sim):
    sim.buy(100, at="10", ref="OLD").replace(ref="NEW")

    assert "its name is now NEW" in sim.apply(CancelOrder("ABCD", "OLD")).refusal.text


@pytest.mark.parametrize(
    "use",
    [
        lambda sim: sim.buy(100, at="10", ref="X"),
        lambda sim: sim.buy(100, ref="X"),
        lambda sim: sim.buy(0, at="10", ref="X"),
        lambda sim: sim.buy(100, at="10", ref="X").replace(),
        lambda sim: sim.buy(100, at="10").cancel(ref="X"),
        lambda sim: sim.buy(100, at="10").replace(ref="X", side="sell"),
        lambda sim: sim.mass_cancel(new_ref="X"),
    ],
    ids=["open", "finished", "refused", "replaced", "a cancel", "a refused replace", "a mass cancel"],
)
def test_a_name_serves_once_a_day_on_each_session(sim, use):
    use(sim)

    assert sim.buy(100, at="10", ref="X").refused == "duplicate"
    assert not sim.buy(100, at="10", ref="X", by="WXYZ").refused
    sim.end_day()
    assert not sim.buy(100, at="10", ref="X").refused


@pytest.mark.parametrize(
    ("filters", "taken"),
    [
        ({}, "abcd"),
        ({"identifier": "ABCE"}, "b"),
        ({"symbol": "MSFT"}, "c"),
        ({"sides": SELLS}, "cd"),
        ({"cancel_group": 7}, "d"),
        ({"sides": SELLS, "symbol": "AAPL"}, "d"),
        ({"symbol": "IBM"}, ""),
    ],
)
def test_a_mass_cancel_takes_the_orders_of_its_session_that_pass_every_filter(sim, filters, taken):
    orders = {
        "a": sim.buy(100, at="9"),
        "b": sim.buy(100, at="10", by="ABCE", session="ABCD"),
        "c": sim.sell(100, at="11", symbol="MSFT"),
        "d": sim.order("sell-short", 100, "11", cancel_group=7),
    }
    sim.buy(100, at="9", session="another")

    assert sim.mass_cancel(**filters).cancels == [(orders[name], 100, "requested") for name in taken]


def test_a_session_can_disable_an_identifier_and_enable_it_again(sim):
    resting = sim.buy(100, at="10")
    sim.apply(SetOrderEntry("ABCD", "ABCD", enabled=False))

    assert (sim.buy(100, at="10").refused, resting.replace().refused) == ("blocked", "blocked")
    assert resting.leaves == sim.buy(100, at="10", session="another").leaves == 100
    sim.apply(SetOrderEntry("ABCD", "ABCD", enabled=True))
    assert not sim.buy(100, at="10").refused


def test_a_session_has_a_limited_number_of_open_orders(sim, monkeypatch):
    monkeypatch.setattr(order_entry, "MAX_OPEN_ORDERS", 2)
    first, _, third = (sim.buy(100, at="10") for _ in range(3))

    assert third.refused == "limit-reached"
    first.cancel()
    assert not sim.buy(100, at="10").refused
