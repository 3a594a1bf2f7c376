"""Every login's meter, and the loop's own. They count journal entries, once a turn's answers have left."""

from collections.abc import Callable, Mapping
from typing import Literal

from exchange.events import Rejected
from exchange.journal.entries import Entry, Received, Sent
from exchange.refusal import Reason, Refusal
from gateways.binary import Reject
from gateways.meters.meter import Meter
from gateways.meters.sample import Sample
from gateways.meters.verdict import SATURATED, judge

MAX_EXAMPLE_LENGTH = 200
SHORTEST_SAMPLE_S = 0.5

# A reject's reason is a label of a metric, so it is never a client's own text.
Cause = Reason | Literal["duplicate", "invalid", "malformed", "not-offered", "too-late", "unknown-order"]


class Meters:
    def __init__(self, now_s: float, time_ns: int) -> None:
        # By session. A stranger's traffic is under its port's name, which nobody asks for.
        self.logins: dict[str, Meter] = {}
        # All logins together. Its `busy_s` is the loop's, and its `longest_queue_s` the longest turn.
        self.exchange = Meter()
        self.held: list[str] = []  # the sessions that sent more than this turn takes
        # Turns leave out the loop's other work, such as reading sockets. Whoever runs it can tell that.
        self.cpu_s: Callable[[], float] = lambda: 0.0
        self.sampled_ns = time_ns
        self._active: dict[str, Meter] = {}
        self._sampled_s = self._counted_s = now_s
        self._sampled_cpu_s: float | None = None

    def of(self, session: str) -> Meter:
        """For whoever has something to add to its second."""
        if (meter := self._active.get(session)) is None:
            if (meter := self.logins.get(session)) is None:
                meter = self.logins[session] = Meter()
            self._active[session] = meter
        return meter

    def latest(self, meter: Meter) -> Sample:
        """Its part of the last second that was sampled."""
        last = meter.last
        return last if last is not None and last.end_s == self.sampled_ns / 1e9 else Sample()

    def count_turn(self, entries: list[Entry], started_s: float, now_s: float) -> None:
        """A read's answers wait for the end of its turn, so its time in the queue is all of that turn."""
        turn_s, whole = now_s - started_s, self.exchange.second
        for entry in entries:
            if type(entry) is Received:
                self.of(entry.session).count_read(len(entry.messages), started_s, turn_s)
            elif type(entry) is Sent:
                self.of(entry.session).second.messages_out += len(entry.messages)
        while self.held:
            self.of(self.held.pop()).second.held_s += turn_s
        # A turn can be counted in parts.
        whole.busy_s += now_s - self._counted_s if self._counted_s > started_s else turn_s
        self._counted_s = now_s
        if turn_s > whole.longest_queue_s:
            whole.longest_queue_s = turn_s

    def count_reject(self, session: str, reason: Cause, text: str) -> None:
        meter = self.of(session)
        meter.second.rejects += 1
        meter.rejects[reason] = meter.rejects.get(reason, (0, ""))[0] + 1, text[:MAX_EXAMPLE_LENGTH]

    def count_refusal(
        self, session: str, why: Refusal | Rejected, codes: Mapping[Reason, int | str | bytes] | None = None
    ) -> None:
        """A `Reject` has only its protocol's code, which that protocol's `codes` turn back into a reason."""
        reason = why.reason
        if isinstance(why, Reject):
            numbers = ((each, c if isinstance(c, int) else ord(c)) for each, c in (codes or {}).items())
            reason = next((each for each, number in numbers if number == why.code), Reason.INVALID)
        self.count_reject(session, reason, why.text)

    def count_throttled(self, session: str) -> None:
        """A request has met a rate limit, whatever then becomes of it."""
        self.of(session).second.throttled += 1

    def take_samples(self, time_ns: int) -> None:
        """Close the second in hand, where it was last counted, for the logins that had anything in it."""
        # After a long turn the next tick comes soon, and too short a sample would make a false peak.
        if (seconds := self._counted_s - self._sampled_s) < SHORTEST_SAMPLE_S:
            return
        whole, cpu_s = self.exchange.second, self.cpu_s()
        used_s = 0.0 if self._sampled_cpu_s is None else cpu_s - self._sampled_cpu_s
        busy_s, end_s = min(max(whole.busy_s, used_s), seconds), time_ns / 1e9
        active, self._active = self._active, {}
        for meter in active.values():
            if (second := meter.second).is_idle:
                meter.pass_idle_second()
                continue
            whole.add_counts(second)
            whole.rejects += second.rejects
            judge(second, seconds, busy_s)
            meter.close_second(end_s - seconds, end_s, seconds)
        whole.busy_s, whole.by_exchange_s = busy_s, seconds if busy_s >= SATURATED * seconds else 0.0
        self.exchange.close_second(end_s - seconds, end_s, seconds)
        self.sampled_ns, self._sampled_s, self._sampled_cpu_s = time_ns, self._counted_s, cpu_s

    def forget(self, session: str) -> None:
        self.logins.pop(session, None)
        self._active.pop(session, None)

    def forget_all(self) -> None:
        self.logins, self._active, self.exchange = {}, {}, Meter()
