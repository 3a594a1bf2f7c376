"""The book as the feed has shown it, and the messages that keep it in step with the engine's.

Trades and cancels are written as they come. Where an order comes to rest is written once its command is
over, or just before it is hit if that is sooner, so the feed never shows a place that it only passed through.
"""

from collections.abc import Callable
from dataclasses import dataclass

from msgspec import structs

from exchange.events import Arrived, Filled, OrderEvent, Refilled, Replaced, Repriced
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.terms import BUY, PLAIN, Instructions, Ref
from gateways.itch import messages
from gateways.itch.directory import Stock
from gateways.itch.messages import PRICE_UNIT
from gateways.itch.tape import Tape

# By session and the client's name, because a replace may change the id and tells only the former name.
Key = tuple[str, Ref]
IsAttributed = Callable[[Order], bool]

# The order path calls these directly.
_ADD = messages.ADD.pack
_EXECUTED = messages.EXECUTED.pack
_DELETE = messages.DELETE.pack


@dataclass
class Display:
    """It lasts as long as its order, even with no shares, so that no reference is used twice."""

    locate: int
    reference: int
    shares: int
    price: int
    attributed: bool
    # The order as last seen, to tell what a replace has changed.
    order_id: int
    leaves: int
    limit: int | None
    instructions: Instructions | None


@dataclass
class Change:
    """What the command in hand has done to an order, and the feed has yet to show."""

    order: Order
    stock: Stock
    loses_time: bool = False
    price: int = 0
    refill: Refilled | None = None
    moved_as: int = 0  # the reference that its owner has been told


