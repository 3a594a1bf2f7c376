"""`junit.xml` for CI, and `report.html` for people. Whatever a client sent stays text in both."""

import platform
import re
from collections.abc import Iterator, Sequence
from datetime import UTC, datetime
from html import escape
from importlib.metadata import version
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from gateways.certification import CaseProgress, Progress, Verdict
from gateways.transcript import Line
from venuesim.certification.judge import Evidence

MAX_VALUE_LENGTH = 200
MAX_FIELDS = 60

# XML 1.0 has no way to write these, and a terminal would obey some of them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_ARROWS = {"in": "client \N{RIGHTWARDS ARROW}", "out": "\N{LEFTWARDS ARROW} exchange", "note": "note"}
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


def printable(text: str) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], text)


def write(folder: Path, progress: Progress, evidence: Sequence[Evidence], client: str) -> None:
    """`client` says whose client was judged."""
    facts = {
        "Login": f"{progress.login} on {progress.port}",
        "Client": client,
        "Started": f"{_moment(progress.started_ns):%Y-%m-%d %H:%M:%S} UTC",
        "Seed": str(progress.seed),
        "venuesim": version("venuesim"),
        "Python": platform.python_version(),
    }
    (folder / "junit.xml").write_bytes(_junit(progress, facts))
    (folder / "report.html").write_text("\n".join(_page(progress, evidence, facts)), encoding="utf-8")


def _junit(progress: Progress, facts: dict[str, str]) -> bytes:
    totals = {
        "name": printable(progress.suite),
        "tests": str(len(progress.cases)),
        "failures": str(progress.count(Verdict.FAILED)),
        "errors": "0",
        "skipped": str(progress.count(Verdict.SKIPPED)),
        "time": f"{sum(case.seconds for case in progress.cases):.3f}",
    }
    root = Element("testsuites", totals)
    suite = SubElement(
        root, "testsuite", totals, timestamp=f"{_moment(progress.started_ns):%Y-%m-%dT%H:%M:%S}"
    )
    properties = SubElement(suite, "properties")
    for name, value in facts.items():
        SubElement(properties, "property", name=name.lower(), value=printable(value))
    for case in progress.cases:
        test = SubElement(
            suite, "testcase", classname=totals["name"], name=case.name, time=f"{case.seconds:.3f}"
        )
        if case.verdict is not Verdict.PASSED:
            tag = "skipped" if case.verdict is Verdict.SKIPPED else "failure"
            played = (step for step in case.steps if step.verdict is not Verdict.WAITING)
            story = (printable(f"{step.verdict}: {step.expected} {step.seen}".strip()) for step in played)
            SubElement(test, tag, message=printable(case.cause)).text = "\n".join(story)
    indent(root)
    document: bytes = tostring(root, "utf-8", xml_declaration=True)
    return document + b"\n"


def _page(progress: Progress, evidence: Sequence[Evidence], facts: dict[str, str]) -> Iterator[str]:
    style = Path(__file__).with_name("report.css").read_text()
    yield '<!doctype html>\n<html lang="en"><meta charset="utf-8">'
    yield '<meta name="viewport" content="width=device-width, initial-scale=1">'
    yield f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">'
    yield f"<title>{_text(progress.suite)} {progress.verdict}</title><style>\n{style}</style>"
    yield f'<header class="{progress.verdict}"><h1>{_badge(progress.verdict)} {_text(progress.suite)}</h1>'
    yield f"<p>{_text(progress.title)}: {progress.tally}</p><dl>"
    yield from (f"<div><dt>{name}</dt><dd>{_text(value)}</dd></div>" for name, value in facts.items())
    yield "</dl></header><main>"
    first_failure = next((case for case in progress.cases if case.verdict is Verdict.FAILED), None)
    for case, messages in zip(progress.cases, evidence, strict=True):
        yield from _case(case, messages, is_open=case is first_failure)
    yield "</main><footer><h2>What the client was told</h2>"
    yield from (f"<p>{_text(line)}</p>" for line in progress.preamble)
    yield "</footer></html>\n"


def _case(case: CaseProgress, evidence: Evidence, is_open: bool) -> Iterator[str]:
    yield f'<details class="{case.verdict}"{" open" * is_open}><summary>{_badge(case.verdict)}'
    yield f"<b>{_text(case.name)}</b><span>{_text(case.title)}</span><time>{case.seconds:.1f} s</time>"
    yield f'<span class="cause">{_text(case.cause)}</span></summary>' if case.cause else "</summary>"
    yield '<table class="steps"><tr><th>Step<th>Who<th>Expected<th>Seen'
    for number, step in enumerate(case.steps, 1):
        seen = step.seen or ("not reached" if step.verdict is Verdict.WAITING else "done")
        yield f'<tr class="{step.verdict} {step.actor}"><td>{number}<td>{step.actor}'
        yield f"<td>{_text(step.expected)}<td>{_text(seen)}"
    yield "</table>"
    if evidence.first:
        yield '<table class="wire"><tr><th>UTC<th>From<th>Message<th>Fields'
        yield from map(_line, evidence.first)
        if evidence.left_out:
            yield f'<tr class="note"><td colspan="4">{evidence.left_out:,} more messages are in the journal'
        yield from map(_line, evidence.last)
        yield "</table>"
    yield "</details>"


def _line(line: Line) -> str:
    when = (
        f'<tr class="{line.kind}"><td>{_moment(line.time_ns):%H:%M:%S.%f}'[:-3] + f"<td>{_ARROWS[line.kind]}"
    )
    if line.kind == "note":
        return f'{when}<td colspan="2">{_text(line.fields[0][1])}'
    fields = (
        f"<span><i>{_text(name)}</i> {_text(value[:MAX_VALUE_LENGTH])}</span>"
        for name, value in line.fields[:MAX_FIELDS]
        if value.strip()
    )
    number = f" #{line.number}" if line.number else ""
    reason = f'<span class="cause">{_text(line.reason)}</span>' if line.reason else ""
    return f"{when}<td>{_text(line.name[:MAX_VALUE_LENGTH])}{number}<td>{' '.join(fields)} {reason}"


def _badge(verdict: Verdict) -> str:
    return f'<span class="badge {verdict}">{verdict}</span>'


def _text(text: str) -> str:
    return escape(printable(text))


def _moment(time_ns: int) -> datetime:
    return datetime.fromtimestamp(time_ns / 1e9, UTC)
