"""Quote blocks: their replies, their statuses, and their fills."""

import pytest

from tests.support.markets import self_trade_on
from tests.support.sqf_client import SENT
from tests.support.sqf_market import halt, pick, resting, set_away_offer, set_phase

QUOTE = 1, 10, "1.00", "1.10", 20
IN_THE_BOOK = ["123A buy 10 at 1.00", "123A sell 20 at 1.10"]


@pytest.mark.parametrize(("kind", "answer"), [("QA", "QS"), ("Qa", "Qs"), ("QM", "QS"), ("Qm", "Qs")])
def test_each_form_of_block_rests_its_quote_and_gets_its_own_reply(rig, maker, kind, answer):
    reply = maker.block(QUOTE, kind=kind, badge="123A", message_id="FIRST")

    assert pick([reply], "kind badge message_id sent status count valid sequenced") == [
        (answer, "123A", "FIRST", SENT, " ", 1, 1, False)
    ]
    assert resting(rig) == IN_THE_BOOK


@pytest.mark.parametrize("kind", ["QA", "Qm"])
def test_a_block_holds_200_quotes(rig, maker, kind):
    reply = maker.block(*((1, size, "1.00", "1.10", size) for size in range(1, 201)), kind=kind)

    assert (reply.valid, reply.sequences) == (200, list(range(1, 201)))
    assert resting(rig) == ["123A buy 200 at 1.00", "123A sell 200 at 1.10"]


@pytest.mark.parametrize(
    ("quote", "left"),
    [
        ((1, 5, "1.20", "1.30", 6), ["123A buy 5 at 1.20", "123A sell 6 at 1.30"]),
        ((1, 0, "1.00", "1.10", 6), ["123A sell 6 at 1.10"]),
        ((1, 5, "1.00", None, 0), ["123A buy 5 at 1.00"]),
        ((1, 0, None, None, 0), []),
    ],
)
def test_a_quote_replaces_both_sides_and_a_size_of_0_removes_one(rig, maker, quote, left):
    maker.quote(*QUOTE)

    assert maker.block(quote).valid == 1
    assert (resting(rig), maker.drain()) == (left, [])


def test_each_badge_and_each_venue_has_its_own_quote(rig, maker):
    maker.quote(*QUOTE)
    maker.quote(1, 1, "0.90", None, 0, badge="123B")
    rig.sqf(venue="gemx").login().quote(1, 2, "0.80", None, 0)

    assert resting(rig) == ["123A buy 10 at 1.00", "123B buy 1 at 0.90", "123A sell 20 at 1.10"]
    assert resting(rig, venue="GEMX") == ["123A buy 2 at 0.80"]


def test_sequences_order_the_quotes_and_purges_of_one_class_across_logins(maker, rival):
    assert maker.block(QUOTE, (5, *QUOTE[1:]), (2, *QUOTE[1:])).sequences == [1, 1, 2]
    assert rival.purge("AAPL").sequence == 3
    assert maker.quote(*QUOTE).sequences == [4]


def test_a_detailed_reply_numbers_each_side_once_and_an_absent_side_0(maker):
    reply = maker.block(QUOTE, QUOTE, (2, 1, "1.00", None, 0), (99, *QUOTE[1:]), kind="Qa")

    numbers = [number for pair in reply.references for number in pair]
    assert len(set(numbers[:5]) - {0}) == 5
    assert numbers[5:] == [0, 0, 0]


@pytest.mark.parametrize(
    ("quote", "status", "why"),
    [
        ((99, 10, "1.00", "1.10", 10), "B", "no InstrumentId 99"),
        ((1, 1_000_000, "1.00", "1.10", 10), "E", "1000000"),
        ((1, 10, "0", "1.10", 10), "F", "0.00"),
        ((1, 10, "-1.00", "1.10", 10), "F", "-1.00"),
        ((1, 10, "1.005", "1.10", 10), "F", "tick"),
        ((1, 10, "1.00", "3.01", 10), "F", "tick"),
        ((1, 10, "1.00", "100000", 10), "F", "100000"),
        ((1, 10, "1.10", "1.10", 10), "G", "not below"),
        ((1, 10, "1.20", "1.10", 10), "G", "not below"),
        ((1, 10, "1.00", "1.10", 10, "r"), "H", "ReentryIndicator 'r'"),
    ],
)
def test_a_bad_quote_fails_alone_and_leaves_the_earlier_one(rig, maker, quote, status, why):
    reply = maker.block(QUOTE, quote, (2, *QUOTE[1:]))

    assert (reply.status, reply.statuses, reply.valid, reply.sequences) == (" ", f" {status} ", 2, [1, 0, 2])
    assert resting(rig, 1) == resting(rig, 2) == IN_THE_BOOK
    assert rig.notes()[-1].startswith(f"refused quote 2 with {status}")
    assert why in rig.notes()[-1]


