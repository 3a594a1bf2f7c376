import pytest

from gateways.ouch.v42 import messages, terms
from gateways.ouch.v42.reading import READING
from gateways.protocols import reading_of
from gateways.transcripts.transcript import Transcript
from tests.support.ouch_v42_client import cancel, replace
from tests.support.ouch_v42_vectors import INBOUND, OUTBOUND

VECTORS = pytest.mark.parametrize(
    ("layouts", "raw", "fields"),
    [
        pytest.param(layouts, *vector, id=name)
        for layouts, vectors in ((messages.INBOUND, INBOUND), (messages.OUTBOUND, OUTBOUND))
        for name, vector in vectors.items()
    ],
)

NOW = "000020bde7364000"  # the rig's clock says 10:00 in New York
AAPL, OCHA, OCHB, TEN = "4141504c20202020", "4f434841", "4f434842", "000186a0"
ONE, TWO = "4f4e45" + "20" * 11, "54574f" + "20" * 11


@VECTORS
def test_a_message_decodes_to_its_fields_and_encodes_to_its_bytes(layouts, raw, fields):
    assert layouts[raw[:1]].decode(raw) == fields
    assert layouts[raw[:1]].encode(fields) == raw


@VECTORS
def test_a_message_of_another_length_is_malformed(layouts, raw, fields):
    assert [messages.describe(layouts, each).name for each in (raw[:-2], raw + b" ")] == ["Malformed"] * 2


def test_every_message_has_a_vector_of_the_documented_length():
    def lengths(vectors):
        return " ".join(f"{raw[:1].decode()}{len(raw)}" for raw, _ in vectors.values())

    assert lengths(INBOUND) == "O49 U47 X19 M20 N15"
    assert lengths(OUTBOUND) == "S10 A66 U80 C28 D38 E40 G45 B32 F41 J24 P23 I23 T36 M28"
    assert (len(messages.INBOUND), len(messages.OUTBOUND)) == (len(INBOUND), len(OUTBOUND))


def talk(client, request, *answers):
    client.send_raw(bytes.fromhex(request))
    assert [each.raw.hex() for each in client.drain()] == [each.replace(" ", "") for each in answers]


def test_an_order_is_entered_filled_replaced_modified_and_cancelled_in_bytes(client, other):
    talk(
        client,
        f"4f {ONE} 53 000001f4 {AAPL} {TEN} 0001869f 20202020 41 50 59 00000000 4e 4e",
        f"41 {NOW} {ONE} 53 000001f4 {AAPL} {TEN} 0001869f {OCHA} 41 000000000000000150 59 00000000 4e 4c 20",
    )
    talk(
        other,
        f"4f {ONE} 42 00000064 {AAPL} {TEN} 00000000 {OCHB} 59 41 4e 00000000 4e",
        f"41 {NOW} {ONE} 42 00000064 {AAPL} {TEN} 00000000 {OCHB} 59 000000000000000241 4e 00000000 4e 4c 20",
        f"45 {NOW} {ONE} 00000064 {TEN} 52 0000000000000001",
    )
    talk(
        client,
        f"55 {ONE} {TWO} 00000258 00018704 0001869e 4e 4e 000000c8",
        f"45 {NOW} {ONE} 00000064 {TEN} 41 0000000000000001",
        f"55 {NOW} {TWO} 53 000001f4 {AAPL} 00018704 0001869e {OCHA} 4e 0000000000000003 50 4e 000000c8 4e 4c"
        f"{ONE} 20",
    )
    talk(client, f"4d {TWO} 54 00000190", f"4d {NOW} {TWO} 54 0000012c")
    talk(client, f"58 {TWO} 00000000", f"43 {NOW} {TWO} 0000012c 55")


def test_a_reject_in_bytes(client):
    talk(
        client,
        f"4f {ONE} 42 00000064 {AAPL} 00000000 00000000 {OCHA} 59 41 4e 00000000 4e",
        f"4a {NOW} {ONE} 58",
    )


def test_a_person_sees_dollars_and_what_each_code_means():
    fields = dict(READING.received(INBOUND["enter"][0]).explained(READING.meanings).fields)

    assert (fields["Price"], fields["TimeInForce"]) == ("12.3456", "99998 (market hours)")


def test_every_reject_code_has_a_meaning():
    own = (
        terms.INVALID_DISPLAY,
        terms.OTHER,
        terms.INVALID_CROSS,
        terms.RETAIL_NOT_ALLOWED,
        terms.TOO_MANY_SHARES,
    )
    letters = b"".join(terms.REJECT_CODES.values()) + bytes(own)

    assert set(letters.decode()) == READING.meanings["Rejected.Reason"].keys()


@pytest.mark.parametrize("token", ["ONE", "TWO"])
def test_an_orders_life_is_found_under_any_of_its_tokens(rig, client, token):
    client.rest("ONE")
    client.rest("ANOTHER")
    client.send_raw(replace("ONE", "TWO", 200))
    client.send_raw(cancel("TWO"))
    rig.settle()

    life = Transcript(rig.board.day, "sim-ouch42/CLNT01", reading_of("ouch42")).life(token)

    assert sorted(line.name for line in life if line) == [
        *("CancelOrder", "EnterOrder", "OrderAccepted", "OrderCanceled", "OrderReplaced", "ReplaceOrder")
    ]
