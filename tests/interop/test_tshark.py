"""Wireshark's own SoupBinTCP and OUCH 4.2 dissectors read what crossed a real socket."""

import pytest

from tests.support.ouch_v42_client import IOC, Ouch42Client, cancel, enter, modify, replace
from tests.support.soup_client import packet
from tests.support.tshark import Capture


def values(fields):
    """All but the timestamp, in order. An underscore stands for a blank."""
    return " ".join(value.strip("' ") or "_" for name, value in fields.items() if name != "ouch.timestamp")


def test_tshark_reads_a_day_of_ouch_42(start_exchange, tmp_path):
    capture = Capture("tcp")
    exchange = start_exchange()
    client = Ouch42Client(exchange)
    capture.tap(client.wire)

    client.login(sequence=1).expect("S")
    client.wire.send(packet(b"R"))
    for request, answers in [
        (enter("ONE", "S", 500, 123_400, "MSFT", display="A", capacity="P"), "A"),
        (enter("TWO", "B", 100, 123_500, "MSFT", IOC), "AEE"),
        (replace("ONE", "THREE", 600, 123_600), "U"),
        (modify("THREE", "T", 400), "M"),
        (cancel("THREE"), "C"),
        (enter("FOUR", price=0), "J"),
    ]:
        client.send_raw(request)
        assert [client.read().kind for _ in answers] == list(answers)
    exchange.api("POST", "/api/next-day")
    client.read_to_end()

    layers = capture.dissect(tmp_path, "soupbintcp")
    soup = [fields for name, fields in layers if name == "soupbintcp"]
    assert (
        "".join(each["soupbintcp.packet_type"][1] for each in soup).replace("H", "") == "LASRUSUSSSUSUSUSUSSZ"
    )
    assert (soup[0]["soupbintcp.username"], soup[1]["soupbintcp.session"]) == ("CLNT01", client.session)
    # tshark passes over a message of the wrong length without a word, so every one is listed.
    assert [values(fields) for name, fields in layers if name == "ouch"] == [
        "S S",
        "O ONE S 500 MSFT 123400 99998 _ A P N 0 N _",
        "A ONE S 500 MSFT 123400 99998 OCHA A 1 P N 0 N L _",
        "O TWO B 100 MSFT 123500 0 _ Y A N 0 N _",
        "A TWO B 100 MSFT 123500 0 OCHA Y 2 A N 0 N L _",
        "E ONE 100 123400 A 1",
        "E TWO 100 123400 R 1",
        "U ONE THREE 600 123600 99998 Y N 0",
        "U THREE S 500 MSFT 123600 99998 OCHA Y 3 P N 0 N L ONE _",
        "M THREE T 400",
        "M THREE T 300",
        "X THREE 0",
        "C THREE 300 U",
        "O FOUR B 100 AAPL 0 99998 _ Y A N 0 N _",
        "J FOUR X",
        "S E",
    ]


def test_a_capture_of_udp_is_read_and_a_short_packet_fails_it(tmp_path):
    capture, datagram = Capture("udp"), b"SESSION001" + bytes.fromhex("0000000000000007 0001 0002 4142")
    capture.received(datagram)

    ((name, fields),) = capture.dissect(tmp_path, "moldudp64")
    assert (name, fields["moldudp64.sequence"]) == ("moldudp64", "7")

    capture.received(datagram[:-1])
    with pytest.raises(AssertionError, match="Expert Info"):
        capture.dissect(tmp_path, "moldudp64")
