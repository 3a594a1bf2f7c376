"""`junit.xml` for CI, and `report.html` for people. Whatever a client sent stays text in both."""

import platform
from collections.abc import Iterator, Sequence
from importlib.metadata import version
from pathlib import Path
from xml.etree.ElementTree import Element, SubElement, indent, tostring

from gateways.certification import CaseProgress, Progress, Verdict
from gateways.transcripts.transcript import Line
from venuesim.certification.judge import Evidence
from venuesim.pages.page import badge, document, header, moment, printable, text

MAX_VALUE_LENGTH = 200
MAX_FIELDS = 60

_ARROWS = {"in": "client \N{RIGHTWARDS ARROW}", "out": "\N{LEFTWARDS ARROW} exchange", "note": "note"}


def write(folder: Path, progress: Progress, evidence: Sequence[Evidence], client: str) -> None:
    """`client` says whose client was judged."""
    facts = {
        "Login": f"{progress.login} on {progress.port}",
        "Client": client,
        "Started": f"{moment(progress.started_ns):%Y-%m-%d %H:%M:%S} UTC",
        "Seed": str(progress.seed),
        "venuesim": version("venuesim"),
        "Python": platform.python_version(),
    }
    (folder / "junit.xml").write_bytes(_junit(progress, facts))
    style = Path(__file__).with_name("report.css").read_text()
    page = document(f"{progress.suite} {progress.verdict}", _body(progress, evidence, facts), style)
    (folder / "report.html").write_text(page, encoding="utf-8")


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
        root, "testsuite", totals, timestamp=f"{moment(progress.started_ns):%Y-%m-%dT%H:%M:%S}"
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
    xml: bytes = tostring(root, "utf-8", xml_declaration=True)
    return xml + b"\n"


def _body(progress: Progress, evidence: Sequence[Evidence], facts: dict[str, str]) -> Iterator[str]:
    yield header(progress.suite, f"{progress.title}: {progress.tally}", facts, progress.verdict)
    yield "<main>"
    first_failure = next((case for case in progress.cases if case.verdict is Verdict.FAILED), None)
    for case, messages in zip(progress.cases, evidence, strict=True):
        yield from _case(case, messages, is_open=case is first_failure)
    yield "</main><footer><h2>What the client was told</h2>"
    yield from (f"<p>{text(line)}</p>" for line in progress.preamble)
    yield "</footer>"


def _case(case: CaseProgress, evidence: Evidence, is_open: bool) -> Iterator[str]:
    yield f'<details class="{case.verdict}"{" open" * is_open}><summary>{badge(case.verdict)}'
    yield f"<b>{text(case.name)}</b><span>{text(case.title)}</span><time>{case.seconds:.1f} s</time>"
    yield f'<span class="cause">{text(case.cause)}</span></summary>' if case.cause else "</summary>"
    yield '<table class="steps"><tr><th>Step<th>Who<th>Expected<th>Seen'
    for number, step in enumerate(case.steps, 1):
        seen = step.seen or ("not reached" if step.verdict is Verdict.WAITING else "done")
        yield f'<tr class="{step.verdict} {step.actor}"><td>{number}<td>{step.actor}'
        yield f"<td>{text(step.expected)}<td>{text(seen)}"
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
        f'<tr class="{line.kind}"><td>{moment(line.time_ns):%H:%M:%S.%f}'[:-3] + f"<td>{_ARROWS[line.kind]}"
    )
    if line.kind == "note":
        return f'{when}<td colspan="2">{text(line.fields[0][1])}'
    fields = (
        f"<span><i>{text(name)}</i> {text(value[:MAX_VALUE_LENGTH])}</span>"
        for name, value in line.fields[:MAX_FIELDS]
        if value.strip()
    )
    number = f" #{line.number}" if line.number else ""
    reason = f'<span class="cause">{text(line.reason)}</span>' if line.reason else ""
    return f"{when}<td>{text(line.name[:MAX_VALUE_LENGTH])}{number}<td>{' '.join(fields)} {reason}"
