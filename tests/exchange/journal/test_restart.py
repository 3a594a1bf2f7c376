"""Two exchanges get the same traffic. One keeps crashing; the clients of the other only reconnect."""

import random
import tempfile
from pathlib import Path

from hypothesis import given, settings
from hypothesis import strategies as st

from exchange.commands import AllowReEntry, Kill, SetHalt, SetReferencePrices
from exchange.terms import Interest
from tests.support import ouch_client
from tests.support.journals import state
from tests.support.rig import Rig

MARKET = {"logins.CLIENT1.self_trade": "decrement", "logins.CLNT01.self_trade": "cancel-oldest"}
IDENTIFIERS = ["CLTA", "CLTC", "OCHA"]


class Run:
    def __init__(self, folder, seed, crashes):
        self.rig, self.dice, self.crashes = Rig(folder, MARKET), random.Random(seed), crashes
        self.heard = []
        self.begin_day()

    def begin_day(self):
        self.fix = [self.rig.fix(login).logon() for login in ("CLIENT1", "CLIENT3")]
        self.ouch = self.rig.ouch().login(sequence=1)
        self.number = 0

    def step(self):
        self.rig.clock.ns += 1_000_000
        self.number += 1
        steps = [self.fix_request, self.ouch_request, self.staff, self.listen, self.restart, self.next_day]
        self.dice.choices(steps, [16, 12, 3, 6, 2, 0.4])[0]()

    def recent(self):
        return self.dice.randint(max(1, self.number - 8), self.number)

    def fix_request(self):
        pick, name, old = self.dice.choice, f"N{self.number}", f"N{self.recent()}"
        client, side = pick(self.fix), pick([1, 2])
        terms = side, pick([100, 200, 500]), pick(["9.99", "10", "10", "10.01", None])
        more = pick(["", "", "", "59=3", "59=4", "111=0", "18=6", "110=200"])
        kind = pick("DDDDDDGGGFH")
        if kind == "D":
            symbol = pick(["AAPL"] * 5 + ["NEW"])
            client.send("D", client.order_text(pick([name] * 9 + [old]), *terms, more, symbol))
        elif kind == "G":
            client.replace(old, name, *terms, more)
        elif kind == "F":
            client.cancel(old, name, side)
        else:
            client.send("H", f"11={old}|55=AAPL|54={side}")

    def ouch_request(self):
        pick, number, old = self.dice.choice, self.number, self.recent()
        size, price = pick([100, 200, 500]), pick([99_900, 100_000, 100_100])
        enter = ouch_client.enter(pick([number] * 9 + [old]), pick("BS"), size, price, display=pick("YYN"))
        switch = pick([b"D", b"E", b"E"]) + number.to_bytes(4) + b"OCHA" + ouch_client.appendage({})
        others = ouch_client.replace(old, number, size, price), ouch_client.cancel(old, pick([0, 100]))
        self.ouch.send_raw(pick([*[enter] * 7, *others, *others, switch]))

    def staff(self):
        pick = self.dice.choice
        commands = [
            Kill("SIM", (pick(IDENTIFIERS),), pick(list(Interest)), "staff"),
            *(AllowReEntry("SIM", (each,), "staff") for each in IDENTIFIERS),
            SetHalt("SIM", "NEW", pick([True, False])),
            SetReferencePrices("SIM", "AAPL", {"last_sale": self.number * 10_000}),
        ]
        self.rig.submit(pick(commands))

    def listen(self):
        for client in (*self.fix, self.ouch):
            self.heard += [message.raw for message in client.drain()]

    def restart(self):
        self.listen()
        snapshot = self.dice.random() < 0.5
        if self.crashes:
            before = state(self.rig)
            self.rig.restart(snapshot=snapshot)
            assert state(self.rig) == before
        else:
            for client in (*self.fix, self.ouch):
                client.wire.close()
        self.ask_for_everything_again()

    def ask_for_everything_again(self):
        for client in self.fix:
            client.connect().logon().send("2", "7=1|16=0")
        self.ouch.connect().login(sequence=1)
        self.listen()

    def next_day(self):
        self.rig.board.submit(self.rig.board.next_day)
        self.rig.settle()
        self.begin_day()


@settings(max_examples=25)
@given(seed=st.integers(0, 2**32))
def test_a_restart_keeps_the_state_and_changes_nothing_that_comes_after(seed):
    with tempfile.TemporaryDirectory() as folder:
        steady = Run(Path(folder, "steady"), seed, crashes=False)
        crashing = Run(Path(folder, "crashing"), seed, crashes=True)
        for run in (steady, crashing):
            for _ in range(120):
                run.step()
            run.restart()

        assert crashing.heard == steady.heard
        assert state(crashing.rig) == state(steady.rig)
