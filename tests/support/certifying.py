"""A certification in the test's own process: the rig's clock and sockets, the judge, and a follower."""

import subprocess
from dataclasses import replace
from xml.etree import ElementTree

from msgspec import structs

from tests.support.markets import PORTS
from tests.support.process import VENUESIM, free_port_base, wait_until
from venuesim.certification.judge import Judge
from venuesim.certification.loading import load_suite
from venuesim.certification.reference import Follower
from venuesim.certification.suite import make_plan
from venuesim.clients import CORES, Exchange, State

PATIENCE_S = 20
STEP_S = 0.5
LOGINS = {
    "sim-fix": "CLIENT1",
    "sim-ouch": "CLNT01",
    "pearl-fix": "ABCD01",
    "ise-fix": "ABCD01",
    "ise-otto": "ABCD01",
    "ise-sqf": "123A01",
    "edgx-fix": "ABCD01",
    "edgx-boe": "123A01",
}


def plan_on(rig, suite, cases=(), login=None, repeat=1):
    """Also holds the rig's sessions to the venue's real settings, as a server started from the plan does."""
    plan = make_plan(load_suite(str(suite)), rig.config, login or LOGINS[suite], cases, repeat)
    for port in plan.ports:
        rig.board.sessions[plan.seat(port).session].login = plan.login
    return plan


def without_the_thousands(plan):
    """The same cases with fewer trades, for a test that is about something else."""

    def fewer(step):
        return structs.replace(step, pieces=20) if getattr(step, "pieces", 0) > 20 else step

    cases = (structs.replace(case, steps=tuple(map(fewer, case.steps))) for case in plan.cases)
    return structs.replace(plan, cases=tuple(cases))


class Sitting:
    """`flaw` is a class whose methods take the place of the core's own."""

    def __init__(self, rig, plan, flaw=None, follower=Follower, timeout_s=3600):
        self.rig, self.cores, self._wires = rig, {}, {}
        for port in plan.ports:
            account = replace(Exchange(plan.config).account(port, plan.login.name), heartbeat_s=2)
            core = CORES[account.protocol]
            self.cores[port] = (type("Flawed", (flaw, core), {}) if flaw else core)(account, rig.now)
        self.judge = Judge(rig.board, plan, timeout_s, PATIENCE_S)
        # It outwaits the judge, so that a case fails for the client's fault and not for its impatience.
        self.follower = follower(plan, self.cores, PATIENCE_S + 5)

    def play(self):
        """Returns the progress. Time passes only while nothing else can happen."""
        while not self.judge.is_done:
            if not self._exchange_messages():
                self.rig.board.submit(self.judge.stir)
                self.rig.wait(STEP_S, STEP_S)
                for core in self.cores.values():
                    core.tick()
        return self.judge.progress

    def _exchange_messages(self):
        is_busy = False
        for port in sorted(self.follower.wanted):
            if self.cores[port].state is State.DISCONNECTED and self._wires.get(port) is None:
                self._wires[port] = self.rig.connect(port)
                self.follower.connected(port)
                self.cores[port].connected()
        self.follower.advance()
        for port, wire in list(self._wires.items()):
            core = self.cores[port]
            if data := core.outgoing():
                wire.send(data)
            while wire.has_data():
                is_busy = True
                self.follower.hear(port, core.receive(wire.recv()))
            if wire.ended or core.state is State.DISCONNECTED:
                wire.send(core.outgoing())
                core.disconnected()
                wire.close()
                del self._wires[port]
            is_busy |= bool(data)
        # A client that is refused tries again for ever.
        return is_busy and not self.rig.board.failed_logons


def verdicts(progress, kind="failed"):
    """The cause of each case that has this verdict."""
    return {case.name: case.cause for case in progress.cases if case.verdict == kind}


class Certify:
    """`venuesim certify` as a process, on free ports."""

    def __init__(self, folder, suite, login, *flags):
        self.report, self._log = folder / "report", folder / "certify.log"
        self._command = [*VENUESIM, "certify", suite, "--login", login, "--report", self.report, *flags]
        self._start()

    def _start(self):
        self.base = free_port_base()
        with self._log.open("wb") as log:
            command = [str(each) for each in (*self._command, "--port-base", self.base)]
            self.process = subprocess.Popen(command, stdout=log, stderr=log)
        wait_until(lambda: self.process.poll() is not None or "The console is at" in self.output, "it is up")
        if "is in use" in self.output:
            self._start()

    def __enter__(self):
        return self

    def __exit__(self, *_):
        self.process.kill()
        self.process.wait()

    @property
    def output(self):
        return self._log.read_text()

    def port(self, name):
        return self.base + PORTS[name]

    def finish(self):
        """The exit status, and from junit.xml each case's name with its failure or skip, if it has one."""
        status = self.process.wait(120)
        cases = ElementTree.parse(self.report / "junit.xml").iter("testcase")
        return status, {
            case.get("name"): [(each.tag, each.get("message")) for each in case] for case in cases
        }
