"""Where a certification stands, in plain data for the terminal, the reports and the control API."""

from enum import StrEnum

from msgspec import Struct


class Verdict(StrEnum):
    WAITING = "waiting"
    RUNNING = "running"
    PASSED = "passed"
    FAILED = "failed"
    SKIPPED = "skipped"


class StepProgress(Struct):
    actor: str  # client or exchange
    expected: str
    verdict: Verdict = Verdict.WAITING
    seen: str = ""


class CaseProgress(Struct):
    name: str
    title: str
    steps: list[StepProgress]
    verdict: Verdict = Verdict.WAITING
    cause: str = ""  # of a failure or a skip
    seconds: float = 0


class Progress(Struct):
    suite: str
    title: str
    login: str
    member: str | None
    port: str
    seed: int
    started_ns: int
    preamble: list[str]
    cases: list[CaseProgress]
    verdict: Verdict = Verdict.RUNNING
    next: str = ""  # what the client should do now

    def count(self, verdict: Verdict) -> int:
        return sum(case.verdict is verdict for case in self.cases)

    @property
    def tally(self) -> str:
        counts = ((self.count(each), each) for each in (Verdict.PASSED, Verdict.FAILED, Verdict.SKIPPED))
        return ", ".join(f"{count} {verdict}" for count, verdict in counts if count)
