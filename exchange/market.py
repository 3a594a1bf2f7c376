"""Who trades what, where. The journal holds this, so no password belongs here."""

import re
from collections.abc import Iterator
from datetime import time

from msgspec import Struct, structs

from exchange.options.series import Series
from exchange.prices import CENT, DOLLAR, PERCENT

MAX_SYMBOL_LENGTH = 32
SYMBOL = re.compile(rf"[!-~]{{1,{MAX_SYMBOL_LENGTH}}}")


class Instrument(Struct, frozen=True):
    symbol: str
    round_lot: int = 100
    prior_close: int | None = None
    series: Series | None = None


class Schedule(Struct, frozen=True):
    """Times of day in New York."""

    pre_open: time
    open: time
    close: time
    early: time | None = None  # between the pre-open and the open
    late_close: time | None = None


class Protection(Struct, frozen=True):
    """How far through its reference a limit order may be priced: the greater of the two."""

    amount: int = 50 * CENT
    percent: int = 10 * PERCENT


class Buffer(Struct, frozen=True):
    """A percentage of a price, held between two amounts."""

    percent: int = 5 * PERCENT
    minimum: int = 5 * CENT
    maximum: int = DOLLAR

    def of(self, price: int) -> int:
        return min(max(price * self.percent // (100 * PERCENT), self.minimum), self.maximum)


class Parameters(Struct, frozen=True, omit_defaults=True):
    """The numbers in a venue's rules. Each venue reads those of the rules that it lists."""

    auction_ms: int = 100
    block_minimum: int = 50
    facilitation_minimum: int = 50
    solicitation_minimum: int = 500
    pim_minimum: int = 1
    qcc_minimum: int = 1000
    initiator_percent: int = 40
    entitlement_percents: tuple[int, int, int] = (60, 40, 30)  # with one, two and more others at the price
    small_order: int = 5
    route_delay_ms: int = 10
    collar_minimum: int = 15 * CENT
    collar_percents: tuple[int, int, int] = (10 * PERCENT, 5 * PERCENT, 3 * PERCENT)
    collar_breaks: tuple[int, int] = (25 * DOLLAR, 50 * DOLLAR)  # the highest reference of the first two
    protection: Protection = Protection()
    bulk_entries: int = 20
    fat_finger: Buffer = Buffer()
    class_fat_fingers: dict[str, Buffer] = {}  # by underlying
    market_width: Buffer = Buffer(100 * PERCENT, 5 * DOLLAR, 10 * DOLLAR)  # of the midpoint
    cancel_on_halt: bool = True


class ReferencePrices(Struct, omit_defaults=True):
    """What the rest of the market is doing, as staff set it."""

    away_bid: int | None = None
    away_bid_size: int | None = None
    away_ask: int | None = None
    away_ask_size: int | None = None
    last_sale: int | None = None
    prior_close: int | None = None
    luld_lower: int | None = None
    luld_upper: int | None = None


class Listing(Struct, frozen=True):
    """A venue: the name of its rulebook, and what it lists."""

    rules: str
    instruments: dict[str, Instrument] = {}
    schedule: Schedule | None = None  # without one, it is open at any hour
    parameters: Parameters = Parameters()


class RateLimit(Struct, frozen=True):
    limit: int
    window_ms: int


class RiskLimits(Struct, frozen=True):
    """What a member has asked the options venues to stop it at."""

    orders: RateLimit | None = None
    contracts: RateLimit | None = None
    purges: RateLimit | None = None
    cancels: bool = True  # False only blocks
    venues: tuple[str, ...] = ()  # counted and stopped together; any other venue stands alone


EVERY_CLASS = "*"


class Member(Struct, frozen=True):
    identifiers: tuple[str, ...] = ()
    groups: dict[str, tuple[str, ...]] = {}
    parent: str | None = None
    clearing_member: str | None = None
    wants_kill_notices: bool = False
    kill_venues: dict[str, tuple[str, ...]] = {}  # by identifier: a kill on one of them covers them all
    appointed_in: tuple[str, ...] = ()
    primary_in: tuple[str, ...] = ()
    risk: RiskLimits | None = None
    protections: dict[str, Protection] = {}  # by identifier
    is_house: bool = False  # the exchange's own liquidity, which no user acts for

    def is_appointed(self, underlying: str) -> bool:
        return EVERY_CLASS in self.appointed_in or underlying in self.appointed_in


class Port(Struct, frozen=True):
    protocol: str
    venue: str | None = None


class Seat(Struct, frozen=True):
    """A login's place on one port. Its session has numbers and orders of its own."""

    member: str | None = None
    version: str = ""
    protection: Protection | None = None  # outranks its identifiers'


class Market(Struct, frozen=True):
    venues: dict[str, Listing]
    members: dict[str, Member]
    ports: dict[str, Port] = {}
    sessions: dict[str, Seat] = {}
    seed: int = 1


def session_name(port: str, login: str) -> str:
    return f"{port}/{login}"


def port_and_login(session: str) -> tuple[str, str]:
    """The login is empty for a connection that has not logged in."""
    port, _, login = session.partition("/")
    return port, login


def unsafe_changes(old: Market, new: Market) -> Iterator[str]:
    """Name each difference that would orphan or reinterpret what has already been traded or said."""
    for name, venue in old.venues.items():
        if name not in new.venues:
            yield f"venue {name} was removed"
            continue
        yield from _changes(f"venue {name}", venue, new.venues[name], "rules")
        for symbol, instrument in venue.instruments.items():
            now = new.venues[name].instruments.get(symbol)
            yield from _changes(f"instrument {symbol} on {name}", instrument, now, "round_lot")
            if instrument.series and now and now.series:
                yield from _changes(
                    f"series {symbol} on {name}", instrument.series, now.series, "id", "class_id", "ticks"
                )
    for name, member in old.members.items():
        kept = set(new.members.get(name, Member()).identifiers)
        yield from (
            f"member {name} lost identifier {each}" for each in member.identifiers if each not in kept
        )
    for name, port in old.ports.items():
        yield from _changes(f"port {name}", port, new.ports.get(name), "protocol", "venue")
    for name, seat in old.sessions.items():
        what = "login {1} on port {0}".format(*port_and_login(name))
        yield from _changes(what, seat, new.sessions.get(name), "member", "version")


def _changes(what: str, old: Struct, new: Struct | None, *fixed: str) -> Iterator[str]:
    if new is None:
        yield f"{what} was removed"
        return
    before, after = structs.asdict(old), structs.asdict(new)
    for key in fixed:
        if before[key] != after[key]:
            yield f"{what} changed its {key} from {before[key]} to {after[key]}"
