"""Purges, re-entry, disconnects, and what SQF shows of the kill switch."""

import pytest

from tests.support.sqf_client import SENT
from tests.support.sqf_market import BACKUP, CLASSES, allow_re_entry, kill, pick, resting

AAPL, AAPL_PUT, SPY = ((instrument, 10, "1.00", "1.10", 10) for instrument in (1, 2, 5))
BOTH_SIDES = ["123A buy 10 at 1.00", "123A sell 10 at 1.10"]


@pytest.mark.parametrize("instruments", ["O", ""], ids=["36 bytes", "35 bytes"])
def test_a_purge_removes_and_bars_one_badges_quotes_in_one_class(rig, maker, instruments):
    maker.block(AAPL, AAPL_PUT, SPY)
    maker.quote(1, 1, "0.90", None, 0, badge="123B")

    reply = maker.purge("AAPL", instruments=instruments, message_id="OUT")

    assert pick([reply], "status message_id sent sequence sequenced") == [(" ", "OUT", SENT, 4, False)]
    maker.expect("NU", underlying="AAPL", reason="U", message_id="OUT", sequence=4, sequenced=False)
    assert (resting(rig, 1), resting(rig, 2), resting(rig, 5)) == (["123B buy 1 at 0.90"], [], BOTH_SIDES)
    assert maker.block(AAPL, SPY).statuses == "I "


@pytest.mark.parametrize("instruments", ["O", ""], ids=["28 bytes", "27 bytes"])
def test_re_entry_lifts_the_bar_in_one_class(maker, instruments):
    maker.purge("*")
    maker.drain()

    reply = maker.re_enter("AAPL", instruments=instruments, message_id="IN")

    assert pick([reply], "status message_id sequenced") == [(" ", "IN", False)]
    maker.expect("NR", badge="123A", underlying="AAPL", scope="N", message_id="IN", sequenced=False)
    assert maker.block(AAPL, SPY).statuses == " I"


def test_a_star_purges_and_re_enters_each_permitted_class_with_a_notification_for_each(make_rig):
    rig = make_rig({"members.MAKER2.appointed_in": ["AAPL", "SPY"]})
    rival = rig.sqf("456A01").login()
    rival.block(AAPL, SPY)

    assert rival.purge("*").sequence == 0
    assert pick(rival.drain(), "kind underlying sequence") == [("NU", "AAPL", 2), ("NU", "SPY", 2)]
    assert (resting(rig, 1), resting(rig, 5), rival.block(AAPL, SPY).statuses) == ([], [], "II")

    rival.re_enter("*")
    assert pick(rival.drain(), "kind underlying") == [("NR", "AAPL"), ("NR", "SPY")]
    assert rival.block(AAPL, SPY).statuses == "  "


def test_a_quote_marked_r_re_enters_its_whole_class_from_there_on(maker):
    maker.purge("*")
    maker.drain()

    assert maker.block(AAPL_PUT, (*AAPL, "R"), AAPL_PUT, (*AAPL, "R"), SPY).statuses == "I   I"
    assert pick(maker.drain(), "kind underlying scope message_id") == [("NR", "AAPL", "N", "BLOCK")]


def test_a_bad_quote_marked_r_leaves_the_bar(maker):
    maker.purge("AAPL")

    assert maker.block((1, 10, "1.10", "1.00", 10, "R"), AAPL).statuses == "GI"


def test_a_purge_does_not_bar_sweeps(maker):
    maker.purge("*")

    assert maker.sweep(1, "B", 1, "1.00").kind == "SA"


@pytest.mark.parametrize(
    ("terms", "status"),
    [
        ({"underlying": "MSFT"}, "B"),
        ({"underlying": ""}, "B"),
        ({"instruments": "C"}, "B"),
        ({"instruments": "S"}, "H"),
        ({"badge": "456A"}, "A"),
    ],
)
def test_a_bad_purge_or_re_entry_changes_nothing(rig, maker, terms, status):
    maker.quote(*AAPL)
    maker.purge("SPY")
    maker.drain()

    assert pick([maker.purge(**terms)], "status sequence") == [(status, 0)]
    assert maker.re_enter(**terms).status == status
    assert (maker.drain(), resting(rig), maker.block(SPY).statuses) == ([], BOTH_SIDES, "I")


