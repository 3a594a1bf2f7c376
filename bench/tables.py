"""Figures, as every benchmark prints them: Markdown that can be pasted into the manual."""

from collections.abc import Iterable, Sequence

import click


def show(title: str, headings: Sequence[str], rows: Iterable[Sequence[str]]) -> None:
    head, *body = (f"| {' | '.join(cells)} |" for cells in (headings, *rows))
    click.echo("\n".join(["", title, "", head, "|---" * len(headings) + "|", *body, ""]))
