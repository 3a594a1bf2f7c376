"""From the engine's events to OUCH 4.2 messages."""

import struct
from collections.abc import Sequence

from exchange.events import (
    Accepted,
    Cancelled,
    Filled,
    Modified,
    OrderEvent,
    Replaced,
    Repriced,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.terms import Ref
from gateways.binary import Layout
from gateways.ouch import codes, news
from gateways.ouch.messages import PRICE_UNIT
from gateways.ouch.v42 import messages

# An order's memo: TimeInForce, Display, Capacity, ISO and MinimumQuantity, as accepted.
MEMO = struct.Struct(">IcccI")

_NO_WEIGHT = b" "

# A message's layout, and the fields that follow its timestamp and its order's token.
Report = tuple[Layout, Sequence[int | bytes]]


def token(ref: Ref) -> bytes:
    return str(ref).encode("latin-1").ljust(14)


def report(event: OrderEvent) -> Report | None:
    order = event.order
    match event:
        case Accepted():
            return messages.ACCEPTED, (*_as_accepted(order, event.quantity), _NO_WEIGHT)
        case Filled():
            liquidity = news.liquidity(order, event.resting, event.contra, event.source)
            return messages.EXECUTED, (event.quantity, event.price // PRICE_UNIT, liquidity, event.match_id)
        case Cancelled():
            return messages.CANCELED, (event.quantity, codes.CANCEL_REASONS[event.reason])
        case Replaced() if event.previous_ref != order.ref:
            previous = token(event.previous_ref)
            return messages.REPLACED, (*_as_accepted(order, event.leaves), previous, _NO_WEIGHT)
        case Modified() | Replaced():
            return messages.MODIFIED, (codes.SIDE_LETTERS[order.side], event.leaves)
        case SelfTradePrevented():
            liquidity = news.liquidity(order, event.resting, event.contra)
            trade = event.trade_quantity, event.trade_price // PRICE_UNIT, liquidity
            return messages.AIQ_CANCELED, (event.quantity, b"Q", *trade, news.aiq_strategy(order).encode())
        case Repriced() if news.changes_priority(event):
            display = news.display(order, MEMO.unpack(order.memo)[1])
            return messages.PRIORITY_UPDATE, (news.limit(order), display, event.public_id)
        case TradeAmended(quantity=0):
            return messages.BROKEN_TRADE, (event.fill.match_id, codes.ERRONEOUS)
    return None


def _as_accepted(order: Order, shares: int) -> tuple[int | bytes, ...]:
    time_in_force, display, capacity, iso, minimum = MEMO.unpack(order.memo)
    return (
        codes.SIDE_LETTERS[order.side],
        shares,
        order.symbol.encode().ljust(8),
        news.limit(order),
        time_in_force,
        order.identifier.encode().ljust(4),
        news.display(order, display),
        order.id,
        capacity,
        iso,
        minimum,
        b"N",
        b"L" if shares else b"D",
    )