def test_a_disconnect_purges_each_badge_and_bars_the_classes_that_it_quoted(rig, maker, rival):
    maker.quote(*AAPL)
    maker.quote(*SPY, badge="123C")
    rival.quote(1, 1, "0.90", None, 0)

    maker.wire.close()

    assert (resting(rig, 1), resting(rig, 5)) == (["456A buy 1 at 0.90"], [])
    maker.connect().login()
    assert (maker.block(AAPL, SPY).statuses, maker.block(AAPL, SPY, badge="123C").statuses) == ("I ", " I")


def test_a_login_can_be_set_to_leave_its_quotes_and_replay_their_fills(make_rig):
    rig = make_rig({"logins.123A01.purge_on_disconnect": False})
    maker = rig.sqf().login()
    maker.quote(*AAPL)
    maker.wire.close()

    rig.sqf("456A01").login().sweep(1, "B", 3, "1.00")

    maker.connect().login(maker.next_in).expect("NE", side="B", contracts=3)


def test_one_logins_disconnect_purges_the_badge_whoever_quoted_and_tells_the_other(make_rig):
    rig = make_rig(BACKUP)
    maker, backup = rig.sqf().login(), rig.sqf("123A02").login()
    maker.quote(*AAPL)
    maker.quote(*SPY, badge="123C")

    backup.wire.close()

    assert (resting(rig, 1), len(resting(rig, 5))) == ([], 2)
    assert pick(maker.drain(), "kind badge underlying reason message_id") == [("NU", "123A", "AAPL", "P", "")]


def test_a_disconnect_from_one_venue_leaves_the_quotes_on_the_other(rig, maker):
    rig.sqf(venue="gemx").login().quote(*AAPL)

    maker.wire.close()

    assert resting(rig, venue="GEMX") == BOTH_SIDES


def test_a_kill_is_told_for_each_class_and_refuses_quotes_sweeps_and_re_entry(rig, maker):
    maker.quote(*AAPL)

    kill(rig)

    told = maker.drain()
    assert pick(told, "kind underlying reason message_id") == [("NU", each, "M", "") for each in CLASSES]
    assert (told[0].sequence, resting(rig)) == (2, [])
    assert pick([maker.block(AAPL, (*SPY, "R"))], "status statuses sequences") == [("K", "KK", [0, 0])]
    refused = maker.re_enter("*"), maker.sweep(1, "B", 1, "1.00"), maker.respond(7, 1, "B", 1, "1.00")
    assert [each.status for each in refused] == ["K"] * 3
    assert maker.block(AAPL, badge="123B").statuses == " "


def test_once_staff_allow_re_entry_the_badge_quotes_without_asking(rig, maker):
    maker.purge("AAPL")
    kill(rig)
    maker.drain()

    allow_re_entry(rig)

    assert pick(maker.drain(), "kind underlying scope message_id") == [
        ("NR", each, "K", "") for each in CLASSES
    ]
    assert maker.block(AAPL, SPY).statuses == "  "


def test_a_kill_of_orders_leaves_quoting_alone_and_refuses_sweeps(rig, maker):
    maker.quote(*AAPL)

    kill(rig, interest="orders")

    assert (maker.drain(), resting(rig), maker.block(SPY).statuses) == ([], BOTH_SIDES, " ")
    assert maker.sweep(2, "B", 1, "1.00").status == "K"


def test_a_client_that_was_away_learns_of_a_kill_only_from_its_status(rig):
    kill(rig)

    maker = rig.sqf().login(1)

    assert (maker.drain("NU"), maker.block(AAPL).status) == ([], "K")
