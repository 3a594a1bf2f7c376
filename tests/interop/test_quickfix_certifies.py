"""A QuickFIX initiator passes sim-fix. Its engine does all of the recovery, and this is only its trader.

The trader is written from the printed script, and shares nothing with the suite or the reference client.
"""

from collections import defaultdict
from itertools import count

from tests.support.certifying import Certify
from tests.support.quickfix import timestamp

BUY, SELL = 1, 2
ENDED = {"2", "4", "8"}


class Trader:
    """It knows an order by its first price."""

    def __init__(self, engine):
        self._engine, self._ids = engine, count(1)
        self._orders, self._latest, self._status = {}, {}, {}
        self._fills = defaultdict(dict)  # by ExecID, which a PossResend repeats
        self._answered = set()

    def enter(self, quantity, price, side=BUY):
        self._ask(price, "D", f"21=1|38={quantity}|40=2|44={price}", side)
        return price

    def replace(self, order, quantity, price):
        self._ask(order, "G", f"41={self._latest[order]}|21=1|38={quantity}|40=2|44={price}")

    def cancel(self, order, side=BUY):
        self._ask(order, "F", f"41={self._latest[order]}", side)

    def filled(self, order):
        """Once it has ended."""
        self._read_until(lambda: self._status[order] in ENDED)
        return sum(self._fills[order].values())

    def first_fill(self, order):
        self._read_until(lambda: self._fills[order])
        return sum(self._fills[order].values())

    def _ask(self, order, kind, terms, side=BUY):
        name = f"N{next(self._ids)}"
        self._orders[name], self._latest[order] = order, name
        self._engine.send(f"35={kind}|11={name}|55=AAPL|54={side}|60={timestamp()}|{terms}")
        self._read_until(lambda: name in self._answered)

    def _read_until(self, condition):
        while not condition():
            report = self._engine.next_report()
            order = self._orders[report[11]]
            self._answered.add(report[11])
            self._status[order] = report[39]
            if report.get(150) in ("1", "2"):
                self._fills[order][report[17]] = int(report[32])


def follow_the_script(trader):
    def sell_what_fills(quantity, cents):
        trader.enter(trader.filled(trader.enter(quantity, f"99.{100 - cents}")), f"100.{cents:02}", SELL)

    def buy_the_rest(quantity, price, then):
        trader.enter(quantity - trader.filled(trader.enter(quantity, price)), then)

    buy_the_rest(100, "99.99", "99.98")
    trader.enter(100, "99.97")
    trader.cancel(trader.enter(200, "100.03", SELL), SELL)
    trader.replace(order := trader.enter(100, "99.96"), 300, "99.95")
    trader.cancel(order)
    sell_what_fills(1000, 6)
    buy_the_rest(1000, "99.93", "99.92")
    trader.enter(100, "99.91")
    trader.enter(200, "99.90")
    trader.cancel(trader.enter(200, "99.89"))
    trader.cancel(order := trader.enter(500, "99.88"))
    trader.enter(trader.filled(order), "100.12", SELL)
    trader.replace(order := trader.enter(1000, "99.87"), 800, "99.86")
    trader.enter(trader.filled(order), "100.13", SELL)
    sell_what_fills(1000, 20)
    sell_what_fills(1000, 21)
    sell_what_fills(9000, 22)
    order, other = trader.enter(1000, "99.77"), trader.enter(1000, "99.76")
    trader.replace(order, trader.first_fill(order) + 200, "99.77")
    trader.cancel(other)
    buy_the_rest(100, "99.70", "99.69")
    sell_what_fills(1000, 32)
    trader.enter(100, "99.67")
    sell_what_fills(1000, 34)
    sell_what_fills(2000, 35)


def test_quickfix_passes_sim_fix(quickfix, tmp_path):
    with Certify(tmp_path, "sim-fix", "CLIENT1") as certify:
        engine = quickfix(certify, "CLIENT1", HeartBtInt=2)
        follow_the_script(Trader(engine))
        engine.logout()
        status, cases = certify.finish()

    assert status == 0, certify.output[-3000:]
    assert not any(cases.values())
    assert len(engine.sent("2")) >= 5
    assert [order[44] for order in engine.sent("D") if order.get(43) == "Y"] == ["99.66"]
