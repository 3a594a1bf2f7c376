"""Wireshark's dissectors as a judge of our bytes. What crossed a socket goes into a pcap for `tshark`."""

import shutil
import struct
import subprocess
from xml.etree import ElementTree

import pytest

from tests.support.process import PATIENCE_S

_TCP, _UDP = 6, 17
_RAW_IP = 101  # a pcap's link type
_LOOPBACK = bytes((127, 0, 0, 1))
_SYN, _PUSH, _ACK = 0x02, 0x08, 0x10
CLIENT_PORT, SERVER_PORT = 40_000, 15_000


class Capture:
    """One client's traffic, "tcp" or "udp". The payloads are real, and their headers are made up."""

    def __init__(self, transport):
        if not shutil.which("tshark"):
            pytest.skip("needs Debian's tshark")
        self._transport, self._packets = transport, []
        self._next_byte = {True: 1, False: 1}  # by whether the client is the sender
        if transport == "tcp":
            self._add(_TCP, self._tcp_header(True, 0, _SYN))
            self._add(_TCP, self._tcp_header(False, 0, _SYN | _ACK))

    def sent(self, payload):
        self._carry(True, payload)

    def received(self, payload):
        self._carry(False, payload)

    def tap(self, wire):
        """Record whatever a test client's wire sends and receives from now on."""
        send, recv = wire.send, wire.recv

        def sending(data):
            self.sent(data)
            send(data)

        def receiving():
            if data := recv():
                self.received(data)
            return data

        wire.send, wire.recv = sending, receiving

    def dissect(self, folder, dissector):
        """Each layer above the transport, in order, as its protocol's name and the values of its fields.

        A packet that tshark finds malformed, or warns of, fails the test.
        """
        path = folder / f"{dissector}.pcap"
        records = (
            struct.pack("<IIII", 0, at, len(each), len(each)) + each for at, each in enumerate(self._packets)
        )
        path.write_bytes(
            struct.pack("<IHHiIII", 0xA1B2C3D4, 2, 4, 0, 0, 1 << 16, _RAW_IP) + b"".join(records)
        )
        decode_as = f"{self._transport}.port=={SERVER_PORT},{dissector}"
        # -n keeps it from looking up names.
        command = ["tshark", "-n", "-r", path, "-d", decode_as, "-T", "pdml"]
        done = subprocess.run(command, capture_output=True, timeout=PATIENCE_S)
        assert done.returncode == 0, done.stderr
        tree = ElementTree.fromstring(done.stdout)
        assert _complaints(tree) == []
        return [
            (layer.get("name"), {field.get("name"): field.get("show") for field in layer.iter("field")})
            for layer in tree.iter("proto")
            if layer.get("name") not in ("geninfo", "frame", "raw", "ip", self._transport)
        ]

    def _carry(self, by_client, payload):
        if self._transport == "udp":
            self._add(_UDP, struct.pack(">HHHH", *_ports(by_client), 8 + len(payload), 0) + payload)
            return
        self._add(_TCP, self._tcp_header(by_client, self._next_byte[by_client], _PUSH | _ACK) + payload)
        self._next_byte[by_client] += len(payload)

    def _tcp_header(self, by_client, number, flags):
        acknowledged = self._next_byte[not by_client] if flags & _ACK else 0
        return struct.pack(
            ">HHIIBBHHH", *_ports(by_client), number, acknowledged, 5 << 4, flags, 0xFFFF, 0, 0
        )

    def _add(self, protocol, segment):
        header = struct.pack(">BBHHHBBH", 0x45, 0, 20 + len(segment), 0, 0, 64, protocol, 0)
        self._packets.append(header + 2 * _LOOPBACK + segment)


def _ports(by_client):
    return (CLIENT_PORT, SERVER_PORT) if by_client else (SERVER_PORT, CLIENT_PORT)


def _complaints(tree):
    return [
        each.get("showname")
        for each in tree.iter()
        if each.get("name") == "_ws.malformed"
        or (
            each.get("name") == "_ws.expert"
            and each.get("showname").startswith(("Expert Info (W", "Expert Info (E"))
        )
    ]
