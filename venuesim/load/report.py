"""A run's results for people: in the terminal, and as a page."""

from collections.abc import Iterator, Mapping
from pathlib import Path

import msgspec
from rich.console import Console
from rich.table import Column, Table
from rich.text import Text

from venuesim.load.histogram import Histogram
from venuesim.load.plan import Plan
from venuesim.load.results import Latency, Part, Results
from venuesim.load.tally import Interval, Tally, in_ms
from venuesim.pages import page, plots
from venuesim.pages.page import Html, printable

_COUNTS = "Sent", "Rejected", "Too late"
_LATENCIES = {"p50": "p50 ms", "p90": "p90 ms", "p99": "p99 ms", "p999": "p99.9 ms", "max": "Max ms"}
_SHOWN = 8  # symbols, failures or reasons
_POINTS_PER_NINE = 20


def progress(plan: Plan, tally: Tally) -> str:
    """One line, on the latest interval."""
    last, sent = tally.timeline[-1], sum(count.sent for count in tally.actions.values())
    rejected = sum(count.rejected for count in tally.actions.values())
    done = sent / plan.total if plan.total else min(1, last.end_s / (plan.duration_s or 1))
    return (
        f"{last.end_s:5.0f} s  {done:4.0%}  sent {sent:>9,}  {last.answered_per_s:>7,.0f}/s"
        f"  p50 {_ms(last.p50_ms):>7} ms  p99 {_ms(last.p99_ms):>7} ms  rejected {rejected:,}"
    )


def show(results: Results) -> None:
    console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
    headings = (Column(each, justify="right") for each in (*_COUNTS, *_LATENCIES.values()))
    table = Table("Request", *headings, box=None, pad_edge=False)
    for row in _rows(_by_action(results)):
        table.add_row(*(f"{cell:,}" if isinstance(cell, int) else cell for cell in row))
    console.print(table, soft_wrap=False)
    for reason, count in list(results.rejects.items())[:_SHOWN]:
        console.print(f"{count:,} rejected: {printable(reason)}")
    for warning in results.warnings:
        console.print(Text.assemble(("WARNING ", "yellow"), warning))
    for failure in results.failures[:_SHOWN] + results.failures[_SHOWN:][-_SHOWN:]:
        console.print(Text.assemble(("FAILED ", "bold red"), printable(failure)))
    verdict = ("PASSED", "bold green") if results.passed else ("FAILED", "bold red")
    console.print(Text.assemble(verdict, f" {_summary(results)}"))


def write(folder: Path, results: Results, tally: Tally) -> None:
    (folder / "load.json").write_bytes(msgspec.json.encode(results) + b"\n")
    title = f"Load on {results.plan.port}"
    (folder / "report.html").write_text(page.document(title, _body(title, results, tally)), encoding="utf-8")


def _body(title: str, results: Results, tally: Tally) -> Iterator[str]:
    plan, latency = results.plan, results.latency_ms
    more = len(plan.symbols) - _SHOWN
    facts = {
        "Started": results.started.replace("T", " ").replace("+00:00", " UTC"),
        "Protocol": plan.protocol,
        "Mix": ", ".join(f"{action} {weight:g}" for action, weight in plan.mix.items()),
        "Seed": str(plan.seed),
        "venuesim": results.venuesim,
        "Symbols": ", ".join(plan.symbols[:_SHOWN]) + (f" and {more:,} more" if more > 0 else ""),
    }
    yield page.header(title, str(plan), facts, "passed" if results.passed else "failed")
    figures = {
        "Answered a second": f"{results.rate:,.0f}",
        **{_LATENCIES[name]: _ms(latency[name]) for name in ("p50", "p99", "p999", "max")},
        "Fills": f"{results.fills:,}",
        "Rejected": f"{results.rejected:,}",
        "Driver busy": f"{results.driver.busy:.0%}",
    }
    yield page.section("Result", page.headlines(figures), *_remarks(results))
    since = "it was due" if plan.rate else "it was sent"
    yield page.section(
        "Rate and latency",
        f"A request's latency runs from when {since} to its answer.",
        _plots(results, tally),
    )
    yield page.section("By request", _table("Request", _by_action(results)))
    if results.rejects:
        yield page.section("Rejects", page.table(("Reason", "Requests"), results.rejects.items()))
    yield page.section("By login", _table("Login", results.logins))


def _remarks(results: Results) -> Iterator[Html]:
    met = [
        f"{each.flag} is {each.limit:,.10g}, and it was {each.value:,.10g}"
        for each in results.checks
        if each.passed
    ]
    for verdict, remarks in (("failed", results.failures), ("warning", results.warnings), ("passed", met)):
        yield from (Html(f"<p>{page.badge(verdict)} {page.text(remark)}</p>") for remark in remarks)


def _plots(results: Results, tally: Tally) -> Html:
    timeline = _without_stub(results.timeline)

    def line(name: str, intervals: list[Interval]) -> list[tuple[float, float | None]]:
        return [(each.end_s, getattr(each, name)) for each in intervals]

    rates = {name: line(f"{name}_per_s", timeline) for name in ("sent", "answered", "rejected")}
    latencies = {name: line(f"{name}_ms", results.timeline) for name in ("p50", "p99", "max")}
    curves = {"from sending": _curve(tally.from_send)}
    if results.plan.rate:
        whole = Histogram(count.latency for count in tally.actions.values())
        curves = {"from when due": _curve(whole), **curves, "the driver's own lag": _curve(tally.driver_lag)}
    return page.side_by_side(
        plots.over_time("Rate", "requests a second", rates),
        plots.over_time("Latency", "ms", latencies, logarithmic=True),
        plots.by_percentile("Latency by percentile", "ms", curves),
        plots.over_time("In flight", "requests", {"sent and not answered": line("in_flight", timeline)}),
    )


def _without_stub(timeline: list[Interval]) -> list[Interval]:
    """The last interval ends with the run, and can be too short to have a rate."""
    is_stub = len(timeline) > 1 and timeline[-1].end_s - timeline[-2].end_s < timeline[0].end_s / 2
    return timeline[:-1] if is_stub else timeline


def _curve(histogram: Histogram) -> list[tuple[float, float | None]]:
    """As far as the first nine that only the highest value reaches."""
    nines = min(plots.MAX_NINES, len(str(histogram.counts.total())))
    percents = [100 - 100 / 10 ** (step / _POINTS_PER_NINE) for step in range(nines * _POINTS_PER_NINE + 1)]
    return list(zip(percents, in_ms(histogram, *percents), strict=True))


def _by_action(results: Results) -> dict[str, Part]:
    whole = Part(results.sent, results.answered, results.rejected, results.too_late, results.latency_ms)
    return {**{str(action): part for action, part in results.actions.items()}, "all": whole}


def _table(heading: str, parts: Mapping[str, Part]) -> Html:
    return page.table((heading, *_COUNTS, *_LATENCIES.values()), _rows(parts), numbers_from=1)


def _rows(parts: Mapping[str, Part]) -> Iterator[list[str | int]]:
    for name, part in parts.items():
        yield [name, part.sent, part.rejected, part.too_late, *_latencies(part.latency_ms)]


def _latencies(latency: Latency) -> Iterator[str]:
    return (_ms(latency[name]) for name in _LATENCIES)


def _ms(value: float | None) -> str:
    return "-" if value is None else f"{value:,.{3 if value < 10 else 1}f}"


def _summary(results: Results) -> str:
    return (
        f"{results.answered:,} requests answered in {results.elapsed_s:.2f} s: {results.rate:,.0f} a second,"
        f" {results.fills:,} fills, {results.rejected:,} rejected"
    )
