"""The way in of a connection that has faults: requests wait here, or are lost."""

from collections import deque
from typing import TYPE_CHECKING, get_args

from gateways.conversation import Conversation
from gateways.faults import rates
from gateways.faults.kinds import Answer, Delay, Gap, RateLimit, Silence, Storm, Throttle
from gateways.faults.orders import Interceptor, UnansweredError
from gateways.faults.outbox import FaultyOutbox
from gateways.faults.transports import FIX

if TYPE_CHECKING:
    from gateways.faults.arming import Faults

MAX_WAITING_BYTES = 1 << 20

# These never come between one request and the next.
_ALOOF = frozenset((Delay, Silence, *get_args(Storm)))


class Saboteur:
    """It gets a connection's reads and ticks, and can feed the conversation one message at a time."""

    def __init__(self, conversation: Conversation, faults: "Faults") -> None:
        self.conversation = conversation
        self.outbox = FaultyOutbox(conversation, faults)
        self._board, self._faults = conversation.board, faults
        self._interceptor = Interceptor(faults)
        self._waiting: deque[bytes] = deque()
        self._waiting_bytes = 0
        self._is_past_throttle = self._is_paused = False  # of the request at the head of the line
        conversation.saboteur, conversation.outbox = self, self.outbox

    @property
    def is_busy(self) -> bool:
        return bool(self._waiting) or self.outbox.is_holding or self.outbox.is_severed

    def withdraw(self) -> None:
        self.conversation.saboteur, self.conversation.outbox = None, self.outbox.free

    def receive(self, data: bytes) -> None:
        conversation = self.conversation
        self._wake_storms()
        if self._may_pass_whole():
            self._pass_on(data)
            return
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
        self._wake_storms()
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

    def _wake_storms(self) -> None:
        if self._faults.weather is not None:
            self._faults.weather.wake()

    def _may_pass_whole(self) -> bool:
        faults, picker = self._faults, self._faults.picker
        is_followed = faults.watcher is not None or (picker is not None and picker.may_not_answer)
        return faults.armed.keys() <= _ALOOF and not (is_followed or self._waiting or self.outbox.is_severed)

    def _read_on(self) -> None:
        conversation, faults = self.conversation, self._faults
        rest, conversation.rest = conversation.rest, b""
        while self._waiting and not (conversation.closed or self.outbox.is_severed):
            is_request = faults.transport.is_request(self._waiting[0])
            verdict = self._verdict() if is_request else None
            if verdict is not None and not self._is_paused:
                self._board.meters.count_throttled(faults.session.name)
            self._is_paused = verdict == "pause"
            if self._is_paused:
                break
            message = self._waiting.popleft()
            self._waiting_bytes -= len(message)
            if is_request and faults.spend(Gap):
                self._lose(message)
            elif verdict is not None and (limit := faults.find(RateLimit)):
                self._enforce(limit, message, verdict)
            else:
                self._pass_on(message)
            faults.stir()
        conversation.rest = rest

    def _pass_on(self, data: bytes, excess: str | None = None) -> None:
        sequencer = self._board.sequencer
        sequencer.intercept, self._interceptor.excess = self._interceptor.intercept, excess
        try:
            self.conversation.receive(data)
        except UnansweredError:
            self._record(data)
        finally:
            sequencer.intercept = None

    def _verdict(self) -> Answer | None:
        """On the request at the head of the line. None lets it through."""
        faults = self._faults
        # One that the rate limit then holds back must not use up the throttle each time that it tries.
        self._is_past_throttle = self._is_past_throttle or faults.allows(Throttle)
        if not self._is_past_throttle:
            return "pause"
        limit = faults.find(RateLimit)
        verdict = None
        if limit is not None and not faults.allows(RateLimit):
            verdict = rates.answer_of(limit, faults.session.port.protocol)
        self._is_past_throttle = verdict == "pause"
        return verdict

    def _enforce(self, limit: RateLimit, request: bytes, verdict: Answer) -> None:
        if verdict == "reject":
            self._pass_on(request, rates.in_words(limit))
        else:
            self._record(request)
            self._faults.session.hang_up(rates.in_words(limit))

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
