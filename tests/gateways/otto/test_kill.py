"""The Member Kill Switch Request, and the notifications of kills and re-entries."""

import pytest

from exchange.commands import AllowReEntry, Kill
from exchange.terms import Interest
from tests.support.otto_scenes import expect_refusal, join, set_time, told
from tests.support.soup_client import packet

RE_ENTRY = AllowReEntry("ISE", ("ABCD",), "staff")


def login(*identifiers):
    return {"member": "ALPHA", "ports": ["ise-otto"], "password": "secret", "identifiers": list(identifiers)}


def test_a_kill_and_its_release_byte_for_byte(rig, client):
    set_time(rig, 9, 45)
    client.wire.send(b"\x00\x1bUK" + b"ABCD" + b"KILL1           " + b"ABCD" + b"A")
    blocked = packet(*client.read_packet())
    set_time(rig, 10, 0)
    rig.submit(RE_ENTRY)
    released = packet(*client.read_packet())

    assert blocked == b"\x00\x23Sk" + bytes.fromhex("00001fec5b081800") + b"ABCDKILL1           ABCDA"
    assert released == b"\x00\x23Sk" + bytes.fromhex("000020bde7364000") + b" " * 20 + b"ABCDR"


def test_the_cancels_come_before_the_notification_and_spare_other_firms(client):
    client.rest("1")
    client.rest("2", instrument=5, form="B")
    client.rest("SPARED", firm="ABCE")

    client.kill("STOP")

    assert told(client, "cl_ord_id", "reason", "action") == [("c", "1", "K"), ("c", "2", "K"), ("k", "A")]
    client.rest("3", firm="ABCE")


@pytest.mark.parametrize(
    ("kind", "send"),
    [
        ("A", lambda client: client.order("2")),
        ("B", lambda client: client.order("2", form="B")),
        ("X", lambda client: client.cross("2")),
        ("R", lambda client: client.replace("1", "2")),
        ("C", lambda client: client.cancel("2")),
        ("U", lambda client: client.mass_cancel("2")),
    ],
)
def test_a_blocked_firm_is_refused(rig, client, kind, send):
    client.rest("1")
    client.kill("STOP")
    client.drain()

    send(client)

    expect_refusal(rig, client, kind, "2", 105, "the kill switch blocks ABCD on ISE")


def test_a_blocked_firm_can_subscribe_and_kill_again(client):
    client.kill("FIRST")
    client.subscribe("NEWS", "H")
    client.kill("SECOND")

    assert told(client, "request_id", "action") == [("k", "FIRST", "A"), ("f", "NEWS"), ("k", "SECOND", "A")]


def test_the_requester_and_the_targets_logins_are_told_and_nobody_else(make_rig):
    rig = make_rig(
        {"logins.ABCD02": login("ABCD"), "logins.ABCD03": login("ABCD"), "logins.ABCE01": login("ABCE")}
    )
    asker, target, colleague, stranger = (
        join(rig, each) for each in ("ABCD02", "ABCE01", "ABCD03", "WXYZ01")
    )
    target.rest("1")

    asker.kill("STOP", target="ABCE")

    notice = ("k", "ABCD", "STOP", "ABCE")
    assert told(asker, "firm", "request_id", "target") == [notice]
    assert told(target, "firm", "request_id", "target") == [("c", "ABCE"), notice]
    assert colleague.drain() == stranger.drain() == []


@pytest.mark.parametrize(("firm", "on_gemx"), [("ABCD", "ck"), ("ABCE", "")])
def test_a_kill_reaches_gemx_where_the_firm_is_set_up_for_it(rig, client, firm, on_gemx):
    gemx = join(rig, venue="gemx")
    gemx.rest("1", firm=firm)

    client.kill("STOP", target=firm)

    assert client.kinds() == "k"
    assert gemx.kinds() == on_gemx


@pytest.mark.parametrize(
    ("fields", "code", "cause"),
    [
        ({"target": "WXYZ"}, 10, "TargetFirmID 'WXYZ'"),
        ({"target": "NONE"}, 10, "TargetFirmID 'NONE'"),
        ({"firm": "WXYZ"}, 10, "FirmID 'WXYZ'"),
        ({"action": "B"}, 40, "KillAction 'B'"),
        ({"action": "R"}, 40, "KillAction 'R'"),
    ],
    ids=str,
)
def test_a_refused_kill_changes_nothing(rig, client, other, fields, code, cause):
    client.rest("1")
    other.rest("1")

    client.kill("STOP", **fields)

    expect_refusal(rig, client, "K", "STOP", code, cause)
    assert other.drain() == []


def test_a_login_can_be_denied_the_kill_switch(make_rig):
    rig = make_rig({"logins.ABCD01.may_kill": False})
    client = join(rig)

    client.kill("STOP")

    expect_refusal(rig, client, "K", "STOP", 134, "may not use the kill switch")


@pytest.mark.parametrize(
    ("interest", "actions"), [(Interest.ORDERS, "AR"), (Interest.BOTH, "AR"), (Interest.QUOTES, "")]
)
def test_a_kill_by_staff_names_no_requester_and_is_told_if_it_covers_orders(rig, client, interest, actions):
    rig.submit(Kill("ISE", ("ABCD",), interest, "staff"))
    rig.submit(RE_ENTRY)

    assert told(client, "firm", "request_id", "action") == [("k", "", "", action) for action in actions]
    client.rest("1")


@pytest.mark.parametrize(("action", "cancels", "letter"), [("cancel", 2, "A"), ("block", 0, "B")])
def test_a_risk_limit_kills_or_only_blocks(make_rig, action, cancels, letter):
    rig = make_rig({"members.BRAVO.risk": {"orders": 1, "orders_window_ms": 1000, "action": action}})
    client = join(rig, "WXYZ01")
    client.rest("1")

    client.rest("2")

    assert told(client, "reason", "request_id", "action") == [("c", "K")] * cancels + [("k", "", letter)]
    client.cancel("1")
    client.expect("j", code=105)


def test_a_client_that_was_away_replays_the_block_and_the_release(rig, client):
    client.rest("1")
    client.wire.close()

    rig.submit(Kill("ISE", ("ABCD",), Interest.ORDERS, "staff"))
    rig.submit(RE_ENTRY)

    client.connect().login(sequence=client.next_in)
    assert told(client, "reason", "action") == [("c", "K"), ("k", "A"), ("k", "R")]


def test_a_kill_ends_a_facilitation_and_spares_a_pim(rig, client):
    client.cross("FAC", "H", quantity=50)
    client.cross("PIM", "P", instrument=2)
    client.drain()

    client.kill("STOP")
    rig.wait(0.1)

    cancels = [("c", "FAC", "K"), ("c", "FAC-C", "K")]
    assert told(client, "cl_ord_id", "reason") == [*cancels, ("k",), ("e", "PIM-C"), ("e", "PIM")]
