"""Short ways to drive an options venue through a running exchange's control API."""

from tests.support.ise_client import ise_fix

HOUR_MS = 3_600_000
# So that auctions and routed orders end when a test advances the clock, and never before.
SLOW = {
    f"venues.{name}.parameters": {"auction_ms": HOUR_MS, "route_delay_ms": HOUR_MS}
    for name in ("ISE", "GEMX")
}
# By InstrumentId.
SYMBOLS = dict(
    enumerate(
        (
            f"{root}350119{right}00{strike}000"
            for root in ("AAPL", "SPY", "IBM")
            for strike in (100, 105)
            for right in "CP"
        ),
        1,
    )
)
VENUES = ("ise", "gemx")


def series(instrument=1, venue="ise"):
    return f"/api/venues/{venue.upper()}/instruments/{SYMBOLS[instrument]}"


def kill(exchange, user, interest="orders", venue="ise", **target):
    body = {"venue": venue.upper(), "interest": interest, **target}
    return exchange.api("POST", "/api/kill-switch", body, user)["notices"]


def re_enter(exchange, venue="ise", **target):
    return exchange.api("POST", "/api/re-entry", {"venue": venue.upper(), **target})["notices"]


def notices(exchange, user):
    told = exchange.api("GET", "/api/notices", user=user)
    return [(each["kind"], each["identifier"], each["venue"]) for each in told]


def blocks(exchange, user="staff"):
    listed = exchange.api("GET", "/api/blocks", user=user)
    return {(each["identifier"], each["venue"]): each["interest"] for each in listed}


def advance(exchange, milliseconds=HOUR_MS):
    return exchange.api("POST", "/api/clock/advance", {"milliseconds": milliseconds})


def set_phase(exchange, phase, instrument=1):
    return exchange.api("PUT", f"{series(instrument)}/phase", {"phase": phase})


def depth(exchange, instrument=1, venue="ise"):
    """Displayed size by price, for both sides together."""
    book = exchange.api("GET", f"{series(instrument, venue)}/book")
    return {level["price"]: level["displayed"] for level in book["bids"] + book["asks"]}


def otto(place, login="ABCD01", venue="ise"):
    """Logged in, and told only of its own orders and of kills."""
    return place.otto(login, venue).login().only()


def sqf(place, login="123A01", venue="ise"):
    return place.sqf(login, venue).login()


def fills(client):
    """The name, size and price of each fill that an OTTO client has yet to read."""
    return [(each.cl_ord_id, each.quantity, each.price) for each in client.drain() if each.kind == "e"]


def kill_by_port(place, protocol, login="ABCD01", target="ABCD", venue="ise"):
    """Log in, kill, and wait for the notice."""
    if protocol == "fix":
        client = ise_fix(place, login, venue)
        client.kill(target)
        client.expect("35=UDB|1882=0")
    else:
        client = otto(place, login, venue)
        client.kill("K1", target)
    client.drain()
    return client
