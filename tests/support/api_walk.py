"""A busy exchange, and a call to every route that aims at what ALPHA has on it."""

from typing import NamedTuple

from gateways.web.app import make_app
from tests.support.control import SYMBOLS, kill, re_enter, series, sqf
from tests.support.ise_client import MARKET_MAKER, ise_fix
from tests.support.soup_client import login_packet

# Each member's login and identifiers.
TRADERS = {
    "ALPHA": ("ABCD01", "ABCD", "ABCE"),
    "BRAVO": ("WXYZ01", "WXYZ"),
    "MAKER1": ("123A01", "123A", "123B", "123C"),
    "MAKER2": ("456A01", "456A"),
}
USERS = ("alpha", "bravo", "clear1", "clear2", "staff")

# The status that each of USERS gets.
OPEN = ANY_USER = (200, 200, 200, 200, 200)
STAFF = (403, 403, 403, 403, 200)
OWNER = (200, 403, 403, 403, 200)
OWNERS_GROUP = (200, 404, 404, 404, 200)
TRADER = (200, 200, 403, 403, 403)
OWNERS_TICKET = (200, 403, 403, 403, 403)

_INSTRUMENT, _SESSION = "/api/venues/{venue}/instruments/{symbol}", "/api/sessions/{port}/{login}"
_ABCD = {"venue": "ISE", "identifier": "ABCD"}
_GROUP = {"venue": "GEMX", "group": "group-of-alpha"}
_ORDER = {"symbol": SYMBOLS[1], "side": "buy", "quantity": 1, "price": "0.50"}


class Call(NamedTuple):
    route: str
    statuses: tuple
    body: dict | None = None
    query: str = ""
    port: str = "ise-fix"
    is_open: bool = False

    @property
    def method(self):
        return self.route.split()[0]

    def path(self, client_id="T1"):
        login = "ALPHA" if self.port == "ticket" else "ABCD01"
        names = {"venue": "ISE", "symbol": SYMBOLS[1], "port": self.port, "login": login, "number": 1}
        return (
            self.route.split()[1].format(**names, client_id=client_id, trade_id=1, file="main.js")
            + self.query
        )


