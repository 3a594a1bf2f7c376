"""A message that cannot be read gets a reject and changes nothing. No message stops the server."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from tests.support.markets import self_trade_on
from tests.support.otto_client import OttoRequests, decode, encode
from tests.support.otto_scenes import expect_refusal, join, offer_away
from venuesim.journal_view import Filter, as_text, read_lines

ORDER = encode("A", firm="ABCD", cl_ord_id="ID", side="B", quantity=10, price="1.00")
COMPLEX = b"SABCD" + b"ID".ljust(16) + bytes(15) + b"\2" + bytes(16)
MODIFY_TRADE = b"MABCD\0\0\0\1" + b"ID".ljust(16) + bytes(29) + b"\0\1" + bytes(33)


class Samples(OttoRequests, list):
    firm = "ABCD"
    send_raw = list.append


def one_of_each():
    samples = Samples([ORDER, COMPLEX, MODIFY_TRADE])
    samples.sell("ID", form="B", protection="N")
    samples.replace("BUY", "ID", price="1.20", protection="N")
    samples.cancel("ID")
    samples.mass_cancel("ID", "P", product=1)
    samples.cross("ID", "H", quantity=50, price="1.05")
    samples.kill("ID")
    samples.subscribe("ID", "SHAT")
    return samples


def patched(message, at, new):
    return message[:at] + new + message[at + len(new) :]


def expect_no_change(rig, client, message, cl_ord_id, code, cause):
    """No command reaches the engine, so the id is still free."""
    before = rig.board.floor.sequence
    client.send_raw(message)
    expect_refusal(rig, client, message[:1].decode("latin-1"), cl_ord_id, code, cause)
    assert rig.board.floor.sequence == before
    client.rest("ID")


@pytest.mark.parametrize("message", one_of_each(), ids=lambda message: chr(message[0]))
def test_a_message_one_byte_too_long_is_rejected(rig, client, message):
    cause = f"has {len(message) + 1} bytes and should have {len(message)}"

    expect_no_change(rig, client, message + b" ", "ID", 26, cause)


@pytest.mark.parametrize("message", one_of_each(), ids=lambda message: chr(message[0]))
def test_a_message_cut_off_anywhere_is_rejected_with_its_whole_id_or_none(client, message):
    id_end = message.index(b"ID".ljust(16)) + 16

    for size in range(1, len(message)):
        client.send_raw(message[:size])
        client.expect("j", request=chr(message[0]), cl_ord_id="ID" if size >= id_end else "", code=26)


@pytest.mark.parametrize("message", [b"", b"Z", b"\0", b"\xc9", b"a" + ORDER[1:], b"j" + bytes(27)], ids=repr)
def test_an_unknown_type_is_rejected(rig, client, message):
    expect_no_change(rig, client, message, "", 46, "no request of this type")


@pytest.mark.parametrize(
    ("message", "size"),
    [
        (patched(ORDER, 108, b"\1"), 125),
        (patched(ORDER, 108, b"\xff") + bytes(16), 4189),
        (encode("X", cl_ord_id="ID", legs=2) + bytes(16), 189),
        (patched(COMPLEX, 36, b"\3"), 61),
        (patched(MODIFY_TRADE, 54, b"\1\0"), 8504),
    ],
    ids=lambda value: chr(value[0]) if isinstance(value, bytes) else None,
)
def test_a_count_that_overruns_is_rejected(rig, client, message, size):
    expect_no_change(rig, client, message, "ID", 26, f"should have {size}")


@pytest.mark.parametrize("byte", [b"\0", b"\n", b"\x7f", b"\xe9"], ids=repr)
@pytest.mark.parametrize(
    ("at", "field", "cl_ord_id"),
    [(1, "FirmID", "ID"), (24, "ClOrdId", ""), (40, "CustAcct", "ID"), (52, "Side", "ID")],
)
def test_unprintable_text_is_rejected(rig, client, at, field, cl_ord_id, byte):
    expect_no_change(rig, client, patched(ORDER, at, byte), cl_ord_id, 26, f"26: {field} ")


def test_the_messages_around_a_bad_one_are_answered_in_order(client):
    client.order("1")
    client.send_raw(ORDER[:-1])
    client.cancel("1")

    assert client.kinds() == "ajc"


def lively():
    """Requests that find something to act on in the fuzzed market."""
    samples = one_of_each()
    samples.buy("ID", 50, "1.10", tif="I", auction_type="B", disclosure=63)
    samples.buy("ID", 50, "1.20", protection="N", display_qty=5, display_when="I", display_method="I")
    samples.sell("ID", price="1.04", auction_type="P", auction_id=1)
    samples.cross("ID", "Q", quantity=1000, price="1.05")
    for name in ("BUY", "PIM", "PIM-C"):
        samples.replace(name, "ID", price="1.04")
        samples.cancel(name)
    return samples


@st.composite
def mutated(draw):
    message = draw(st.sampled_from(lively())).replace(b"ID ", b"I%02d" % draw(st.integers(0, 99)))
    likely = st.sampled_from([bytes([each]) for each in b"\0\1\xff ABCDEFHILMNPQRSY"])
    for _ in range(draw(st.integers(0, 2))):
        message = patched(message, draw(st.integers(0, len(message))), draw(likely | st.binary(max_size=8)))
    return message[: draw(st.integers(0, len(message)))] if draw(st.integers(0, 9)) == 9 else message


@settings(max_examples=60)
@given(steps=st.lists(mutated() | st.none(), min_size=5, max_size=30))
def test_no_mutated_message_raises_out_of_a_turn(make_rig, steps):
    rig = make_rig(self_trade_on("ise-otto", "ABCD01", "decrement"))
    client, bystander = rig.otto().login(), join(rig, "WXYZ01")
    offer_away(rig, "1.20", 5)
    bystander.rest("SELL", "S", price="1.10")
    client.rest("BUY")
    client.cross("PIM", price="1.05")

    for message in steps:
        rig.wait(0.05, step_s=0.05) if message is None else client.send_raw(message)

    client.drain()
    rig.restart()
    lines = list(read_lines(rig.board.day.journal.path, Filter(logins=["ABCD01"], ports=["ise-otto"])))
    assert all(as_text(line).isprintable() for line in lines)
    assert all(decode(line.raw[3:]).time for line in lines if line.kind == "out" and line.number)
    rig.otto("WXYZ01").login().rest("STILL-UP", instrument=12)
