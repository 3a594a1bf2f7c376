"""The control API's paths, queries and bodies, through its own handlers. aiohttp parses HTTP itself."""

import asyncio
import json
import weakref
from contextlib import suppress
from types import SimpleNamespace
from zlib import crc32

from aiohttp import web
from yarl import URL

from exchange.refusal import Refusal
from gateways.web import calls
from gateways.web.app import make_app
from gateways.web.traffic import REPORTER
from tests.fuzz.inputs import join, split
from tests.fuzz.seats import FreshRig, check_journal
from tests.support.api_walk import CALLS
from tests.support.ise_client import ise_fix
from venuesim.pages.traffic import render

USERS = {b"s": "staff", b"a": "alpha", b"c": "clear1"}
_PORTS = {"ise-fix", "ise-otto"}  # fewer sessions start sooner
_STOCK, _SESSION = "/api/venues/PEARL/instruments/AAPL", "/api/sessions/ise-fix/ABCD01"
_ORDER = {"venue": "PEARL", "symbol": "AAPL", "side": "buy", "quantity": 300, "price": "100.00"}
_MORE = [
    (b"s", f"PUT {_STOCK}/market", {"away_bid": "99", "away_bid_size": 5, "short_sale_test": True}),
    (b"s", f"PUT {_STOCK}/market", {"luld_lower": "95", "luld_upper": "105", "prior_close": None}),
    (b"s", f"GET {_SESSION}/messages?last=5&before=9&after=1&heartbeats=true", None),
    (b"s", f"PUT {_SESSION}", {"next_inbound": 5, "next_outbound": 2}),
    *((b"s", f"POST {_SESSION}/faults", {"fault": each}) for each in ("drop", "gap", "disconnect")),
    (b"s", f"POST {_SESSION}/faults", {"fault": "delay", "ms": 50}),
    (b"s", "POST /api/next-day", {"date": "2026-12-23"}),
    (b"a", "POST /api/ticket/orders", _ORDER | {"time_in_force": "ioc", "routing": "once"}),
    (b"a", "POST /api/ticket/orders", _ORDER | {"max_floor": 100, "peg": "midpoint", "post_only": True}),
]


class _Request(dict):
    def __init__(self, board, caller, url, found, body):
        super().__init__({calls.CALLER: caller})
        self.app, self.match_info, self._body = {calls.BOARD: board, REPORTER: render}, found, body
        self.query, self.path = url.query, url.path

    async def read(self):
        return self._body


class Api:
    """A step says who calls. Its body is a line with the method and the URL, and then the JSON."""

    def __init__(self, folder):
        self._rig = FreshRig(folder)
        for port in self._rig.config.ports.keys() - _PORTS:
            del self._rig.config.ports[port]
        self._router, self._loop = make_app(None, {}).router, asyncio.new_event_loop()
        weakref.finalize(self, self._loop.close)

    def mutate(self, data, mutator):
        return mutator.steps(data, b"".join(USERS), mutator.text)

    def seeds(self):
        walk = [
            (b"s" if call.statuses[-1] == 200 else b"a", f"{call.method} {call.path()}", call.body)
            for call in CALLS
            if not call.is_open and "sign-out" not in call.route
        ]
        for user, line, body in walk + _MORE:
            yield join(0, [(user, f"{line}\n{json.dumps(body or {})}".encode())])

    def run(self, data):
        rig = self._rig
        rig.start_afresh()
        client = ise_fix(rig)
        client.buy("order-of-alpha", 10, "1.00")
        client.sell("B", 4, "1.00")
        rig.settle()
        for user, text in split(data)[1][:6]:
            line, _, body = text.partition(b"\n")
            method, _, path = line.decode(errors="replace").partition(" ")
            # The others need a real request: they serve files and cookies.
            if path.startswith("/api/") and "sign-" not in path:
                caller = rig.config.users[USERS.get(user, "staff")]
                with suppress(calls.ApiError, Refusal, web.HTTPException):
                    self._loop.run_until_complete(self._call(method, URL(path, encoded=True), body, caller))
        client.buy("C", 10, "1.00")
        rig.wait(0.1)
        if crc32(data) % 8 == 0:
            check_journal(rig)

    async def _call(self, method, url, body, caller):
        found = await self._router.resolve(SimpleNamespace(method=method, rel_url=url))
        answer = asyncio.ensure_future(found.handler(_Request(self._rig.board, caller, url, found, body)))
        while not answer.done():
            self._rig.settle()
            await asyncio.sleep(0)
        await answer
