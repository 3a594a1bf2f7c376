"""Messages that Cboe and a client really sent, held to the values in the captures' README."""

import re
from decimal import Decimal

import pytest

from gateways.boe import framing, messages
from gateways.boe.describe import READING
from gateways.boe.layout import Malformed
from tests.support import reference
from tests.support.boe_client import BUY, boe, decode
from tests.support.captures import captured

SENT_BY_CLIENT = "CancelOrder", "ClientHeartbeat", "LoginRequest", "NewOrder"
WHOLE = (
    *SENT_BY_CLIENT,
    *(
        "LoginResponse",
        "OrderCancelled",
        "OrderModified",
        "OrderRejected",
        "ReplayComplete",
        "ServerHeartbeat",
    ),
)
PRICES = {"Price", "LastPx", "DisplayPrice", "WorkingPrice", "StopPx"}
BATS = {
    "members.BATS": {"identifiers": ["BATS"]},
    "logins.BATS": {"member": "BATS", "ports": ["edgx-boe"], "password": "test", "sub_id": "0010"},
}


def payload(name):
    return captured(f"boe/{name}Message")[1]


def documented(name):
    """The README's rows after the header's length and type, under the names that the viewer gives them."""
    section = (
        reference("captures/boe/README.md").read_text().split(f"## {name}Message.pcap")[1].split("##")[0]
    )
    for field, value in re.findall(r"^\| (.+?) \| (.+?) \|$", section, re.MULTILINE)[3:]:
        if field == "Group 0x80":
            flag, _, unit, sequence = re.findall(r"\d+", value)
            yield from (("NoUnspecifiedUnitReplay", flag), ("UnitNumber", unit), ("UnitSequence", sequence))
        elif field == "Group 0x81":
            yield from zip(
                ("MessageType", "Bitfields"), re.search(r"(0x..).*`(.*)`", value).groups(), strict=True
            )
        elif field.startswith("Unit "):
            yield from (("UnitNumber", field.split()[1]), ("UnitSequence", value))
        elif field in PRICES:
            yield field, Decimal(value)
        elif value != "0" or field not in ("MatchingUnit", "SequenceNumber", "ReservedInternal"):
            plain = (
                str(int(value, 16)) if value.startswith("0x") else "" if value == "NUL" else value.strip('`"')
            )
            yield re.sub("NumberOf.*Bitfields", "NumberOfBitfields", field), plain


@pytest.mark.parametrize("name", WHOLE)
def test_a_captured_message_decodes_to_its_documented_values(name):
    data = payload(name)
    decoded = (READING.received if name in SENT_BY_CLIENT else READING.sent)(data)

    assert framing.split(data) == ([data], b"")
    assert decoded.name == name
    fields = [(field, Decimal(value) if field in PRICES else value) for field, value in decoded.fields]
    assert fields == list(documented(name))


@pytest.mark.parametrize(
    "name", ["CancelOrder", "NewOrder", "OrderCancelled", "OrderModified", "OrderRejected"]
)
def test_a_captured_message_encodes_back_to_its_bytes(name):
    data = payload(name)
    layout = (messages.INBOUND | messages.OUTBOUND)[data[4]]
    bitfields = data[layout.size :][: data[layout.size - 1]]

    assert layout.write(layout.read(data), bitfields) == data[10:]


def test_the_acknowledgement_that_is_a_byte_short_of_its_bitfields_is_refused():
    data = payload("OrderAcknowledgement")

    with pytest.raises(Malformed, match="has 200 bytes and should have 201"):
        messages.ORDER_ACKNOWLEDGMENT.read(data)
    assert "Malformed" in dict(READING.sent(data).fields)


def test_the_captured_login_is_accepted_once_its_user_exists_and_its_unit_holds_enough(make_rig):
    def answer(rig):
        client = boe(rig, "BATS")
        client.received = {1: 40}
        client.send_raw(payload("LoginRequest"))
        return client, client.read()

    assert answer(make_rig())[1].status == "N"
    rig = make_rig(BATS)
    assert answer(rig)[1].status == "Q"
    first = boe(rig, "BATS", sub_id="0010").login(password="test")
    for number in range(46):
        first.rest(f"A{number}", BUY, 1, "1.00")
    first.logout()

    client, response = answer(rig)
    real = decode(payload("LoginResponse"))
    assert (response.status, response.Text, response.groups) == (real.status, real.Text, real.groups)
    assert [client.read().sequence for _ in range(6)] == list(range(41, 47))
    assert client.read().raw == payload("ReplayComplete")

    client.send_raw(payload("ClientHeartbeat") + payload("NewOrder") + payload("CancelOrder"))
    refused, real = client.read(), decode(payload("OrderRejected"))
    assert (refused.reason, refused.raw[99:]) == ("Y", real.raw[99:])  # there is no series A
    client.expect("CancelRejected", ClOrdID="1409538419471693", reason="O")
    rig.wait(1)
    assert client.read_any().raw == payload("ServerHeartbeat")
