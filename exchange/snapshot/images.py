"""The floor as it is stored.

A release must read the images of those before it, so a field that is added needs a default. Where fields go
by position, it also goes last.
"""

from msgspec import Struct, field

from exchange.audit import AuditTrail
from exchange.clock import MarketClock
from exchange.commands import AwayBehaviour, Phase
from exchange.events import Notice
from exchange.market import Instrument, Market, ReferencePrices
from exchange.options.auction import Auction
from exchange.options.quote_book import QuoteState, QuotingTime
from exchange.orders.standing import NOWHERE, Collar, PendingCancel, Place, Standing
from exchange.tape import Amendment
from exchange.terms import Instructions, Interest, Ref, Side, TimeInForce
from exchange.venue import Lockout
from exchange.windows import Window


class OrderImage(Struct, array_like=True, gc=False):
    id: int
    session: str
    ref: Ref
    venue: str
    identifier: str
    symbol: str
    side: Side
    quantity: int
    price: int | None
    time_in_force: TimeInForce
    instructions: Instructions | None
    memo: bytes
    leaves: int
    filled: int = 0
    notional: int = 0
    prevented: int = 0
    place: Place = NOWHERE
    working: int = 0
    shown: int = 0
    revision: int = 0
    pending_cancel: PendingCancel | None = None
    routed: int = 0
    standing: Standing | None = None
    collar: Collar | None = None
    returning: bool = False


class SideImage(Struct, array_like=True, gc=False):
    order: int  # its place in the image's orders
    leaves: int
    filled: int
    notional: int
    source: str | None


class TradeImage(Struct, array_like=True, gc=False):
    sequence: int
    events_end: int
    time_ns: int
    amendment: Amendment | None
    quantity: int
    price: int
    match_id: int
    cross_id: int
    auction_id: int
    sides: list[SideImage]


class TapeImage(Struct):
    orders: list[OrderImage] = []  # each once, however often it traded
    trades: list[TradeImage] = []


class BookImage(Struct):
    instrument: Instrument
    phase: Phase
    halted: bool
    reference: ReferencePrices
    away_behaviour: AwayBehaviour
    last_price: int | None
    opening_id: int
    orders: list[OrderImage]  # in priority
    # A reserve keeps its time while its display gets new ones, so hidden queues have their own order.
    hidden_ids: list[int]
    trades: list[tuple[int, int, int]]
    short_sale_test: bool = False


class VenueImage(Struct):
    phase: Phase
    books: dict[str, BookImage]
    blocks: dict[str, Interest]
    blocked_with: dict[str, list[str]]
    quotes: QuoteState
    auctions: list[Auction]
    lockouts: dict[str, list[Lockout]] = {}


class BlotterImage(Struct):
    """The books hold its live orders."""

    past: list[bytes] = []
    latest: list[str] = []
    disabled: set[str] = set()


class FloorImage(Struct):
    market: Market
    clock: MarketClock
    sequence: int
    last_order_id: int
    last_match_id: int
    last_auction_id: int
    day_started: bool
    day_over: bool
    venues: dict[str, VenueImage]
    blotters: dict[str, BlotterImage]
    notices: dict[str, list[Notice]]
    groups: dict[str, dict[str, tuple[str, ...]]]
    kill_notices: dict[str, bool]
    audit: AuditTrail
    quoting_times: list[QuotingTime]
    windows: dict[str, Window]
    last_stamp: int = 0
    trades: TapeImage = field(default_factory=TapeImage)
