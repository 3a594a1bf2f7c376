"""The judge plays a plan's cases in turn. It acts through the one queue, and reads the time from the turn."""

from collections import Counter, deque
from collections.abc import Callable, Iterable
from functools import partial
from random import Random
from typing import Any

from exchange.refusal import Refusal
from gateways.certification import CaseProgress, Progress, StepProgress, Verdict
from gateways.switchboard import Switchboard
from gateways.transcripts.transcript import Line
from venuesim.certification import deeds, order_checks, script, session_checks, steps
from venuesim.certification.scene import Failure, Inconclusive, Missing, Scene, Waiting
from venuesim.certification.steps import ClientStep, Step
from venuesim.certification.suite import Case, Plan
from venuesim.certification.witness import Witness

EVIDENCE_LINES = 40  # at each end of a case

_CHECKS: dict[type, Callable[[Scene, Any], Waiting[str]]] = {
    steps.LogOn: session_checks.log_on,
    steps.LogOut: session_checks.log_out,
    steps.Heartbeat: session_checks.heartbeat,
    steps.AnswerTest: session_checks.answer_test,
    steps.AskResend: session_checks.ask_resend,
    steps.Resend: session_checks.resend,
    steps.Enter: order_checks.enter,
    steps.Replace: order_checks.replace,
    steps.Cancel: order_checks.cancel,
    steps.SendKill: order_checks.send_kill,
    steps.StayOut: order_checks.stay_out,
}
_DEEDS: dict[type, Callable[[Scene, Any], str]] = {
    steps.Fill: deeds.fill,
    steps.CancelUnasked: deeds.cancel,
    steps.MoveMarket: deeds.move_market,
    steps.StaffKill: deeds.kill,
    steps.ReEntry: deeds.allow_re_entry,
}


class Evidence:
    """The first and the last of a case's messages."""

    def __init__(self) -> None:
        self.first: list[Line] = []
        self.last: deque[Line] = deque(maxlen=EVIDENCE_LINES)
        self.left_out = 0

    def add(self, lines: Iterable[Line]) -> None:
        for line in lines:
            self.left_out += len(self.last) == EVIDENCE_LINES
            (self.first if len(self.first) < EVIDENCE_LINES else self.last).append(line)


