"""Clients that send random requests of every kind, one for each protocol, and check what they hear."""

from functools import partial

from tests.support import boe_client, ouch_client, ouch_v42_client, sqf_client
from tests.support.cboe_client import connect_cboe_fix
from tests.support.drop_client import COMP_IDS
from tests.support.ise_client import IseClient
from tests.support.otto_client import decode as decode_otto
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


class Ouch50(Trader):
    OPTIONS = (
        {3: ouch_client.u32(100)},
        {5: ouch_client.u32(100)},
        {5: ouch_client.u32(200), 13: ouch_client.u32(100)},
        {6: b"M"},
        {6: b"R"},
        {12: b"P"},
        {29: b"D"},
        {29: b"O"},
    )

    def open(self):
        return self.rig.ouch(self.login, self.port).login()

    def hear(self):
        return soup_heard(self.client)

    def act(self, roll, order, name):
        side, ref = self.pick("BBBSST"), self.count
        terms = {"tif": self.pick("000035"), "display": self.pick("YYYNA")}
        terms["options"] = {tag: value for each in self.some(self.OPTIONS) for tag, value in each.items()}
        if roll < 0.01:
            request = ouch_client.mass_cancel(ref)
        elif order is None or roll < 0.6:
            price = ouch_client.MARKET if roll < 0.05 else self.price()
            request = ouch_client.enter(ref, side, self.size(), price, **terms)
        elif roll < 0.85:
            request = ouch_client.replace(order.ref, ref, self.size(), self.price(), **self.pick([terms, {}]))
        elif roll < 0.92:
            request = ouch_client.modify(order.ref, side, self.size())
        else:
            request = ouch_client.cancel(order.ref, self.pick([0, 50]))
        self.client.send_raw(request)


class Ouch42(Ouch50):
    def open(self):
        return ouch_v42_client.Ouch42Client(self.rig, self.login, self.port).login()

    def act(self, roll, order, name):
        side, price = self.pick("BBBSST"), min(self.price(), 2**32 - 1)
        terms = {"tif": self.pick([0, 2, 99_998, 99_998, 99_999]), "display": self.pick("YYYNAPM")}
        if order is None or roll < 0.6:
            request = ouch_v42_client.enter(name, side, self.size(), price, **terms)
        elif roll < 0.85:
            request = ouch_v42_client.replace(order.ref, name, self.size(), price, **self.pick([terms, {}]))
        elif roll < 0.92:
            request = ouch_v42_client.modify(order.ref, side, self.size())
        else:
            request = ouch_v42_client.cancel(order.ref, self.pick([0, 50]))
        self.client.send_raw(request)


class Otto(Trader):
    TERMS = ({"tif": "I"}, {"tif": "F"}, {"alo": "Y"}, {"iso": "I"}, {"capacity": "F"})

    def open(self):
        return self.rig.otto(self.login, self.venue).login()

    def hear(self):
        return [decode_otto(each) for each in soup_heard(self.client)]

    def act(self, roll, order, name):
        side, size, price = self.pick("BS"), self.size(), self.text_price()
        if roll < 0.12:
            self.client.cross(name, self.pick("PPHSQC"), side, self.pick([10, 60, 1000]), price)
        elif roll < 0.14:
            self.pick([self.client.kill, self.client.mass_cancel])(name)
        elif order is None or roll < 0.7:
            terms = {key: value for each in self.some(self.TERMS) for key, value in each.items()}
            self.client.order(name, side, size, None if roll < 0.18 else price, **terms)
        elif roll < 0.9:
            self.client.replace(order.ref, name, size, price)
        else:
            self.client.cancel(order.ref)


