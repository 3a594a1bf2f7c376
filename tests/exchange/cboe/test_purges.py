"""Purges, lockouts and risk resets, and the kill switch beside them."""

import pytest

from exchange.events import Notice, Purged
from tests.support.cboe_trading import BULK_PORT


@pytest.fixture
def interest(desk):
    """All of it CMM's, but for the last."""
    return {
        "quote": desk.bid(1, at="1.00", cancel_group=7),
        "order": desk.buy(1, at="1.00", **BULK_PORT),
        "gtc": desk.buy(1, at="1.00", by="CMM", tif="gtc", cancel_group=8),
        "stop": desk.buy(1, stop="1.50", by="CMM", symbol="AAPL"),
        "elsewhere": desk.buy(1, at="1.00", by="CMM", session="other", symbol="AAPL", cancel_group=7),
        "another's": desk.buy(1, at="1.00", by="PMM"),
    }


def gone(interest):
    return " ".join(name for name, ticket in interest.items() if not ticket.leaves)


@pytest.mark.parametrize(
    ("scope", "cancelled"),
    [
        ({}, "quote order gtc stop elsewhere"),
        ({"session": "CMM"}, "quote order gtc stop"),
        ({"underlying": "AAPL"}, "stop elsewhere"),
        ({"groups": (7,)}, "quote elsewhere"),
        ({"groups": (7, 8)}, "quote gtc elsewhere"),
        ({"keeps_good_till": True}, "quote order stop elsewhere"),
    ],
)
def test_a_purge_cancels_the_orders_and_quotes_in_its_scope_and_then_says_so(
    desk, interest, scope, cancelled
):
    answer = desk.purge("CMM", **scope)

    assert gone(interest) == cancelled
    assert {reason for _, _, reason in answer.cancels} == {"purge"}
    assert isinstance(answer.events[-1], Purged)
    assert len(answer.events[-1].cancelled) == len(cancelled.split())
    assert desk.bid(1, at="1.00", cancel_group=7).refused is None


@pytest.mark.parametrize(
    ("scope", "text"),
    [
        ({"underlying": "NONE"}, "lists no options on 'NONE'"),
        ({"underlying": "SPY", "groups": (7,)}, "name a class or groups, and not both"),
    ],
)
def test_a_purge_with_a_bad_scope_changes_nothing(desk, interest, scope, text):
    assert text in desk.purge("CMM", locks_out=True, **scope).refusal.text
    assert (gone(interest), desk.bid(1, at="1.00").refused) == ("", None)


def test_a_routed_order_is_purged_when_it_returns(cboe):
    cboe.away(ask="1.00", size=4)
    order = cboe.buy(10, at="1.00", routing="once")

    assert cboe.purge("ABCD").events[-1].cancelled == []
    assert cboe.wait(10).cancels == [(order, 6, "purge")]


def refusals(desk):
    """Of orders in SPY, in AAPL and in AAPL's group 7. Quotes must fare the same."""
    kinds = {}, {"symbol": "AAPL"}, {"symbol": "AAPL", "cancel_group": 7}
    orders = [desk.buy(1, at="1.00", by="CMM", **each).refused for each in kinds]
    assert [desk.bid(1, at="1.00", **each).refused for each in kinds] == orders
    return orders


@pytest.mark.parametrize(
    ("scope", "reset", "refused"),
    [
        ({}, {}, ["locked-out"] * 3),
        ({"underlying": "SPY"}, {"underlying": "SPY"}, ["class-locked-out", None, None]),
        ({"groups": (7,)}, {"group": 7}, [None, None, "locked-out"]),
    ],
)
def test_a_lockout_refuses_its_scope_until_the_reset_of_that_scope(desk, scope, reset, refused):
    desk.purge("CMM", locks_out=True, **scope)
    for other in ({}, {"underlying": "SPY"}, {"underlying": "AAPL"}, {"group": 7}, {"group": 8}):
        if other != reset:
            desk.reset_risk("CMM", **other)
    assert (refusals(desk), desk.bid(1, at="1.00", by="PMM").refused) == (refused, None)

    desk.reset_risk("CMM", **reset)
    assert refusals(desk) == [None] * 3


def test_a_lockout_refuses_a_replace_and_takes_a_cancel(desk):
    order = desk.buy(10, at="1.00", tif="gtc")
    desk.purge("ABCD", locks_out=True, keeps_good_till=True)

    assert order.replace(quantity=5).refusal.text == "ABCD is locked out by its own purge, until a risk reset"
    assert order.cancel().cancels == [(order, 10, "requested")]


def test_a_lockout_ends_with_the_day(desk):
    desk.purge("CMM", locks_out=True)
    desk.next_day()

    assert refusals(desk) == [None] * 3


@pytest.mark.parametrize(
    ("kill", "cancelled", "counts", "refused"),
    [
        ("orders", "order gtc stop elsewhere", (4, 0), ("blocked", None)),
        ("quotes", "quote", (0, 1), (None, "blocked")),
        ("both", "quote order gtc stop elsewhere", (4, 1), ("blocked", "blocked")),
    ],
)
def test_a_kill_cancels_and_blocks_orders_or_bulk_quotes(desk, interest, kill, cancelled, counts, refused):
    (notice,) = desk.kill("CMM", kill).of(Notice)

    assert (gone(interest), (notice.orders_cancelled, notice.quotes_cancelled)) == (cancelled, counts)
    assert (desk.buy(1, at="1.00", **BULK_PORT).refused, desk.bid(1, at="1.00").refused) == refused


def test_neither_a_risk_reset_nor_a_new_day_lifts_a_kill(desk):
    desk.kill("CMM", "both")
    desk.reset_risk("CMM")
    desk.next_day()
    assert refusals(desk) == ["blocked"] * 3

    desk.allow_re_entry("CMM")
    assert refusals(desk) == [None] * 3


def test_re_entry_does_not_lift_a_lockout(desk):
    desk.purge("CMM", locks_out=True)
    desk.kill("CMM", "both")
    desk.allow_re_entry("CMM")

    assert refusals(desk) == ["locked-out"] * 3
