"""What befalls the exchange and its firms, and what must be true afterwards."""

import os
from collections import Counter
from decimal import Decimal
from random import Random

import msgspec

from exchange import snapshot
from exchange.journal.recovery import resume
from tests.simulation.firms import QUOTING, Firm
from tests.support.rig import Rig
from venuesim.clients import Status

SEATS = {
    "sim-fix": ("CLIENT1", "CLIENT3"),
    "sim-ouch50": ("CLNT01",),
    "sim-ouch42": ("CLNT02",),
    "pearl-fix": ("ABCD01",),
    "pearl-ouch50": ("WXYZ01",),
    "ise-fix": ("ABCD01",),
    "ise-otto": ("WXYZ01",),
    "ise-sqf": ("123A01",),
    "edgx-fix": ("ABCD01",),
    "edgx-boe": ("WXYZ01",),
    "edgx-boe-bulk": ("123A01",),
}
# Time passes, and a firm that the dice leave alone must not be dropped for its silence.
PATIENT = {f"logins.{login}.silence_s": 86_400 for logins in SEATS.values() for login in logins}
PATIENT |= {"logins.WXYZ01.cancel_on_disconnect": True}


class PowerCut(Exception):
    pass


class Day:
    def __init__(self, folder, seed):
        self.seed, self.random, self.rig = seed, Random(seed), Rig(folder, PATIENT)
        self.firms = [
            Firm(self.rig, self.random, port, login) for port, logins in SEATS.items() for login in logins
        ]
        self.befell = Counter()

    def run(self, steps):
        fates = {self.trade: 450, self.carry: 400, self.turn: 100, self.reconnect: 40, self.cut: 8}
        fates |= {self.recover: 3, self.snapshot: 2, self.crash: 1, self.tear: 3}
        try:
            self.recover()
            for fate in self.random.choices(list(fates), list(fates.values()), k=steps):
                self.rig.clock.ns += self.random.randrange(10**6)
                self.befell[fate.__name__] += 1
                fate()
            self.recover()
        except Exception as error:
            error.add_note(
                f'Seed {self.seed}. To see it again: make simulate ARGS="--seed {self.seed} --steps {steps}"'
            )
            raise
        return self

    def trade(self):
        self.random.choice(self.firms).trade()

    def carry(self):
        self.random.choice(self.firms).carry(self.random.choice([1, 1, self.random.random()]))

    def turn(self):
        self.rig.turn()

    def cut(self):
        self.random.choice(self.firms).cut()

    def reconnect(self):
        self.random.choice(self.firms).connect()

    def snapshot(self):
        self.rig.settle()
        self.rig.board.day.write_snapshot(self.rig.clock.ns)

    def crash(self):
        """Between turns, and perhaps while a snapshot is being written."""
        day = self.rig.board.day
        for _ in range(self.random.randrange(3)):
            day.advance_snapshot(self.rig.clock.ns)
        self._restart(self._image(day))

    def tear(self):
        """In the middle of a write, or just after it and before anyone is told."""
        day, before = self.rig.board.day, self._image(self.rig.board.day)
        journal, append, is_whole = day.journal, day.journal.append, self.random.random() < 0.3

        def fail(entries, time_ns):
            append(entries, time_ns)
            if not is_whole:
                os.truncate(journal.path, self.random.randrange(journal.last_record_at, journal.size))
                # A file can grow before its data arrives.
                os.truncate(journal.path, self.random.choice([journal.path.stat().st_size, journal.size + 9]))
            raise PowerCut

        journal.append = fail
        for firm in self.firms:
            firm.trade()
            firm.carry()
        try:
            self.rig.turn()
        except PowerCut:
            self._restart(self._image(day), *([] if is_whole else [before]))
        else:
            del journal.append

    def recover(self):
        """Everyone comes back and hears all that they missed. They must then agree with the exchange."""
        for firm in self.firms:
            firm.connect()
        self.rig.settle()
        while sum(firm.carry() for firm in self.firms):
            self.rig.settle()
        shares = Counter()
        for firm in self.firms:
            self._check(firm)
            shares[firm.venue] += firm.core.tracker.positions[firm.symbol]
        assert not any(shares.values()), f"the firms have bought more than they sold, by {dict(shares)}"

    def _check(self, firm):
        assert firm.is_ready, f"{firm.name} is {firm.core.state}: {firm.core.why_closed}"
        floor, protocol = self.rig.board.floor, firm.core.account.protocol
        book = floor.venues[firm.venue].books[firm.symbol]
        bid, offer = book.best(True), book.best(False)
        assert bid is None or offer is None or bid < offer, f"{firm.venue} is crossed: {bid} for {offer}"
        if protocol in QUOTING:
            return
        own = (each for each in book if each.session == firm.name)
        held = sorted(
            (each.side == "buy", Decimal(each.price) / 10**6, each.leaves, each.filled) for each in own
        )
        assert firm.open_orders() == held, f"{firm.name} has {firm.open_orders()} open, and the book {held}"
        # FIX alone sends a lost request again.
        unanswered = [each.id for each in firm.core.tracker.orders if each.status is Status.PENDING]
        assert not (unanswered and protocol.startswith("fix")), f"{firm.name} has no answer to {unanswered}"

    def _restart(self, *either):
        """The journal must give one of these states. A torn write may have lost only zeros."""
        for firm in self.firms:
            firm.lose_the_exchange(keeps=self.random.choice([1, self.random.random()]))
        day = self.rig.board.day
        assert self._image(resume(day.folder, day.number)) in either, "the journal gives another state"
        self.rig.start()

    @staticmethod
    def _image(day):
        return msgspec.msgpack.encode(snapshot.capture(day.engine.floor), order="deterministic")