class Sqf(Trader):
    def open(self):
        return self.rig.sqf(self.login, self.venue).login()

    def hear(self):
        return [sqf_client.decode(each) for each in soup_heard(self.client)]

    def act(self, roll, order, name):
        own, bid = {"badge": self.login[:4], "message_id": name}, min(self.price(), 2**31 - 10_000)
        if roll < 0.7:
            quote = 1, self.size(), dollars(bid), dollars(bid + 1000), self.size(), self.pick("NR")
            request = sqf_client.block(quote, kind=self.pick(["QA", "QM"]), **own)
        elif roll < 0.85:
            answer = self.pick([(), (self.rig.board.floor.last_auction_id, "A")])
            request = sqf_client.sweep(1, self.pick("BS"), self.size(), dollars(bid), *answer, **own)
        else:
            limits = partial(sqf_client.limits, volume=50)
            request = self.pick([sqf_client.purge, limits, *[sqf_client.re_enter] * 3])(**own)
        self.client.send_raw(request)


class Boe(Trader):
    TERMS = (
        *({"TimeInForce": each} for each in "1234"),
        *({"RoutingInst": each} for each in "BBPPS"),
        *({"DisplayIndicator": each} for each in "mRM"),
        *({"PreventMatch": each} for each in ("dF", "OF", "BM", "DF")),
        {"MaxFloor": 5, "DisplayRange": 2},
        {"ExecInst": "G"},
        {"Capacity": "M"},
        {"CustomGroupID": 7},
    )
    # Every field that the client can read, on each report.
    RETURNS = dict.fromkeys((0x25, 0x27, 0x28, 0x2A, 0x2C, 0x2D), " ".join(boe_client.RETURN_BITS))

    def open(self):
        return boe_client.boe(self.rig, self.login, self.port).login(only_listed=True, returns=self.RETURNS)

    def hear(self):
        messages = []
        while self.client._buffer or self.client.wire.has_data():
            messages.append(self.client.read_any())
        return messages

    def act(self, roll, order, name):
        firm = self.login[:4]
        if self.port.endswith("purge"):
            if roll < 0.2:
                self.client.purge(self.pick(["FSL", "FM", "FB", "FS"]), ClearingFirm=firm, MassCancelID=name)
        elif roll < 0.15:
            self.client.reset_risk(name, "E", firm)
        elif self.port.endswith("bulk") and roll < 0.7:
            sides = self.random.sample([boe_client.bid, boe_client.offer] * 2, self.pick([1, 2, 3]))
            entries = [side(self.text_price(), self.size() * (roll < 0.65)) for side in sides]
            self.client.quote(name, *entries, posting=self.pick("PPBRNI"), group=self.pick([0, 7]))
        elif order is None or roll < 0.8:
            terms = {key: value for each in self.some(self.TERMS) for key, value in each.items()}
            self.client.order(name, self.pick("12"), self.size(), self.text_price(), **terms)
        elif roll < 0.95:
            self.client.modify(order.ref, name, self.size(), self.text_price())
        else:
            self.client.cancel(order.ref)


def every_trader(rig, random):
    seats = [(SimFix, "sim-fix", login) for login in ("CLIENT1", "CLIENT3")]
    seats += [(Ouch50, "sim-ouch50", "CLNT01"), (Ouch42, "sim-ouch42", "CLNT01")]
    for login in ("ABCD01", "123A01"):
        seats += [(PearlFix, "pearl-fix", login), (Ouch50, "pearl-ouch50", login)]
        for venue in ("edgx", "bzx"):
            seats += [(CboeFix, f"{venue}-fix", login), (Boe, f"{venue}-boe", login)]
    seats += [(PearlFix, "pearl-fix", "WXYZ01")]
    for venue in ("ise", "gemx"):
        seats += [(IseFix, f"{venue}-fix", "ABCD01"), (Otto, f"{venue}-otto", "ABCD01")]
        seats += [(Otto, f"{venue}-otto", "WXYZ01"), (Sqf, f"{venue}-sqf", "123A01")]
    for venue in ("edgx", "bzx"):
        seats += [(Boe, f"{venue}-boe-bulk", login) for login in ("123A01", "456A01")]
        seats += [(Boe, f"{venue}-boe-purge", login) for login in ("123A01", "ABCD01")]
    return [kind(rig, random, port, login) for kind, port, login in seats]
