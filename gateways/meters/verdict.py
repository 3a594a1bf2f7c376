"""Whose limit was hit: the exchange's, the client's reading, or a rate limit."""

from enum import StrEnum

from gateways.meters.sample import Sample

# A loop that is this busy for a second has no more to give.
SATURATED = 0.9
# A login that has no more than this in that second is not held back by it.
TRICKLE_BYTES = 500
# One large write, either way, is held up for a moment, and that is nobody's limit.
SHORTEST_HOLDUP_S = 0.1


class Limit(StrEnum):
    EXCHANGE = "exchange"
    READING = "reading"
    RATE_LIMIT = "rate-limit"
    NONE = "none"


_WORDS = {
    Limit.EXCHANGE: "The exchange was the limit for {}: its loop was full, or the login's requests piled up.",
    Limit.READING: "The client's reading was the limit for {}: its socket was full, and our messages waited.",
    Limit.RATE_LIMIT: "A rate limit held the client back for {}.",
}


def judge(second: Sample, seconds: float, busy_s: float) -> None:
    """Share out the blame for one second of a login's."""
    second.busy_s = busy_s
    if busy_s >= SATURATED * seconds and second.bytes_in + second.bytes_out > TRICKLE_BYTES:
        second.by_exchange_s = seconds
    elif second.held_s >= SHORTEST_HOLDUP_S:
        second.by_exchange_s = min(second.held_s, seconds)
    if second.blocked_s >= SHORTEST_HOLDUP_S:
        second.by_reading_s = min(second.blocked_s, seconds)
    if second.throttled:
        second.by_rate_limit_s = seconds


def limited_s(sample: Sample) -> dict[Limit, float]:
    """In a tie the first is to blame: a client that floods a rate limit can fill our loop with rejects."""
    return {
        Limit.RATE_LIMIT: sample.by_rate_limit_s,
        Limit.READING: sample.by_reading_s,
        Limit.EXCHANGE: sample.by_exchange_s,
    }


def limits(sample: Sample) -> list[Limit]:
    """Those that were hit, the longest first."""
    spans = limited_s(sample)
    return sorted((limit for limit in spans if spans[limit]), key=lambda limit: -spans[limit])


def in_words(total: Sample) -> str:
    if not total.active_s:
        return "There is not yet a second of traffic to judge."
    spans = limited_s(total)
    of = f"of {total.active_s:,.1f} s"
    said = [_WORDS[limit].format(f"{spans[limit]:,.1f} {of}") for limit in limits(total)]
    busy = f"The exchange's loop was {total.busy_s / total.active_s:.0%} busy while this login was active."
    return " ".join([*(said or ["No limit was hit here: the client set its own pace."]), busy])
