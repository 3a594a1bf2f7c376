"""A firm's client at the far end of a network that delivers bytes late, in pieces, or never."""

from collections import Counter
from decimal import Decimal

from venuesim.clients import CORES, Exchange, Kind, Quote, Side, State, Status

SERIES = "AAPL350119C00100000"
QUOTING = ("sqf", "boe-bulk")


class Firm:
    def __init__(self, rig, random, port, login):
        account = Exchange(rig.config).account(port, login)
        self.rig, self.random, self.port, self.name = rig, random, port, f"{port}/{login}"
        self.venue = rig.config.ports[port].venue
        self.core = CORES[account.protocol](account, rig.now)
        self.symbol, self._middle, self._lot = (SERIES, 1, 1) if account.series else ("AAPL", 100, 100)
        self.heard = Counter()
        self._socket = None
        self._outbound, self._inbound = bytearray(), bytearray()

    @property
    def is_ready(self):
        return self.core.state is State.READY

    def connect(self):
        if self._socket is None:
            self._socket = self.rig.connect(self.port)
            self.core.connected()

    def cut(self):
        """All that is on its way is lost, in both directions."""
        if self._socket is not None:
            self._socket.close()
        self.lose_the_exchange(keeps=0)

    def lose_the_exchange(self, keeps):
        """It still gets that share of what the exchange had sent."""
        if self._socket is not None:
            self._inbound += self._socket.take()
            self._hear(int(keeps * len(self._inbound)))
        self.core.disconnected()
        self._socket, self._outbound, self._inbound = None, bytearray(), bytearray()

    def carry(self, share=1):
        """Move that share of the bytes on their way, in each direction. True if there were any."""
        if self._socket is None:
            return False
        self._outbound += self.core.outgoing()
        self._inbound += self._socket.take()
        was_busy, size = bool(self._outbound or self._inbound), int(share * len(self._outbound))
        self._socket.send(bytes(self._outbound[:size]))
        del self._outbound[:size]
        self._hear(int(share * len(self._inbound)))
        assert not self._socket.ended, f"the exchange hung up on {self.name}: {self.rig.notes()[-1]}"
        return was_busy

    def trade(self):
        random, core = self.random, self.core
        if not self.is_ready:
            return
        side, size, price = random.choice([Side.BUY, Side.SELL]), self._size(), self._price()
        settled = [each for each in core.tracker.orders if each.status is Status.OPEN and not each.replacing]
        roll = random.random()
        if core.account.protocol in QUOTING:
            core.quote(
                Quote(self.symbol, price - Decimal("0.01"), size, price + Decimal("0.01"), self._size())
            )
        elif roll < 0.1:
            core.enter(side, self.symbol, size, price, time_in_force="ioc")
        elif roll < 0.6 or not settled:
            core.enter(side, self.symbol, size, price)
        elif roll < 0.8:
            core.replace(random.choice(settled), size, price)
        else:
            core.cancel(random.choice(settled))

    def open_orders(self):
        orders = (each for each in self.core.tracker.orders if each.status is Status.OPEN)
        return sorted(
            (each.terms.side is Side.BUY, each.terms.price, each.open, each.filled) for each in orders
        )

    def _hear(self, size):
        reports = self.core.receive(bytes(self._inbound[:size])) if size else []
        del self._inbound[:size]
        assert self.core.state is not State.DISCONNECTED, f"{self.name} gave up: {self.core.why_closed}"
        for report in reports:
            assert report.kind is not Kind.DUPLICATE, f"{self.name} was told twice of {report}"
            self.heard[report.kind] += 1

    def _size(self):
        return self._lot * self.random.randint(1, 5)

    def _price(self):
        return self._middle + Decimal(self.random.randint(-3, 3)) / 100
