"""Clients that send random requests of every kind, and check what they hear. Here are FIX's."""

from functools import partial

from tests.support.cboe_client import connect_cboe_fix
from tests.support.drop_client import COMP_IDS
from tests.support.ise_client import IseClient
from tests.support.pearl_client import PearlClient

STOCK, CALL = "AAPL", "AAPL350119C00100000"
SYMBOLS = {"sim": STOCK, "pearl": STOCK, "ise": CALL, "gemx": CALL, "edgx": CALL, "bzx": CALL}


def fix_heard(client):
    messages = []
    while client._parser.buf or client.wire.has_data():
        messages.append(client.read())
    return messages


def soup_heard(client):
    packets = []
    while client._buffer or client.wire.has_data():
        packets.append(client.read_packet())
    return [payload for kind, payload in packets if kind in b"SU"]


def log_on(rig, client, port, more=""):
    client.next_out = 1 if more else rig.board.sessions[f"{port}/{client.sender}"].next_in
    return client.logon(more)


def near(random, book):
    """A price in ten-thousandths: mostly by the touch, and now and then at an extreme."""
    top = (book.bids.top() or book.asks.top()) if random.random() < 0.5 else book.asks.top()
    middle = min(top.price // 100, 2_000_000) if top else 170_000 if book.instrument.series else 1_000_000
    tick = 500 if book.instrument.series else 100
    if random.random() < 0.03:
        return random.choice([1, 100, 9_999, 30_000, 19_999_900, 999_999_000, 1_999_999_900, 9_999_999_000])
    return max(middle // tick + random.randint(-3, 3), 1) * tick


def dollars(price):
    return f"{price // 10_000}.{price % 10_000:04}".removesuffix("00")


class Trader:
    """`open` logs in, `act` sends one request, and `hear` reads all that has come."""

    def __init__(self, rig, random, port, login):
        self.rig, self.random, self.port, self.login = rig, random, port, login
        self.venue, self.pick = port.partition("-")[0], random.choice
        self.client, self.count = None, 0

    @property
    def is_connected(self):
        return self.client is not None and not self.client.wire.ended

    @property
    def book(self):
        return self.rig.board.floor.venues[self.venue.upper()].books[SYMBOLS[self.venue]]

    def trade(self):
        if not self.is_connected:
            self.client = self.open()
        self.count += 1
        live = list(self.rig.board.floor.blotters[f"{self.port}/{self.login}"].live.values())
        self.act(self.random.random(), self.pick(live) if live else None, f"N{self.count}")

    def price(self):
        return near(self.random, self.book)

    def text_price(self):
        return dollars(self.price())

    def size(self):
        if self.random.random() < 0.02:
            return self.pick([25_000, 70_000, 999_999])
        return self.pick([1, 5, 10, 30, 60] if self.book.instrument.series else [1, 50, 100, 300, 900, 2500])

    def some(self, choices):
        return self.random.sample(choices, self.pick([0, 1, 1, 1, 2]))


def fix_side(order):
    return {"buy": 1, "sell": 2}.get(order.side, 5)


class FixTrader(Trader):
    def open(self):
        return log_on(self.rig, self.connect(), self.port)

    def hear(self):
        return fix_heard(self.client)

    def enter(self, name, sides, terms):
        price = None if self.random.random() < 0.07 else self.text_price()
        more = "|".join(self.some(terms.split())).replace("$", self.text_price())
        more = more.replace("SOON", self.client.now(self.pick([2, 100])))
        self.client.send("D", self.client.order_text(name, self.pick(sides), self.size(), price, more))


class SimFix(FixTrader):
    def connect(self):
        return self.rig.fix(self.login)

    def act(self, roll, order, name):
        if order is None or roll < 0.6:
            self.enter(name, "1125", "59=3 59=4 18=6 110=100 111=100 111=0 55=NEW 55=LONGER.THAN.ITCH")
        elif roll < 0.85:
            self.client.replace(order.ref, name, fix_side(order), self.size(), self.text_price())
        elif roll < 0.95:
            self.client.send("H", f"11={order.ref}|55=AAPL|54={fix_side(order)}")
        else:
            self.client.cancel(order.ref, name, fix_side(order))


class PearlFix(FixTrader):
    TERMS = """59=3 59=4 59=R 59=5 59=6|126=SOON 111=200|8020=100|9478=0.25 111=100|9303=R 40=P|18=m 40=P|18=M
        40=P|18=R|211=-0.01 40=P|18=r|9479=Y 76=PO|7947=M 18=f 9479=N 110=200|9110=2 110=100 7928=MD 7928=FO
        7928=FB|9303=N|7947=C 9303=N|7947=M 7947=N 9482=Y 9482=R"""

    def connect(self):
        return PearlClient(partial(self.rig.connect, self.port), self.rig.now, self.login, "MIAX", "FIX.4.2")

    def act(self, roll, order, name):
        if order is None or roll < 0.65:
            self.enter(name, "11125", self.TERMS)
        elif roll < 0.9:
            more = self.pick(["", "", "111=100"])
            self.client.replace(order.ref, name, fix_side(order), self.size(), self.text_price(), more)
        else:
            self.client.cancel(order.ref, name)


class IseFix(FixTrader):
    TERMS = """59=1 59=2 59=3 59=3|18=G 59=4 59=6|432=20270104 111=5|1083=1|8020=2 40=4|99=$ 847=SRCH 847=FIND
        847=POST 18=f 204=1 204=1 9373=B|59=3"""

    def connect(self):
        connect = partial(self.rig.connect, self.port)
        return IseClient(connect, self.rig.now, self.login, COMP_IDS[self.venue], "FIX.4.2")

    def act(self, roll, order, name):
        terms = self.pick([1, 2]), self.size(), self.text_price()
        if roll < 0.12:
            self.client.cross(name, self.pick("PPFSCQ"), terms[0], self.pick([10, 60, 1000]), terms[2])
        elif roll < 0.2:
            self.client.respond(name, self.rig.board.floor.last_auction_id, self.pick("PF"), *terms)
        elif roll < 0.21:
            self.client.kill(self.login[:4], name)
        elif order is None or roll < 0.7:
            self.enter(name, "12", self.TERMS)
        elif roll < 0.9:
            self.client.replace(order.ref, name, fix_side(order), *terms[1:])
        else:
            self.client.cancel(order.ref, name)


class CboeFix(FixTrader):
    TERMS = """59=1 59=2 59=3 59=4 59=6|126=SOON 111=5|8020=2 59=3|9303=B|110=2 7928=dF1 7928=OF 7928=DM
        18=G 18=f 40=4|99=$ 9303=B 9303=P 9303=S 9479=m 9479=R 9479=M 7699=7 47=F 47=M|77= 7692=S"""

    def connect(self):
        return connect_cboe_fix(self.rig, self.login, self.venue)

    def act(self, roll, order, name):
        if roll < 0.02:
            self.client.mass_cancel(self.pick(["AM", "AS", "AB"]))
        elif order is None or roll < 0.7:
            self.enter(name, "12", self.TERMS)
        elif roll < 0.9:
            more = self.pick(["", "", "111=3", "9619=Y"])
            self.client.replace(order.ref, name, self.size(), self.text_price(), more)
        else:
            self.client.cancel(order.ref, name)
