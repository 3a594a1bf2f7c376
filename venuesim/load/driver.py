"""Sends each request when it is due, on one thread, and times its answer from then.

A request that goes late keeps its intended time, so a stall counts against every request that it held up.
"""

import select
import selectors
import time
from collections import OrderedDict
from collections.abc import Callable, Sequence
from itertools import accumulate
from time import perf_counter_ns

from venuesim.clients import Client, ClientError, State
from venuesim.load.line import Line
from venuesim.load.plan import MAX_DURATION_S, SECOND_NS, Plan
from venuesim.load.tally import Tally
from venuesim.load.traders import Trader

_TICK_NS = SECOND_NS // 4
_BATCH = 32  # requests between looks at the sockets
_FINE_TIMELINE_S = 60  # a run planned to be longer is counted by the second, and not by the tick
_LOGOUT_S = 5


class Driver:
    def __init__(self, plan: Plan, on_interval: Callable[[Tally], None]) -> None:
        self.plan, self.tally, self._on_interval = plan, Tally(), on_interval
        self._actions, self._weights = list(plan.mix), list(accumulate(plan.mix.values()))
        self._selector = selectors.DefaultSelector()
        self._lines: list[Line] = []
        self._ready: OrderedDict[Line, None] = OrderedDict()  # those that may have something to send
        self._released = 0  # how many requests have fallen due
        self._is_interrupted = False
        self._start_ns = self._heard_ns = self._tick_ns = self._idle_ns = 0

    def interrupt(self) -> None:
        self._is_interrupted = True

    def run(self, seats: Sequence[tuple[Client, Trader]]) -> Tally:
        try:
            self._log_on(seats)
            self._drive()
            self._log_out()
        finally:
            for line in self._lines:
                line.wire.close()
            self._selector.close()
        return self.tally

    def _log_on(self, seats: Sequence[tuple[Client, Trader]]) -> None:
        for place, (client, trader) in enumerate(seats):
            self._lines.append(line := Line(place, client, trader))
            self._selector.register(line.wire, selectors.EVENT_READ, line)
            self._flush(line)
            self._poll(0)
        deadline_ns = perf_counter_ns() + self.plan.timeout_s * SECOND_NS
        for line in self._lines:
            while line.core.state is not State.READY:
                if not line.is_up or self._is_interrupted or perf_counter_ns() > deadline_ns:
                    why = "interrupted" if self._is_interrupted else f"no answer in {self.plan.timeout_s:g} s"
                    raise ClientError(f"{line.login} could not log on: {line.core.why_closed or why}")
                self._poll(_TICK_NS)

    def _drive(self) -> None:
        plan, tally = self.plan, self.tally
        step_ns = SECOND_NS if (plan.planned_s or 0) > _FINE_TIMELINE_S else _TICK_NS
        tally.started_ns, self._idle_ns = time.time_ns(), 0
        now_ns = self._start_ns = self._heard_ns = perf_counter_ns()
        interval_ns = now_ns + step_ns
        while True:
            due_ns = self._release(now_ns)
            self._send_some()
            if due_ns is None and not self._ready and not self._is_waiting():
                break
            if problem := self._why_stop(now_ns):
                tally.problems.append(problem)
                break
            self._poll(0 if self._ready else min(due_ns or interval_ns, interval_ns) - perf_counter_ns())
            if (now_ns := perf_counter_ns()) >= interval_ns:
                tally.close_interval((now_ns - self._start_ns) / SECOND_NS)
                self._on_interval(tally)
                interval_ns += ((now_ns - interval_ns) // step_ns + 1) * step_ns
        self._conclude()

    def _conclude(self) -> None:
        tally = self.tally
        tally.elapsed_s = (perf_counter_ns() - self._start_ns) / SECOND_NS
        tally.idle_s = self._idle_ns / SECOND_NS
        tally.close_interval(tally.elapsed_s)
        for line in self._lines:
            # An answer that comes after the end does not count.
            line.trader.waiting.clear()
            if not line.is_up:
                tally.problems.append(f"{line.login} was disconnected: {line.core.why_closed}")

    def _log_out(self) -> None:
        """The exchange answers a logout after the last fills."""
        for line in self._lines:
            if line.core.state is State.READY and not self.tally.in_flight:
                line.core.logout()
                self._flush(line)
        deadline_ns = perf_counter_ns() + _LOGOUT_S * SECOND_NS
        for line in self._lines:
            while line.core.state is State.LOGGING_OUT and perf_counter_ns() < deadline_ns:
                self._poll(_TICK_NS)
        self.tally.fills = sum(line.trader.fills for line in self._lines)

    def _release(self, now_ns: int) -> int | None:
        """Lets the requests go that are due. Returns when that will next change, unless it never will."""
        plan, before, elapsed_ns = self.plan, self._released, now_ns - self._start_ns
        due_ns: int | None
        if plan.rate is not None:
            self._released = min(plan.total or 0, int(elapsed_ns * plan.rate / SECOND_NS) + 1)
            due_ns = None if self._released == plan.total else self._intended_ns(self._released)
        elif plan.duration_s is None:
            self._released, due_ns = plan.count or 0, None
        elif elapsed_ns < (span_ns := int(plan.duration_s * SECOND_NS)):
            self._released, due_ns = 2**63, self._start_ns + span_ns
        else:
            self._released, due_ns = 0, None
        for number in range(before, min(self._released, before + len(self._lines))):
            self._ready[self._lines[number % len(self._lines)]] = None
        return due_ns if self._selector.get_map() else None

    def _intended_ns(self, number: int) -> int:
        assert self.plan.rate is not None
        return self._start_ns + int(number * SECOND_NS / self.plan.rate)

    def _send_some(self) -> None:
        left = _BATCH
        while self._ready and left:
            line, _ = self._ready.popitem(last=False)
            owed = self.plan.share(self._released, line.place) - line.sent
            room = min(owed, self.plan.window - len(line.trader.waiting))
            if room > 0 and line.core.state is State.READY:
                self._send(line, min(room, left))
                if room > left:
                    self._ready[line] = None
                left -= min(room, left)

    def _send(self, line: Line, count: int) -> None:
        trader, tally = line.trader, self.tally
        # Drawn one at a time, so that the size of a batch does not change what the seed gives.
        actions = (trader.random.choices(self._actions, cum_weights=self._weights)[0] for _ in range(count))
        requests = [trader.send(action) for action in actions]
        now_ns = perf_counter_ns()
        self._flush(line)
        if not tally.in_flight:
            self._heard_ns = now_ns
        for request in requests:
            number, line.sent = line.sent * len(self._lines) + line.place, line.sent + 1
            request.sent_ns = now_ns
            request.intended_ns = self._intended_ns(number) if self.plan.rate else now_ns
            tally.sent(line.login, request, now_ns - max(request.intended_ns, line.freed_ns))

    def _is_waiting(self) -> bool:
        return bool(self.tally.in_flight) and any(line.trader.waiting and line.is_up for line in self._lines)

    def _why_stop(self, now_ns: int) -> str:
        plan = self.plan
        if self._is_interrupted:
            return "the run was interrupted"
        if now_ns - self._heard_ns > plan.timeout_s * SECOND_NS and self._is_waiting():
            return f"no request was answered for {plan.timeout_s:g} s"
        if now_ns - self._start_ns > ((plan.planned_s or MAX_DURATION_S) + plan.timeout_s) * SECOND_NS:
            return f"the run was still going {plan.timeout_s:g} s after it should have ended"
        return ""

    def _poll(self, timeout_ns: int) -> None:
        for key, events in self._wait(timeout_ns):
            if events & selectors.EVENT_READ:
                self._read(key.data)
            self._flush(key.data)
        if (now_ns := perf_counter_ns()) >= self._tick_ns:
            self._tick_ns = now_ns + _TICK_NS
            for key in list(self._selector.get_map().values()):
                key.data.core.tick()
                self._flush(key.data)

    def _wait(self, timeout_ns: int) -> list[tuple[selectors.SelectorKey, int]]:
        if timeout_ns <= 0:
            return self._selector.select(0)
        began_ns, timeout_s = perf_counter_ns(), timeout_ns / SECOND_NS
        # epoll rounds a timeout up to a whole millisecond, which would be most of the latency.
        if hasattr(self._selector, "fileno") and self._selector.fileno() < 1024:
            select.select([self._selector.fileno()], [], [], timeout_s)
            timeout_s = 0
        events = self._selector.select(timeout_s)
        self._idle_ns += perf_counter_ns() - began_ns
        return events

    def _read(self, line: Line) -> None:
        reports, now_ns = line.read()
        was_full = len(line.trader.waiting) >= self.plan.window
        if requests := line.trader.answered(reports):
            self._heard_ns, self._ready[line] = now_ns, None
            if was_full:
                line.freed_ns = now_ns
        for request in requests:
            self.tally.answered(line.login, request, now_ns)

    def _flush(self, line: Line) -> None:
        line.flush()
        if line.is_up:
            wanted = selectors.EVENT_READ | (selectors.EVENT_WRITE if line.unsent else 0)
            self._selector.modify(line.wire, wanted, line)
        else:
            self._selector.unregister(line.wire)
