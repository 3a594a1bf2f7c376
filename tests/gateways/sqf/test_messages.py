"""Sizes, offsets and bytes, written out by hand from the specification and not from the gateway's tables."""

import json
import re

import pytest

from gateways.sqf import messages
from tests.support import reference
from tests.support.process import run

HEAD, TIME = "Badge 2 MessageID 6", "Seconds 2 Nanoseconds 6"
BLOCK = f"{HEAD} SentTimestamp 14 QuoteCount 22"
BLOCK_REPLY = f"{HEAD} SentTimestamp 14 BlockStatus 22 QuoteCount 23 ValidQuoteCount 25"
SWEEP = f"{HEAD} InstrumentId 14 MsarType 18 AuctionId 19 Price 23 Side 27 Contracts 28"
LIMITS = "InstrumentType 14 Underlying 15 Interval 28 Percentage 30 CumQty 32 Delta 36 Vega 40 Reserved 44"

# The types, the size of the fixed part, and each field with its offset.
FIXED = [
    ("QA Qa QM Qm QD Qd", 24, BLOCK),
    ("Pu", 36, f"{HEAD} SentTimestamp 14 Underlying 22 InstrumentType 35"),
    ("RU", 28, f"{HEAD} Underlying 14 InstrumentType 27"),
    ("SB SA", 32, SWEEP),
    ("AB", 38, f"{HEAD} Subscription 14"),
    ("AE", 76, f"{HEAD} {LIMITS}"),
    ("AG", 31, f"{HEAD} Underlying 14 SetValue 27"),
    ("RG", 31, f"{HEAD} Underlying 14 ReplenishmentValue 27"),
    ("AC", 28, f"{HEAD} Reserved 14 LegCount 27"),
    ("SX", 38, f"{HEAD} Reserved 14"),
    ("QS Qs", 27, BLOCK_REPLY),
    ("Pr", 31, f"{HEAD} SentTimestamp 14 Status 22 Sequence 23"),
    ("RR", 23, f"{HEAD} Status 14 Reserved 15"),
    ("Ab Ae Ac SR SN", 15, f"{HEAD} Status 14"),
    ("Ag", 32, f"{HEAD} Underlying 14 SetValue 27 Status 31"),
    ("Rg", 40, f"{HEAD} Underlying 14 Status 27 RequestedValue 28 ActiveCounter 32 ContractLimit 36"),
    ("AS", 13, f"{TIME} EventCode 10 Version 11 SubVersion 12"),
    (
        "AD",
        61,
        f"{TIME} InstrumentId 10 SecuritySymbol 14 Expiration 22 StrikePrice 24 OptionType 28 Underlying 29"
        " ClosingType 42 Tradable 43 MPV 44 Reserved 45",
    ),
    ("AH", 15, f"{TIME} InstrumentId 10 TradingState 14"),
    ("AP", 28, f"{TIME} Badge 10 Underlying 14 Permitted 27"),
    ("AM", 24, f"{TIME} Underlying 10 Multiplier 23"),
    ("AJ", 76, f"{TIME} Badge 10 {LIMITS}"),
    (
        "NE",
        48,
        f"{TIME} Badge 10 InstrumentId 14 MessageID 18 AuctionId 26 Price 30 Side 34 Contracts 35"
        " Liquidity 39 CrossId 40 MatchId 44",
    ),
    (
        "NS",
        49,
        f"{TIME} Badge 10 InstrumentId 14 NotificationType 18 MessageID 19 AuctionId 27 Price 31 Side 35"
        " Contracts 36 Liquidity 40 CrossId 41 MatchId 45",
    ),
    ("NU", 44, f"{TIME} Badge 10 Underlying 14 PurgeReason 27 MessageID 28 Sequence 36"),
    ("ND", 51, f"{TIME} Badge 10 MessageID 14 InstrumentId 22 PurgeReason 26 Sequence 27 Reserved 35"),
    ("NR", 44, f"{TIME} Badge 10 Underlying 14 ReentryScope 27 MessageID 28 Reserved 36"),
    (
        "NA",
        71,
        f"{TIME} InstrumentType 10 InstrumentId 11 AuctionId 15 OrderType 19 Side 20 Price 21"
        " MatchedVolume 25 Volume 29 ExecFlag 33 Capacity 34 FirmID 35 OCCAccount 39 CMTA 43"
        " AuctionEvent 47 AuctionType 48 AuctionDuration 49 BestResponsePrice 53 BestResponseSize 57"
        " Reserved 61 NumFlexDacLegs 70",
    ),
]
REPEATED = [
    ("QA Qa", 21, "InstrumentId 0 BidPrice 4 BidSize 8 AskPrice 12 AskSize 16 ReentryIndicator 20"),
    (
        "QM Qm",
        29,
        "QuoteID 0 InstrumentId 8 BidPrice 12 BidSize 16 AskPrice 20 AskSize 24 ReentryIndicator 28",
    ),
    ("QS", 9, "QuoteStatus 0 Sequence 1"),
    ("Qs", 25, "QuoteStatus 0 Sequence 1 BidSequence 9 AskSequence 17"),
    ("QD Qd", 34, "Reserved 0"),
    ("AC", 9, "Reserved 0"),
]


