import pytest

from gateways.soupbin import packets
from gateways.soupbin.packets import LoginRequest, ProtocolError

LOGIN = b"\x00\x2fLusr   pw        " + b" " * 10 + b" " * 19 + b"1"
PACKETS = [LOGIN, b"\x00\x01R", b"\x00\x05U\x00\x01R\x00", b"\x01\x01+" + b"x" * 256, b"\x00\x01O"]
STREAM = b"".join(PACKETS)


def test_whole_packets_are_split_at_their_lengths():
    assert packets.split(STREAM) == (PACKETS, b"")


def test_a_byte_at_a_time_gives_the_same_packets():
    seen, rest = [], b""
    for byte in STREAM:
        whole, rest = packets.split(rest + bytes([byte]))
        seen += whole

    assert (seen, rest) == (PACKETS, b"")


@pytest.mark.parametrize("trailing", [b"\x00", b"\x00\x2f", LOGIN[:-1], b"\x00\x00\x00\x01R"])
def test_trailing_data_is_left_over(trailing):
    assert packets.split(STREAM + trailing) == (PACKETS, trailing)


def test_the_largest_packet_has_a_length_of_8192():
    largest, too_large = b"\x20\x00" + b"+" * 8192, b"\x20\x01" + b"+" * 8193

    assert packets.split(largest + too_large) == ([largest], too_large)


@pytest.mark.parametrize(
    ("start", "cause"),
    [(b"\x00\x00", "length 0"), (b"\x20\x01", "length 8193"), (b"8=FIX", "looks like FIX")],
)
def test_a_length_out_of_range_is_a_fault_before_its_packet_arrives(start, cause):
    with pytest.raises(ProtocolError, match=cause):
        packets.check_length(start)


@pytest.mark.parametrize(
    ("tail", "session", "sequence", "timeout_ms"),
    [
        (b"      DAY1" + b"42".rjust(20), "DAY1", 42, 0),
        (b"DAY1      " + b"42".ljust(20), "DAY1", 42, 0),
        (b"DAY1\0\0\0\0\0\0" + b"42".ljust(20, b"\0"), "DAY1", 42, 0),
        (b" " * 10 + b"42".rjust(20, b"0"), "", 42, 0),
        (b" " * 30, "", 0, 0),
        (b" " * 30 + b"15000", "", 0, 15_000),
        (b" " * 30 + b"1000\0", "", 0, 1000),
        (b" " * 35, "", 0, 0),
    ],
)
def test_a_login_may_pad_on_either_side(tail, session, sequence, timeout_ms):
    request = packets.parse_login(b"Lusr   pw        " + tail)

    assert request == LoginRequest("usr", b"pw", session, sequence, timeout_ms)


@pytest.mark.parametrize("number", [b"-1", b"+1", b"1_0", b"1 0", b"1.0", b"x", b"\xb2"])
def test_a_sequence_number_is_plain_digits(number):
    with pytest.raises(ProtocolError, match="RequestedSequence"):
        packets.parse_login(LOGIN[2:-20] + number.rjust(20))
