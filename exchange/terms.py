"""The terms that an order can carry."""

from enum import StrEnum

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


# The order path uses these: looking a member up on its enum is several times slower.
BUY = Side.BUY
DAY = TimeInForce.DAY
FOK = TimeInForce.FOK

SELLS = (Side.SELL, Side.SELL_SHORT, Side.SELL_SHORT_EXEMPT)


class Interest(StrEnum):
    """What a kill covers."""

    ORDERS = "orders"
    QUOTES = "quotes"
    BOTH = "both"


class SelfTradeAction(StrEnum):
    CANCEL_NEWEST = "cancel-newest"
    CANCEL_OLDEST = "cancel-oldest"
    CANCEL_BOTH = "cancel-both"
    DECREMENT = "decrement"


class SelfTradeLevel(StrEnum):
    """How closely two orders must be related to count as one party's."""

    IDENTIFIER = "identifier"
    MEMBER = "member"
    PARENT = "parent"


class SelfTrade(Struct, frozen=True, array_like=True):
    action: SelfTradeAction
    level: SelfTradeLevel = SelfTradeLevel.IDENTIFIER
    group: str = ""


class Instructions(Struct, frozen=True, omit_defaults=True):
    """What sets an order apart from a plain one, which carries None instead."""

    hidden: bool = False
    post_only: bool = False
    minimum_quantity: int = 0
    self_trade: SelfTrade | None = None
    cancel_group: int = 0


PLAIN = Instructions()
