"""The exchange decides an order's outcome: a reject, a fill in pieces, or a cancel."""

from functools import partial

import pytest

from exchange.commands import SetHalt
from gateways.faults import counterparty
from gateways.faults.counterparty import Target
from gateways.faults.kinds import FillInPieces, Reject
from tests.support.boe_client import bid, boe, login_request
from tests.support.ouch_client import TEN, enter
from tests.support.soup_client import login_packet, packet
from venuesim.journal_view import Filter, read_lines

FIX = "sim-fix/CLIENT1"


def act(rig, deed, session, ref, *more):
    rig.settle()
    target = Target.of(rig.board.sessions[session].blotter.live[ref])
    rig.board.submit(partial(deed, rig.board, target, *more))


def test_only_the_next_order_in_the_symbol_is_rejected_and_its_id_is_used_up(rig, arm):
    client = rig.fix().logon()
    arm(FIX, Reject(symbol="IBM", text="no thank you"))
    for name, symbol in ("A", "AAPL"), ("B", "IBM"), ("B", "IBM"), ("C", "IBM"):
        client.buy(name, 100, "10", symbol=symbol)

    client.expect("11=A|39=0")
    client.expect("11=B|39=8", "no thank you")
    client.expect("11=B|39=8", "already been used")
    client.expect("11=C|39=0")


def test_an_order_in_one_write_with_the_login_meets_the_fault(rig, arm):
    for session in FIX, "sim-ouch50/CLNT01", "edgx-boe/ABCD01":
        arm(session, Reject())
    fix, ouch, cboe = rig.fix(), rig.ouch(), boe(rig)
    written = [login_request("ABCD")]
    send_raw, cboe.send_raw = cboe.send_raw, written.append
    cboe.buy("A", 1, "1.00")

    send_raw(b"".join(written))
    ouch.wire.send(login_packet("CLNT01") + packet(b"U", enter(1, "B", 100, TEN)))
    first, second = fix.encode("A", "98=0|108=30"), fix.encode("D", fix.order_text("A", 1, 100, "10"))
    third = fix.encode("D", fix.order_text("B", 1, 100, "10"))
    fix.wire.send(first + second + third[:30])
    fix.wire.send(third[30:])

    assert sum(note == "fault: the request is rejected" for note in rig.notes()) == 3
    assert [ref for each in rig.board.sessions.values() for ref in each.blotter.live] == ["B"]
    heard = read_lines(rig.board.day.journal.path, Filter(kinds=["in"]))
    assert len(list(heard)) == 7


def test_each_binary_protocol_rejects_in_its_own_way(rig, arm):
    ouch, otto, cboe = rig.ouch().login(), rig.otto().login(), boe(rig).login()
    sqf, bulk = rig.sqf().login(), boe(rig, "123A01", "edgx-boe-bulk").login()
    for session in rig.board.sessions.values():
        if session.conversation is not None:
            arm(session.name, Reject())

    ouch.buy(1, 100, TEN)
    otto.buy("A")
    cboe.buy("A", 1, "1.00")
    bulk.quote("Q", bid("1.00", 1))

    ouch.expect("J", ref=1)
    otto.expect("j", cl_ord_id="A")
    cboe.expect("OrderRejected", Text="rejected on cue")
    bulk.expect("QuoteUpdateAcknowledgment", reason="a")
    assert sqf.block((1, 10, "1.00", "1.10", 10)).status == "C"
    sqf.quote(1, 10, "1.00", "1.10", 10)


def test_an_order_is_filled_in_even_pieces_and_a_restart_replays_the_same(rig, arm):
    client = rig.fix().logon()
    arm(FIX, Reject(), FillInPieces(3))
    for name in "ABC":
        client.buy(name, 100, "10")
        rig.settle()

    reports = client.drain()
    assert [(each[11], each[39], each.get(32, "0")) for each in reports] == [
        ("A", "8", "0"),
        ("B", "0", "0"),
        ("B", "1", "34"),
        ("B", "1", "33"),
        ("B", "2", "33"),
        ("C", "0", "0"),
    ]
    rig.restart()
    client._connect = partial(rig.connect, "sim-fix")
    assert [each.lasting for each in client.recover()] == [each.lasting for each in reports]
    assert list(rig.board.sessions[FIX].blotter.live) == ["C"]


def test_the_exchange_cancels_an_order_unasked(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    act(rig, counterparty.cancel, FIX, "A")

    client.expect("11=A|39=0")
    client.expect("11=A|39=4")


def test_a_fill_goes_to_the_named_order_whatever_rests_ahead_of_it(rig):
    ahead, client = rig.fix("CLIENT2").logon(), rig.fix().logon()
    ahead.buy("BETTER", 100, "11")
    ahead.buy("EARLIER", 100, "10")
    client.buy("A", 300, "10", "111=100")
    act(rig, counterparty.fill, FIX, "A", 150)

    assert [(each[32], each[31], each[151]) for each in client.drain() if each[150] == "1"] == [
        ("150", "10.00", "150")
    ]
    assert [each[39] for each in ahead.drain()] == ["0", "0"]
    assert rig.board.sessions[FIX].blotter.live["A"].displayed == 100


@pytest.mark.parametrize(
    ("terms", "halted", "quantity", "cause"),
    [
        ("", False, 101, "can trade 1 to 100, and not 101"),
        ("110=50", False, 49, "can trade 50 to 100, and not 49"),
        ("", True, 1, "is not in a book that is trading"),
    ],
)
def test_a_fill_that_the_order_could_not_have_is_refused(rig, terms, halted, quantity, cause):
    rig.fix().logon().buy("A", 100, "10", terms)
    rig.submit(SetHalt("SIM", "AAPL", halted))
    rig.settle()
    order = rig.board.sessions[FIX].blotter.live["A"]

    assert cause in counterparty.fill(rig.board, Target.of(order), quantity).text
    assert order.leaves == 100
