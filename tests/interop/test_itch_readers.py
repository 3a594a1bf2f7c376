"""Other people's readers on our feed: the `itchfeed` parser on an exported file, and tshark on the wire."""

import gzip
from collections import Counter

import pytest
from click.testing import CliRunner
from itch.parser import MessageParser

from tests.support.itch_client import ItchClient, blocks, engine_displayed, request
from tests.support.itch_day import trade
from tests.support.journals import files_in
from tests.support.tshark import Capture
from venuesim.itch_export import itch


def export(rig, output, *flags):
    return CliRunner().invoke(itch, [str(output), "--data", str(rig.data), *flags])


def parsed_book(messages):
    orders = {}
    for each in messages:
        kind, ref = each.message_type, getattr(each, "order_reference_number", None)
        if kind in b"AF":
            side = each.buy_sell_indicator.decode()
            orders[ref] = [each.stock.decode().strip(), side, each.price, each.shares]
        elif kind == b"U":
            orders[each.new_order_reference_number] = [*orders.pop(ref)[:2], each.price, each.shares]
        elif kind in b"ECX":
            orders[ref][3] -= each.cancelled_shares if kind == b"X" else each.executed_shares
        elif kind == b"D":
            del orders[ref]
    levels = Counter()
    for *level, shares in orders.values():
        levels[tuple(level)] += shares
    return +levels


@pytest.mark.parametrize(("venue", "login"), [("SIM", "CLNT01"), ("PEARL", "ABCD01")])
def test_a_published_parser_reads_the_engines_book_from_the_export(rig, tmp_path, venue, login):
    trade(rig, login, f"{venue.lower()}-ouch50")
    assert export(rig, tmp_path / "day.gz", "--venue", venue).exit_code == 0

    with gzip.open(tmp_path / "day.gz") as file:
        messages = list(MessageParser().parse_file(file))

    assert {each.message_type.decode() for each in messages} == set("SRHYAFEXDUP")
    levels = engine_displayed(rig.board.floor.venues[venue])
    assert parsed_book(messages) == {level: sum(sizes) for level, sizes in levels.items()} != {}


def test_an_earlier_days_export_is_what_its_subscriber_got(rig, tmp_path):
    feed = ItchClient(rig).login(1)
    trade(rig)
    rig.board.submit(rig.board.next_day)
    day = [payload for kind, payload in feed.read_to_end() if kind == b"S"]

    done = export(rig, tmp_path / "day", "--day", "1")

    assert done.output == f"wrote {len(day):,} messages to {tmp_path / 'day'}\n"
    assert blocks((tmp_path / "day").read_bytes()) == day


@pytest.mark.parametrize(
    ("output", "flags", "complaint"),
    [
        ("kept", ("--venue", "ISE"), "--venue ISE is not one of the equity venues: SIM, PEARL"),
        ("kept", ("--venue", "NYSE"), "--venue NYSE is not one of the equity venues"),
        ("kept", ("--day", "2"), "has no day 2"),
        ("day-0001.journal", (), "is not a file that can be replaced"),
        ("nowhere/day", (), "cannot write"),
    ],
)
def test_an_export_that_fails_says_why_and_changes_nothing(rig, output, flags, complaint):
    (rig.data / "kept").write_text("as it was")
    before = files_in(rig.data), sorted(rig.data.iterdir())

    done = export(rig, rig.data / output, *flags)

    assert (done.exit_code, complaint in done.output) == (1, True), done.output
    assert (files_in(rig.data), sorted(rig.data.iterdir())) == before
    assert (rig.data / "kept").read_text() == "as it was"


def test_tshark_decodes_the_feed_over_soupbintcp(rig, tmp_path):
    capture, feed = Capture("tcp"), ItchClient(rig)
    capture.tap(feed.wire)
    feed.login(1)
    rig.ouch().login().rest(1)
    count = len(feed.drain())
    rig.wait(1)
    rig.board.submit(rig.board.next_day)
    feed.read_to_end()

    layers = capture.dissect(tmp_path, "soupbintcp")

    kinds = [fields["soupbintcp.packet_type"] for name, fields in layers if name == "soupbintcp"]
    assert "".join(kinds).replace("'", "") == "LA" + "S" * count + "H" + "SSSS" + "Z"


def test_tshark_decodes_moldudp64(make_rig, tmp_path):
    capture, rig = Capture("udp"), make_rig({"ports.sim-itch.mold": {"destination": "127.0.0.1:26477"}})
    trade(rig)
    rig.wait(1)
    rig.board.submit(rig.board.reset)
    total = len(ItchClient(rig).login(1).drain())
    packets = rig.datagrams["sim-itch"]
    packets.append(rig.molds["sim-itch"].answer(request(packets[-1][:10], 2, 3), "client", 0))
    for packet in packets:
        capture.received(packet)

    layers = [fields for name, fields in capture.dissect(tmp_path, "moldudp64") if name == "moldudp64"]

    numbers = [(int(each["moldudp64.sequence"]), int(each["moldudp64.count"])) for each in layers]
    end = sum(count for _, count in numbers[:-4]) + 1
    assert numbers[-4:] == [(end, 0), (end, 0xFFFF), (1, total), (2, 3)]
