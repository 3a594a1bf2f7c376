"""Staff and the console's users on a rig: random calls to the control API's own handlers."""

import asyncio
import json
from collections import Counter
from datetime import datetime
from types import SimpleNamespace

from yarl import URL

from exchange.clock import NEW_YORK
from exchange.refusal import Refusal
from gateways.web import calls
from gateways.web.app import make_app
from tests.support.traders import SYMBOLS, dollars, near

READS = """/clock /orders /blocks /lockouts /audit /audit/1 /quoting-time /sessions /notices /identifiers
    /ticket/orders VENUE/trades VENUE/trades?format=csv VENUE/instruments BOOK/book BOOK/depth BOOK/market
    BOOK/orders SESSION SESSION/messages SESSION/messages SESSION/messages?format=csv"""
TICKET_TERMS = ({}, {}, {"time_in_force": "ioc"}, {"time_in_force": "gtc"}, {"routing": "once"})


class _Request(dict):
    async def read(self):
        return json.dumps(self.body).encode()


class Staff:
    def __init__(self, rig, random, venues):
        self.rig, self.random, self.pick = rig, random, random.choice
        self.venues, self.done = venues, Counter()
        self._router = make_app(rig.board, rig.config.users).router

    def call(self, method, path, body=None, user="staff"):
        """Returns the answer's bytes, or None if it was refused."""
        answer = asyncio.run(self._call(method, URL(f"/api{path}"), body, self.rig.config.users[user]))
        self.done[path.rpartition("/")[2]] += answer is not None
        return answer

    async def _call(self, method, url, body, user):
        request = _Request({calls.CALLER: user})
        found = await self._router.resolve(SimpleNamespace(method=method, rel_url=url))
        request.app, request.match_info, request.body = {calls.BOARD: self.rig.board}, found, body
        request.query, request.path = url.query, url.path
        handling = asyncio.ensure_future(found.handler(request))
        while not handling.done():
            await asyncio.sleep(0)
            self.rig.settle()
        try:
            return handling.result().body
        except (calls.ApiError, Refusal) as error:
            self.last_refusal = error
            return None

    def act(self):
        name = self.pick(self.venues)
        self.venue, symbol = name.upper(), SYMBOLS[name]
        self.book = self.rig.board.floor.venues[self.venue].books[symbol]
        self.venue_path = f"/venues/{self.venue}"
        self.book_path = f"{self.venue_path}/instruments/{symbol}"
        deeds = {self.read: 8, self.set_market: 6, self.amend: 8, self.ticket: 4, self.restore: 14}
        deeds |= {self.halt: 1, self.set_phase: 1, self.move_clock: 1, self.kill: 0.5}
        self.random.choices(list(deeds), list(deeds.values()))[0]()

    def price(self):
        return dollars(near(self.random, self.book))

    def read(self):
        busy = [name for name, each in self.rig.board.sessions.items() if each.next_number > 1] or ["a/b"]
        path = self.pick(READS.split()).replace("VENUE", self.venue_path).replace("BOOK", self.book_path)
        path = path.replace("SESSION", f"/sessions/{self.pick(busy)}")
        self.call("GET", path, user=self.pick(["staff", "staff", "alpha", "maker1"]))

    def set_market(self):
        low, high = sorted((self.price(), self.price()), key=float)
        changes = (
            {"away_bid": low, "away_ask": high, "away_bid_size": 100, "away_ask_size": 20},
            {"away_bid": high, "away_ask": low},
            {"away_bid": None, "away_ask": None},
            {"luld_lower": low, "luld_upper": high},
            {"luld_lower": None, "luld_upper": None},
            {"last_sale": self.pick([low, None])},
            {"prior_close": self.pick([low, None])},
            {
                self.pick(["away_bid", "away_ask", "last_sale"]): self.pick(
                    ["0.000001", "17.003", "999999999"]
                )
            },
            {"short_sale_test": self.pick([True, False])},
            {"away_behaviour": self.pick(["fill", "fade", "hold"])},
        )
        self.call("PUT", f"{self.book_path}/market", self.pick(changes))

    def amend(self):
        if trades := json.loads(self.call("GET", f"{self.venue_path}/trades?last=20")):
            path = f"{self.venue_path}/trades/{self.pick(trades)['trade_id']}"
            if change := self.pick([None, {"price": self.price()}, {"quantity": 1}]):
                self.call("POST", f"{path}/correct", change)
            else:
                self.call("POST", f"{path}/bust")

    def ticket(self):
        order = {
            "venue": self.venue,
            "symbol": self.book.instrument.symbol,
            "side": self.pick(["buy", "sell"]),
        }
        order |= {"quantity": self.pick([10, 300]), "price": self.price(), **self.pick(TICKET_TERMS)}
        self.call("POST", "/ticket/orders", order, "alpha")

    def halt(self):
        self.call("POST", f"{self.book_path}/halt")

    def set_phase(self):
        phase = self.pick(["pre-open", "pre-open", "early", "late", "closed"])
        self.call("PUT", f"{self.pick([self.venue_path, self.book_path])}/phase", {"phase": phase})

    def move_clock(self):
        if self.random.random() < 0.7:
            self.call("POST", "/clock/advance", {"milliseconds": self.pick([100, 5000, 600_000])})
        else:
            day = datetime.fromtimestamp(self.rig.board.market_ns / 1e9, NEW_YORK).date()
            self.call(
                "PUT", "/clock", {"time": f"{day}T{self.pick(['03:59', '09:29', '11:00', '15:59'])}:59"}
            )

    def kill(self):
        target = {"venue": self.venue, "identifier": self.pick(["ABCD", "123A"]), "interest": "both"}
        self.call("POST", "/kill-switch", target)

    def restore(self):
        """Or else the market would soon be shut to all."""
        venue = self.rig.board.floor.venues[self.venue]
        if self.book.halted:
            self.call("POST", f"{self.book_path}/resume")
        if self.book.phase != "open":
            self.call("PUT", f"{self.venue_path}/phase", {"phase": "open"})
        for identifier in list(venue.blocks):
            self.call("POST", "/re-entry", {"venue": self.venue, "identifier": identifier, "caller": "Ann"})
