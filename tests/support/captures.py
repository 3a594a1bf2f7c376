"""Packet captures in the reference material."""

import struct

from tests.support import reference


def captured(name):
    """The time of a capture's one frame, and its TCP payload."""
    data = reference(f"captures/{name}.pcap").read_bytes()
    seconds, nanoseconds = struct.unpack_from("<II", data, 24)
    frame = data[40:]
    ip = frame[18:] if frame[12:14] == b"\x81\x00" else frame[14:]
    tcp = ip[(ip[0] & 15) * 4 : int.from_bytes(ip[2:4])]
    return seconds * 10**9 + nanoseconds, tcp[(tcp[12] >> 4) * 4 :]
