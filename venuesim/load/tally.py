"""What is counted while a run goes on. Latencies are in microseconds."""

import re
from collections import Counter, defaultdict

from msgspec import Struct

from venuesim.load.flow import Action
from venuesim.load.histogram import Histogram
from venuesim.load.traders import Request

MAX_REASONS = 100
_REASON_LENGTH = 200
_OWN_ID = re.compile(r"\b[0-9A-Z]{7}\d+\b")


class Count:
    """Of one action, one login or one interval."""

    def __init__(self) -> None:
        self.sent = self.answered = self.rejected = self.too_late = 0
        self.latency = Histogram()


class Interval(Struct, frozen=True):
    end_s: float
    sent_per_s: float
    answered_per_s: float
    rejected_per_s: float
    in_flight: int
    p50_ms: float | None
    p99_ms: float | None
    max_ms: float | None


class Tally:
    def __init__(self) -> None:
        self.actions: defaultdict[Action, Count] = defaultdict(Count)
        self.logins: defaultdict[str, Count] = defaultdict(Count)
        self.from_send = Histogram()
        self.driver_lag = Histogram()
        self.reasons: Counter[str] = Counter()
        self.timeline: list[Interval] = []
        self.problems: list[str] = []
        self.in_flight = self.fills = 0
        self.started_ns = 0  # since 1970
        self.elapsed_s = self.idle_s = 0.0
        self._interval = Count()

    def sent(self, login: str, request: Request, lag_ns: int) -> None:
        self.in_flight += 1
        self.driver_lag.record(max(0, lag_ns) // 1000)
        for count in (self.actions[request.action], self.logins[login], self._interval):
            count.sent += 1

    def answered(self, login: str, request: Request, now_ns: int) -> None:
        self.in_flight -= 1
        for count in (self.actions[request.action], self.logins[login], self._interval):
            count.answered += 1
            count.rejected += request.refusal is not None
            if request.is_too_late:
                count.too_late += 1
            else:
                count.latency.record(max(0, now_ns - request.intended_ns) // 1000)
        if not request.is_too_late:
            self.from_send.record((now_ns - request.sent_ns) // 1000)
        if request.refusal is not None:
            reason = reason_of(request.refusal)
            self.reasons[
                reason if reason in self.reasons or len(self.reasons) < MAX_REASONS else "others"
            ] += 1

    def close_interval(self, end_s: float) -> None:
        count, self._interval = self._interval, Count()
        span_s = end_s - (self.timeline[-1].end_s if self.timeline else 0)
        sent, answered, rejected = (
            round(each / span_s, 1) for each in (count.sent, count.answered, count.rejected)
        )
        p50, p99, most = in_ms(count.latency, 50, 99, 100)
        self.timeline.append(Interval(end_s, sent, answered, rejected, self.in_flight, p50, p99, most))


def in_ms(histogram: Histogram, *percents: float) -> list[float | None]:
    if not histogram.counts:
        return [None] * len(percents)
    return [each / 1000 for each in histogram.percentiles(*percents)]


def reason_of(refusal: str) -> str:
    """Without the request's id, so that like rejects are counted together."""
    return _OWN_ID.sub("ID", refusal)[:_REASON_LENGTH]
