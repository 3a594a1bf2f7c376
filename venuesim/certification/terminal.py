"""Progress in a terminal or a CI log: what the client should do next, and each case's verdict."""

from rich.console import Console
from rich.text import Text

from gateways.certification import Progress, Verdict
from venuesim.pages.page import printable

_STYLES = {Verdict.PASSED: "bold green", Verdict.FAILED: "bold red", Verdict.SKIPPED: "yellow"}


class Terminal:
    """It only ever adds lines, so that a log reads as the terminal did."""

    def __init__(self) -> None:
        self._console = Console(markup=False, emoji=False, highlight=False, soft_wrap=True)
        self._told = 0
        self._prompt = ""

    def say(self, text: str) -> None:
        self._console.print(text)

    def show(self, progress: Progress) -> None:
        cases = progress.cases
        while self._told < len(cases) and (case := cases[self._told]).verdict in _STYLES:
            self._told += 1
            cause = f": {printable(case.cause)}" if case.cause else ""
            verdict = f"{case.verdict.upper():<8}", _STYLES[case.verdict]
            self._console.print(Text.assemble(verdict, f"{self._told}/{len(cases)} {case.name}{cause}"))
        if (
            progress.next
            and (prompt := f"{'next':<8}{cases[self._told].name}: {progress.next}") != self._prompt
        ):
            self._prompt = prompt
            self._console.print(prompt, style="dim")

    def conclude(self, progress: Progress) -> None:
        self.show(progress)
        verdict = f"{progress.suite} {progress.verdict.upper()}", _STYLES[progress.verdict]
        self._console.print(Text.assemble(verdict, f" for {progress.login}: {progress.tally}"))
