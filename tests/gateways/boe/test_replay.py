"""Replay by matching unit: across connections, restarts and days, and for readers who lag."""

import pytest

from gateways import connection, outbox
from tests.support.boe_client import BUY, SELL, bid, boe, login_request, returns_group, units_group

SECOND_UNIT = "000005"  # a series of the second class
WIDE = {0x25: "EchoText Account ClearingOptionalData OrigClOrdID MassCancelID"}


def numbers(messages):
    return [(each.unit, each.sequence, each.ClOrdID) for each in messages]


@pytest.fixture
def four_orders(alpha):
    """Two on each of two units, with a reject among them."""
    sent = [alpha.rest("A", BUY, 1, "1.00"), alpha.rest("B", BUY, 1, "1.00", Symbol=SECOND_UNIT)]
    alpha.cancel("NONE")
    alpha.expect("CancelRejected", unit=0, sequence=0)
    sent += alpha.rest("C", BUY, 1, "1.00"), alpha.rest("D", BUY, 1, "1.00", Symbol=SECOND_UNIT)
    alpha.logout()
    return sent


def test_each_unit_counts_its_own_messages(four_orders):
    assert numbers(four_orders) == [(1, 1, "A"), (2, 1, "B"), (1, 2, "C"), (2, 2, "D")]


@pytest.mark.parametrize(
    ("received", "only_listed", "wanted"),
    [
        ({}, False, "ABCD"),
        ({1: 1}, False, "BCD"),
        ({1: 1}, True, "C"),
        ({1: 0, 2: 2}, False, "AC"),
        ({1: 2, 2: 1}, False, "D"),
        ({1: 2, 2: 2}, False, ""),
        ({}, True, ""),
    ],
)
def test_a_login_gets_what_it_lacks_byte_for_byte(alpha, four_orders, received, only_listed, wanted):
    alpha.connect().login(received, only_listed, returns={})

    assert [each.raw for each in alpha.replayed] == [
        each.raw for each in four_orders if each.ClOrdID in wanted
    ]
    assert {unit: held for unit, held in alpha.response.units.items() if held} == {1: 2, 2: 2}


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_keeps_the_numbers_the_messages_and_the_return_bitfields(rig, alpha, four_orders, snapshot):
    rig.restart(snapshot=snapshot)
    boe(rig, "WXYZ01").login().rest("S", SELL, 1, "1.00")

    *again, fill = alpha.connect().login({}, returns={}).replayed
    assert [each.raw for each in again] == [each.raw for each in four_orders]
    assert (fill.unit, fill.sequence, fill.ClOrdID, fill.ContraTrader) == (1, 3, "A", "WXYZ")
    assert alpha.response.last_received == 5


def test_bitfield_bytes_that_are_all_zero_are_still_repeated_after_a_restart(rig):
    client = boe(rig)
    client.send_raw(login_request("ABCD", groups=[b"\x08\0\x81\x2c\3\0\1\0"]))
    client.buy("A", 1, "1.00")
    rig.settle()
    rig.restart()
    boe(rig, "WXYZ01").login().rest("S", SELL, 1, "1.00")

    assert client.connect().login().replayed[-1].bitfields == b"\0\1\0"


def test_an_ioc_that_traded_in_part_is_told_the_same_after_a_restart(rig, alpha, bravo):
    bravo.rest("S", SELL, 3, "1.00")
    alpha.buy("A", 10, "1.00", TimeInForce="3")
    told = alpha.drain()
    rig.restart()

    assert [each.name for each in told] == ["OrderAcknowledgment", "OrderExecution", "OrderCancelled"]
    assert alpha.connect().login({}).replayed == told


def test_the_day_ends_with_a_logout_and_the_next_starts_from_one_with_the_orders_carried(rig):
    alpha = boe(rig).login(returns={0x25: "LeavesQty SubLiquidityIndicator"})
    alpha.rest("DAY", BUY, 1, "1.00")
    kept = alpha.rest("GTC", BUY, 2, "1.00", TimeInForce="1")
    rig.board.submit(rig.board.next_day)
    expired, logout = alpha.read_to_end()
    assert (expired.ClOrdID, expired.reason, logout.reason, logout.units) == ("DAY", "X", "E", {1: 3})

    alpha.connect().send_raw(login_request("ABCD", groups=[units_group({1: 3})]))
    alpha.expect("LoginResponse", status="Q")
    rig.restart()
    (carried,) = alpha.connect().login({}).replayed
    assert (carried.name, carried.sequence, carried.OrderID) == ("OrderAcknowledgment", 1, kept.OrderID)
    assert (carried.LeavesQty, carried.SubLiquidityIndicator, alpha.response.last_received) == (2, "C", 0)


