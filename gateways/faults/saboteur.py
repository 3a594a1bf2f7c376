"""The way in of a connection that has faults: requests wait here, or are lost."""

from collections import deque
from typing import TYPE_CHECKING

from exchange.clock import SECOND_NS
from gateways.cboe.limits import Allowance
from gateways.conversation import Conversation
from gateways.faults.kinds import Gap, Silence, Throttle
from gateways.faults.orders import Interceptor, UnansweredError
from gateways.faults.outbox import FaultyOutbox
from gateways.faults.transports import FIX

if TYPE_CHECKING:
    from gateways.faults.arming import Faults

MAX_WAITING_BYTES = 1 << 20


class Saboteur:
    """It gets a connection's reads and ticks, and feeds the conversation one message at a time."""

    def __init__(self, conversation: Conversation, faults: "Faults") -> None:
        self.conversation = conversation
        self.outbox = FaultyOutbox(conversation, faults)
        self._board, self._faults = conversation.board, faults
        self._interceptor = Interceptor(faults)
        self._waiting: deque[bytes] = deque()
        self._waiting_bytes = 0
        self._allowance: tuple[Throttle, Allowance] | None = None
        conversation.saboteur, conversation.outbox = self, self.outbox

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting) or self.outbox.is_holding or self.outbox.is_severed

    def withdraw(self) -> None:
        self.conversation.saboteur, self.conversation.outbox = None, self.outbox.free

    def receive(self, data: bytes) -> None:
        conversation = self.conversation
        whole, rest = self._faults.transport.split(conversation.rest + data)
        conversation.rest = b""
        self._waiting += whole
        self._waiting_bytes += sum(map(len, whole))
        self._read_on()
        if self._waiting_bytes + len(rest) > MAX_WAITING_BYTES:
            conversation.dismiss(f"fault: more than {MAX_WAITING_BYTES:,} bytes are waiting for the throttle")
            conversation.close("fault: it outran the throttle")
        elif self._waiting:
            conversation.rest = rest
        elif rest and not conversation.closed:
            # It keeps the start of a message, and deals with bad framing and whatever came with that.
            self._pass_on(rest)
            self._faults.stir()

    def tick(self) -> None:
        conversation, outbox, now_s = self.conversation, self.outbox, self._board.now_s
        if not outbox.is_silent:
            self._faults.armed.pop(Silence, None)
        outbox.release()
        self._read_on()
        if not (conversation.closed or outbox.is_silent):
            idle_s = 0 if outbox else now_s - max(conversation.spoke_s, outbox.added_s)
            conversation.keep_alive(now_s - conversation.heard_s, idle_s)
        self._faults.retire_if_spent()

    def before_close(self) -> None:
        self._faults.session.seal()
        if self._waiting:
            self._faults.note(
                f"{len(self._waiting):,} messages that were waiting are lost with the connection"
            )
            self._waiting.clear()
        self.outbox.release(everything=True)
        self.outbox.discard()
        self._faults.disconnected()

    def _read_on(self) -> None:
        conversation, faults = self.conversation, self._faults
        rest, conversation.rest = conversation.rest, b""
        while self._waiting and not (conversation.closed or self.outbox.is_severed):
            is_request = faults.transport.is_request(self._waiting[0])
            if is_request and not self._is_allowed():
                break
            message = self._waiting.popleft()
            self._waiting_bytes -= len(message)
            if is_request and faults.spend(Gap):
                self._lose(message)
            else:
                self._pass_on(message)
            faults.stir()
        conversation.rest = rest

    def _pass_on(self, data: bytes) -> None:
        sequencer = self._board.sequencer
        sequencer.intercept = self._interceptor.intercept
        try:
            self.conversation.receive(data)
        except UnansweredError:
            self._record(data)
        finally:
            sequencer.intercept = None

    def _is_allowed(self) -> bool:
        if (throttle := self._faults.find(Throttle)) is None:
            return True
        if self._allowance is None or self._allowance[0] is not throttle:
            self._allowance = throttle, Allowance(throttle.per_s, SECOND_NS)
        return self._allowance[1].take(self._board.sequencer.time_ns)

    def _lose(self, request: bytes) -> None:
        self._faults.session.seal()
        self._record(request)
        self._faults.note("the request is lost on its way in")
        if self._faults.transport is not FIX:
            self.outbox.sever("only a lost connection can lose a request")

    def _record(self, request: bytes) -> None:
        """For one that the conversation never finished reading."""
        masked = self._faults.transport.masked(request)
        self._board.sequencer.record_received(self.conversation.name, [masked])
