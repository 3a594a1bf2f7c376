"""A FIX client on simplefix. Fields are written as text, such as "11=A|55=AAPL"."""

import re
from datetime import UTC, datetime

import simplefix

from tests.support.fix_samples import framed


class Message(dict):
    """Values by tag, as text. `pairs` keeps the order and the repeats, and `raw` the bytes."""

    def __init__(self, parsed):
        self.raw = parsed.encode(raw=True)
        self.pairs = [(int(tag), value.decode("latin-1")) for tag, value in parsed.pairs]
        super().__init__(reversed(self.pairs))

    @property
    def lasting(self):
        """What a resend must repeat, with the time of the first sending."""
        return [
            self.get(122, self[52]),
            *(pair for pair in self.pairs if pair[0] not in (9, 10, 43, 52, 122)),
        ]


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

    def expect(self, text, saying=""):
        """The next message, which must have these fields, and these words in its Text."""
        message, wanted = self.read(), dict(fields(text))
        assert message is not None, f"disconnected while expecting {text}"
        assert {tag: message.get(tag) for tag in wanted} == wanted, message.raw
        assert saying in message.get(58, ""), message.raw
        return message

    def expect_logout(self, saying):
        """The exchange takes its leave for this cause, and closes once it is answered."""
        message = self.expect("35=5", saying)
        self.send("5")
        assert self.read() is None
        return message

    def drain(self):
        """All that the exchange has to say so far: whatever comes before its answer to a TestRequest."""
        self.send("1", "112=DRAIN")
        messages = []
        while (message := self.read()) is not None and message.get(112) != "DRAIN":
            messages.append(message)
        assert message is not None, f"disconnected after {messages}"
        return messages

    def ask_status_often(self, name, count):
        """A quick way to be owed many messages. simplefix takes too long over so many."""
        rest = f"49={self.sender}|56={self.target}|52={self.now()}|11={name}|55=AAPL|54=1"
        numbers, self.next_out = range(self.next_out, self.next_out + count), self.next_out + count
        self.wire.send(b"".join(framed(f"35=H|34={number}|{rest}", self.version) for number in numbers))

    def skim(self, count):
        """Exactly this many messages, read quickly and unchecked, as dicts with text for their tags."""
        messages, rest = [], ""
        while len(messages) < count:
            data = self.wire.recv()
            assert data, f"disconnected after {len(messages)} messages"
            *whole, rest = re.split(r"\x0110=\d{3}\x01", rest + data.decode("latin-1"))
            messages += [dict(each.split("=", 1) for each in text.split("\x01")) for text in whole]
        assert (len(messages), rest) == (count, "")
        return messages

    def recover(self):
        """Log on again, and ask for all of the day's messages. Returns its Execution Reports."""
        self.connect().logon()
        self.send("2", "7=1|16=0")
        return [message for message in self.drain() if message[35] == "8"]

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
