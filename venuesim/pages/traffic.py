"""The traffic report, from the answer of GET /api/traffic."""

from collections.abc import Callable, Iterator

from gateways.meters.views import Json
from venuesim.pages import page, plots
from venuesim.pages.page import Html

# Samples that are further apart than this had an idle stretch between them.
_GAP_S = 0.4
_LIMITS = {"exchange": "The exchange", "reading": "Its reading", "rate-limit": "A rate limit", "none": "None"}
_COLUMNS = {
    "In": "messages_in",
    "Out": "messages_out",
    "Peak in/s": "peak_in_per_s",
    "Peak out/s": "peak_out_per_s",
    "Burst": "burst",
    "Rejects": "rejects",
    "Longest in queue, ms": "longest_queue_ms",
    "Most behind, s": "most_behind_s",
}
_KEY = (
    "A burst is the most messages that a login sent in 100 ms. Time in the queue runs from a read to the "
    "writing of its answers. A login is behind by the output that its socket has yet to take."
)

_Read = Callable[[Json], float]


def render(traffic: Json) -> str:
    logins, exchange = traffic["logins"], traffic["exchange"]
    plotted = [each for each in logins if "history" in each]
    samples = [sample for each in plotted for sample in each["history"]]
    start_s = min((each["start_s"] for each in samples), default=0)
    end_s = max((each["start_s"] + each["seconds"] for each in samples), default=0)
    during = [
        each for each in exchange.get("history", ()) if start_s - each["seconds"] < each["start_s"] < end_s
    ]
    facts = {"Taken": _when(traffic["time"]), "Logins": f"{traffic['login_count']:,}"}
    if samples:
        facts["Plots start"] = _when(page.moment(int(start_s * 1e9)).isoformat())
    rows = [
        [each["login"], each["port"], _LIMITS[each["limit"]], *(each[key] for key in _COLUMNS.values())]
        for each in logins
    ]
    body = [
        page.header("Traffic", _summary(logins), facts),
        page.section("Logins", page.table(["Login", "Port", "Limit hit", *_COLUMNS], rows), _KEY)
        if rows
        else "",
        _exchange(exchange, during, start_s),
        *(_login(each, start_s) for each in plotted),
    ]
    return page.document("Traffic · venuesim", body)


def _summary(logins: list[Json]) -> str:
    if not logins:
        return "No login has had any traffic."
    words = {"exchange": "the exchange", "reading": "their own reading", "rate-limit": "a rate limit"}
    counts = {cause: sum(each["limit"] == limit for each in logins) for limit, cause in words.items()}
    held = [f"{count:,} by {cause}" for cause, count in counts.items() if count]
    return (
        f"Logins held back: {', '.join(held)}." if held else "No limit was hit: each login set its own pace."
    )


def _exchange(exchange: Json, history: list[Json], start_s: float) -> Html:
    def plot(title: str, unit: str, series: dict[str, _Read]) -> Html:
        return _plot(title, unit, series, history, start_s)

    figures = {
        "Loop full for": f"{exchange['saturated_s']:,.1f} s",
        "Longest turn": f"{exchange['longest_turn_ms']:,.2f} ms",
    }
    drawn = [
        plot("Loop", "% busy", {"busy": lambda each: 100 * each["busy"]}),
        plot("Longest turn", "ms", {"longest": lambda each: each["longest_turn_ms"]}),
    ]
    # Only staff are told of everyone's messages.
    if history and "messages_in" in history[0]:
        drawn.append(plot("All logins", "messages a second", _RATES))
    return page.section("The exchange", page.headlines(figures), page.side_by_side(*drawn))


def _rate(key: str) -> _Read:
    return lambda sample: sample[key] / sample["seconds"]


def _value(key: str, scale: float = 1) -> _Read:
    return lambda sample: sample[key] * scale


_RATES = {"in": _rate("messages_in"), "out": _rate("messages_out"), "rejects": _rate("rejects")}
_PLOTS = (
    ("Rate", "messages a second", _RATES),
    ("Bursts", "most messages in 100 ms", {"in": _value("burst")}),
    ("In our queue", "ms", {"mean": _value("mean_queue_ms"), "longest": _value("longest_queue_ms")}),
    ("Behind in reading", "kB", {"unread": _value("behind_bytes", 1e-3)}),
)


def _login(login: Json, start_s: float) -> Html:
    figures = {
        "Peak in": f"{login['peak_in_per_s']:,.0f}/s",
        "Peak out": f"{login['peak_out_per_s']:,.0f}/s",
        "Queue, mean": f"{login['mean_queue_ms']:,.2f} ms",
        "Queue, p99": f"≤ {login['p99_queue_ms']:,.2f} ms",
        "Most behind": f"{login['most_behind_bytes'] / 1e3:,.0f} kB",
        "Met a rate limit": f"{login['throttled']:,}",
    }
    rejects = [[each["reason"], each["count"], each["last"]] for each in login["rejects_by_reason"]]
    return page.section(
        f"{login['login']} on {login['port']}",
        login["verdict"],
        page.headlines(figures),
        page.side_by_side(*(_plot(*each, login["history"], start_s) for each in _PLOTS)),
        page.table(["Rejected for", "Count", "The last one"], rejects) if rejects else "",
    )


def _plot(title: str, unit: str, series: dict[str, _Read], history: list[Json], start_s: float) -> Html:
    return plots.over_time(
        title, unit, {name: [*_steps(history, read, start_s)] for name, read in series.items()}
    )


def _steps(history: list[Json], read: _Read, start_s: float) -> Iterator[tuple[float, float]]:
    """Each sample is level for as long as it lasted, and the line is at zero where there is none."""
    end_s = 0.0
    for sample in history:
        from_s = max(sample["start_s"] - start_s, end_s)
        if from_s - end_s > _GAP_S:
            yield from ((end_s, 0), (from_s, 0))
        end_s = max(sample["start_s"] - start_s + sample["seconds"], from_s)
        yield from ((from_s, read(sample)), (end_s, read(sample)))


def _when(moment: str) -> str:
    return f"{moment[:10]} {moment[11:19]} UTC"
