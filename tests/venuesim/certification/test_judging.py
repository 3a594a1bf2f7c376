"""What a verdict rests on, and what it must not."""

import pytest

from tests.support import ROOT
from tests.support.certifying import PATIENCE_S, Sitting, plan_on, verdicts, without_the_thousands
from venuesim.certification import steps
from venuesim.certification.reference import Follower
from venuesim.configuration import ConfigError

HEAD = 'title = "Ours"\nport = "sim-fix"\nsymbol = "IBM"\nprice = "50"\n'


@pytest.fixture
def own_plan(rig, tmp_path):
    def plan(cases):
        (tmp_path / "ours.toml").write_text(HEAD + cases)
        return plan_on(rig, tmp_path / "ours.toml", login="CLIENT1")

    return plan


class Chatty(Follower):
    """Before each step it trades another symbol, and this one at a price of its own, ahead of the case's."""

    def follow(self, step):
        if isinstance(step, steps.Enter | steps.Cancel | steps.Replace) and self.core.state == "ready":
            other = self.core.buy("MSFT", 7, "1.00")
            better = self.core.buy(self.case.symbol, 7, "100.00")
            yield from self._until(lambda: "pending" not in (other.status, better.status))
        yield from super().follow(step)


@pytest.mark.parametrize("suite", ["sim-fix", "sim-ouch"])
def test_unrelated_traffic_fails_nothing(rig, suite):
    neighbour = rig.ouch("CLNT02").login()
    neighbour.rest(1, "B", 100_000, 1_000_000)
    cases = [case.name for case in plan_on(rig, suite).cases if case.name != "inbound-gap"]

    progress = Sitting(rig, without_the_thousands(plan_on(rig, suite, cases)), follower=Chatty).play()

    assert (progress.verdict, verdicts(progress), verdicts(progress, "skipped")) == ("passed", {}, {})
    assert neighbour.drain() == []


def test_a_client_that_is_never_idle_proves_nothing_of_its_heartbeats(rig):
    class Busy:
        def tick(self):
            if self.state == "ready":
                self.buy("MSFT", 1, "1.00")

    progress = Sitting(rig, plan_on(rig, "sim-ouch", ["heartbeats", "replace"]), Busy).play()

    assert verdicts(progress, "skipped") == {
        "heartbeats": "the client was never idle, so no heartbeat was due"
    }
    assert progress.verdict == "passed"


def test_a_run_in_which_nothing_passes_is_no_pass(rig, own_plan):
    class Idle(Follower):
        def follow(self, step):
            return iter(())

    plan = own_plan('[cases.a]\ntitle = "A"\noptional = true\nsteps = [{ client = "logout" }]')
    progress = Sitting(rig, plan, follower=Idle).play()

    assert (progress.verdict, list(verdicts(progress, "skipped"))) == ("failed", ["a"])


@pytest.mark.parametrize("is_taken", [True, False])
def test_an_optional_step_can_be_taken_or_passed_over(rig, own_plan, is_taken):
    class Choosy(Follower):
        def follow(self, step):
            return super().follow(step) if is_taken or not step.optional else iter(())

    plan = own_plan("""[cases.a]
        title = "A"
        steps = [
            { client = "order", quantity = 100, price = "49" },
            { client = "replace", quantity = 200, optional = true },
            { client = "cancel" },
        ]""")
    (case,) = Sitting(rig, plan, follower=Choosy).play().cases

    assert [step.verdict for step in case.steps] == ["passed", "passed" if is_taken else "skipped", "passed"]
    assert case.verdict == "passed"
    assert case.seconds < PATIENCE_S


def test_a_suite_can_raise_storms(rig, own_plan):
    plan = own_plan("""[cases.a]
        title = "A"
        steps = [
        { client = "order", quantity = 300, price = "49" },
        { fault = "fill-storm", per_s = 1000, count = 300, quantity = 5 },
        { client = "order", order = "B", after = "end", side = "sell", quantity = "filled", price = "51" },
        ]
        [cases.b]
        title = "B"
        steps = [
        { client = "order", quantity = 300, price = "48" },
        { fault = "cancel-storm", per_s = 1000, count = 2 },
        { client = "order", order = "B", after = "end", quantity = "unfilled", price = "47" },
        ]""")
    progress = Sitting(rig, plan).play()

    assert (progress.verdict, verdicts(progress)) == ("passed", {})


def test_a_fault_that_could_never_strike_is_refused(own_plan):
    burst = '{ fault = "market-data-burst", per_s = 1, count = 1 }'
    with pytest.raises(ConfigError, match="step 2: market-data-burst is not offered"):
        own_plan(
            f'[cases.a]\ntitle = "A"\nsteps = [{{ client = "logon" }}, {burst}, {{ client = "logout" }}]'
        )