class Displays:
    def __init__(self, tape: Tape, is_attributed: IsAttributed) -> None:
        self._tape = tape
        self._is_attributed = is_attributed
        self._shown: dict[Key, Display] = {}
        self._changes: dict[Key, Change] = {}
        self._last_own_reference = messages.OWN_NUMBERS_FROM

    def add(self, order: Order, stock: Stock, reference: int, shares: int, price: int) -> None:
        tape, locate, attributed = self._tape, stock.locate, self._is_attributed(order)
        self._shown[order.session, order.ref] = Display(
            locate,
            reference,
            shares,
            price,
            attributed,
            order.id,
            order.leaves,
            order.price,
            order.instructions,
        )
        side, name, price = b"B" if order.side is BUY else b"S", stock.name, price // PRICE_UNIT
        if attributed:
            firm = (order.terms.attribution or order.identifier).encode().ljust(4)
            tape.write(messages.ADD_ATTRIBUTED, locate, reference, side, shares, name, price, firm)
        else:
            tape.messages.append(_ADD(b"A", locate, 0, tape.stamp, reference, side, shares, name, price))

    def remove(self, order: Order) -> None:
        """The order is finished."""
        display = self._shown.pop((order.session, order.ref), None)
        if display is not None and display.shares:
            tape = self._tape
            tape.messages.append(_DELETE(b"D", display.locate, 0, tape.stamp, display.reference))

    def withdraw(self, order: Order) -> None:
        """A displayed order that has become the taker leaves the book before it trades."""
        if (display := self._shown.get((order.session, order.ref))) is not None:
            self._delete(display)

    def execute(self, fill: Filled, stock: Stock) -> None:
        """A resting order's displayed shares have traded."""
        order, shares, tape = fill.order, fill.quantity, self._tape
        key = order.session, order.ref
        display = self._shown.get(key)
        if display is None or display.shares < shares or key in self._changes:
            display = self._show_as_hit(key, fill, stock)
        if fill.price == display.price:
            reference = display.reference
            tape.messages.append(
                _EXECUTED(b"E", stock.locate, 0, tape.stamp, reference, shares, fill.match_id)
            )
        else:
            trade = shares, fill.match_id, b"Y", fill.price // PRICE_UNIT
            tape.write(messages.EXECUTED_AT, stock.locate, display.reference, *trade)
        display.shares -= shares
        if not fill.leaves:
            del self._shown[key]

    def touch(self, order: Order, stock: Stock) -> Change:
        """Look at it again when the command is over."""
        return self._changes.setdefault((order.session, order.ref), Change(order, stock))

    def note(self, event: OrderEvent, stock: Stock) -> None:
        """Any other news of an order."""
        order = event.order
        key, change = (order.session, order.ref), self.touch(order, stock)
        if isinstance(event, Replaced):
            change.price = order.shown_at
            if (display := self._shown.pop((order.session, event.previous_ref), None)) is not None:
                self._shown[key] = display
                change.loses_time = _loses_time(display, order)
        elif isinstance(event, Repriced | Refilled | Arrived):
            # Each goes to the back of a queue, and the feed must add them in that order.
            self._changes[key] = self._changes.pop(key)
            if isinstance(event, Repriced):
                change.price = event.shown_at
                change.moved_as = 0 if event.on_arrival else event.public_id
            else:
                change.loses_time = True
                change.refill = event if isinstance(event, Refilled) else change.refill

    def settle(self) -> None:
        """The command is over. Orders that give way go first, so that the book is not crossed meanwhile."""
        changes, self._changes = self._changes, {}
        for key in sorted(changes, key=lambda key: self._steps_up(key, changes[key].order)):
            change = changes[key]
            order = change.order
            if not order.leaves:
                self.remove(order)
            else:
                self._show(key, change, order.displayed if order.place is BOOK else 0, order.shown_at)

    def _steps_up(self, key: Key, order: Order) -> bool:
        if order.place is not BOOK:
            return False
        display = self._shown.get(key)
        if display is None or not display.shares:
            return True
        return order.shown_at >= display.price if order.side is BUY else order.shown_at <= display.price

    def _show_as_hit(self, key: Key, fill: Filled, stock: Stock) -> Display:
        """The order has moved on since, so its place at that moment is pieced together from events."""
        order, display = fill.order, self._shown.get(key)
        change = self.touch(order, stock)
        shares = fill.quantity + fill.leaves - order.routed
        if order.terms.reserve is not None:
            shares = min(shares, change.refill.shown if change.refill else display.shares if display else 0)
        price = (
            change.price or (display.price if display and display.shares else order.shown_at) or fill.price
        )
        self._show(key, change, max(shares, fill.quantity), price)
        change.loses_time, change.refill, change.moved_as = False, None, 0
        return self._shown[key]

    def _show(self, key: Key, change: Change, shares: int, price: int) -> None:
        order, display = change.order, self._shown.get(key)
        if display is None:
            if shares:
                self.add(
                    order,
                    change.stock,
                    change.refill.display_id if change.refill else change.moved_as or order.id,
                    shares,
                    price,
                )
            return
        if not shares:
            self._delete(display)
        elif change.loses_time or shares > display.shares or price != display.price:
            self._show_anew(display, change, shares, price)
        elif shares < display.shares:
            self._tape.write(messages.CANCEL, display.locate, display.reference, display.shares - shares)
            display.shares = shares
        display.leaves, display.limit, display.instructions = order.leaves, order.price, order.instructions

    def _show_anew(self, display: Display, change: Change, shares: int, price: int) -> None:
        order = change.order
        if change.refill is not None:
            reference = change.refill.display_id
        elif change.moved_as or display.order_id != order.id:
            reference = change.moved_as or order.id
        else:
            reference = self._last_own_reference = self._last_own_reference + 1
        if (
            change.refill is not None
            or not display.shares
            or display.attributed != self._is_attributed(order)
        ):
            self._delete(display)
            self.add(order, change.stock, reference, shares, price)
            return
        self._tape.write(
            messages.REPLACE, display.locate, display.reference, reference, shares, price // PRICE_UNIT
        )
        display.order_id, display.reference, display.shares, display.price = (
            order.id,
            reference,
            shares,
            price,
        )

    def _delete(self, display: Display) -> None:
        if display.shares:
            self._tape.write(messages.DELETE, display.locate, display.reference)
            display.shares = 0


def _loses_time(display: Display, order: Order) -> bool:
    """A replace keeps an order's time only for less size, or another size of a reserve's display."""
    if order.id != display.order_id or order.leaves > display.leaves or order.price != display.limit:
        return True
    before, now = display.instructions or PLAIN, order.terms
    return before != (structs.replace(now, reserve=before.reserve) if before.reserve and now.reserve else now)
