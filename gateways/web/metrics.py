"""The meters in Prometheus's formats. They are read at the scrape, so the order path updates no metric."""

import asyncio
from collections.abc import Callable, Iterator
from itertools import accumulate

from aiohttp import web
from msgspec import Struct
from prometheus_client.core import CounterMetricFamily, GaugeMetricFamily, HistogramMetricFamily, Metric
from prometheus_client.exposition import choose_encoder
from prometheus_client.registry import Collector, CollectorRegistry

from gateways.meters import verdict
from gateways.meters.meter import QUEUE_BOUNDS_S
from gateways.meters.sample import Sample
from gateways.settings import User
from gateways.switchboard import Switchboard
from gateways.web import calls, traffic

_LABELS = ["port", "login", "member"]
_BOUNDS = [*map(str, QUEUE_BOUNDS_S), "+Inf"]

routes = web.RouteTableDef()


class _Login(Struct):
    labels: list[str]
    connected: bool
    total: Sample
    rejects: dict[str, tuple[int, str]]
    queue_counts: list[int]
    behind_bytes: int
    behind_s: float


_Read = Callable[[_Login], float]
_COUNTERS: dict[str, tuple[str, _Read]] = {
    "received_messages": ("Messages from the login", lambda each: each.total.messages_in),
    "sent_messages": ("Messages for the login", lambda each: each.total.messages_out),
    "received_bytes": ("Bytes read from its socket", lambda each: each.total.bytes_in),
    "sent_bytes": ("Bytes written to its socket", lambda each: each.total.bytes_out),
    "throttled": ("Requests that met a rate limit", lambda each: each.total.throttled),
}
_GAUGES: dict[str, tuple[str, _Read]] = {
    "connected": ("1 while it is logged in", lambda each: each.connected),
    "largest_burst_messages": ("The most messages that it has sent in 100 ms", lambda each: each.total.burst),
    "behind_bytes": ("Output that its socket has yet to take", lambda each: each.behind_bytes),
    "behind_seconds": ("How long the oldest of that output has waited", lambda each: each.behind_s),
}


@routes.get("/metrics")
async def get_metrics(request: web.Request) -> web.Response:
    registry = CollectorRegistry()
    registry.register(_Scrape(calls.user(request), *await traffic.measured(request)))
    encode, content_type = choose_encoder(request.headers.get("Accept", ""))
    # Thousands of logins take a second to write out, and trading must not stop for it.
    return web.Response(
        body=await asyncio.to_thread(encode, registry), headers={"Content-Type": content_type}
    )


class _Scrape(Collector):
    """It copies what the caller may see, so another thread can collect it."""

    def __init__(self, caller: User, board: Switchboard, lags: traffic.Lags) -> None:
        self._busy_s = board.meters.exchange.closed.busy_s
        self._latest = board.meters.latest(board.meters.exchange)
        self._logins = [
            _Login(
                [session.port.name, session.login.name, session.login.member or ""],
                session.conversation is not None,
                meter.total,
                meter.rejects.copy(),
                meter.queue_counts.copy(),
                *lags.get(session.name, (0, 0.0)),
            )
            for session, meter in traffic.seen_by(caller, board)
        ]

    def collect(self) -> Iterator[Metric]:
        loop = "venuesim_loop"
        yield CounterMetricFamily(f"{loop}_busy_seconds", "Time that the loop worked", self._busy_s)
        longest_s = self._latest.longest_queue_s
        yield GaugeMetricFamily(f"{loop}_longest_turn_seconds", "In the last second", longest_s)
        for kind, table in ((CounterMetricFamily, _COUNTERS), (GaugeMetricFamily, _GAUGES)):
            for name, (words, read) in table.items():
                family = kind(f"venuesim_login_{name}", words, labels=_LABELS)
                for each in self._logins:
                    family.add_metric(each.labels, read(each))
                yield family
        yield from self._breakdowns()

    def _breakdowns(self) -> tuple[Metric, ...]:
        rejects = CounterMetricFamily(
            "venuesim_login_rejects", "Requests refused, by reason", labels=[*_LABELS, "reason"]
        )
        limited = CounterMetricFamily(
            "venuesim_login_limited_seconds", "Time for which each limit was hit", labels=[*_LABELS, "limit"]
        )
        queue = HistogramMetricFamily(
            "venuesim_login_queue_seconds", "From a read to the writing of its answers", labels=_LABELS
        )
        for each in self._logins:
            for reason, (count, _) in each.rejects.items():
                rejects.add_metric([*each.labels, reason], count)
            for limit, span_s in verdict.limited_s(each.total).items():
                limited.add_metric([*each.labels, limit], span_s)
            buckets = list(zip(_BOUNDS, accumulate(each.queue_counts), strict=True))
            queue.add_metric(each.labels, buckets, each.total.queue_s)
        return rejects, limited, queue