def test_cases_can_be_chosen_and_repeated_and_each_round_draws_afresh(rig):
    progress = Sitting(rig, plan_on(rig, "ise-otto", ["logout", "logon", "partial-fills"], repeat=2)).play()

    names = ["logon", "partial-fills", "logout"]
    assert list(verdicts(progress, "passed")) == names + [f"{name} #2" for name in names]
    assert progress.cases[1].steps[1].seen != progress.cases[4].steps[1].seen


@pytest.mark.parametrize("suite", ["pearl-fix", "ise-sqf", "edgx-boe"])
def test_a_suite_leaves_nothing_in_the_way_of_its_next_round(rig, suite):
    progress = Sitting(rig, without_the_thousands(plan_on(rig, suite, repeat=2))).play()

    assert {case.verdict for case in progress.cases} == {"passed"}, verdicts(progress)


def test_the_manuals_own_suite_passes(rig, tmp_path):
    manual = (ROOT / "docs/certification.md").read_text()
    (tmp_path / "ours.toml").write_text(manual.split("```toml\n")[1].split("```")[0])

    progress = Sitting(
        rig, without_the_thousands(plan_on(rig, tmp_path / "ours.toml", login="CLIENT1"))
    ).play()

    assert (progress.verdict, progress.cases[-2].name) == ("passed", "slow-fill")


def test_the_seed_decides_the_fills(make_rig):
    def drawn(seed):
        rig = make_rig({"server.seed": seed})
        return Sitting(rig, plan_on(rig, "sim-ouch", ["partial-fills"])).play().cases[0].steps[1].seen

    assert drawn(1) == drawn(1) != drawn(2)


def test_a_broker_skips_the_bulk_quotes_and_still_passes(rig):
    progress = Sitting(rig, plan_on(rig, "edgx-boe", ["logon", "bulk-quotes"], "ABCD01")).play()

    assert progress.verdict == "passed"
    assert "only a market maker may quote" in verdicts(progress, "skipped")["bulk-quotes"]


def test_a_client_that_has_gone_ends_the_run(rig):
    class Leaves(Follower):
        def follow(self, step):
            self.wanted.clear()
            self.core.disconnected()
            while True:
                yield

    progress = Sitting(rig, plan_on(rig, "sim-ouch"), follower=Leaves).play()

    assert verdicts(progress)["logout"] == "not run: the client has been gone for 40 s"


def test_a_reset_of_the_exchange_ends_the_run(rig):
    sitting = Sitting(rig, plan_on(rig, "sim-fix"))
    rig.board.submit(rig.board.reset)

    assert "reset the exchange" in verdicts(sitting.play())["logout"]


def test_the_venues_real_settings_replace_the_logins_own(make_rig):
    rig = make_rig({"logins.ABCD01.silence_s": 600})
    cboe, otto = (plan_on(rig, suite).login for suite in ("edgx-fix", "ise-otto"))

    assert (cboe.cancel_on_disconnect, cboe.messages_per_s, cboe.sending_time_tolerance_s) == (True, 5000, 1)
    assert (cboe.silence_s, otto.silence_s, otto.cancel_on_disconnect) == (None, 15, False)


def test_the_judged_login_loses_its_configured_faults_and_others_keep_theirs(make_rig):
    rig = make_rig({f"logins.{name}.faults": [{"fault": "reject"}] for name in ("CLIENT1", "CLIENT2")})

    assert list(plan_on(rig, "sim-fix").config.cues) == ["sim-fix/CLIENT2"]


def test_a_certified_day_replays_exactly_and_leaves_no_fault_behind(rig):
    Sitting(rig, without_the_thousands(plan_on(rig, "pearl-fix"))).play()
    rig.wait(0.1)
    session = rig.board.sessions["pearl-fix/ABCD01"]
    assert (session.faults, rig.board.sequencer.taps) == (None, [])

    rig.restart()

    again = rig.board.sessions[session.name]
    assert (again.blotter.live, again.next_number) == (session.blotter.live, session.next_number)
    assert again.blotter.live


def test_progress_says_what_the_client_should_do_next(rig):
    sitting = Sitting(rig, plan_on(rig, "sim-fix", ["logon", "replace"]))
    client = rig.fix().logon()
    rig.settle()
    assert sitting.judge.progress.next == "Buy 100 AAPL at 99.96 (A)."

    client.buy("A", 100, "99.96")
    rig.settle()
    assert sitting.judge.progress.next == "Replace A at 99.95, to a total quantity of 300."
