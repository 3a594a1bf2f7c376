"""The shell of a report and its parts. Each part returns markup, and shows whatever it is given as text."""

import re
from collections.abc import Iterable, Mapping, Sequence
from datetime import UTC, datetime
from html import escape
from math import inf
from pathlib import Path

# XML 1.0 has no way to write these, and a terminal would obey some of them.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\ud800-\udfff\ufffe\uffff]")
_POLICY = "default-src 'none'; style-src 'unsafe-inline'"


class Html(str):
    """Markup of ours, which `text` lets through."""


def printable(words: str) -> str:
    return _UNPRINTABLE.sub(lambda found: ascii(found[0])[1:-1], words)


def text(words: str) -> str:
    return words if isinstance(words, Html) else escape(printable(words))


def moment(time_ns: int) -> datetime:
    return datetime.fromtimestamp(time_ns / 1e9, UTC)


def document(title: str, body: Iterable[str], style: str = "") -> str:
    """`body` is markup. `style` adds to the stylesheet that every report has."""
    shared = Path(__file__).with_name("page.css").read_text()
    head = (
        '<!doctype html>\n<html lang="en"><meta charset="utf-8">',
        '<meta name="viewport" content="width=device-width, initial-scale=1">',
        f'<meta http-equiv="Content-Security-Policy" content="{_POLICY}">',
        f"<title>{text(title)}</title><style>\n{shared}{style}</style>",
    )
    return "\n".join((*head, *body, "</html>\n"))


def header(title: str, summary: str, facts: Mapping[str, str], verdict: str = "") -> Html:
    heading = f"{badge(verdict)} {text(title)}" if verdict else text(title)
    return Html(f"<header><h1>{heading}</h1><p>{text(summary)}</p><dl>{_terms(facts)}</dl></header>")


def badge(verdict: str) -> Html:
    """The stylesheet has colours for passed, failed, skipped and warning."""
    return Html(f'<span class="badge {text(verdict)}">{text(verdict)}</span>')


def section(heading: str, *parts: str) -> Html:
    """A panel. A part that is not `Html` is a paragraph."""
    inside = "\n".join(part if isinstance(part, Html) else f"<p>{text(part)}</p>" for part in parts if part)
    return Html(f"<section><h2>{text(heading)}</h2>\n{inside}</section>")


def headlines(figures: Mapping[str, str]) -> Html:
    """The few figures that a reader wants first, in large type."""
    return Html(f'<dl class="headlines">{_terms(figures)}</dl>')


def side_by_side(*parts: Html) -> Html:
    return Html(f'<div class="columns">{"".join(parts)}</div>')


def table(headings: Sequence[str], rows: Iterable[Sequence[str | float]], numbers_from: float = inf) -> Html:
    """A float is shown to one decimal place.

    A column stands to the right if it holds a number, as do all from the index `numbers_from`.
    """
    body = list(rows)
    numeric = [
        at >= numbers_from or any(not isinstance(row[at], str) for row in body) for at in range(len(headings))
    ]
    lines = (_row("th", headings, numeric), *(_row("td", row, numeric) for row in body))
    return Html('<div class="wide"><table>' + "\n".join(lines) + "</table></div>")


def _row(tag: str, cells: Sequence[str | float], numeric: Sequence[bool]) -> str:
    opening = f"<{tag}>", f'<{tag} class="number">'
    return "<tr>" + "".join(opening[right] + _cell(cell) for cell, right in zip(cells, numeric, strict=True))


def _cell(value: str | float) -> str:
    if isinstance(value, str):
        return text(value)
    return f"{value:,}" if isinstance(value, int) else f"{value:,.1f}"


def _terms(facts: Mapping[str, str]) -> str:
    return "".join(f"<div><dt>{text(name)}</dt><dd>{text(value)}</dd></div>" for name, value in facts.items())