def by_type(rows):
    return {kind: (size, fields) for kinds, size, fields in rows for kind in kinds.split()}


def shape(layout):
    at, words = len(layout.kind), []
    for field in layout.fields:
        words.append(f"{field.name} {at}")
        at += field.size
    return layout.size, " ".join(words)


@pytest.mark.parametrize(("kind", "expected"), by_type(FIXED).items())
def test_each_message_has_its_size_and_offsets(kind, expected):
    assert shape(messages.LAYOUTS[kind.encode()]) == expected


@pytest.mark.parametrize(("kind", "expected"), by_type(REPEATED).items())
def test_each_repeated_entry_has_its_size_and_offsets(kind, expected):
    assert shape(messages.ENTRIES[messages.LAYOUTS[kind.encode()]]) == expected


def test_no_message_goes_unchecked():
    assert {kind.decode() for kind in messages.LAYOUTS} == by_type(FIXED).keys()


def test_every_field_has_the_type_that_the_reference_gives():
    text, compared = reference("protocols/sqf.md").read_text(), set()
    for section in text.split("\n### ")[1:]:
        for kind in re.findall(r"`(\w\w)`", section.partition("\n")[0]):
            if layout := messages.LAYOUTS.get(kind.encode()):
                fixed, *entry = re.findall(r"struct: `>(\w+)`", section)
                assert "2s" + "".join(each.code for each in layout.fields) == fixed, kind
                for codes in entry:
                    assert "".join(each.code for each in messages.ENTRIES[layout].fields) == codes, kind
                compared.add(kind)

    assert by_type(FIXED).keys() - compared == {"AC", "Ac", "QD", "Qd", "SX", "SN"}


def test_only_the_listed_messages_are_sequenced():
    sequenced = {layout.kind.decode() for layout in messages.SEQUENCED}

    assert sequenced == {"AS", "AD", "AH", "AP", "AM", "AJ", "NE", "NS", "SA", "SR", "SN"}


def test_a_quote_at_125_cents_its_reply_and_its_fill_byte_for_byte(maker, rival):
    name, sent = b"\0\xff id  \0", bytes.fromhex("0102030405060708")
    quote = bytes.fromhex("0001 00000001 000030d4 0000000a 000032c8 00000014") + b"N"

    maker.send_raw(b"QA123A" + name + sent + quote)
    assert maker.read_packet() == (
        b"U",
        b"QS123A" + name + sent + b" " + bytes.fromhex("0001 0001 20 0000000000000001"),
    )

    rival.sweep(1, "B", 3, "1.25")
    head = b"NE" + bytes.fromhex("00008ca0 00000000") + b"123A" + bytes.fromhex("00000001") + name
    fill = bytes.fromhex("00000000 000030d4 42 00000003 01 00000001 00000001")
    assert maker.read_packet() == (b"S", head + fill)


def test_an_expiry_of_18_december_2026_is_0x3592(make_rig):
    series = {
        "underlying": "IBM",
        "expiry": "2026-12-18",
        "type": "put",
        "strike": "1.25",
        "ticks": "standard",
    }
    maker = make_rig({"venues.ISE.instruments": [{**series, "id": 7}]}).sqf().login(2)

    # The rig's trade date is later, so Tradable is N.
    assert maker.read_raw() == (
        b"AD" + bytes.fromhex("00008ca0 00000000 00000007") + b"IBM     \x35\x92\0\0\x30\xd4PIBM          NNS"
    ).ljust(61)


def test_the_journal_command_decodes_requests_replies_and_notifications(rig, maker, rival):
    maker.block((1, 10, "1.25", "1.30", 20), (2, 5, "2.00", "2.10", 5), kind="Qm")
    rival.sweep(1, "S", 4, "1.30")
    maker.purge("AAPL", instruments="")

    done = run("journal", "--data", rig.data, "--login", "123A01", "--port", "ise-sqf", "--json")

    shown = {line["name"]: line["fields"] for line in map(json.loads, done.stdout.splitlines())}
    assert shown["QuoteBlockLongDetailed"]["BidPrice"] == ["1.25", "2.00"]
    assert shown["DetailedQuoteBlockReply"]["Sequence"] == ["1", "2"]
    assert shown["QuoteExecution"].items() >= {"MessageID": "Q1", "Price": "1.30", "Contracts": "4"}.items()
    assert shown["UnderlyingPurge"]["InstrumentType"] == "O"
    assert shown["UnderlyingPurgeNotification"]["PurgeReason"] == "U"
    assert "Malformed" not in shown


@pytest.mark.parametrize(
    ("message", "name", "last_field"),
    [
        (b"ZZ\1", "Malformed", ("Bytes", "5a5a01")),
        (b"SB1", "Malformed", ("Bytes", "534231")),
        (b"Ab123AMESSAGE  \7", "SubscriptionReply", ("ExtraBytes", "07")),
    ],
)
def test_the_journal_shows_in_hex_what_it_cannot_decode(message, name, last_field):
    decoded = messages.describe(message)

    assert (decoded.name, decoded.fields[-1]) == (name, last_field)
