"""A conversation takes on this class while its session has faults, so that no other pays for them."""

from collections import deque
from functools import cache
from typing import TYPE_CHECKING, cast

from exchange.clock import SECOND_NS
from gateways.cboe.limits import Allowance
from gateways.conversation import Conversation
from gateways.faults.kinds import Gap, Silence, Throttle
from gateways.faults.orders import intercepted
from gateways.faults.outbox import FaultyOutbox
from gateways.faults.transports import FIX

if TYPE_CHECKING:
    from gateways.faults.arming import Faults

MAX_WAITING_BYTES = 1 << 20


class FaultyConversation(Conversation):
    """It feeds the protocol's own conversation one message at a time."""

    outbox: FaultyOutbox
    _rest: bytes  # the protocol's own: the start of a message
    _plain: type[Conversation]
    _faults: "Faults"
    _waiting: deque[bytes]
    _waiting_bytes: int
    _allowance: tuple[Throttle, Allowance] | None

    @staticmethod
    def take_over(conversation: Conversation, faults: "Faults") -> "FaultyConversation":
        plain, outbox = type(conversation), FaultyOutbox(conversation, faults)
        conversation.__class__ = _faulty(plain)
        self = cast(FaultyConversation, conversation)
        self.outbox, self._plain, self._faults = outbox, plain, faults
        self._waiting, self._waiting_bytes, self._allowance = deque(), 0, None
        return self

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting) or self.outbox.is_holding or self.outbox.is_severed

    def hand_back(self) -> None:
        plain: Conversation = self
        plain.outbox, plain.__class__ = self.outbox.free, self._plain

    def receive(self, data: bytes) -> None:
        whole, rest = self._faults.transport.split(self._rest + data)
        self._rest = b""
        self._waiting += whole
        self._waiting_bytes += sum(map(len, whole))
        self._read_on()
        if self._waiting_bytes + len(rest) > MAX_WAITING_BYTES:
            self.dismiss(f"fault: more than {MAX_WAITING_BYTES:,} bytes are waiting for the throttle")
            self.close("fault: it outran the throttle")
        elif self._waiting:
            self._rest = rest
        elif rest and not self.closed:
            # It keeps the start of a message, and deals with bad framing and whatever came with that.
            with intercepted(self._faults):
                self._plain.receive(self, rest)
            self._faults.stir()

    def tick(self) -> None:
        if not self.outbox.is_silent:
            self._faults.armed.pop(Silence, None)
        self.outbox.release()
        self._read_on()
        if not self.closed:
            self._plain.tick(self)
        self._faults.retire_if_spent()

    def keep_alive(self, silent_s: float, idle_s: float) -> None:
        if not self.outbox.is_silent:
            self._plain.keep_alive(self, silent_s, min(idle_s, self.board.now_s - self.outbox.added_s))

    def dismiss(self, reason: str) -> None:
        self._plain.dismiss(self, reason)

    def close(self, reason: str) -> None:
        if self.closed:
            return
        self._faults.session.seal()
        if self._waiting:
            self._faults.note(
                f"{len(self._waiting):,} messages that were waiting are lost with the connection"
            )
            self._waiting.clear()
        self.outbox.release(everything=True)
        self.outbox.discard()
        self._faults.disconnected()
        self._plain.close(self, reason)

    def _read_on(self) -> None:
        faults, rest = self._faults, self._rest
        self._rest = b""
        while self._waiting and not (self.closed or self.outbox.is_severed):
            is_request = faults.transport.is_request(self._waiting[0])
            if is_request and not self._is_allowed():
                break
            message = self._waiting.popleft()
            self._waiting_bytes -= len(message)
            if is_request and faults.spend(Gap):
                self._lose(message)
            else:
                with intercepted(faults):
                    self._plain.receive(self, message)
            faults.stir()
        self._rest = rest

    def _is_allowed(self) -> bool:
        if (throttle := self._faults.find(Throttle)) is None:
            return True
        if self._allowance is None or self._allowance[0] is not throttle:
            self._allowance = throttle, Allowance(throttle.per_s, SECOND_NS)
        return self._allowance[1].take(self.board.sequencer.time_ns)

    def _lose(self, request: bytes) -> None:
        transport = self._faults.transport
        self._faults.session.seal()
        self.board.sequencer.record_received(self.name, [transport.masked(request)])
        self._faults.note("the request is lost on its way in")
        if transport is not FIX:
            self.outbox.sever("only a lost connection can lose a request")


@cache
def _faulty(plain: type[Conversation]) -> type[Conversation]:
    return type(f"Faulty{plain.__name__}", (FaultyConversation, plain), {})
