"""What each storm does. It is all in ordinary commands, so a replay needs to know nothing of storms."""

from collections.abc import Iterator
from random import Random

from exchange.books.book import Book
from exchange.commands import CancelOrder, EnterOrder
from exchange.orders.order import Order
from exchange.prices import DOLLAR
from exchange.terms import BUY, DAY, Side, TimeInForce
from exchange.ticks import nearer
from gateways.faults import counterparty
from gateways.faults.counterparty import Target
from gateways.faults.kinds import FillStorm, MarketDataBurst, Storm
from gateways.house.session import HOUSE_SESSION
from gateways.house.settings import TAKER
from gateways.session import Session

MOST_LOTS = 10  # of an order in a burst
ROUND_LOT = 100


def round_of(session: Session, storm: Storm, dice: Random) -> Iterator[int]:
    """Visits each order or book once, and yields how many fills, cancels or book changes it made there."""
    if isinstance(storm, MarketDataBurst):
        books = session.venue.books
        for symbol in [storm.symbol] if storm.symbol else list(books):
            yield _flicker(session, books[symbol], dice) if symbol in books else 0
        return
    for seen in _open_orders(session):
        # The round may last for many turns, in which the order can change or end.
        order = Target.of(seen).find(session.board) if storm.symbol in (None, seen.symbol) else None
        if order is None:
            yield 0
        elif isinstance(storm, FillStorm):
            yield _fill(session, order, dice.randint(1, storm.quantity))
        else:
            yield _cancel(session, order)


def _open_orders(session: Session) -> list[Order]:
    """Oldest first. ISE's quotes have no names, so they are in no blotter."""
    orders, venue = list(session.blotter.live.values()), session.venue
    for badge in session.login.identifiers if session.port.protocol == "sqf" else ():
        for underlying in venue.classes:
            sides = venue.quotes.in_class(badge, underlying).values()
            orders += (side for side in sides if side.session == session.name)
    return orders


def _fill(session: Session, order: Order, quantity: int) -> int:
    quantity = min(quantity, order.leaves - order.routed)
    if not (quantity and counterparty.can_fill(order) and session.venue.books[order.symbol].is_trading):
        return 0
    return counterparty.fill(session.board, Target.of(order), quantity) is None


def _cancel(session: Session, order: Order) -> int:
    if order.is_in_pim or order.pending_cancel is not None:
        return 0
    return counterparty.cancel(session.board, Target.of(order)) is None


def _flicker(session: Session, book: Book, dice: Random) -> int:
    """An order comes and goes in one step, so no client can trade with it, and no crash leaves it behind."""
    board, venue, first = session.board, session.venue, dice.random() < 0.5
    sides = ((is_buy, price) for is_buy in (first, not first) if (price := _touch(book, is_buy)))
    if not book.is_trading or (chosen := next(sides, None)) is None:
        return 0
    is_buy, price = chosen
    size = dice.randint(1, MOST_LOTS) * (1 if venue.rules.options else ROUND_LOT)
    lasts = TimeInForce.EXTENDED if TimeInForce.EXTENDED in venue.rules.times_in_force else DAY
    ref, terms = board.floor.sequence + 1, (BUY if is_buy else Side.SELL, size, price, lasts)
    board.execute(EnterOrder(HOUSE_SESSION, ref, venue.name, TAKER, book.instrument.symbol, *terms))
    if ref not in board.floor.blotters[HOUSE_SESSION].live:
        return 0
    board.execute(CancelOrder(HOUSE_SESSION, ref))
    return 2


def _touch(book: Book, is_buy: bool) -> int | None:
    """The best price on a side, where every subscriber sees it, but short of all that it could trade with."""
    known, ticks = book.reference, book.ticks
    own, facing = (book.bids, book.asks) if is_buy else (book.asks, book.bids)
    away, facing_away = (known.away_bid, known.away_ask) if is_buy else (known.away_ask, known.away_bid)
    wanted = own.best_displayed() or away or known.last_sale or known.prior_close or DOLLAR
    price, top = ticks.up_to(wanted, is_buy), facing.top()
    for bound in filter(None, (top.price if top else None, facing_away)):
        price = nearer(price, ticks.short_of(bound, is_buy), is_buy)
    return price if ticks.covers(price) else None
