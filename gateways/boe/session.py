"""A BOE login's numbers: one count of the client's messages, and one of ours for each matching unit."""

from abc import abstractmethod
from collections.abc import Mapping
from typing import TYPE_CHECKING, cast

from exchange.journal.entries import Counters
from gateways.binary import Value
from gateways.boe.framing import Violation, frame
from gateways.boe.layout import Message, Values
from gateways.boe.messages import SEQUENCED
from gateways.cboe.series import UNITS
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard

if TYPE_CHECKING:
    from gateways.boe.conversation import BoeConversation


class BoeSession(Session):
    def __init__(self, board: Switchboard, port: PortSettings, login: Login) -> None:
        super().__init__(board, port, login)
        self.last_received = 0
        self.last_sent: dict[int, int] = {}  # by unit, of those that have sent anything
        self.choose_returns({})

    @abstractmethod
    def on_request(self, layout: Message, message: bytes) -> None:
        """Act on a request, or refuse it."""

    @property
    def _conversation(self) -> "BoeConversation | None":
        return cast("BoeConversation | None", self.conversation)

    @property
    def is_replaying(self) -> bool:
        return self._conversation is not None and self._conversation.is_replaying

    @property
    def next_inbound(self) -> int:
        return self.last_received + 1

    @property
    def next_number(self) -> int:
        """Over all units."""
        return sum(self.last_sent.values()) + 1

    def counters(self) -> Counters:
        units = {f"unit {unit}": sequence for unit, sequence in self.last_sent.items()}
        return {"received": self.last_received, **units, **self._returns_kept}

    def resume(self, counters: Counters) -> None:
        self.last_received = counters.get("received", 0)
        self.last_sent = {unit: counters[f"unit {unit}"] for unit in UNITS if f"unit {unit}" in counters}
        if counters:
            kept = ((key.split(" "), size) for key, size in counters.items() if key.startswith("returns"))
            self.choose_returns(
                {int(kind): bytes.fromhex(bits).ljust(size, b"\0") for (_, kind, bits), size in kept}
            )
        elif self.returns:
            # They outlast the day, since orders are carried over before anyone has logged in.
            self.board.touch(self)

    def choose_returns(self, returns: Mapping[int, bytes]) -> None:
        """The bitfields for each type of message. They also serve while the client is away."""
        self.returns = returns
        # A counter is a small number, so its name holds the bits, and its value how many bytes they came in.
        self._returns_kept = {
            f"returns {kind} {bits.rstrip(bytes(1)).hex()}": len(bits) for kind, bits in returns.items()
        }

    def count_received(self, sequence: int) -> None:
        """It may jump ahead. Zero is no number at all."""
        if not sequence:
            return
        if sequence <= self.last_received:
            raise Violation(f"SequenceNumber {sequence} is not above the last, {self.last_received}")
        self.last_received = sequence
        self.board.touch(self)

    def say(self, layout: Message, values: Values, unit: int = 0, entries: bytes = b"") -> None:
        """A message that is not sequenced is never replayed, so a client that is away misses it."""
        if layout in SEQUENCED:
            sequence = self.last_sent[unit] = self.last_sent.get(unit, 0) + 1
        elif self.conversation is not None:
            unit = sequence = 0
        else:
            return
        values["TransactionTime"] = self.board.market_ns
        body = layout.write(values, self.returns.get(layout.kind, b""))
        # Both kinds join the stream, so that a reader who lags is fed both from the journal.
        self.send(frame(layout.kind, body + entries, unit, sequence))

    def say_no(self, layout: Message, values: Mapping[str, Value], letter: str, text: str) -> None:
        """The wire has room for 60 characters of the reason, or for none. The journal gets all of it."""
        code = next(each.name for each in layout.fixed.fields if each.name.endswith(("Reason", "Result")))
        self.say(layout, {**values, code: letter, "Text": text})
        self.note(text)

    def end_day(self) -> None:
        if self._conversation is not None:
            self._conversation.log_out("E", "the day has ended")
