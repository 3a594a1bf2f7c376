"""The meters as JSON, from which the console and the report are drawn."""

from itertools import accumulate
from typing import Any

from gateways.meters import verdict
from gateways.meters.meter import QUEUE_BOUNDS_S, Meter
from gateways.meters.meters import Meters
from gateways.meters.sample import Sample

Json = dict[str, Any]


def login(meters: Meters, meter: Meter, lag: tuple[int, float]) -> Json:
    total, latest = meter.total, meters.latest(meter)
    by_count = sorted(meter.rejects.items(), key=lambda each: -each[1][0])
    return {
        "limit": _limit(total),
        "verdict": verdict.in_words(total),
        "active_s": round(total.active_s, 3),
        "limited_s": {limit: round(span_s, 3) for limit, span_s in verdict.limited_s(total).items()},
        "messages_in": total.messages_in,
        "messages_out": total.messages_out,
        "bytes_in": total.bytes_in,
        "bytes_out": total.bytes_out,
        "in_per_s": round(latest.peak_in_per_s, 1),
        "out_per_s": round(latest.peak_out_per_s, 1),
        "peak_in_per_s": round(total.peak_in_per_s, 1),
        "peak_out_per_s": round(total.peak_out_per_s, 1),
        "burst": total.burst,
        "rejects": total.rejects,
        "rejects_by_reason": [
            {"reason": why, "count": count, "last": text} for why, (count, text) in by_count
        ],
        "throttled": total.throttled,
        **_queue(total),
        "p99_queue_ms": _ms(min(_p99_s(meter.queue_counts), total.longest_queue_s)),
        "behind_bytes": lag[0],
        "behind_s": round(lag[1], 3),
        "most_behind_bytes": total.behind_bytes,
        "most_behind_s": round(total.behind_s, 3),
    }


def login_history(meter: Meter) -> list[Json]:
    return [
        {
            **_span(each),
            **_counts(each),
            "bytes_in": each.bytes_in,
            "bytes_out": each.bytes_out,
            "burst": each.burst,
            **_queue(each),
            "behind_bytes": each.behind_bytes,
            "behind_s": round(each.behind_s, 3),
            "limit": _limit(each),
        }
        for each in meter.samples()
    ]


def exchange(meters: Meters) -> Json:
    total = meters.exchange.total
    return {
        "busy": _busy(meters.latest(meters.exchange)),
        "saturated_s": round(total.by_exchange_s, 3),
        "longest_turn_ms": _ms(total.longest_queue_s),
    }


def exchange_history(meters: Meters, with_counts: bool) -> list[Json]:
    return [
        {
            **_span(each),
            "longest_turn_ms": _ms(each.longest_queue_s),
            **(_counts(each) if with_counts else {}),
        }
        for each in meters.exchange.samples()
    ]


def _span(sample: Sample) -> Json:
    seconds = sample.end_s - sample.start_s
    return {"start_s": round(sample.start_s, 3), "seconds": round(seconds, 3), "busy": _busy(sample)}


def _counts(sample: Sample) -> Json:
    return {"messages_in": sample.messages_in, "messages_out": sample.messages_out, "rejects": sample.rejects}


def _queue(sample: Sample) -> Json:
    mean_s = sample.queue_s / (sample.reads or 1)
    return {"mean_queue_ms": _ms(mean_s), "longest_queue_ms": _ms(sample.longest_queue_s)}


def _busy(sample: Sample) -> float:
    return round(sample.busy_s / sample.active_s, 3) if sample.active_s else 0.0


def _limit(sample: Sample) -> verdict.Limit:
    return next(iter(verdict.limits(sample)), verdict.Limit.NONE)


def _p99_s(counts: list[int]) -> float:
    """The upper bound of the bucket that it is in."""
    wanted = 0.99 * sum(counts)
    bounds = zip((*QUEUE_BOUNDS_S, float("inf")), accumulate(counts), strict=True)
    return next(bound_s for bound_s, count in bounds if count >= wanted)


def _ms(seconds: float) -> float:
    return round(seconds * 1000, 3)
