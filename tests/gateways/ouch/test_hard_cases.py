"""Races, lost connections and slow readers."""

import tracemalloc
from collections import deque

import pytest

from tests.support.ouch_client import TEN, cancel, enter, replace
from tests.support.soup_client import packet


def test_state_outlives_the_socket(client, other):
    burst = b"".join(packet(b"U", enter(ref, "B", 100, TEN)) for ref in range(1, 11))
    client.wire.send(burst[: len(burst) // 2 + 20])
    client.wire.close()

    client.connect().login(sequence=2).wire.send(burst)

    assert client.summary() == [("A", ref, 100) for ref in range(1, 11)]
    other.rest(1, "S", 5000)
    assert sum(each.quantity for each in other.drain()) == 1000


def test_live_traffic_in_a_resend(rig, client, other):
    client.rest(1)
    client.wire.send(b"".join(packet(b"U", enter(ref, "B", 1, TEN - 100)) for ref in range(2, 50_001)))
    client.wire.close()
    rig.settle()

    client.connect().login(sequence=2)
    other.rest(1, "S")
    other.expect("E", quantity=100)

    assert rig.board.sessions["sim-ouch50/CLNT01"].conversation.outbox, "the replay is still under way"
    assert client.summary() == [("A", 1, 100), *(("A", ref, 1) for ref in range(2, 50_001)), ("E", 1, 100)]


def test_slow_consumer(rig, client, other):
    def fill(refs):
        other.wire.send(b"".join(packet(b"U", enter(ref, "S", 1, TEN)) for ref in refs))
        assert sum(other.read_raw()[:1] == b"E" for _ in range(2 * len(refs))) == len(refs)

    # The trades that are kept for busts have a bound of their own, and would hide any growth here.
    rig.board.floor.tape = deque(maxlen=1)
    client.rest(1, quantity=999_999)
    client.wire.stall()
    fill(range(1, 12_001))

    tracemalloc.start()
    try:
        fill(range(12_001, 22_001))
        grown_bytes, _ = tracemalloc.get_traced_memory()
    finally:
        tracemalloc.stop()
    assert grown_bytes < 10_000 * 36 / 2, "the fills wait on disk"

    rig.wait(29)
    assert not client.wire.ended
    rig.wait(2)
    assert client.wire.ended
    assert "has read nothing for 30 s" in rig.notes()[-1]
    fills = client.connect().login(sequence=client.next_in).drain()
    assert [each.match for each in fills] == list(range(1, 22_001))


def test_fill_races_a_cancel(rig, client, other):
    client.rest(1)

    other.sell(1, 100, TEN)
    client.send_raw(cancel(1))
    rig.turn()

    # OUCH has no answer for a cancel that comes too late.
    assert client.summary() == [("E", 1, 100)]


@pytest.mark.parametrize(("quantity", "left", "state"), [(80, 20, "L"), (60, 0, "D"), (50, 0, "D")])
def test_replace_after_a_fill(client, other, quantity, left, state):
    client.rest(1)

    other.sell(1, 60, TEN)
    client.send_raw(replace(1, 2, quantity, TEN))
    other.sell(2, 100, TEN)

    client.expect("E", ref=1, quantity=60)
    client.expect("U", original=1, ref=2, quantity=left, state=state)
    assert client.summary() == ([("E", 2, left)] if left else [])


@pytest.mark.parametrize(
    "leave",
    [
        lambda rig, client: client.wire.close(),
        lambda rig, client: client.wire.send(packet(b"O")),
        lambda rig, client: client.wire.send(packet(b"?")),
        lambda rig, client: rig.wait(61, step_s=1),
        lambda rig, client: rig.restart(),
    ],
    ids=["drop", "logout", "broken packet", "silence", "crash"],
)
def test_cancel_on_disconnect(make_rig, leave):
    rig = make_rig({"logins.CLNT01.cancel_on_disconnect": True})
    client = rig.ouch().login()
    for ref in (1, 2, 3):
        client.rest(ref)

    leave(rig, client)

    seller = rig.ouch("CLNT02").login()
    seller.rest(1, "S", 300)
    assert seller.drain() == []
    missed = rig.ouch().login(sequence=client.next_in).drain()
    assert [(each.kind, each.ref, each.reason) for each in missed] == [("C", ref, "Z") for ref in (1, 2, 3)]


def test_without_that_setting_orders_trade_while_the_client_is_away(client, other):
    client.rest(1)
    client.wire.close()
    other.rest(1, "S")

    assert client.connect().login(sequence=client.next_in).summary() == [("E", 1, 100)]


@pytest.mark.parametrize("snapshot", [False, True])
def test_restart(rig, snapshot):
    buyer, seller = rig.ouch().login(sequence=1), rig.ouch("CLNT02").login(sequence=1)
    buyer.buy(1, 60, TEN)
    buyer.buy(2, 100, TEN - 100, display="N", rest="PNN", options={2: b"OCHA"})
    seller.sell(1, 100, TEN, tif="3")
    told = [buyer.drain(), seller.drain()]
    assert [each.kind for each in told[1]] == ["S", "A", "E", "C"]
    rig.wait(0.5)

    rig.restart(snapshot=snapshot)

    buyer, seller = rig.ouch().login(sequence=1), rig.ouch("CLNT02").login(sequence=1)
    assert [buyer.drain(), seller.drain()] == told
    buyer.expect("Q", next_ref=3)
    buyer.send_raw(replace(2, 3, 70, TEN - 100, display="N"))
    buyer.expect("U", order_id=4, capacity="P", tail=b"\0\6\5\2OCHA")
    seller.sell(2, 500, TEN - 100)
    buyer.expect("E", ref=3, quantity=70, match=2, liquidity="J")
