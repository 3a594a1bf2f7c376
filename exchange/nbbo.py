"""The national best bid and offer, and the other prices that resting orders follow."""

from enum import StrEnum

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.orders.standing import BOOK, Signal
from exchange.terms import BUY
from exchange.ticks import is_beyond, nearer

# As ranks: a signal that holds no order back, and one that leaves its orders without a price.
_UNBOUNDED, _ABSENT = 10**18, -(10**18)
_MIDPOINTS = Signal.MIDPOINT, Signal.UNLOCKED_MIDPOINT
_UNLOCKED = Signal.UNLOCKED_MIDPOINT, Signal.UNLOCKED_PRIMARY


class NbboRole(StrEnum):
    SETTER = "setter"
    JOINER = "joiner"


def protected(book: Book, bid: bool, with_pegs: bool = True) -> int | None:
    """The better of the away quote, and the best price at which displayed orders add up to a round lot."""
    away = book.reference.away_bid if bid else book.reference.away_ask
    ladder, short = book.bids if bid else book.asks, book.lot
    # Every limit order asks, and the first order in the book nearly always settles it.
    top = ladder.top()
    first = None if top is None else top.displayed.first
    if first is not None and first.standing is None and first.displayed >= short:
        return first.working if away is None or is_beyond(first.working, away, bid) else away
    for level in ladder.within(away):
        if level.price == away:
            break
        slid = book.followers.slid.get(level.price if bid else -level.price, 0)
        # Slid orders show a tick back, so they count only once no other here has made up the lot.
        unslid, behind = len(level.displayed) - slid, 0
        for order in level.displayed:
            size = order.displayed if with_pegs or order.terms.peg is None else 0
            if slid and order.shown_at != level.price:
                behind += size
            elif size >= short:
                return level.price
            else:
                short, unslid = short - size, unslid - 1
            if not unslid and behind >= short:
                return book.ticks.short_of(level.price, bid)
        short -= behind
    return away


def role(book: Book, order: Order) -> NbboRole | None:
    """Whether a resting order is this venue's first at the national best price, and alone in the nation."""
    is_buy = order.side is BUY
    if order.place is not BOOK or order.displayed < book.lot or order.shown_at != protected(book, is_buy):
        return None
    level, ladder = book.level_of(order), book.bids if is_buy else book.asks
    earlier = ladder.find(order.shown_at) if order.shown_at != level.price else None
    first = level.displayed.first
    if first is None or first.id != order.id or (earlier is not None and earlier.displayed):
        return None
    away = book.reference.away_bid if is_buy else book.reference.away_ask
    return NbboRole.JOINER if away == order.shown_at else NbboRole.SETTER


def peg_price(book: Book, signal: Signal, is_buy: bool) -> int | None:
    """Displayed pegs are left out, or they would hold each other up."""
    if signal is Signal.PRIMARY:
        return protected(book, is_buy, with_pegs=False)
    bid, ask = protected(book, True, with_pegs=False), protected(book, False, with_pegs=False)
    if bid == ask and signal in _UNLOCKED:
        return None
    if signal not in _MIDPOINTS:
        return bid if is_buy else ask
    return None if bid is None or ask is None or bid > ask else (bid + ask) // 2


def unyielding(book: Book, is_buy: bool) -> int | None:
    """The opposite protected quote, or a better price at which a slid order or its reserve works."""
    away = book.reference.away_ask if is_buy else book.reference.away_bid
    for level in (book.asks if is_buy else book.bids).within(away):
        # No venue has both all-or-none orders and reserves that part from their displays.
        if level.displayed or not next(iter(level.hidden.values())).terms.all_or_none:
            return level.price
    return away


def all_or_none_bound(book: Book, is_buy: bool) -> int | None:
    """Such an order may lock the away market or another like it, but no displayed order here."""
    away = book.reference.away_ask if is_buy else book.reference.away_bid
    bound = None if away is None else book.ticks.up_to(away, is_buy)
    if (top := (book.asks if is_buy else book.bids).top()) is None:
        return bound
    return nearer(bound, book.ticks.short_of(top.price, is_buy) if top.displayed else top.price, is_buy)


def read(book: Book, signal: Signal, is_buy: bool) -> int:
    """As a rank."""
    prices, missing = book.reference, _UNBOUNDED
    match signal:
        case Signal.AWAY:
            price = prices.away_ask if is_buy else prices.away_bid
        case Signal.BAND:
            price = prices.luld_upper if is_buy else prices.luld_lower
        case Signal.OPPOSITE:
            price = protected(book, not is_buy)
        case Signal.UNYIELDING:
            price = unyielding(book, is_buy)
        case Signal.ALL_OR_NONE:
            price = all_or_none_bound(book, is_buy)
        case Signal.INTEREST:
            price = None  # it moves no order: it only finds those that might trade
        case _:
            price, missing = peg_price(book, signal, is_buy), _ABSENT
    return missing if price is None else price if is_buy else -price


def locks(price: int, opposite: int | None, is_buy: bool) -> bool:
    """Or crosses."""
    return opposite is not None and not is_beyond(opposite, price, is_buy)