def test_requests_that_add_risk_are_refused_until_the_replay_is_complete(rig, alpha):
    alpha.rest("A", BUY, 1, "1.00")
    alpha.logout()
    alpha.received = {}
    alpha.connect().send_raw(login_request("ABCD", groups=[returns_group(0x26, "Price")]))
    alpha.buy("B", 1, "1.00")
    alpha.modify("A", "C", 2, "1.00")
    alpha.reset_risk("R", "E")
    alpha.cancel("A")

    assert [alpha.read().name for _ in range(3)] == ["LoginResponse", "OrderAcknowledgment", "ReplayComplete"]
    alpha.expect("OrderRejected", ClOrdID="B", reason="y", Price="1.00")
    alpha.expect("UserModifyRejected", ClOrdID="C", reason="y")
    alpha.expect("ResetRiskAcknowledgment", result="y")
    alpha.expect("OrderCancelled", ClOrdID="A")
    alpha.rest("B", BUY, 1, "1.00")


def test_a_quote_is_refused_during_a_replay_and_its_acknowledgments_are_never_replayed(rig, maker, bravo):
    maker.quote("Q1", bid("1.00", 5))
    bravo.rest("S", SELL, 2, "1.00")
    maker.logout()
    maker.received = {}
    maker.connect().send_raw(login_request("123A"))
    maker.quote("Q2", bid("1.00", 5))

    assert [maker.read().name for _ in range(3)] == ["LoginResponse", "QuoteExecution", "ReplayComplete"]
    maker.expect("QuoteUpdateRejected", QuoteUpdateID="Q2", reason="y")


def test_with_nothing_to_replay_an_order_can_follow_its_login_at_once(rig):
    client = boe(rig)
    client.send_raw(login_request("ABCD"))
    client.buy("A", 1, "1.00")

    assert [client.read().name for _ in range(3)] == [
        "LoginResponse",
        "ReplayComplete",
        "OrderAcknowledgment",
    ]


def test_a_long_replay_takes_many_turns_and_a_live_fill_follows_it(rig, bravo):
    client, count = boe(rig).login(returns=WIDE), 2000
    for number in range(count):
        client.buy(f"A{number}", 1, "1.00")
    rig.settle()
    client.wire.close()
    client.connect().wire.stall()
    client.send_raw(login_request("ABCD"))
    rig.settle()
    assert 0 < client.wire.transport.get_write_buffer_size() < 3 * connection.WRITE_BYTES

    bravo.rest("S", SELL, 1, "1.00")
    client.wire.unstall()
    client.expect("LoginResponse", status="A")
    assert [client.read().ClOrdID for _ in range(count)] == [f"A{number}" for number in range(count)]
    client.expect("ReplayComplete")
    client.expect("OrderExecution", ClOrdID="A0", sequence=count + 1)


def test_a_short_replay_reads_only_the_end_of_the_day(rig, alpha, monkeypatch):
    for number in range(50):
        alpha.rest(f"A{number}", BUY, 1, "1.00")
    alpha.logout()
    journal, reads = rig.board.day.journal, []
    read = journal.entry_at
    monkeypatch.setattr(journal, "entry_at", lambda offset: reads.append(offset) or read(offset))

    assert numbers(alpha.connect().login({1: 48}).replayed) == [(1, 49, "A48"), (1, 50, "A49")]
    assert len(set(reads)) == 2


def test_unsequenced_messages_wait_on_disk_for_a_reader_who_lags(rig, maker, monkeypatch):
    monkeypatch.setattr(outbox, "MEMORY_BYTES", 200)
    monkeypatch.setattr(outbox, "MAX_BYTES", 1000)
    monkeypatch.setattr(connection, "WRITE_BYTES", 100)
    names = [f"Q{number}" for number in range(100)]
    for name in names:
        maker.quote(name, bid("1.00", 5))

    assert [each.QuoteUpdateID for each in maker.drain()] == names


def test_a_client_that_stops_reading_is_cut_off_and_recovers_its_fills(make_rig):
    rig = make_rig({"logins.ABCD01.stall_s": 2})
    slow, other = boe(rig).login(), boe(rig, "WXYZ01").login()
    slow.rest("A", BUY, 3, "1.00")
    slow.wire.stall()
    for name in "XYZ":
        other.sell(name, 1, "1.00")
    assert len(other.drain()) == 6
    rig.wait(3)
    assert slow.wire.ended

    assert [each.LeavesQty for each in slow.connect().login().replayed] == [2, 1, 0]
