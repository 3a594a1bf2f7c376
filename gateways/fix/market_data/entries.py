"""The entries of snapshots and refreshes. Both versions spell them alike, in the dictionaries' order."""

from exchange.books.book import Book
from exchange.events import Filled, TradeAmended
from exchange.terms import AuctionKind
from gateways.fix import timestamps
from gateways.fix.codec import price_value
from gateways.fix.market_data.depth import NOTHING, Shown

# MDEntryType (269).
BID, OFFER, TRADE = b"0", b"1", b"2"


def level(is_bid: bool, price: int, shown: Shown) -> bytes:
    return b"269=%b\x01270=%b\x01271=%d\x01346=%d\x01" % (
        BID if is_bid else OFFER,
        price_value(price),
        *shown,
    )


def last_trade(book: Book) -> list[bytes]:
    if not book.trades:
        return []
    time_ns, price, quantity = book.trades[-1]
    return [b"269=2\x01" + _sale(price, quantity, time_ns)]


def level_change(symbol: str, is_bid: bool, price: int, old: Shown, new: Shown) -> bytes:
    where = b"269=%b\x0155=%b\x01270=%b\x01" % (BID if is_bid else OFFER, symbol.encode(), price_value(price))
    if new == NOTHING:
        return b"279=2\x01" + where
    return b"279=%d\x01%b271=%d\x01346=%d\x01" % (old != NOTHING, where, *new)


def trade(fill: Filled, time_ns: int) -> bytes:
    condition = b"277=E\x01" if fill.source is AuctionKind.OPENING else b""
    return b"279=0\x01" + _name(fill) + _sale(fill.price, fill.quantity, time_ns) + condition


def amendment(event: TradeAmended) -> bytes:
    """A bust repeats the trade as it last stood."""
    if event.quantity:
        return b"279=1\x01" + _name(event.fill) + _sale(event.price, event.quantity, event.fill_ns)
    sale = _sale(event.old_price, event.old_quantity, event.fill_ns)
    return b"279=2\x01285=0\x01" + _name(event.fill) + sale


def group(entries: list[bytes]) -> bytes:
    return b"268=%d\x01%b" % (len(entries), b"".join(entries))


def _name(fill: Filled) -> bytes:
    return b"269=2\x01278=%d\x0155=%b\x01" % (fill.match_id, fill.order.symbol.encode())


def _sale(price: int, quantity: int, time_ns: int) -> bytes:
    day, time = timestamps.write(time_ns).split(b"-")
    return b"270=%b\x01271=%d\x01272=%b\x01273=%b\x01" % (price_value(price), quantity, day, time)
