"""A session's day read back: reasons beside refusals, and an order's life."""

import pytest

from gateways.protocols import reading_of
from gateways.transcripts.transcript import Transcript
from tests.support import ouch_client as ouch
from tests.support.ise_client import ise_fix
from tests.support.otto_scenes import join
from tests.support.ouch_client import TEN
from tests.support.soup_client import login_packet

FIX, ISE, OUCH = ("sim-fix", "CLIENT1"), ("ise-fix", "ABCD01"), ("sim-ouch50", "CLNT01")
OTTO, SQF = ("ise-otto", "ABCD01"), ("ise-sqf", "123A01")


def transcript(rig, who):
    rig.settle()
    (session,) = (each for each in rig.board.sessions.values() if (each.port.name, each.login.name) == who)
    return Transcript(rig.board.day, session.name, reading_of(session.port.protocol))


def lines(rig, who):
    return list(transcript(rig, who).newest_first())[::-1]


def life(rig, who, name):
    return [line for line in transcript(rig, who).life(name) if line is not None]


def names(found):
    return " ".join(line.name for line in found)


def check_refusals(rig, who, *wanted):
    """Each is a message's name, words of its reason, and some of its fields."""
    refused = [line for line in lines(rig, who) if line.reason]
    assert [line.name for line in refused] == [name for name, _, _ in wanted]
    for line, (_, words, fields) in zip(refused, wanted, strict=True):
        assert words in line.reason
        assert fields.items() <= dict(line.fields).items()


@pytest.mark.parametrize("login", ["CLIENT1", "CLIENT3"])
def test_each_kind_of_fix_reject_has_its_reason_and_its_codes_their_meanings(rig, login):
    client = rig.fix(login).logon()
    client.buy("A", 100, "10", "58=Rejected")
    client.buy("A", 100, "10")
    client.buy("B", 100, "ten")
    client.cancel("NONE", "C", 1)
    client.send("H", "11=NONE|55=AAPL|54=1")
    client.send("R", "131=Q")
    client.cancel("A", "D", 1)
    client.send("0", number=1)

    check_refusals(
        rig,
        ("sim-fix", login),
        ("ExecutionReport", "A", {"OrdRejReason": "6 (Duplicate)"}),
        ("Reject", "Price (44)", {"SessionRejectReason": "6 (BadFormat)"}),
        ("OrderCancelReject", "NONE", {"CxlRejReason": "1 (UnknownOrder)", "CxlRejResponseTo": "1 (Cancel)"}),
        ("ExecutionReport", "no order NONE", {"OrdRejReason": "5 (UnknownOrder)"}),
        ("BusinessMessageReject", "MsgType R", {"BusinessRejectReason": "3 (UnsupportedType)"}),
        ("Logout", "MsgSeqNum too low", {}),
    )


def test_a_mass_cancel_has_a_reason_only_if_it_is_refused(rig):
    client = rig.fix("CLIENT3").logon()
    client.send("q", f"11=A|530=7|60={client.now()}")
    client.send("q", f"11=B|530=3|60={client.now()}")

    refused = "OrderMassCancelReport", "530", {"MassCancelResponse": "0 (Rejected)"}
    check_refusals(rig, ("sim-fix", "CLIENT3"), refused)


def test_on_ise_fix_a_stock_phrase_gives_way_to_the_plain_reason(rig):
    client = ise_fix(rig)
    client.rest("A", 1, 10, "1.00")
    client.buy("A", 10, "1.00")
    client.kill("WXYZ")
    client.kill("ABCD", "K2")
    client.buy("B", 10, "1.00")

    check_refusals(
        rig,
        ISE,
        ("Note", "no answer to ClOrdID A", {}),
        ("KillSwitchResponse", "does not belong to ALPHA", {"EntitlementRequestResult": "99 (Other)"}),
        ("ExecutionReport", "ABCD", {"Text": "KILLSWITCH TRIGGERED"}),
    )


def test_fills_say_who_added_liquidity(rig):
    for client, size in (rig.fix("CLIENT3").logon(), 100), (ise_fix(rig), 10):
        client.buy("A", size, "1.00")
        client.sell("B", size, "1.00")

    def values(who, field):
        return sorted(value for line in lines(rig, who) for name, value in line.fields if name == field)

    assert values(("sim-fix", "CLIENT3"), "LastLiquidityInd") == ["1 (Added)", "2 (Removed)"]
    assert values(ISE, "LiquidityIndicator") == ["1 (maker)", "2 (taker)"]


def test_ouch_refusals_have_reasons_even_where_ouch_has_no_reject(rig):
    client = rig.ouch().login()
    client.rest(1)
    client.rest(2)
    client.buy(3, 0, TEN)
    client.buy(3, 100, TEN)
    client.send_raw(ouch.cancel(2))
    client.send_raw(ouch.replace(1, 4, 0, TEN))

    check_refusals(
        rig,
        OUCH,
        ("Rejected", "Quantity", {"UserRefNum": "3", "Reason": "19 (invalid quantity)"}),
        ("Note", "counts as a repeat", {}),
        ("OrderCanceled", "Replace 4 is invalid", {"UserRefNum": "1", "Reason": "U (requested)"}),
    )


def test_each_of_ottos_rejects_in_one_turn_has_its_own_reason(rig):
    client = join(rig)
    client.buy("A", instrument=999)
    client.buy("B")
    client.cancel("NONE")

    check_refusals(
        rig,
        OTTO,
        ("Reject", "999", {"RejectCode": "11 (bad instrument)", "RejectMsgType": "A (NewOrderLong)"}),
        ("Reject", "NONE", {"RejectCode": "108 (order not found)"}),
    )


