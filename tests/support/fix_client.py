"""A FIX client on simplefix. Fields are written as text, such as "11=A|55=AAPL"."""

from datetime import UTC, datetime

import simplefix


class Message(dict):
    """Values by tag, as text. `pairs` keeps the order and the repeats, and `raw` the bytes."""

    def __init__(self, parsed):
        self.raw = parsed.encode(raw=True)
        self.pairs = [(int(tag), value.decode("latin-1")) for tag, value in parsed.pairs]
        super().__init__(reversed(self.pairs))


def fields(text):
    return [(int(tag), value) for tag, _, value in (each.partition("=") for each in text.split("|") if each)]


class FixClient:
    def __init__(self, connect, clock, sender, target, version):
        self._connect, self._clock = connect, clock
        self.sender, self.target, self.version = sender, target, version
        self.next_out = 1
        self.connect()

    def connect(self):
        """A new connection, with the same outbound number."""
        self.wire, self._parser = self._connect(), simplefix.FixParser()
        return self

    def now(self, shift_s=0):
        return f"{datetime.fromtimestamp(self._clock() + shift_s, UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]

    def encode(self, kind, text="", number=None):
        """Takes the next number unless one is given. The text may override 49, 56 and 52."""
        if number is None:
            number, self.next_out = self.next_out, self.next_out + 1
        given = fields(text)
        header = {49: self.sender, 56: self.target, 34: number, 52: self.now()}
        header |= {tag: value for tag, value in given if tag in header}
        message = simplefix.FixMessage()
        for tag, value in [(8, self.version), (35, kind), *header.items()]:
            message.append_pair(tag, value)
        for tag, value in given:
            if tag not in header:
                message.append_pair(tag, value.encode("latin-1"))
        return message.encode()

    def send(self, kind, text="", number=None):
        self.wire.send(self.encode(kind, text, number))

    def read(self):
        """The next message, or None once the exchange has closed."""
        while (parsed := self._parser.get_message()) is None:
            if not (data := self.wire.recv()):
                return None
            self._parser.append_buffer(data)
        message = Message(parsed)
        assert message.raw == parsed.encode(), "wrong BodyLength or CheckSum"
        return message

    def expect(self, text):
        """The next message, which must have these fields."""
        message, wanted = self.read(), dict(fields(text))
        assert message is not None, f"disconnected while expecting {text}"
        assert {tag: message.get(tag) for tag in wanted} == wanted, message.raw
        return message

    def drain(self):
        """All that the exchange has to say so far: whatever comes before its answer to a TestRequest."""
        self.send("1", "112=DRAIN")
        messages = []
        while (message := self.read()) is not None and message.get(112) != "DRAIN":
            messages.append(message)
        assert message is not None, f"disconnected after {messages}"
        return messages

    def logon(self, text="", heartbeat_s=30):
        self.send("A", f"98=0|108={heartbeat_s}|{text}")
        self.logon_reply = self.expect("35=A")
        return self

    def logout(self):
        self.send("5")
        self.expect("35=5")
        assert self.read() is None
        self.wire.close()

    def order_text(self, name, side, quantity, price=None, more="", symbol="AAPL"):
        terms = "40=1" if price is None else f"40=2|44={price}"
        return f"11={name}|21=1|55={symbol}|54={side}|60={self.now()}|38={quantity}|{terms}|{more}"

    def buy(self, name, quantity, price=None, more="", symbol="AAPL"):
        self.send("D", self.order_text(name, 1, quantity, price, more, symbol))

    def sell(self, name, quantity, price=None, more="", symbol="AAPL"):
        self.send("D", self.order_text(name, 2, quantity, price, more, symbol))

    def replace(self, old, new, side, quantity, price=None, more="", symbol="AAPL"):
        self.send("G", f"41={old}|" + self.order_text(new, side, quantity, price, more, symbol))

    def cancel(self, old, new, side, symbol="AAPL"):
        self.send("F", f"41={old}|11={new}|55={symbol}|54={side}|60={self.now()}")
