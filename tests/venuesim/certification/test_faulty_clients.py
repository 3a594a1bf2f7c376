"""A client with one fault fails the cases that the fault concerns, by name, and no others."""

from dataclasses import replace

import pytest
from msgspec import structs

from tests.support.certifying import LOGINS, Sitting, plan_on, verdicts, without_the_thousands
from venuesim.certification import steps
from venuesim.certification.reference import Follower
from venuesim.clients import State

RECONNECTING = {"missed-fills", "gap-during-recovery", "gap-of-thousands"}


def failures(rig, suite, flaw=None, follower=Follower, cases=()):
    plan = without_the_thousands(plan_on(rig, suite, cases))
    return verdicts(Sitting(rig, plan, flaw, follower).play())


def check(failed, case, words):
    assert list(failed) == [case], failed
    assert words in failed[case]


class IgnoresResendRequests:
    def answer_resend_request(self, first, last):
        pass


class ResendsWithoutPossDup:
    def mark_resend(self, fields):
        return fields | {52: self._now()}


class ResetsInsteadOfResending:
    def answer_resend_request(self, first, last):
        self._transmit("4", self._header() | {34: first, 52: self._now(), 36: last + 1})


class CountsEveryFill:
    def is_duplicate_fill(self, report):
        return False

    def is_duplicate(self, *number):
        return False


class NeverHeartbeats:
    def send_heartbeat(self):
        pass


class AnswersTestsWrongly:
    def answer_test_request(self, test_id):
        self.send("0", {112: "PONG"})


class SkipsOneOnReplay:
    def replay_from(self):
        asked = super().replay_from()
        return asked and (asked + 1 if isinstance(asked, int) else asked | {1: asked[1] + 1})

    def ask_for_resend(self, first):
        super().ask_for_resend(first + 1)


class AsksForNoReplay:
    def replay_from(self):
        return 0


class ResetsAtEachLogon:
    def connected(self):
        self.resets = True
        super().connected()


class ReusesAnId(Follower):
    def enter(self, step):
        if (self.case.name, step.order) == ("enter-and-cancel", "B"):
            self.core.next_id = lambda: vars(self.core).pop("next_id") and self.orders["A"].id
        return super().enter(step)


class TradesWhileKilled(Follower):
    def await_cue(self, name, cue):
        yield from (
            self._until(lambda: self.core.blocked) if cue == "re-entry" else super().await_cue(name, cue)
        )


class EntersALostOrderAgain(Follower):
    def enter(self, step):
        yield from super().enter(step)
        if step.again:
            self.core.buy(self.case.symbol, step.quantity, self._price(step.price))


class ReplacesTheWrongOrder(Follower):
    def replace(self, step):
        return super().replace(structs.replace(step, order="B") if "B" in self.orders else step)


class ForgetsFillsInAReplace(Follower):
    def replace(self, step):
        return super().replace(structs.replace(step, quantity=step.quantity or step.open))


@pytest.mark.parametrize("suite", ["sim-fix", "edgx-fix"])
@pytest.mark.parametrize(
    ("flaw", "case", "words"),
    [
        (IgnoresResendRequests, "inbound-gap", "ignored the ResendRequest"),
        (ResendsWithoutPossDup, "inbound-gap", "without PossDupFlag"),
        (ResetsInsteadOfResending, "inbound-gap", "SequenceReset that is no gap fill"),
        (AnswersTestsWrongly, "test-request", "no Heartbeat with the TestReqID"),
    ],
)
def test_a_fault_in_the_fix_session_layer(rig, suite, flaw, case, words):
    check(failures(rig, suite, flaw), case, words)


@pytest.mark.parametrize("suite", LOGINS)
def test_counting_a_duplicate_fill_twice(rig, suite):
    check(failures(rig, suite, CountsEveryFill), "duplicate", "counted a duplicate fill twice")


@pytest.mark.parametrize("suite", ["sim-fix", "sim-ouch", "edgx-boe"])
def test_never_heartbeating(rig, suite):
    check(failures(rig, suite, NeverHeartbeats), "heartbeats", "sent no heartbeat")


