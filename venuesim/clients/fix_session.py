"""FIX's session layer: numbers, gaps in both directions, resends and test requests."""

import re
from abc import abstractmethod
from collections.abc import Callable, Iterable
from datetime import UTC, datetime
from decimal import Decimal

import simplefix

from venuesim.clients.core import Account, Core, State
from venuesim.clients.instructions import Fields
from venuesim.clients.orders import Order

MAX_BODY_BYTES = 1 << 20
MAX_HELD = 100_000  # behind a gap. Later messages are dropped, and asked for again
ASK_AGAIN_S = 5
TEST_AFTER_INTERVALS = 1.2

_HEAD = re.compile(rb"8=FIX\.4\.\d\x019=(\d{1,7})\x01")
_LONGEST_HEAD, _TRAILER = len(b"8=FIX.4.2|9=1234567|"), len(b"10=000|")
_HEADER_TAGS = frozenset((34, 43, 49, 50, 52, 56, 57, 97, 115, 116, 122, 128, 129, 142, 143))
_ADMIN_TYPES = frozenset("01245A")


class FixSession(Core):
    """Its first Logon resets both numbers. To resume instead, clear `resets` and set the numbers."""

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        super().__init__(account, clock)
        self.heartbeat_s = account.heartbeat_s
        self.silence_s = (1 + TEST_AFTER_INTERVALS) * account.heartbeat_s
        self.next_in = self.next_out = 1
        self.resets = True
        self.sent: dict[int, tuple[str, Fields]] = {}  # application messages, by number
        self._held: dict[int, tuple[Fields, bytes] | None] = {}  # None has been acted on
        self._asked_through = self._hole = 0
        self._progress_s = 0.0
        self._testing = False

    def send(self, kind: str, fields: Fields) -> None:
        """Any message, under the next number. A value of None leaves its tag out."""
        fields = self._header() | fields | {34: self.next_out, 52: self._now()}
        self._transmit(kind, fields)
        if kind not in _ADMIN_TYPES:
            self.sent[self.next_out] = kind, fields
        self.next_out += 1

    def forget(self, keep: Iterable[Order] = ()) -> None:
        super().forget(keep)
        self.sent = {at: each for at, each in self.sent.items() if each[1].get(11) in self.tracker.by_id}

    # Duties.

    def send_heartbeat(self) -> None:
        self.send("0", {})

    def answer_test_request(self, test_id: str) -> None:
        self.send("0", {112: test_id})

    def ask_for_resend(self, first: int) -> None:
        self.send("2", {7: first, 16: 0})

    def answer_resend_request(self, first: int, last: int) -> None:
        """Application messages go again, and each run of the others becomes one gap fill."""
        for number in [each for each in self.sent if first <= each <= last]:
            if first < number:
                self.fill_gap(first, number)
            kind, fields = self.sent[number]
            self._transmit(kind, self.mark_resend(fields))
            first = number + 1
        if first <= last:
            self.fill_gap(first, last + 1)

    def fill_gap(self, number: int, next_number: int) -> None:
        fields = self._header() | {34: number, 52: self._now(), 123: "Y", 36: next_number}
        self._transmit("4", self.mark_resend(fields))

    def mark_resend(self, fields: Fields) -> Fields:
        return fields | {43: "Y", 122: fields[52], 52: self._now()}

    def on_duplicate(self, fields: Fields, raw: bytes) -> None:
        """A message whose number has been seen. Only a marked copy may have one."""
        if fields.get(43) != "Y":
            self._give_up(f"MsgSeqNum too low, expecting {self.next_in} but received {fields[34]}")

    @abstractmethod
    def on_application(self, fields: Fields, raw: bytes) -> None:
        """An application message or a Reject, once and in its turn."""

    def _header(self) -> Fields:
        return {49: self.account.login, 56: self.account.comp_id}

    def _credentials(self) -> Fields:
        return {}

    def _log_on(self) -> None:
        self._held.clear()
        self._asked_through = self._hole = 0
        if self.resets:
            self.next_in = self.next_out = 1
            self.sent.clear()
        reset = "Y" if self.resets else None
        self.send("A", {98: 0, 108: self.account.heartbeat_s, 141: reset} | self._credentials())

    def _log_out(self) -> None:
        self.send("5", {})

    def _keep_alive(self, silent_s: float, idle_s: float) -> None:
        if self._held and self.clock() - self._progress_s > ASK_AGAIN_S:
            self._ask()
        elif not self.heartbeat_s:
            return
        elif silent_s >= TEST_AFTER_INTERVALS * self.heartbeat_s and not self._testing:
            self._testing = True
            self.send("1", {112: f"TEST-{self.next_out}"})
        else:
            super()._keep_alive(silent_s, idle_s)

    def _split(self, data: bytes) -> tuple[list[bytes], bytes]:
        """A garbled message is dropped, and the gap that it leaves recovers it."""
        messages: list[bytes] = []
        at = 0
        while head := _HEAD.search(data, at):
            if (length := int(head[1])) > MAX_BODY_BYTES:
                raise ValueError(f"BodyLength {length} is above {MAX_BODY_BYTES}")
            start, end = head.start(), head.end() + length
            if len(data) < end + _TRAILER:
                return messages, data[start:]
            if data.startswith(b"10=%03d\x01" % (sum(data[start:end]) % 256), end):
                at = end + _TRAILER
                messages.append(data[start:at])
            else:
                at = head.end()
        return messages, data[at:][-_LONGEST_HEAD:]

    def _on_message(self, message: bytes) -> None:
        fields = _parse(message)
        kind, number, self._testing = _required(fields, 35), int(_required(fields, 34)), False
        if kind == "5" and (fields.get(43) != "Y" or number >= self.next_in):
            self._on_logout(fields, number)
        elif kind == "4" and fields.get(123) != "Y":
            self._skip_to(int(_required(fields, 36)))
            self._catch_up()
        elif number < self.next_in:
            self.on_duplicate(fields, message)
        else:
            # If each side waited for its own gap to be filled before it served the other's, neither would be.
            is_urgent = kind in ("A", "2")
            if is_urgent and number not in self._held:
                self._act(fields, message)
            if number == self.next_in or len(self._held) < MAX_HELD:
                self._held.setdefault(number, None if is_urgent else (fields, message))
            if fields.get(43) == "Y" and number > self.next_in and self._hole != self.next_in:
                # The resend has a gap of its own.
                self._hole = self.next_in
                self._ask()
            self._catch_up()

    def _catch_up(self) -> None:
        while self.next_in in self._held:
            held = self._held.pop(self.next_in)
            self.next_in += 1
            self._progress_s = self.clock()
            if held is not None:
                self._act(*held)
        if not self._held:
            self._become_ready()
        elif self.next_in > self._asked_through:
            self._ask()

    def _ask(self) -> None:
        self._asked_through, self._progress_s = max(self._held), self.clock()
        self.ask_for_resend(self.next_in)

    def _act(self, fields: Fields, raw: bytes) -> None:
        match fields[35]:
            case "A" if self.state is State.LOGGING_ON:
                self.state, self.resets = State.RECOVERING, False
            case "1":
                self.answer_test_request(_required(fields, 112))
            case "2":
                last = self.next_out - 1
                self.answer_resend_request(
                    int(_required(fields, 7)), min(int(_required(fields, 16)) or last, last)
                )
            case "4":
                self._skip_to(int(_required(fields, 36)))
            case kind if kind not in _ADMIN_TYPES:
                self.on_application(fields, raw)

    def _skip_to(self, number: int) -> None:
        """What has arrived is never skipped, whatever a gap fill covers."""
        skipped = range(self.next_in, number)
        # Either can be huge, and a resend may hold thousands of gap fills.
        candidates = skipped if number - self.next_in < len(self._held) else sorted(self._held)
        for each in [each for each in candidates if each in self._held and each < number]:
            if (held := self._held.pop(each)) is not None and held[0][35] != "4":
                self._act(*held)
        self.next_in = max(self.next_in, number)

    def _on_logout(self, fields: Fields, number: int) -> None:
        self.next_in += number == self.next_in
        what = "refused the logon" if self.state is State.LOGGING_ON else "logged us out"
        if self.state in (State.RECOVERING, State.READY):
            self.send("5", {})
        self.disconnected(f"the exchange {what}: {fields.get(58, 'it gave no cause')}")

    def _give_up(self, why: str) -> None:
        self.send("5", {58: why})
        self.disconnected(why)

    def _now(self) -> str:
        return f"{datetime.fromtimestamp(self.clock(), UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]

    def _transmit(self, kind: str, fields: Fields) -> None:
        message = simplefix.FixMessage()
        message.append_pair(8, f"FIX.{self.account.fix_version}")
        message.append_pair(35, kind)
        for tag, value in fields.items():
            if value is not None:
                message.append_pair(tag, _text(tag, value), header=tag in _HEADER_TAGS)
        self._write(message.encode())


def _text(tag: object, value: object) -> bytes:
    if not isinstance(tag, int):
        raise ValueError(f"a FIX field goes by its tag, and {tag!r} is not a number")
    if isinstance(value, float):
        raise TypeError(f"tag {tag} is the float {value}: use a Decimal or text")
    text = f"{value:f}" if isinstance(value, Decimal) else str(value)
    if not text or "\x01" in text or max(text) > "\xff":
        raise ValueError(f"tag {tag} is {text!r}: a value is Latin-1 text, not empty and without SOH")
    return text.encode("latin-1")


def _parse(message: bytes) -> Fields:
    """Of a tag that a group repeats, the last value."""
    parser = simplefix.FixParser()
    parser.append_buffer(message)
    try:
        parsed = parser.get_message()
    except simplefix.errors.ParsingError as error:
        raise ValueError(f"a field is malformed ({error!r})") from None
    return {int(tag): value.decode("latin-1") for tag, value in (parsed.pairs if parsed else ())}


def _required(fields: Fields, tag: int) -> str:
    if tag not in fields:
        raise ValueError(f"a message lacks tag {tag}")
    return str(fields[tag])
