"""The engine's news of an order, as BOE's messages."""

from exchange import nbbo
from exchange.commands import CancelReason
from exchange.events import (
    Accepted,
    Cancelled,
    CancelTooLate,
    CarriedOver,
    Filled,
    OrderEvent,
    Refilled,
    Replaced,
    Repriced,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.prices import average_price
from gateways.boe import messages, orders
from gateways.boe.layout import PRICE_UNIT, Message, Values
from gateways.boe.session import BoeSession
from gateways.cboe.fills import capacity_letter, fill_details
from gateways.cboe.reasons import SELF_MATCH, cancel_letters
from gateways.cboe.requests import recall
from gateways.cboe.series import matching_unit

_WORTH_A_NOTE = CancelReason.AWAY_MARKET, CancelReason.CANCEL_BACK, CancelReason.POST_ONLY


def report(session: BoeSession, event: OrderEvent) -> None:
    order = event.order
    match event:
        case Accepted():
            _acknowledge(session, order, event.quantity, event.quantity, _sets_nbbo(session, order))
        case Filled():
            _say(session, messages.ORDER_EXECUTION, order, event.filled + event.leaves, _fill(session, event))
        case Cancelled() if is_reported(event):
            _cancelled(session, order, order.filled + event.quantity, *cancel_letters(event), {})
            note_cause(session, f"order {order.ref}", event)
        case Replaced():
            values = _resting(order, event.leaves) | {"OrigClOrdID": event.previous_ref}
            _say(session, messages.ORDER_MODIFIED, order, event.filled + event.leaves, values)
        case Repriced() if not event.on_arrival and session.login.reports_reprices:
            _restate(session, event, "P", _prices(event.working, event.shown_at))
        case Refilled():
            _restate(session, event, "L", {"SecondaryOrderID": event.display_id})
        case SelfTradePrevented():
            _prevented(session, event)
        case CarriedOver():
            _acknowledge(session, order, order.quantity, order.leaves, "C")
        case TradeAmended():
            traded = event.fill.order
            amended(session, event, orders.repeated(recall(traded)) | {"ClOrdID": traded.ref})
        case CancelTooLate():
            text = f"too late: the away market filled order {order.ref}"
            session.say_no(messages.CANCEL_REJECTED, orders.repeated(recall(order)), "J", text)
            session.board.meters.count_reject(session.name, "too-late", text)


def amended(session: BoeSession, event: TradeAmended, about: Values) -> None:
    """Of an order or a quote. LastShares and LastPx are the fill's, as first reported."""
    order, fill = event.fill.order, execution(session, event.fill)
    values: Values = {
        "OrderID": order.id,
        "ExecRefID": fill["ExecID"],
        "ClearingFirm": order.identifier,
        "CorrectedPrice": event.price // PRICE_UNIT if event.quantity else 0,
        "CorrectedSize": event.quantity,
        "OrigTime": event.fill_ns,
    }
    unit = matching_unit(session.venue.books[order.symbol].series)
    session.say(messages.TRADE_CANCEL_OR_CORRECT, about | fill | values, unit)


def is_reported(event: Cancelled) -> bool:
    """A purge may ask for a count alone."""
    return event.purge is None or event.purge.reports_each


def note_cause(session: BoeSession, subject: str, event: Cancelled) -> None:
    """A cancel has no text, and its letter does not say which price stood in the way."""
    if event.reason in _WORTH_A_NOTE:
        session.note(f"cancelled {subject}: {event.text}")


def _say(session: BoeSession, layout: Message, order: Order, total: int, values: Values) -> None:
    """`total` is the fills and the leaves at the moment of the event."""
    if layout.kind in session.returns:
        request = recall(order)
        values = orders.repeated(request) | values
        values["OrderQty"] = request.order_qty(total)
    values["ClOrdID"], values["OrderID"] = order.ref, order.id
    session.say(layout, values, matching_unit(session.venue.books[order.symbol].series))


def _acknowledge(session: BoeSession, order: Order, total: int, leaves: int, sub_liquidity: str) -> None:
    values = _resting(order, leaves) | {"SubLiquidityIndicator": sub_liquidity}
    _say(session, messages.ORDER_ACKNOWLEDGMENT, order, total, values)


def _sets_nbbo(session: BoeSession, order: Order) -> str:
    return "S" if nbbo.role(session.venue.books[order.symbol], order) is nbbo.NbboRole.SETTER else ""


def _resting(order: Order, leaves: int) -> Values:
    """Events are told once their command is done, so the order is already where it came to rest."""
    if order.place is not BOOK:
        return {"LeavesQty": leaves}
    shown_at = 0 if order.hidden else order.shown_at
    return {"LeavesQty": leaves, "BaseLiquidityIndicator": "A", **_prices(order.working, shown_at)}


def _prices(working: int, shown_at: int) -> Values:
    return {"WorkingPrice": working // PRICE_UNIT, "DisplayPrice": (shown_at or working) // PRICE_UNIT}


def _restate(
    session: BoeSession, event: Repriced | Refilled | SelfTradePrevented, reason: str, news: Values
) -> None:
    values = _resting(event.order, event.leaves) | news | {"RestatementReason": reason}
    _say(session, messages.ORDER_RESTATED, event.order, event.filled + event.leaves, values)


def _cancelled(
    session: BoeSession, order: Order, total: int, reason: str, subreason: str, more: Values
) -> None:
    values: Values = {"CancelReason": reason, "Subreason": subreason, "OrigClOrdID": order.ref, **more}
    _say(session, messages.ORDER_CANCELLED, order, total, values)


def _prevented(session: BoeSession, event: SelfTradePrevented) -> None:
    """The optional fields tell of the trade that did not happen."""
    trade: Values = {
        "LastShares": event.trade_quantity,
        "LastPx": event.trade_price // PRICE_UNIT,
        "BaseLiquidityIndicator": "A" if event.resting else "R",
    }
    if event.contra is not None:
        trade |= {"SecondaryOrderID": event.contra.id, "ContraCapacity": capacity_letter(event.contra)}
    if event.leaves:
        _restate(session, event, "W", trade)
    else:
        _cancelled(session, event.order, event.filled + event.quantity, SELF_MATCH, "", trade)


def _fill(session: BoeSession, event: Filled) -> Values:
    return execution(session, event) | {
        "CumQty": event.filled,
        "AvgPx": average_price(event.notional // PRICE_UNIT, event.filled),
        "TradeDate": orders.wire_date(session.venue.clock.trade_date),
        "MultilegReportingType": "1",  # a simple instrument
    }


def execution(session: BoeSession, event: Filled) -> Values:
    """What the fills of orders and of quotes both say."""
    details = fill_details(session.venue, event)
    return {
        "ExecID": details.exec_id,
        "LastShares": event.quantity,
        "LastPx": event.price // PRICE_UNIT,
        "LeavesQty": event.leaves,
        "BaseLiquidityIndicator": details.liquidity,
        "ContraBroker": details.contra_broker,
        "ContraTrader": details.contra_trader,
        "ContraCapacity": details.contra_capacity,
        "FeeCode": details.fee_code,
        "MarketingFeeCode": details.marketing_fee_code,
    }
