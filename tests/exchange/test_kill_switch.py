import pytest

from exchange.commands import SetOrderEntry
from exchange.events import Cancelled, Notice


def told(sim, member):
    return [(each.kind, each.identifier) for each in sim.floor.notices[member]]


def test_a_kill_cancels_the_identifier_on_every_session_and_symbol_and_nothing_else(sim):
    a = sim.buy(100, at="10")
    b = sim.sell(200, at="11", session="another", symbol="MSFT", hidden=True)
    spared = [
        sim.buy(100, at="10", **terms) for terms in ({"by": "ABCE"}, {"by": "WXYZ"}, {"venue": "OTHER"})
    ]

    assert sim.kill("ABCD").cancels == [(a, 100, "kill"), (b, 200, "kill")]
    assert [each.leaves for each in spared] == [100, 100, 100]


def test_the_order_before_a_kill_trades_and_the_order_after_it_does_not(sim):
    offer = sim.sell(200, at="10")

    assert sim.buy(100, at="10", by="WXYZ").fills == [(offer, 100)]
    assert sim.kill("ABCD").cancels == [(offer, 100, "kill")]
    assert sim.buy(100, at="10", by="WXYZ").fills == []


def test_a_block_holds_on_its_own_venue_until_re_entry(sim):
    sim.kill("ABCD")
    sim.apply(SetOrderEntry("ABCD", "ABCD", enabled=True))
    sim.end_day()

    assert sim.buy(100, at="10", session="another").refused == "blocked"
    assert "until staff allow re-entry" in sim.buy(100, at="10").refusal.text
    assert not sim.buy(100, at="10", venue="OTHER").refused
    sim.allow_re_entry("ABCD")
    assert not sim.buy(100, at="10").refused


def test_a_kill_of_quotes_leaves_orders_alone(sim):
    order = sim.buy(100, at="10")
    sim.kill("ABCD", interest="quotes")

    assert order.leaves == sim.buy(100, at="10").leaves == 100


@pytest.mark.parametrize("interests", [("orders", "quotes"), ("quotes", "orders"), ("both", "quotes")])
def test_a_second_kill_adds_to_the_first_and_one_re_entry_lifts_both(sim, interests):
    for interest in interests:
        sim.kill("ABCD", interest=interest)

    assert sim.buy(100, at="10").refused == "blocked"
    assert [notice.interest for notice in sim.allow_re_entry("ABCD").events] == ["both"]
    assert not sim.buy(100, at="10").refused


def test_the_notice_follows_the_cancels_and_a_repeated_kill_is_answered_again(sim):
    sim.buy(100, at="10")
    first, second = sim.kill("ABCD").events, sim.kill("ABCD").events

    assert [type(each) for each in first + second] == [Cancelled, Notice, Notice]
    assert (first[-1].orders_cancelled, second[-1].orders_cancelled) == (1, 0)


def test_a_clearing_member_hears_only_if_it_has_asked_to(sim):
    for identifier in ("ABCD", "WXYZ"):
        sim.kill(identifier)
        sim.allow_re_entry(identifier)

    assert told(sim, "ALPHA") == told(sim, "CLEAR1") == [("kill", "ABCD"), ("re-entry", "ABCD")]
    assert told(sim, "BRAVO") == [("kill", "WXYZ"), ("re-entry", "WXYZ")]
    assert told(sim, "CLEAR2") == []


def test_re_entry_can_lift_a_part_of_a_group(sim):
    sim.kill("ABCD", "ABCE")
    sim.allow_re_entry("ABCE")

    assert [sim.buy(100, at="10", by=each).refused for each in ("ABCD", "ABCE")] == ["blocked", None]


def test_re_entry_without_a_block_tells_nobody(sim):
    assert sim.allow_re_entry("ABCD").events == []


@pytest.mark.parametrize("identifiers", [("ABCD", "WXYZ"), ("ABCD", "NONE"), ()])
def test_a_kill_lies_within_one_member(sim, identifiers):
    order = sim.buy(100, at="10")

    assert (sim.kill(*identifiers).refused, order.leaves) == ("invalid", 100)
