"""A server is killed under FIX and OUCH load. Its drop copies still add up to what the order ports said."""

from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from decimal import Decimal

from tests.support.drop_client import drop_copy
from tests.support.process import wait_until

WINDOW = 50
ROUND = 100


class Load:
    """Sends orders of several sizes and prices, many at a time, until the server is gone."""

    def __init__(self, send, read):
        self.sent, self._send, self._read = 0, send, read

    def run(self):
        with suppress(ConnectionError):
            while self.sent < 20_000:
                for _ in range(WINDOW):
                    self.sent += 1
                    self._send(self.sent, 1 + self.sent % 7, self.sent % 3)
                if not all(self._read() for _ in range(WINDOW)):
                    return


def log_on_again(client):
    """Orders that the crash swallowed are given up."""
    client.connect().logon()
    client.send("4", f"36={client.next_out + 1}")
    return client


def whole_day(client, count=0):
    """Its fills, each under its own sequence number, once there are at least so many."""
    fills = {}

    def read_on():
        fills.update({each[34]: each for each in client.drain() if float(each.get(32, 0))})
        return len(fills) >= count

    client.send("2", "7=1|16=0")
    wait_until(read_on, "the drop copy has caught up")
    return fills.values()


def totals(fills, id_tag):
    return Counter((each[11], each[id_tag], int(each[32]), Decimal(each[31])) for each in fills)


def test_drop_copies_equal_the_order_ports_after_kill_9(start_exchange):
    exchange = start_exchange()
    fix, ouch = exchange.fix().logon(), exchange.ouch().login()
    buyer = Load(lambda name, size, cents: fix.buy(name, size, f"10.0{cents}"), fix.read)
    seller = Load(lambda ref, size, cents: ouch.sell(ref, size, 100_000 + 100 * cents), ouch.read_packet)
    early, late = drop_copy(exchange).logon(), None
    for crash in range(2):
        goal = buyer.sent + ROUND
        with ThreadPoolExecutor() as pool:
            running = [pool.submit(each.run) for each in (buyer, seller)]
            try:
                wait_until(lambda n=goal: min(buyer.sent, seller.sent) > n, "it is busy")
                if crash == 1:
                    # This one has the day so far to catch up on as the server dies.
                    late = drop_copy(exchange, "OCHADC").logon()
            finally:
                exchange.kill()
            for each in running:
                each.result()
        exchange.start()
        log_on_again(fix)
        ouch.connect().login(sequence=1, session=ouch.session)

    bought = totals(whole_day(fix), 17)
    executions = [each for each in ouch.drain() if each.kind == "E"]
    sold = Counter((str(e.ref), str(e.match), e.quantity, Decimal(e.price) / 10_000) for e in executions)

    assert len(bought) == len(sold) > ROUND
    assert totals(whole_day(log_on_again(early), len(bought)), 17) == bought
    assert totals(whole_day(log_on_again(late), len(sold)), 527) == sold
