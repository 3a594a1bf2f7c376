"""A real server dies under load. Its clients reconnect, send again and recover."""

import itertools
import resource
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress

import pytest

from tests.support import ouch_client
from tests.support.process import wait_until

WINDOW = 100


class Trader:
    """Sends orders of one share, many at a time, and keeps every numbered message that it has seen."""

    def __init__(self):
        self.sent, self.seen = 0, {}

    def trade_until_cut_off(self):
        with suppress(ConnectionError):
            while self.sent < 50_000:
                while self.sent - len(self.seen) // 2 < WINDOW:
                    self.sent += 1
                    self.send(self.sent)
                if not self.listen():
                    return


class FixBuyer(Trader):
    def __init__(self, exchange):
        super().__init__()
        self.client, self._orders = exchange.fix().logon(), {}

    def send(self, number):
        self._orders[self.client.next_out] = self.client.order_text(number, 1, 1, "10")
        self.client.send("D", self._orders[self.client.next_out])

    def listen(self):
        if (message := self.client.read()) is not None:
            self.keep(message)
        return message

    def keep(self, message):
        if message[35] == "8":
            report = message[11], message[150], message[37], message[17]
            assert self.seen.setdefault(message[34], report) == report

    def recover(self):
        client = self.client.connect()
        logon_number = client.next_out
        client.logon()
        client.send("2", "7=1|16=0")
        again = f"43=Y|122={client.now(-1)}|"
        # Everything, as a careless client would: the exchange must tell the repeats from the rest.
        for number in range(2, client.next_out):
            if number in self._orders:
                client.send("D", again + self._orders[number], number)
            elif number < logon_number:
                client.send("4", again + f"123=Y|36={number + 1}", number)
        self.catch_up()

    def catch_up(self):
        for message in self.client.drain():
            self.keep(message)

    def tally(self):
        return Counter(
            (int(name), {"0": "accepted", "2": "filled"}[kind]) for name, kind, *_ in self.seen.values()
        )


class OuchSeller(Trader):
    def __init__(self, exchange):
        super().__init__()
        self.client = exchange.ouch().login(sequence=1)

    def send(self, number):
        self.client.sell(number, 1, 100_000)

    def listen(self):
        if (packet := self.client.read_packet()) is not None and packet[0] == b"S":
            assert self.seen.setdefault(self.client.next_in, packet[1]) == packet[1]
            self.client.next_in += 1
        return packet

    def recover(self):
        self.client.connect().login(sequence=1, session=self.client.session)
        for number in range(1, self.sent + 1):
            self.send(number)
        self.catch_up()

    def catch_up(self):
        self.client.send_raw(b"Q")
        known = max(self.seen)
        # A replay holds the answers to earlier queries too.
        while self.listen()[1][:1] != b"Q" or self.client.next_in - 1 <= known:
            pass

    def tally(self):
        reports = [ouch_client.decode(raw) for raw in self.seen.values() if raw[:1] not in b"SQ"]
        return Counter((each.ref, {"A": "accepted", "E": "filled"}[each.kind]) for each in reports)


def trade_through(crash, exchange, traders):
    with ThreadPoolExecutor() as pool:
        running = [pool.submit(each.trade_until_cut_off) for each in traders]
        try:
            crash()
        finally:
            exchange.kill()
        for each in running:
            each.result()


def assert_each_order_counted_once(exchange, buyer, seller):
    for trader in (buyer, seller):
        trader.catch_up()
    trades = min(buyer.sent, seller.sent)
    for trader in (buyer, seller):
        accepted = zip(range(1, trader.sent + 1), itertools.repeat("accepted"))
        filled = zip(range(1, trades + 1), itertools.repeat("filled"))
        assert trader.tally() == Counter([*accepted, *filled])
    book = exchange.book()
    assert [sum(level["displayed"] for level in book[side]) for side in ("bids", "asks")] == [
        buyer.sent - trades,
        seller.sent - trades,
    ]


def test_kill_9_under_load_loses_no_order_and_repeats_none(start_exchange):
    exchange = start_exchange()
    traders = FixBuyer(exchange), OuchSeller(exchange)
    for _ in range(3):
        goal = traders[0].sent + 400
        trade_through(lambda n=goal: wait_until(lambda: traders[0].sent > n, "it is busy"), exchange, traders)
        exchange.start()
        for trader in traders:
            trader.recover()

    assert_each_order_counted_once(exchange, *traders)


@pytest.mark.skipif(not hasattr(resource, "prlimit"), reason="needs a way to limit a running process")
def test_a_full_disk_stops_trading_before_anything_unrecorded_is_sent(start_exchange):
    exchange = start_exchange()
    traders = FixBuyer(exchange), OuchSeller(exchange)
    resource.prlimit(exchange.process.pid, resource.RLIMIT_FSIZE, (500_000, 500_000))
    trade_through(lambda: exchange.process.wait(30), exchange, traders)

    assert exchange.process.returncode == 1
    assert "day-0001.journal: File too large. Nothing unrecorded was sent" in exchange.log
    assert "Traceback" not in exchange.log
    exchange.start()
    stored = {
        (each["port"], each["login"]): each["next_outbound"] for each in exchange.api("GET", "/api/sessions")
    }
    assert 1 < max(map(int, traders[0].seen)) < stored["sim-fix", "CLIENT1"]
    assert 1 < max(traders[1].seen) < stored["sim-ouch50", "CLNT01"]
    for trader in traders:
        trader.recover()
    assert_each_order_counted_once(exchange, *traders)