@pytest.mark.parametrize("suite", [each for each in LOGINS if each != "ise-sqf"])
def test_reusing_an_order_id(rig, suite):
    check(failures(rig, suite, follower=ReusesAnId), "enter-and-cancel", "reused an order id")


@pytest.mark.parametrize("suite", ["ise-fix", "ise-otto", "ise-sqf"])
def test_trading_while_killed(rig, suite):
    check(failures(rig, suite, follower=TradesWhileKilled), "kill-switch", "trade while killed")


@pytest.mark.parametrize(
    ("suite", "flaw", "case"),
    [
        ("sim-fix", SkipsOneOnReplay, "outbound-gap"),
        ("sim-ouch", SkipsOneOnReplay, "missed-fills"),
        ("ise-sqf", AsksForNoReplay, "missed-fills"),
        ("edgx-boe", SkipsOneOnReplay, "missed-fills"),
    ],
)
def test_asking_for_the_wrong_replay_number(rig, suite, flaw, case):
    check(failures(rig, suite, flaw, cases=["logon", "replace", case]), case, "wrong replay number")


def test_resetting_the_numbers_instead_of_recovering(rig):
    failed = failures(rig, "sim-fix", ResetsAtEachLogon)

    assert set(failed) == RECONNECTING | {"replace-after-reconnect"}
    assert all("ResetSeqNumFlag" in cause for cause in failed.values())


@pytest.mark.parametrize(
    ("follower", "case", "words"),
    [
        (EntersALostOrderAgain, "inbound-gap", "entered A twice"),
        (ReplacesTheWrongOrder, "replace-after-reconnect", "for B, and was to replace A"),
        (ForgetsFillsInAReplace, "replace-after-reconnect", "has missed"),
    ],
)
@pytest.mark.parametrize("suite", ["sim-fix", "sim-ouch"])
def test_acting_on_the_wrong_state(rig, suite, follower, case, words):
    check(failures(rig, suite, follower=follower), case, words)


@pytest.mark.parametrize(
    ("suite", "case", "kept_out", "words"),
    [
        ("pearl-fix", "reserve", {"max_floor": None}, "without a Max Floor of 200"),
        ("pearl-fix", "collar", {"collar": None}, "without its own collar"),
        ("edgx-boe", "price-adjust", {"to_working_price": False}, "where the exchange had put it"),
        ("edgx-fix", "price-adjust", {"book_only": False}, "not Book Only"),
    ],
)
def test_leaving_out_what_a_venues_rule_asks_for(rig, suite, case, kept_out, words):
    class Forgetful(Follower):
        def follow(self, step):
            return super().follow(structs.replace(step, **kept_out) if hasattr(step, *kept_out) else step)

    check(failures(rig, suite, follower=Forgetful, cases=[case]), case, words)


@pytest.mark.parametrize("half", [0, 1])
@pytest.mark.parametrize("suite", LOGINS)
def test_every_case_can_fail_and_the_next_still_passes(rig, suite, half):
    names = [case.name for case in plan_on(rig, suite).cases if case.name != "logon"][half::2]

    class BotchesTheLastStep(Follower):
        def follow(self, step):
            if self.case.name not in names or step is not self.case.steps[-1]:
                yield from super().follow(step)
            elif isinstance(step, steps.Enter):
                yield from self.await_cue(step.of, step.after)
                yield from self._until(lambda: self.core.state is State.READY)
                yield from self.enter(structs.replace(step, quantity=self._quantity(step) + 1))

    assert list(failures(rig, suite, follower=BotchesTheLastStep)) == names


@pytest.mark.parametrize("suite", LOGINS)
def test_the_logon_case_fails_for_a_client_that_is_refused(rig, suite):
    sitting = Sitting(rig, plan_on(rig, suite), timeout_s=2)
    for core in sitting.cores.values():
        core.account = replace(core.account, password="wrong", comp_id="WRONG")

    failed = verdicts(sitting.play())

    assert "never logged on within 2 s" in failed["logon"]
    assert ("TargetCompID" if "fix" in suite else "wrong password") in failed["logon"]
    assert failed["logout"].startswith("not run")