_LISTS = ["notices", "blocks", "audit", "lockouts", "quoting-time", "orders", "failed-logons"]
# In an order in which each can succeed.
CALLS = [
    *(
        Call(f"GET {path}", OPEN, is_open=True)
        for path in ("/", "/console/{file}", "/api/health", "/api/openapi.json")
    ),
    *(
        Call(f"GET /api/{path}", ANY_USER)
        for path in (
            "me",
            "clock",
            "identifiers",
            "groups",
            "sessions",
            "certification",
            "venues/{venue}/instruments",
            "venues/{venue}/trades",
            *_LISTS,
        )
    ),
    *(Call(f"GET /api/{path}", ANY_USER, query="?format=csv") for path in _LISTS),
    Call("GET /api/audit/{number}", OWNER),
    Call("GET /api/traffic", ANY_USER, query="?history=100"),
    Call("GET /api/traffic/report", ANY_USER),
    Call("GET /metrics", ANY_USER),
    Call(f"GET {_INSTRUMENT}/depth", ANY_USER),
    Call(f"GET {_INSTRUMENT}/orders", ANY_USER),
    Call(f"GET {_INSTRUMENT}/book", STAFF),
    Call(f"GET {_INSTRUMENT}/market", STAFF),
    *(
        Call(f"GET {_SESSION}{rest}", OWNER, query=query, port=port)
        for port in ("ise-fix", "ise-otto", "ticket")
        for rest, query in [
            ("", ""),
            ("/traffic", ""),
            ("/messages", ""),
            ("/messages", "?format=csv"),
            ("/order", "?name=order-of-alpha"),
        ]
    ),
    Call("GET /api/ticket/orders", TRADER),
    Call("POST /api/ticket/orders", OWNERS_TICKET, _ABCD | _ORDER),
    Call("DELETE /api/ticket/orders/{client_id}", (200, 404, 403, 403, 403)),
    Call("POST /api/kill-switch/preview", OWNER, _ABCD | {"interest": "both"}),
    Call("POST /api/kill-switch/preview", OWNERS_GROUP, _GROUP | {"interest": "both"}),
    Call("POST /api/kill-switch", OWNERS_GROUP, _GROUP | {"interest": "quotes", "member": "ALPHA"}),
    Call("POST /api/kill-switch", OWNER, _ABCD | {"interest": "both"}),
    Call("POST /api/ticket/kill", OWNERS_TICKET, _ABCD),
    Call("POST /api/re-entry", STAFF, _ABCD | {"caller": "Ann"}),
    Call("PUT /api/groups", OWNER, {"name": "new", "identifiers": ["ABCD"], "member": "ALPHA"}),
    Call("PUT /api/groups", (200, 403, 403, 403, 400), {"name": "new", "identifiers": ["ABCD"]}),
    Call("DELETE /api/groups", OWNER, query="?name=group-of-alpha&member=ALPHA"),
    Call("PUT /api/notices/subscription", (403, 403, 200, 403, 200), {"enabled": True, "member": "CLEAR1"}),
    Call("POST /api/venues/{venue}/trades/{trade_id}/correct", STAFF, {"price": "1.05"}),
    Call("POST /api/venues/{venue}/trades/{trade_id}/bust", STAFF),
    Call(f"PUT {_INSTRUMENT}/market", STAFF, {"last_sale": "1.00", "away_behaviour": "hold"}),
    Call(f"POST {_INSTRUMENT}/halt", STAFF),
    Call(f"POST {_INSTRUMENT}/resume", STAFF),
    Call(f"PUT {_INSTRUMENT}/phase", STAFF, {"phase": "pre-open"}),
    Call("PUT /api/venues/{venue}/phase", STAFF, {"phase": "closed"}),
    Call(f"POST {_SESSION}/faults", STAFF, {"fault": "reject", "count": 2}),
    Call(f"GET {_SESSION}/faults", STAFF),
    Call("GET /api/faults", STAFF),
    Call(f"DELETE {_SESSION}/faults", STAFF),
    Call(f"PUT {_SESSION}", STAFF, {"next_inbound": 50}),
    Call(f"POST {_SESSION}/disconnect", STAFF),
    Call("PUT /api/clock", STAFF, {"time": "2027-01-04T09:00:00"}),
    Call("POST /api/clock/advance", STAFF, {"milliseconds": 100}),
    Call("DELETE /api/traffic", ANY_USER),
    Call("POST /api/next-day", STAFF),
    Call("POST /api/reset", STAFF),
    Call("POST /api/sign-out", ANY_USER),
    Call("POST /api/sign-in", OPEN, {"user": "client1", "password": "secret"}, is_open=True),
]


def served():
    """Every route, from the application's own router. A HEAD is its GET without the body."""
    routes = make_app(None, {}).router.routes()
    return {f"{each.method} {each.resource.canonical}" for each in routes if each.method != "HEAD"}


def marks(member):
    """Text, in lower case, that is in any of the member's data."""
    return [each.lower() for each in (member, *TRADERS[member])]


def make_busy(exchange):
    """Returns the name of ALPHA's open ticket order. Audit record 1 is ALPHA's too."""
    tickets = {}
    for member, (login, identifier, *_) in TRADERS.items():
        user = member.lower()
        capacity = MARKET_MAKER if "MAKER" in member else ""
        fix = ise_fix(exchange, login)
        fix.rest(f"killed-of-{user}", 1, 5, "0.40", capacity)
        kill(exchange, user, identifier=identifier)
        re_enter(exchange, identifier=identifier, caller=f"caller-of-{user}")
        fix.drain()
        fix.rest(f"order-of-{user}", 1, 5, "0.50", capacity)
        fix.cancel(f"unknown-of-{user}", f"cancel-of-{user}")
        fix.expect("35=9")
        kill(exchange, user, "quotes", "gemx", identifier=identifier)
        exchange.api("PUT", "/api/groups", {"name": f"group-of-{user}", "identifiers": [identifier]}, user)
        tickets[user] = exchange.api("POST", "/api/ticket/orders", {"venue": "ISE", **_ORDER}, user)
        stranger = exchange.otto(login)
        stranger.wire.send(login_packet(login, "wrong"))
        stranger.read_to_end()
    sqf(exchange, "456A01").quote(1, 10, "0.45", "1.10", 10)
    exchange.api("POST", "/api/ticket/orders", {"venue": "ISE", **_ORDER, "price": "1.10"}, "bravo")
    exchange.api("PUT", f"{series()}/market", {"away_bid": "0.10"})
    return tickets["alpha"]["client_id"]