def test_an_sqf_reply_has_a_reason_if_any_of_it_was_refused(rig):
    client = rig.sqf().login()
    client.quote(1, 10, "1.00", "1.10", 10)
    client.block((999, 10, "1.00", "1.10", 10), (2, 10, "1.00", "1.10", 10))
    client.purge("AAPL")
    client.purge("AAPL", badge="456A")

    check_refusals(
        rig,
        SQF,
        ("QuoteBlockReply", "quote 1", {"BlockStatus": "(valid)", "ValidQuoteCount": "1"}),
        ("UnderlyingPurgeReply", "456A", {"Status": "A (bad badge)"}),
    )


def test_a_refused_soup_login_has_its_reason_and_no_password(rig):
    rig.ouch().wire.send(login_packet("CLNT01", "hunter2"))

    refused = "LoginRejected", "wrong password", {"Reason": "A (bad username or password)"}
    check_refusals(rig, OUCH, refused)
    assert dict(lines(rig, OUCH)[1].fields)["Password"] == "*" * 10


@pytest.mark.parametrize("snapshot", [False, True])
def test_the_day_reads_the_same_after_a_restart(rig, snapshot):
    client = rig.ouch().login()
    client.rest(1)
    client.buy(2, 0, TEN)
    before = lines(rig, OUCH)

    rig.restart(snapshot=snapshot)
    rig.ouch().login().rest(3)

    assert names(before).endswith("EnterOrder OrderAccepted EnterOrder Rejected Note")
    assert lines(rig, OUCH)[: len(before)] == before
    assert names(life(rig, OUCH, "3")) == "EnterOrder OrderAccepted"


@pytest.mark.parametrize("name", ["1", "2", "3", "4", "refused"])
@pytest.mark.parametrize("in_one_turn", [False, True])
def test_a_fix_orders_life_is_the_same_from_any_of_its_names(rig, name, in_one_turn):
    client = rig.fix().logon()
    for send, *terms in (
        (client.buy, "1", 100, "10"),
        (client.buy, "11", 100, "9"),
        (client.replace, "1", "refused", 2, 100, "10"),
        (client.replace, "1", "2", 1, 200, "10"),
        (client.replace, "2", "3", 1, 300, "10"),
        (client.sell, "other", 100, "10"),
        (client.cancel, "3", "4", 1),
    ):
        send(*terms)
        in_one_turn or rig.settle()

    found = life(rig, FIX, name)

    assert [dict(line.fields)["ClOrdID"] for line in found if line.kind == "in"] == ["1", "refused", *"234"]
    assert [dict(line.fields)["ClOrdID"] for line in found if line.kind == "out"] == ["1", "refused", *"2334"]


def test_a_replace_that_asks_for_another_orders_name_does_not_join_their_lives(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    client.buy("B", 100, "10")
    client.replace("A", "B", 1, 200, "10")

    requests, answers = "NewOrderSingle OrderCancelReplaceRequest", "ExecutionReport OrderCancelReject"
    assert names(life(rig, FIX, "A")) == f"{requests} {answers}"


@pytest.mark.parametrize("name", ["7:32", "7:33"])
def test_an_ouch_orders_life_keeps_to_its_channel(rig, name):
    client, channel = rig.ouch().login(), {28: b"\7"}
    client.rest(32)
    client.rest(32, options=channel)
    client.send_raw(ouch.replace(32, 33, 200, TEN, options=channel))
    client.drain()
    client.send_raw(ouch.cancel(33, options=channel))

    replaced = "EnterOrder OrderAccepted ReplaceOrder OrderReplaced CancelOrder OrderCanceled"
    assert names(life(rig, OUCH, name)) == replaced
    assert names(life(rig, OUCH, "32")) == "EnterOrder OrderAccepted"


def test_a_number_that_a_bad_ouch_replace_left_free_starts_another_life(rig):
    client = rig.ouch().login()
    client.rest(1)
    client.send_raw(ouch.replace(1, 2, 0, TEN))
    client.expect("C")
    client.rest(2)

    assert names(life(rig, OUCH, "1")) == "EnterOrder OrderAccepted ReplaceOrder OrderCanceled"


@pytest.mark.parametrize("name", ["A", "B", "C"])
def test_an_otto_orders_life_has_the_reject_that_gives_only_the_new_name(rig, name):
    client = join(rig)
    client.rest("A")
    client.rest("AB")
    client.replace("A", "B", 20)
    client.expect("r")
    client.replace("B", "C", price="1.001")

    found = [line.name for line in life(rig, OTTO, name)]

    assert found[:5] == ["NewOrderLong", "OrderAcceptedLong", "ReplaceOrder", "OrderReplaced", "ReplaceOrder"]
    assert sorted(found[5:]) == ["OrderCanceled", "Reject"]


def test_a_quotes_life_is_its_block_and_its_own_fills(rig):
    maker = rig.sqf().login()
    maker.block((1, 10, "1.00", "1.10", 10), (2, 10, "1.00", "1.10", 10), kind="QM")
    taker = join(rig)
    taker.sell("1", 1, instrument=1)
    taker.sell("2", 2, instrument=2)

    block, fill = life(rig, SQF, "Q2")

    assert (block.name, fill.name, dict(fill.fields)["Contracts"]) == (
        "QuoteBlockLong",
        "QuoteExecution",
        "2",
    )
