"""A request that cannot be read gets its reject and changes nothing. No bytes stop the exchange."""

import random

import pytest

from gateways.boe.meanings import MEANINGS
from gateways.protocols import reading_of
from gateways.transcripts.transcript import Transcript
from tests.support.boe_client import BUY, bid, boe, message, offer

POSTED = {"Capacity": "M", "RoutingInst": "P"}
# How to send each request, the offset of its count of bitfields or entries, and its reject.
REQUESTS = {
    "order": (lambda client: client.buy("B", 1, "1.00", **POSTED), 35, "OrderRejected"),
    "modify": (
        lambda client: client.modify("A", "B", 2, "1.00", CancelOrigOnReject="Y"),
        50,
        "UserModifyRejected",
    ),
    "cancel": (lambda client: client.cancel("A"), 30, "CancelRejected"),
    "purge": (lambda client: client.purge("A", groups=(1, 2)), 11, "PurgeRejected"),
    "quote": (lambda client: client.quote("Q", bid("1.00", 1), offer("1.10", 1)), 82, "QuoteUpdateRejected"),
    "short": (lambda client: client.quote("Q", bid("1.00", 1), short=True), 50, "QuoteUpdateRejected"),
    "reset": (lambda client: client.reset_risk("R", "E"), None, "ResetRiskAcknowledgment"),
}


def written(client, send):
    """A request's bytes, unsent."""
    chunks = []
    client.send_raw = chunks.append
    send(client)
    del client.send_raw
    return chunks[0]


def client_for(rig, name):
    boe(rig, "123A01").login().rest("KEPT", BUY, 1, "0.50", CustomGroupID=1)
    if name == "purge":
        return boe(rig, "123A01", "edgx-boe-purge").login()
    client = boe(rig, "123A01", "edgx-boe-bulk").login()
    client.rest("A", BUY, 1, "1.00", **POSTED)
    return client


@pytest.mark.parametrize("name", REQUESTS)
def test_a_request_that_is_short_or_long_or_whose_count_overruns_is_rejected(rig, name):
    client, (send, count_at, reject) = client_for(rig, name), REQUESTS[name]
    good, commands = written(client, send), rig.board.floor.sequence
    bodies = [good[10:end] for end in range(10, len(good))] + [good[10:] + b"\0"]
    for at in {"purge": (11, 14), "reset": ()}.get(name, (count_at,)):
        bodies += (good[10:at] + bytes([count]) + good[at + 1 :] for count in (good[at] + 1, 255))
    for body in bodies:
        client.send(good[4], body)

    answers = client.drain()
    assert [each.name for each in answers] == [reject] * len(bodies)
    assert {vars(each).get("reason") or each.result for each in answers} < set("ALE")
    assert rig.board.floor.sequence == commands


@pytest.mark.parametrize(
    ("name", "byte", "bit"), [("order", 2, 2), ("modify", 1, 2), ("cancel", 2, 2), ("purge", 2, 1)]
)
def test_an_unknown_bit_is_rejected_by_its_byte_and_its_value(rig, name, byte, bit):
    client, (send, count_at, reject) = client_for(rig, name), REQUESTS[name]
    bad, commands = bytearray(written(client, send)), rig.board.floor.sequence
    bad[count_at + byte] |= bit
    client.send_raw(bad)

    assert client.expect(reject, reason="A").Text.endswith(f"has no bit 0x0{bit} in bitfield byte {byte}")
    assert rig.board.floor.sequence == commands


@pytest.mark.parametrize("port", ["edgx-boe", "edgx-boe-bulk", "bzx-boe-bulk", "edgx-boe-purge"])
def test_mangled_requests_are_all_answered_in_codes_that_have_meanings_and_replay_alike(rig, port):
    draw, client = random.Random(port), boe(rig, "123A01", port).login()
    rich = {
        "StopPx": "0",
        "MaxFloor": 0,
        "MinQty": 0,
        "ExpireTime": 0,
        "TimeInForce": "0",
        "StrikePrice": "0",
    }
    senders = [send for send, _, _ in REQUESTS.values()] + [
        lambda client: client.buy("A", 5, "1.00", **POSTED, **rich),
        lambda client: client.sell("S", 2, "1.00", PreventMatch="DF", RiskReset="", MaturityDate=0),
        lambda client: client.quote("Q", offer("1.00", 1), posting="B"),
        lambda client: client.mass_cancel("FBL", ClearingFirm="123B", RiskRoot="AAPL", MassCancelID="M"),
    ]
    seeds = [written(client, send) for send in senders]
    for _ in range(600):
        data = bytearray(draw.choice(seeds))
        for _ in range(draw.randrange(3)):
            at, size = draw.randrange(10, len(data)), draw.choice((1, 1, 4, 8))
            data[at : at + size] = draw.choice(
                (b"\xff" * size, b"\x7f" * size, bytes(size), draw.randbytes(size))
            )
        client.send_raw(message(data[4], bytes(data[10:])))
    sequenced = [each.raw for each in client.drain() if each.unit]

    lines = list(Transcript(rig.board.day, f"{port}/123A01", reading_of("boe")).newest_first())
    codes = {(name, value) for line in lines if line.kind == "out" for name, value in line.fields}
    coded = {name for name in MEANINGS if name.endswith(("Reason", "Result"))}
    assert [(name, value) for name, value in codes if name in coded and not value.endswith(")")] == []
    assert "refused" not in {line.reason for line in lines}
    rig.restart()
    assert [each.raw for each in client.connect().login({}).replayed][: len(sequenced)] == sequenced
