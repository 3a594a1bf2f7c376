"""An order as the ticket and the control API show it."""

import dataclasses
from typing import Any

from exchange.commands import CancelReason
from exchange.events import (
    Accepted,
    Cancelled,
    CancelPending,
    CarriedOver,
    Filled,
    Liquidity,
    OrderEvent,
    Refilled,
    Repriced,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.orders.outcome import Outcome
from exchange.orders.standing import BOOK, Place
from exchange.prices import average_price, format_price
from gateways import amendments

View = dict[str, Any]

FINISHED: View = {
    "place": Place.NOWHERE,
    **dict.fromkeys(("ranked_price", "shown_price", "reserve_price", "why", "collar")),
    **dict.fromkeys(("displayed", "hidden", "routed"), 0),
}


def price_or_none(price: int | None) -> str | None:
    return format_price(price) if price else None


def order_terms(order: Order) -> View:
    return {
        "order_id": order.id,
        "client_id": order.ref,
        "venue": order.venue,
        "identifier": order.identifier,
        "symbol": order.symbol,
        "side": order.side,
        "quantity": order.quantity,
        "price": price_or_none(order.price),
        "time_in_force": order.time_in_force,
    }


def whereabouts(order: Order) -> View:
    """Where an open order is now, and what keeps it from its limit."""
    rests = order.place is BOOK
    displayed, hidden = (order.displayed, order.undisplayed) if rests else (0, 0)
    return {
        "place": order.place,
        "ranked_price": format_price(order.working) if rests else None,
        "shown_price": format_price(order.shown_at) if displayed else None,
        "reserve_price": format_price(order.reserve_at) if hidden and order.terms.reserve else None,
        "why": (order.standing and order.standing.why) or None,
        "collar": None if order.collar is None else format_price(order.collar.price),
        "displayed": displayed,
        "hidden": hidden,
        "routed": order.routed,
    }


def at_event(event: OrderEvent) -> View | None:
    """The order as it stood at the event, or None where that changed nothing."""
    order, status = event.order, "cancelled"
    match event:
        case Accepted():
            leaves, filled, notional = event.quantity, 0, 0
        case Filled() | Repriced() | Refilled() | SelfTradePrevented():
            leaves, filled, notional = event.leaves, event.filled, event.notional
        case Cancelled():
            leaves, filled, notional = event.leaves, order.filled, order.notional
        case TradeAmended(outcome=Outcome() as outcome):
            leaves, filled, notional, status = 0, outcome.filled, outcome.notional, outcome.ending.value
            order = dataclasses.replace(order, quantity=outcome.quantity)
        case CarriedOver() | CancelPending() | TradeAmended():
            leaves, filled, notional = order.leaves, order.filled, order.notional
        case _:
            return None
    if leaves:
        status = "open"
    elif isinstance(event, Filled):
        status = "filled"
    elif isinstance(event, Cancelled) and event.reason is CancelReason.EXPIRED:
        status = "expired"
    return {
        **order_terms(order),
        "status": status,
        "leaves": leaves,
        "filled": filled,
        "average_price": format_price(average_price(notional, filled)) if filled else None,
        "detail": _in_words(event),
    }


def _in_words(event: OrderEvent) -> str:
    match event:
        case Filled():
            where = " at the away market" if event.source is Liquidity.ROUTED else ""
            return f"{event.quantity} at {format_price(event.price)}{where}"
        case Cancelled():
            return f"{event.quantity} cancelled: {event.text}" if event.leaves else event.text
        case Repriced(working=0):
            return event.why
        case Repriced():
            ranked = f"ranked at {format_price(event.working)}"
            is_apart = event.shown_at not in (0, event.working)
            shown = f", shown at {format_price(event.shown_at)}" if is_apart else ""
            return ranked + shown + (f": {event.why}" if event.why else "")
        case Refilled():
            return f"the display is refilled to {event.shown}"
        case SelfTradePrevented():
            return f"self-trade prevention took off {event.quantity}"
        case TradeAmended():
            return amendments.in_words(event)
        case CancelPending():
            return "its cancel waits for what is routed away"
    return ""
