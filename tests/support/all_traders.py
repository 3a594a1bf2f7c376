"""The random traders of the binary protocols, and a seat for each trader."""

from functools import partial

from tests.support import boe_client, ouch_client, ouch_v42_client, sqf_client
from tests.support.otto_client import decode as decode_otto
from tests.support.traders import CboeFix, IseFix, PearlFix, SimFix, Trader, dollars, soup_heard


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
