"""A finished run and its verdict. `load.json` is these structures as they stand."""

from collections.abc import Iterator
from importlib.metadata import version

from msgspec import Struct

from venuesim.load.flow import Action
from venuesim.load.histogram import Histogram
from venuesim.load.plan import Plan
from venuesim.load.tally import Count, Interval, Tally, in_ms
from venuesim.pages.page import moment

FORMAT = 1
MAX_DRIVER_LAG_MS = 10  # at the 99th percentile, for a driver that kept the rate
MAX_DRIVER_BUSY = 0.9  # of the time, for a driver that was not the limit

_PERCENTILES = {"p50": 50, "p90": 90, "p99": 99, "p999": 99.9, "p9999": 99.99, "max": 100}

Latency = dict[str, float | None]
Buckets = list[tuple[int, int]]


class Thresholds(Struct, frozen=True, kw_only=True):
    """By the name of its flag. A latency is in milliseconds."""

    max_p50: float | None
    max_p99: float | None
    max_p999: float | None
    max_latency: float | None
    min_rate: float | None
    max_rejects: int | None


class Check(Struct, frozen=True):
    flag: str
    limit: float
    value: float | None
    passed: bool


class Part(Struct, frozen=True):
    sent: int
    answered: int
    rejected: int
    too_late: int
    latency_ms: Latency


class DriverLoad(Struct, frozen=True):
    kept_up: bool
    busy: float
    lag_ms: Latency


class Results(Struct, frozen=True, kw_only=True):
    format: int
    venuesim: str
    started: str
    plan: Plan
    passed: bool
    failures: list[str]
    warnings: list[str]
    checks: list[Check]
    elapsed_s: float
    rate: float
    sent: int
    answered: int
    rejected: int
    too_late: int
    unanswered: int
    unsent: int
    fills: int
    latency_ms: Latency
    latency_from_send_ms: Latency
    driver: DriverLoad
    rejects: dict[str, int]
    actions: dict[Action, Part]
    logins: dict[str, Part]
    timeline: list[Interval]
    histogram_us: Buckets


def conclude(plan: Plan, tally: Tally, thresholds: Thresholds) -> Results:
    counts = tally.actions.values()
    sent, answered = sum(each.sent for each in counts), sum(each.answered for each in counts)
    rejected, unsent = sum(each.rejected for each in counts), (plan.total or sent) - sent
    histogram = Histogram(each.latency for each in counts)
    # A schedule's last request goes one gap before its end.
    scheduled_s = sent / plan.rate if plan.rate else 0
    rate, latency = round(answered / max(tally.elapsed_s, scheduled_s), 1), _latency(histogram)
    checks = list(_checks(thresholds, latency, rate, rejected))
    failures = [
        *tally.problems,
        *_losses(sent - answered, unsent),
        *(_failure(each) for each in checks if not each.passed),
    ]
    driver, warnings = _driver(plan, tally)
    return Results(
        format=FORMAT,
        venuesim=version("venuesim"),
        started=moment(tally.started_ns).isoformat(timespec="seconds"),
        plan=plan,
        passed=not failures,
        failures=failures,
        warnings=warnings,
        checks=checks,
        elapsed_s=round(tally.elapsed_s, 6),
        rate=rate,
        sent=sent,
        answered=answered,
        rejected=rejected,
        too_late=sum(each.too_late for each in counts),
        unanswered=sent - answered,
        unsent=unsent,
        fills=tally.fills,
        latency_ms=latency,
        latency_from_send_ms=_latency(tally.from_send),
        driver=driver,
        rejects=dict(tally.reasons.most_common()),
        actions={action: _part(tally.actions[action]) for action in Action if action in tally.actions},
        logins={login: _part(tally.logins[login]) for login in plan.logins},
        timeline=tally.timeline,
        histogram_us=sorted(histogram.counts.items()),
    )


def _latency(histogram: Histogram) -> Latency:
    return dict(zip(_PERCENTILES, in_ms(histogram, *_PERCENTILES.values()), strict=True))


def _part(count: Count) -> Part:
    return Part(count.sent, count.answered, count.rejected, count.too_late, _latency(count.latency))


def _checks(thresholds: Thresholds, latency: Latency, rate: float, rejected: int) -> Iterator[Check]:
    for flag, limit, value in (
        ("--max-p50", thresholds.max_p50, latency["p50"]),
        ("--max-p99", thresholds.max_p99, latency["p99"]),
        ("--max-p999", thresholds.max_p999, latency["p999"]),
        ("--max-latency", thresholds.max_latency, latency["max"]),
        ("--max-rejects", thresholds.max_rejects, rejected),
    ):
        if limit is not None:
            yield Check(flag, limit, value, value is not None and value <= limit)
    if thresholds.min_rate is not None:
        yield Check("--min-rate", thresholds.min_rate, rate, rate >= thresholds.min_rate)


def _failure(check: Check) -> str:
    found = "nothing was measured" if check.value is None else f"it was {check.value:,.10g}"
    return f"{check.flag} is {check.limit:,.10g}, and {found}"


def _losses(unanswered: int, unsent: int) -> Iterator[str]:
    for count, what in ((unanswered, "answered"), (unsent, "sent")):
        if count:
            yield f"{count:,} of the requests were never {what}, and are in no percentile"


def _driver(plan: Plan, tally: Tally) -> tuple[DriverLoad, list[str]]:
    busy, lag = round(1 - tally.idle_s / tally.elapsed_s, 3), _latency(tally.driver_lag)
    remedy = "Run several drivers with logins of their own, or use Locust"
    warnings = []
    if plan.rate is None and busy > MAX_DRIVER_BUSY:
        warnings.append(
            f"the driver was the limit: it was busy {busy:.0%} of the time,"
            f" so the exchange may be faster. {remedy}"
        )
    elif plan.rate is not None and (lag["p99"] or 0) > MAX_DRIVER_LAG_MS:
        warnings.append(
            f"the driver could not keep the rate: it sent 1% of the requests {lag['p99']:,.0f} ms late"
            f" or more, and the latencies include that. {remedy}"
        )
    return DriverLoad(not warnings, busy, lag), warnings
