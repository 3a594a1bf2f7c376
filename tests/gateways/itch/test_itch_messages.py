"""The tables, against real packets and a published parser's layouts."""

import struct

import pytest
from itch.messages import messages as published

from gateways.itch.messages import LAYOUTS, describe
from tests.support import reference
from tests.support.itch_client import mold


def datagrams(path):
    data, at = path.read_bytes(), 24
    while at < len(data):
        (size,) = struct.unpack_from("<I", data, at + 8)
        ip = data[at + 16 + 18 : at + 16 + size]  # past the record's head, Ethernet and its VLAN tag
        yield ip[(ip[0] & 15) * 4 + 8 : int.from_bytes(ip[2:4])]
        at += 16 + size


def captured(pattern):
    paths = sorted(reference("captures/itch50").glob(pattern))
    return [message for path in paths for packet in datagrams(path) for message in mold(packet)[3]]


def test_every_captured_message_decodes_and_encodes_back_to_the_same_bytes():
    messages = captured("*.pcap")

    assert {chr(each[0]) for each in messages} >= set("SHYLJAFEXDPQI")
    for message in messages:
        layout = LAYOUTS[message[:1]]
        assert layout.encode(layout.decode(message)) == message


def test_a_captured_message_reads_as_the_open():
    decoded = describe(captured("SystemEvent.pcap")[0])
    fields = dict(decoded.fields)

    assert (decoded.name, fields["EventCode"]) == ("SystemEvent", "Q")
    assert int(fields["Timestamp"]) // 10**9 == 9 * 3600 + 30 * 60


@pytest.mark.parametrize("kind", published)
def test_each_message_has_the_fields_that_the_published_parser_gives_it(kind):
    theirs = published[kind].message_format.lstrip("!").removeprefix("HHHI")
    ours = "".join(field.code for field in LAYOUTS[kind].fields[3:])

    assert ours.replace("1s", "c") == theirs


def test_a_decline_level_has_eight_decimals():
    message = b"V" + bytes(10) + struct.pack(">QQQ", 412_345_678_901, 1, 0)

    assert describe(message).fields[3:5] == [("Level1", "4123.45678901"), ("Level2", "0.00000001")]
