"""Staff bust a trade, or correct its price or its size. No order gets its shares back."""

import dataclasses

from exchange.books.book import Book
from exchange.commands import AmendTrade
from exchange.events import Filled, TradeAmended
from exchange.floor import Floor
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.orders.standing import NOWHERE
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.tape import MAX_TRADES, Amendment, Trade
from exchange.ticks import FINEST_PRICE

# Pearl counts a trade's corrections in one byte. The last number is kept for a bust.
MAX_CORRECTIONS = 254


def find_trade(floor: Floor, venue: str, match_id: int) -> Trade:
    for trade in reversed(floor.tape):
        if trade.incoming.match_id == match_id and trade.incoming.order.venue == venue:
            return trade
    text = f"{venue} has no trade {match_id} among the last {MAX_TRADES:,} of the day"
    raise Refusal(Reason.UNKNOWN_ORDER, f"{text}. Trades of the house with itself are not kept")


def amend_trade(floor: Floor, command: AmendTrade) -> None:
    trade = find_trade(floor, command.venue, command.match_id)
    book = floor.venues[command.venue].books[trade.incoming.order.symbol]
    old, earlier = (trade.quantity, trade.price), trade.amendment
    new = Amendment(
        earlier.number + 1 if earlier else 1,
        floor.sequence,
        trade.quantity if command.quantity is None else command.quantity,
        trade.price if command.price is None else command.price,
    )
    _check(book, trade, new)
    _reprint(book, trade, new)
    for fill in trade.fills:
        if fill.order.session in command.recounted:
            _recount(floor, fill, trade, new)
    for index, fill in enumerate(trade.fills, trade.events_end - len(trade.fills)):
        order, outcome = _as_it_stands(floor, fill)
        first_told = fill, trade.sequence, index, trade.time_ns
        change = *old, new.quantity, new.price, new.number
        floor.events.append(
            TradeAmended(order, *first_told, *change, earlier.sequence if earlier else 0, outcome)
        )
    trade.amendment = new


def _check(book: Book, trade: Trade, new: Amendment) -> None:
    name, price = f"trade {trade.incoming.match_id}", format_price(new.price)
    if not trade.quantity:
        raise Refusal(Reason.TOO_LATE, f"{name} has been busted, and cannot be amended again")
    if not 0 <= new.quantity <= trade.quantity:
        text = f"quantity {new.quantity} is not from 1 to the {trade.quantity} of {name}"
        raise Refusal(Reason.QUANTITY, f"{text}: a correction can only lower the size")
    if new.price != trade.price and (not 0 < new.price <= book.ticks.highest or new.price % FINEST_PRICE):
        limits = f"from {format_price(FINEST_PRICE)} to {format_price(book.ticks.highest)}"
        raise Refusal(Reason.PRICE, f"price {price} must be {limits}, with at most 4 decimals")
    if (new.quantity, new.price) == (trade.quantity, trade.price):
        raise Refusal(Reason.INVALID, f"{name} is already {new.quantity} at {price}")
    if new.quantity and new.number > MAX_CORRECTIONS:
        raise Refusal(Reason.LIMIT_REACHED, f"{name} has been corrected {MAX_CORRECTIONS} times: bust it")


def _reprint(book: Book, trade: Trade, new: Amendment) -> None:
    """Mend the book's recent trades, and the last sale if this trade had set it."""
    old = trade.time_ns, trade.price, trade.quantity
    prints = list(book.trades)
    if trade.resting is None:
        # The away market's trade is not among the book's, though it sets the last sale.
        prints.insert(sum(each[0] <= trade.time_ns for each in prints), old)
    elif old not in prints:
        return
    was, at = _last_sale(book, prints), prints.index(old)
    prints[at : at + 1] = [(trade.time_ns, new.price, new.quantity)] if new.quantity else []
    if trade.resting is not None:
        book.trades.clear()
        book.trades += prints
    if was is not None and book.last_price == was:
        book.last_price = _last_sale(book, prints)
        if book.reference.last_sale == was:
            book.reference.last_sale = book.last_price


def _last_sale(book: Book, prints: list[tuple[int, int, int]]) -> int | None:
    return next((price for _, price, quantity in reversed(prints) if quantity >= book.lot), None)


def _as_it_stands(floor: Floor, fill: Filled) -> tuple[Order, Outcome | None]:
    """The open order, under whatever name it has now. Or else the order as it traded, and how it ended."""
    order = fill.order
    if order.place is not NOWHERE:
        return order, None
    found = floor.blotters[order.session].find(order.ref) if isinstance(order.ref, str) else None
    if found is not None and found.id == order.id:
        return (found, None) if isinstance(found, Order) else (order, found)
    # Its name was a number, which is not remembered, or has gone to another order.
    ending = Ending.FILLED if order.filled == order.quantity else Ending.CANCELLED
    totals = order.quantity, order.filled, order.notional
    return order, Outcome(order.id, order.symbol, order.side, *totals, ending)


def _recount(floor: Floor, fill: Filled, trade: Trade, new: Amendment) -> None:
    """Put the change into an order's totals. An open order shrinks by what it loses, so its leaves stay."""
    shares, notional = trade.quantity - new.quantity, trade.quantity * trade.price - new.quantity * new.price
    order, outcome = _as_it_stands(floor, fill)
    if outcome is None:
        order.quantity -= shares
        order.filled -= shares
        order.notional -= notional
        return
    blotter = floor.blotters[order.session]
    name = blotter.last_name(str(order.ref))
    filled, notional = outcome.filled - shares, outcome.notional - notional
    ended = dataclasses.replace(order, ref=name, quantity=outcome.quantity, filled=filled, notional=notional)
    blotter.close(ended, Ending.CANCELLED if shares and outcome.ending is Ending.FILLED else outcome.ending)
