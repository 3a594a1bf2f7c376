"""Repeated requests, lost connections, slow readers and restarts."""

import pytest

from tests.support.otto_client import encode
from tests.support.otto_scenes import join, offer_away, told
from tests.support.soup_client import packet

REQUESTS = {
    "order": lambda client: client.order("ID"),
    "short order": lambda client: client.order("ID", form="B"),
    "order that the engine refuses": lambda client: client.order("ID", quantity=0),
    "order that the port refuses": lambda client: client.order("ID", side="?"),
    "replace": lambda client: client.replace("RESTING", "ID"),
    "replace of no order": lambda client: client.replace("NONE", "ID"),
    "replace that cancels": lambda client: client.replace("RESTING", "ID", 0),
    "cross": lambda client: client.cross("ID"),
    "contra side": lambda client: client.cross("PRIMARY", contra_cl_ord_id="ID"),
    "refused contra side": lambda client: client.cross("PRIMARY", side="?", contra_cl_ord_id="ID"),
    "mass cancel": lambda client: client.mass_cancel("ID"),
    "kill": lambda client: client.kill("ID", target="ABCE"),
    "subscription": lambda client: client.subscribe("ID", ""),
}


def orders(names, side="B", quantity=1, price="1.00"):
    terms = {"firm": "ABCD", "side": side, "quantity": quantity, "price": price}
    return b"".join(packet(b"U", encode("B", cl_ord_id=str(name), **terms)) for name in names)


@pytest.mark.parametrize("first", REQUESTS)
def test_any_request_that_repeats_an_id_is_dropped_even_after_a_restart(rig, client, first):
    client.rest("RESTING", price="0.50")
    REQUESTS[first](client)
    assert client.drain()

    rig.restart()

    client = rig.otto().login()
    for send in REQUESTS.values():
        send(client)
    assert sum("that id has been used" in note for note in rig.notes()) == len(REQUESTS)
    assert client.drain() == []


def test_ids_belong_to_one_login_on_one_port_and_case_matters(rig, client, other):
    client.rest("ID")

    accepted = [other.rest("ID"), join(rig, venue="gemx").rest("ID"), client.rest("id")]

    assert [each.order_id for each in accepted] == [2, 3, 4]


def test_the_firms_of_a_login_share_its_ids(client):
    client.rest("ID")

    client.order("ID", firm="ABCE")

    assert client.drain() == []


def test_a_burst_that_is_cut_off_can_be_sent_again_whole(client):
    burst, seen = orders(range(10)), client.next_in
    client.wire.send(burst[: len(burst) // 2 + 20])
    client.wire.close()

    client.connect().login(sequence=seen).wire.send(burst)

    assert told(client, "cl_ord_id") == [("b", str(name)) for name in range(10)]


def test_every_message_is_replayed_byte_for_byte_rejects_included(client):
    first = client.next_in
    client.order("1")
    client.order("2", quantity=0)
    client.send_raw(b"?")
    client.cancel("1")
    sent = [client.read_raw() for _ in range(4)]
    client.wire.close()

    client.connect().login(sequence=first + 1)

    assert client.next_in == first + 1
    assert [client.read_raw() for _ in range(3)] == sent[1:]


def test_a_fill_follows_the_replay_that_is_under_way(rig, client, other):
    seen = client.next_in
    client.wire.send(orders(["BEST"]) + orders(range(8000), price="0.50"))
    client.wire.close()
    rig.settle()

    client.connect().login(sequence=seen)
    other.rest("1", "S", 1)

    assert rig.board.sessions["ise-otto/ABCD01"].conversation.outbox, "the replay is still under way"
    assert client.kinds() == "b" * 8001 + "e"


def test_a_client_that_stops_reading_is_cut_off_and_recovers_every_fill(make_rig):
    rig = make_rig({"logins.WXYZ01.stall_s": 2})
    slow, seller = rig.otto("WXYZ01").login(), join(rig)
    slow.rest("1", quantity=999_999)
    slow.wire.stall()

    seller.wire.send(orders(range(3000), "S"))
    assert seller.kinds() == "be" * 3000
    rig.wait(4)

    assert slow.wire.ended
    assert slow.connect().login(sequence=slow.next_in).kinds() == "et" * 3000


@pytest.mark.parametrize("leave", ["drop", "logout", "crash"])
def test_cancel_on_disconnect_takes_the_orders_off_the_book(make_rig, leave):
    rig = make_rig({"logins.ABCD01.cancel_on_disconnect": True})
    client = join(rig)
    for name in "123":
        client.rest(name)

    {"drop": client.wire.close, "logout": lambda: client.wire.send(packet(b"O")), "crash": rig.restart}[
        leave
    ]()
    join(rig, "WXYZ01").rest("1", "S")

    back = rig.otto().login(sequence=client.next_in)
    assert told(back, "cl_ord_id", "reason") == [("c", name, "C") for name in "123"]


def test_without_that_setting_orders_trade_while_the_client_is_away(client, other):
    client.rest("1")
    client.wire.close()

    other.rest("1", "S")

    assert client.connect().login(sequence=client.next_in).kinds() == "e"


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_keeps_the_stream_the_orders_and_their_clearing_data(rig, snapshot):
    client = rig.otto().login(sequence=1)
    client.buy("1", cmta=123)
    client.replace("1", "2", 8)
    client.sell("IOC", 3, tif="I")
    before = client.drain()

    rig.restart(snapshot=snapshot)

    client = rig.otto().login(sequence=1)
    assert client.drain() == before
    client.expect("j", cl_ord_id="(drain)")
    join(rig, "WXYZ01").sell("1")
    client.expect("e", cl_ord_id="2", order_id=2, quantity=5)
    client.expect("t", cmta=123)


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_keeps_an_auction_a_pending_cancel_and_a_block(rig, client, snapshot):
    offer_away(rig, "1.00", 4)
    client.buy("ROUTED", protection="N")
    client.cancel("ROUTED")
    client.cross("PIM", instrument=2)
    client.kill("STOP")
    assert client.kinds() == "apxk"

    rig.restart(snapshot=snapshot)

    client = rig.otto().login()
    client.buy("NEW")
    rig.wait(0.1)
    news = [("j", "NEW"), ("e", "ROUTED"), ("c", "ROUTED"), ("e", "PIM-C"), ("e", "PIM")]
    assert told(client, "cl_ord_id") == news
