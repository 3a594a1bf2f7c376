"""A SoupBinTCP client."""


def packet(kind, payload=b""):
    return (len(payload) + 1).to_bytes(2, "big") + kind + payload


def login_packet(user, password="secret", session="", sequence=1):
    return packet(b"L", f"{user:<6}{password:<10}{session:>10}{sequence:>20}".encode())


class SoupClient:
    def __init__(self, connect, user):
        self._connect, self.user = connect, user
        self.connect()

    def connect(self):
        self.wire, self._buffer = self._connect(), bytearray()
        return self

    def read_packet(self):
        """The next packet's type and payload, or None once the exchange has closed."""
        while len(self._buffer) < 2 or len(self._buffer) < (
            end := 2 + int.from_bytes(self._buffer[:2], "big")
        ):
            if not (data := self.wire.recv()):
                return None
            self._buffer += data
        body = bytes(self._buffer[2:end])
        del self._buffer[:end]
        return body[:1], body[1:]

    def read_raw(self):
        """The next application message, past any heartbeats."""
        while (got := self.read_packet()) is not None and got[0] == b"H":
            pass
        assert got is not None, "disconnected while expecting a message"
        assert got[0] in b"SU", got
        self.next_in += got[0] == b"S"
        return got[1]

    def read_to_end(self):
        """Every packet but heartbeats, until the exchange closes."""
        return [each for each in iter(self.read_packet, None) if each[0] != b"H"]

    def login(self, sequence=0, session=""):
        """By default it joins at the end of the stream."""
        self.wire.send(login_packet(self.user, session=session, sequence=sequence))
        kind, payload = self.read_packet()
        assert kind == b"A", payload
        self.session, self.next_in = payload[:10].decode().strip(), int(payload[10:])
        return self

    def send_raw(self, message):
        self.wire.send(packet(b"U", message))