class Judge:
    """Whoever runs the loop puts `stir` in the queue several times a second, until there is a verdict."""

    def __init__(self, board: Switchboard, plan: Plan, timeout_s: float, patience_s: float) -> None:
        self._board, self._plan, self._day = board, plan, board.day
        self._timeout_s, self._patience_s = timeout_s, patience_s
        self._started_s = self._connected_s = board.now_s
        self._is_stirred = False
        limits_s = (getattr(step, "within_s", None) or 0 for case in plan.cases for step in case.steps)
        self._gone_s = 2 * max(patience_s, *limits_s)
        symbols = {case.symbol for case in plan.cases}
        self._witnesses = {
            port: Witness(board.sessions[plan.seat(port).session], symbols, self.stir) for port in plan.ports
        }
        self.progress = _fresh_progress(plan, board.sequencer.time_ns)
        self.evidence = [Evidence() for _ in plan.cases]
        self._at = 0
        self._play = self._play_cases()

    @property
    def is_done(self) -> bool:
        return self.progress.verdict is not Verdict.RUNNING

    def _advance(self) -> None:
        self._is_stirred = False
        if self.is_done:
            return
        if self._board.day is not self._day:
            self.abandon("staff ended the day, or reset the exchange")
            return
        port = self._plan.cases[self._at].port
        for name, witness in self._witnesses.items():
            lines = witness.read_wire()
            self.evidence[self._at].add(lines if name == port else ())
        if next(self._play, True):
            self._conclude()
        elif cause := self._why_hopeless():
            self.abandon(cause)

    def abandon(self, cause: str) -> None:
        """Fail the case in hand, and all that are to come."""
        if self.is_done:
            return
        for case, result in zip(self._plan.cases, self.progress.cases, strict=True):
            if result.verdict is Verdict.RUNNING:
                _end(result, Verdict.FAILED, cause)
            elif result.verdict is Verdict.WAITING:
                excuse = self._plan.excuse(case)
                _end(
                    result,
                    Verdict.SKIPPED if excuse or case.optional else Verdict.FAILED,
                    excuse or f"not run: {cause}",
                )
        self._conclude()

    def stir(self) -> None:
        """Act as soon as the turn is written, which is before the client can answer it."""
        if not self._is_stirred:
            self._is_stirred = True
            self._board.once_written(partial(self._board.submit, self._advance))

    def _why_hopeless(self) -> str | None:
        now_s, main = self._board.now_s, self._witnesses[self._plan.suite.port]
        if any(each.is_connected for each in self._witnesses.values()) or not self._has_begun:
            self._connected_s = now_s
        if now_s - self._connected_s > self._gone_s:
            return f"the client has been gone for {self._gone_s:g} s"
        if now_s - self._started_s <= self._timeout_s:
            return None
        if self._has_begun:
            return f"the run reached its time limit of {self._timeout_s:g} s"
        if self._board.failed_logons:
            _, where, _, why = self._board.failed_logons[-1]
            return f"the client never logged on within {self._timeout_s:g} s; {where} refused a logon: {why}"
        return f"the client never connected as {main.session.name} within {self._timeout_s:g} s"

    @property
    def _has_begun(self) -> bool:
        return any(each.has_logged_on for each in self._witnesses.values())

    def _conclude(self) -> None:
        progress = self.progress
        has_passed = progress.count(Verdict.PASSED) and not progress.count(Verdict.FAILED)
        progress.verdict, progress.next = Verdict.PASSED if has_passed else Verdict.FAILED, ""
        for witness in self._witnesses.values():
            witness.leave()

    def _play_cases(self) -> Waiting[None]:
        cases = self._plan.cases
        unfinished: set[tuple[str, int]] = set()
        for at, (case, result) in enumerate(zip(cases, self.progress.cases, strict=True)):
            self._at = at
            if excuse := self._plan.excuse(case):
                _end(result, Verdict.SKIPPED, excuse)
                continue
            later = {(each.symbol, each.prices[0]) for each in set(cases[at + 1 :]) if each.prices}
            dice = Random(f"{self.progress.seed} {result.name}")
            scene = Scene(case, self._plan.seat(case.port), self._witnesses[case.port], dice, later)
            scene.unfinished = unfinished
            result.verdict, began_s = Verdict.RUNNING, self._board.now_s
            try:
                yield from self._play_steps(scene, result)
            except (Failure, Inconclusive, Refusal) as why:
                is_declined = case.optional and scene.is_first_step and isinstance(why, Missing)
                is_skipped = is_declined or isinstance(why, Inconclusive)
                _end(result, Verdict.SKIPPED if is_skipped else Verdict.FAILED, str(why))
            else:
                result.verdict = Verdict.PASSED
            result.seconds = self._board.now_s - began_s
            deeds.tidy(scene, result.verdict is not Verdict.PASSED)
            has_failed = result.verdict is Verdict.FAILED
            unfinished = {(case.symbol, price) for price in case.prices if has_failed}

    def _play_steps(self, scene: Scene, result: CaseProgress) -> Waiting[None]:
        for step, shown in zip(scene.case.steps, result.steps, strict=True):
            shown.verdict = Verdict.RUNNING
            try:
                shown.seen, shown.verdict = (yield from self._play_step(scene, step, shown)), Verdict.PASSED
            except Missing as missing:
                if not (isinstance(step, ClientStep) and step.optional):
                    raise
                shown.seen, shown.verdict = str(missing), Verdict.SKIPPED
            scene.is_first_step = False

    def _play_step(self, scene: Scene, step: Step, shown: StepProgress) -> Waiting[str]:
        if not isinstance(step, ClientStep):
            # Nothing that the client has said so far can be an answer to this.
            scene.witness.lines.clear()
            return _DEEDS.get(type(step), deeds.fault)(scene, step)
        self.progress.next = shown.expected
        # Until the client first logs on, only the run's own limit applies.
        while not self._has_begun:
            yield
        scene.begin_step(step.within_s or self._patience_s, step.optional)
        if scene.is_first_step and scene.unfinished:
            # It may be waiting for a cue of the case that has failed.
            scene.allow(self._patience_s)
        return (yield from _CHECKS[type(step)](scene, step))


def _end(result: CaseProgress, verdict: Verdict, cause: str) -> None:
    result.verdict, result.cause = verdict, cause
    for step in result.steps:
        if step.verdict is Verdict.RUNNING:
            step.verdict, step.seen = verdict, cause


def _fresh_progress(plan: Plan, now_ns: int) -> Progress:
    rounds: Counter[Case] = Counter()
    cases = []
    for case in plan.cases:
        rounds[case] += 1
        shown = [StepProgress(script.actor(step), script.words(plan, case, step)) for step in case.steps]
        cases.append(CaseProgress(case.name + f" #{rounds[case]}" * (rounds[case] > 1), case.title, shown))
    suite, login = plan.suite, plan.login
    where = login.name, login.member, suite.port
    return Progress(
        suite.name, suite.title, *where, plan.config.market.seed, now_ns, script.preamble(plan), cases
    )
