"""The terms that an order can carry."""

from datetime import date
from enum import StrEnum
from functools import lru_cache

from msgspec import Struct

# A client's name for an order or a request. Text must be unique, so it is remembered for the day.
# Numbers only rise, which their gateway checks, so they are forgotten with their order.
Ref = str | int


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"
    SELL_SHORT = "sell-short"
    SELL_SHORT_EXEMPT = "sell-short-exempt"


class TimeInForce(StrEnum):
    DAY = "day"
    IOC = "ioc"
    FOK = "fok"
    GTC = "gtc"
    GTD = "gtd"
    OPENING = "opening"
    # Where a day order lasts through the early and the regular hours.
    REGULAR_HOURS = "regular-hours"
    EXTENDED = "extended"  # through the late hours too
    GTT = "gtt"  # until a time today


# The order path uses these: looking a member up on its enum is several times slower.
BUY = Side.BUY
DAY = TimeInForce.DAY
FOK = TimeInForce.FOK

RESTING = frozenset(TimeInForce) - {TimeInForce.IOC, FOK, TimeInForce.OPENING}
GOOD_TILL = frozenset((TimeInForce.GTC, TimeInForce.GTD))  # these outlast the day
SELLS = (Side.SELL, Side.SELL_SHORT, Side.SELL_SHORT_EXEMPT)


class Interest(StrEnum):
    """What a kill covers."""

    ORDERS = "orders"
    QUOTES = "quotes"
    BOTH = "both"

    @property
    def covers_orders(self) -> bool:
        return self is not Interest.QUOTES

    @property
    def covers_quotes(self) -> bool:
        return self is not Interest.ORDERS


class SelfTradeAction(StrEnum):
    CANCEL_NEWEST = "cancel-newest"
    CANCEL_OLDEST = "cancel-oldest"
    CANCEL_BOTH = "cancel-both"
    DECREMENT = "decrement"
    # Cboe's alone. Both go by the orders' whole sizes, and end both orders where those are equal.
    CANCEL_SMALLEST = "cancel-smallest"
    DECREMENT_LARGEST = "decrement-largest"  # by the smaller, which is cancelled


class SelfTradeLevel(StrEnum):
    """How closely two orders must be related to count as one party's."""

    IDENTIFIER = "identifier"
    MEMBER = "member"
    PARENT = "parent"


class SelfTrade(Struct, frozen=True, array_like=True):
    action: SelfTradeAction
    level: SelfTradeLevel = SelfTradeLevel.IDENTIFIER
    group: str = ""


class Capacity(StrEnum):
    """For whom an options order is. Only CUSTOMER is a Priority Customer."""

    CUSTOMER = "customer"
    PROFESSIONAL = "professional"
    FIRM = "firm"
    BROKER_DEALER = "broker-dealer"
    MARKET_MAKER = "market-maker"
    AWAY_MARKET_MAKER = "away-market-maker"


class Role(StrEnum):
    ORDER = "order"
    QUOTE = "quote"  # one side of a market maker's quote
    BULK = "bulk"  # a bid or an offer of a bulk message: a quote that is handled as an order
    AGENCY = "agency"  # the order that an auction exposes
    CONTRA = "contra"  # the initiator's side, which guarantees it
    RESPONSE = "response"


class AuctionKind(StrEnum):
    OPENING = "opening"
    BLOCK = "block"
    FACILITATION = "facilitation"
    SOLICITATION = "solicitation"
    PIM = "pim"
    # These two trade at once, without exposure.
    QCC = "qcc"
    CUSTOMER_CROSS = "customer-cross"


class Routing(StrEnum):
    NEVER = "never"
    ONCE = "once"  # on arrival
    ALWAYS = "always"  # and again whenever an away quote locks or crosses the order
    WHEN_CROSSED = "when-crossed"  # and again only when one crosses it


class Sliding(StrEnum):
    """What becomes of an order that would lock or cross a protected quote."""

    # It works at the locking price, and shows a tick back.
    ONCE = "once"
    ONCE_UNLESS_CROSSING = "once-unless-crossing"
    REPEATEDLY = "repeatedly"
    # Price Adjust: it both works and shows a tick back.
    ADJUST_ONCE = "adjust-once"
    ADJUST_REPEATEDLY = "adjust-repeatedly"
    CANCEL_BACK = "cancel-back"


class Peg(StrEnum):
    MIDPOINT = "midpoint"
    PRIMARY = "primary"  # its own side of the market


class Reserve(Struct, frozen=True, array_like=True):
    """Show `first`, and then refill the display with a size drawn from `low` to `high`."""

    first: int | None  # None is drawn too
    low: int
    high: int
    after_each_trade: bool = False

    @classmethod
    def around(cls, max_floor: int, random_range: int = 0) -> "Reserve":
        return cls(None, max_floor - random_range, max_floor + random_range)

    @property
    def max_floor(self) -> int:
        return (self.low + self.high) // 2

    @property
    def random_range(self) -> int:
        return (self.high - self.low) // 2


class Exposure(Struct, frozen=True, omit_defaults=True):
    """What an auction's announcement tells of its order."""

    side: bool = True
    price: bool = True
    quantity: bool = True
    identifier: bool = False
    give_up: int = 0
    clearing_firm: int = 0


class Instructions(Struct, frozen=True, omit_defaults=True):
    """What sets an order apart from a plain one, which carries None instead."""

    hidden: bool = False
    post_only: bool = False
    minimum_quantity: int = 0
    self_trade: SelfTrade | None = None
    cancel_group: int = 0
    capacity: Capacity | None = None
    all_or_none: bool = False
    intermarket_sweep: bool = False
    routing: Routing = Routing.NEVER
    reprice: bool = False  # a post only order steps back a tick instead of being cancelled
    stop_price: int | None = None
    reserve: Reserve | None = None
    good_till: date | None = None
    quoting_port: bool = False
    role: Role = Role.ORDER
    auction: AuctionKind | None = None
    auction_id: int = 0  # of the auction that a response answers
    exposure: Exposure | None = None
    minimum_in_total: bool = False  # on arrival, several orders may add up to the minimum
    sliding: Sliding | None = None  # None is the venue's default
    peg: Peg | None = None
    peg_offset: int = 0  # added to the peg, for a sale too
    idle_when_locked: bool = False
    collar: int = 0  # its own width; zero or less is the venue's
    expires_ns: int = 0  # on the market's clock
    bulk_port: bool = False
    attribution: str = ""  # the name under which a feed shows it


PLAIN = Instructions()


@lru_cache(maxsize=4096)
def shared(instructions: Instructions) -> Instructions:
    """An equal one, which other orders may hold too. A copy for each would be a fifth of its memory."""
    return instructions