@pytest.mark.parametrize("badge", ["456A", "NONE", ""])
def test_a_block_under_a_badge_that_is_not_the_logins_is_refused_whole(rig, maker, badge):
    reply = maker.block(QUOTE, QUOTE, badge=badge)

    assert pick([reply], "badge status statuses valid sequences") == [(badge, "A", "AA", 0, [0, 0])]
    assert resting(rig) == []


def test_a_class_without_an_appointment_is_not_permitted(make_rig):
    rival = make_rig({"members.MAKER2.appointed_in": ["SPY"]}).sqf("456A01").login()

    assert rival.block(QUOTE, (5, *QUOTE[1:])).statuses == "C "
    refused = rival.purge("AAPL"), rival.re_enter("AAPL"), rival.set_limits(), rival.sweep(1, "B", 1, "1.00")
    assert [each.status for each in refused] == ["C"] * 4


def test_a_halted_series_takes_a_withdrawal_and_no_quote(rig, maker):
    maker.quote(*QUOTE)
    halt(rig)

    assert (maker.block((1, 5, "1.00", "1.10", 5)).statuses, resting(rig)) == ("P", IN_THE_BOOK)
    assert (maker.block((1, 0, None, None, 0)).statuses, resting(rig)) == (" ", [])


def test_the_close_takes_quotes_away_unannounced_and_refuses_more(rig, maker):
    maker.quote(*QUOTE)
    set_phase(rig, "closed")

    assert (maker.block(QUOTE).statuses, resting(rig), maker.drain()) == ("R", [], [])


def test_a_repeated_message_id_is_processed_as_new(rig, maker):
    maker.quote(1, 1, "0.50", "0.60", 1, message_id="SAME")
    maker.quote(*QUOTE, message_id="SAME")

    assert resting(rig) == IN_THE_BOOK


@pytest.mark.parametrize(("kind", "name"), [("QA", "BLOCK"), ("Qa", "BLOCK"), ("QM", "Q2"), ("Qm", "Q2")])
def test_a_fill_carries_the_blocks_id_or_the_long_quotes_own(maker, broker, kind, name):
    maker.block((2, *QUOTE[1:]), QUOTE, kind=kind)
    broker.buy("B1", 3, "1.10")
    broker.sell("S1", 4, "1.00")

    assert pick(maker.drain(), "kind instrument message_id side contracts price liquidity sequenced") == [
        ("NE", 1, name, "S", 3, "1.10", 1, True),
        ("NE", 1, name, "B", 4, "1.00", 1, True),
    ]


def test_a_quote_that_crosses_the_book_trades_after_its_reply_and_rests_the_rest(rig, maker, rival):
    rival.quote(1, 0, None, "0.95", 4)

    maker.quote(*QUOTE)

    taken = maker.expect("NE", side="B", contracts=4, price="0.95", liquidity=2)
    made = rival.expect("NE", side="S", contracts=4, liquidity=1, cross_id=taken.cross_id)
    assert made.match_id != taken.match_id
    assert resting(rig) == ["123A buy 6 at 1.00", "123A sell 20 at 1.10"]


def test_a_quote_that_would_lock_the_away_market_is_purged_whole_and_needs_no_re_entry(rig, maker):
    set_away_offer(rig, 100)

    maker.quote(*QUOTE)

    maker.expect("ND", badge="123A", instrument=1, reason="S", message_id="", sequenced=False)
    assert resting(rig) == []
    assert "away market" in rig.notes()[-1]
    assert maker.block((1, 10, "0.99", "1.10", 10)).statuses == " "


def test_a_purged_quotes_sequence_falls_between_it_and_the_next_of_its_block(rig, maker):
    set_away_offer(rig, 100)

    reply = maker.block(QUOTE, (1, 10, "0.99", "1.10", 10))

    assert (reply.sequences, maker.expect("ND").sequence) == ([1, 3], 2)
    assert resting(rig) == ["123A buy 10 at 0.99", "123A sell 10 at 1.10"]


@pytest.mark.parametrize(
    ("action", "purged", "left"),
    [
        ("cancel-oldest", ["123A"], ["123B buy 5 at 1.10", "123B sell 5 at 1.20"]),
        ("cancel-newest", ["123B"], IN_THE_BOOK),
        ("cancel-both", ["123A", "123B"], []),
        ("decrement", ["123A", "123B"], []),
    ],
)
def test_self_trade_prevention_purges_a_whole_quote(make_rig, action, purged, left):
    rig = make_rig(self_trade_on("ise-sqf", "123A01", action) | {"logins.123A01.self_trade_level": "member"})
    maker = rig.sqf().login()
    maker.quote(*QUOTE)

    maker.quote(1, 5, "1.10", "1.20", 5, badge="123B")

    assert pick(maker.drain(), "kind badge reason") == [("ND", badge, "Q") for badge in purged]
    assert resting(rig) == left
