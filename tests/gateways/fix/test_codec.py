import pytest
import simplefix
from hypothesis import given
from hypothesis import strategies as st

from gateways.fix import codec
from tests.support.fix_samples import framed

DATA_TAGS = [(90, 91), (93, 89), (95, 96), (212, 213), (354, 355), (364, 365), (445, 446), (621, 622)]
HEARTBEAT = framed("35=0|34=2")

plain = st.tuples(
    st.sampled_from([1, 11, 38, 44, 55, 58, 448, 5001, 20000]),
    st.binary(min_size=1, max_size=300).map(lambda value: value.replace(b"\x01", b"\xff")),
).map(lambda pair: [pair])
data = st.builds(
    lambda tags, value: [(tags[0], b"%d" % len(value)), (tags[1], value)],
    st.sampled_from(DATA_TAGS),
    st.lists(
        st.sampled_from([b"\x01", b"10=000\x01", b"8=FIX.4.2\x019=5\x01"]) | st.binary(min_size=1), min_size=1
    ).map(b"".join),
)
bodies = st.lists(plain | data, max_size=6).map(
    lambda runs: [(35, b"D"), *(pair for run in runs for pair in run)]
)


def by_simplefix(body):
    message = simplefix.FixMessage()
    for tag, value in [(8, b"FIX.4.4"), *body]:
        message.append_pair(tag, value)
    return message.encode()


def fed(chunks):
    found, rest = [], b""
    for chunk in chunks:
        more, rest = codec.split(rest + chunk)
        found += more
    return found, rest


@given(bodies)
def test_we_write_what_simplefix_writes_and_reads(body):
    ours, parser = codec.frame(b"FIX.4.4", codec.join(body)), simplefix.FixParser()
    parser.append_buffer(ours)

    assert ours == by_simplefix(body)
    assert [(int(tag), value) for tag, value in parser.get_message().pairs][2:-1] == body


@given(bodies)
def test_we_read_the_fields_that_simplefix_wrote(body):
    assert codec.pairs(by_simplefix(body))[2:-1] == body


@given(bodies, st.integers(0, len(HEARTBEAT) - 1))
def test_a_message_is_found_whole_byte_by_byte_and_with_trailing_data(body, cut):
    message = by_simplefix(body)

    assert fed([message]) == ([message], b"")
    assert fed(bytes([byte]) for byte in message) == ([message], b"")
    assert fed([message + HEARTBEAT[:cut]]) == ([message], HEARTBEAT[:cut])


@pytest.mark.parametrize("byte", [b"\x7f", b"\xff"])
@pytest.mark.parametrize("size", [*range(225, 260, 2), *range(485, 520, 2)])
def test_the_checksum_is_right_where_the_sum_of_the_bytes_is_highest(size, byte):
    body = [(35, b"D"), (58, byte * size)]

    assert codec.frame(b"FIX.4.4", codec.join(body)) == by_simplefix(body)


@pytest.mark.parametrize(
    ("bad", "why"),
    [
        (b"GET / HTTP/1.1\r\n", "16 bytes that do not begin with 8=FIX"),
        (HEARTBEAT[:-4] + b"999\x01", "CheckSum (10) is 999"),
        (HEARTBEAT[:-4] + b"1\x01", "CheckSum (10) is 1 "),
        (HEARTBEAT.replace(b"9=10", b"9=4"), "BodyLength (9) does not reach"),
        (framed("34=2|35=0"), "MsgType (35) is not the third field"),
    ],
)
def test_garbled_bytes_are_named_and_the_next_message_is_found(bad, why):
    (garbled, message), rest = codec.split(bad + HEARTBEAT)

    assert why in garbled.why
    assert (garbled.fatal, message, rest) == (False, HEARTBEAT, b"")


@pytest.mark.parametrize("start", [b"8=FIX.4.2\x019=65537\x01", b"8=FIX.4.2\x019=5\x01" + b"x" * 70_000])
def test_a_message_that_would_not_end_is_fatal_and_is_not_kept(start):
    (garbled,), rest = codec.split(start)

    assert (garbled.fatal, rest) == (True, b"")


@pytest.mark.parametrize("text", ["95=9|96=abc", "95=2|96=abc", "95=x|96=abc", "95=10|96=abc", "x=1", "55"])
def test_a_body_that_cannot_be_cut_into_fields_is_an_error(text):
    with pytest.raises(ValueError, match="field"):
        codec.pairs(framed(f"35=A|{text}"))


@pytest.mark.parametrize(
    ("text", "wanted"),
    [
        ("35=A|554=abc|925=de", "35=A|554=***|925=**"),
        ("35=A|0554=abc", "35=A|0554=***"),
        ("35=A|95=3|96=a|c|108=30", "35=A|95=3|96=***|108=30"),
        ("35=A|95=9|096=abc", "35=A|95=9|096=***"),
        ("35=B|95=3|96=abc|1554=x", "35=B|95=3|96=abc|1554=x"),
    ],
)
def test_only_passwords_are_masked(text, wanted):
    assert codec.masked(framed(text))[:-7] == framed(wanted)[:-7]
