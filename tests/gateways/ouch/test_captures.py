"""Packets that Nasdaq and its clients really sent."""

import pytest

from gateways.nasdaq.eastern import since_midnight_ns
from gateways.ouch import messages
from gateways.protocols import PROTOCOLS
from gateways.soupbin import packets
from tests.support.captures import captured
from tests.support.ouch_client import cancel

ENTER = {
    "UserRefNum": 113,
    "Side": "T",
    "Quantity": 225,
    "Symbol": "CVLT",
    "Price": 630_200,
    "TimeInForce": "0",
    "Display": "Y",
    "Capacity": "A",
    "ISO": "N",
    "CrossType": "N",
    "ClOrdID": "H8FUB8IV",
}
CANCEL = {"UserRefNum": 7_679_601, "Quantity": 0}
CANCELED = {"Timestamp": 44_647_483_708_183, "UserRefNum": 7_682_701, "Quantity": 40, "Reason": "U"}


@pytest.mark.parametrize(
    ("name", "kind", "layouts", "title", "fields", "options"),
    [
        ("EnterOrderMessage", b"U", messages.INBOUND, "EnterOrder", ENTER, {"Firm": "LIME"}),
        ("CancelOrderMessage", b"U", messages.INBOUND, "CancelOrder", CANCEL, None),
        ("CanceledMessage", b"S", messages.OUTBOUND, "OrderCanceled", CANCELED, None),
    ],
)
def test_a_captured_message_decodes_and_encodes_back(name, kind, layouts, title, fields, options):
    _, data = captured(f"ouch50/{name}")
    assert packets.split(data) == ([data], b"")

    layout, *values = messages.decode(layouts, data[3:])

    assert (layout.name, *values) == (title, fields, options)
    assert packets.frame(kind + messages.encode(layout, fields, options)) == data


@pytest.mark.parametrize(
    ("name", "layout"),
    [("ClientHeartbeat", packets.CLIENT_HEARTBEAT), ("ServerHeartbeat", packets.SERVER_HEARTBEAT)],
)
def test_a_captured_heartbeat_decodes_and_encodes_back(name, layout):
    _, data = captured(f"ouch50/{name}Packet")

    assert PROTOCOLS["ouch50"].reading.received(data).name == name
    assert packets.frame(layout.encode({})) == data


def test_our_time_of_day_is_nasdaqs():
    seen_ns, _ = captured("ouch50/CanceledMessage")

    assert since_midnight_ns(seen_ns) // 10**9 == CANCELED["Timestamp"] // 10**9


def test_the_exchange_acts_on_the_captured_requests(make_rig):
    client = make_rig({"members.CLNT01.identifiers": ["OCHA", "LIME"]}).ouch().login()

    client.wire.send(captured("ouch50/EnterOrderMessage")[1] + captured("ouch50/ClientHeartbeatPacket")[1])
    client.expect("A", ref=113, side="T", quantity=225, symbol="CVLT", price=630_200, tail=b"\0\6\5\2LIME")
    client.rest(7_679_601)
    client.wire.send(captured("ouch50/CancelOrderMessage")[1])
    client.expect("C", ref=7_679_601, quantity=100)

    client.rest(7_682_701, quantity=40)
    client.send_raw(cancel(7_682_701))
    ours, nasdaqs = client.read_raw(), captured("ouch50/CanceledMessage")[1][3:]
    assert (ours[:1], ours[9:]) == (nasdaqs[:1], nasdaqs[9:])
