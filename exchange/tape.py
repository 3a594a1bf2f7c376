"""The day's latest trades, kept so that staff can bust or correct one."""

from collections.abc import Iterable, Mapping

from msgspec import Struct

from exchange.events import Filled, Liquidity
from exchange.order import Order
from exchange.order_image import OrderImage, image_of
from exchange.standing import NOWHERE
from exchange.terms import AuctionKind

MAX_TRADES = 10_000

_SOURCES: dict[str | None, Liquidity | AuctionKind] = {each.value: each for each in Liquidity}
_SOURCES |= {each.value: each for each in AuctionKind}


class Amendment(Struct, array_like=True, gc=False):
    """A trade's latest bust or correction."""

    number: int  # 1 for its first
    sequence: int
    quantity: int  # 0 for a bust
    price: int


class Trade(Struct, gc=False):
    """Every match makes one, so it only points at the events that the match has made anyway."""

    sequence: int
    events_end: int  # how many events its command had caused, once the trade's were among them
    time_ns: int
    resting: Filled | None  # None at the away market
    incoming: Filled
    amendment: Amendment | None = None

    @property
    def fills(self) -> tuple[Filled, ...]:
        return (self.incoming,) if self.resting is None else (self.resting, self.incoming)

    @property
    def quantity(self) -> int:
        return (self.amendment or self.incoming).quantity

    @property
    def price(self) -> int:
        return (self.amendment or self.incoming).price


class _SideImage(Struct, array_like=True, gc=False):
    order: int  # its place in the image's orders
    leaves: int
    filled: int
    notional: int
    source: str | None


class _TradeImage(Struct, array_like=True, gc=False):
    sequence: int
    events_end: int
    time_ns: int
    amendment: Amendment | None
    quantity: int
    price: int
    match_id: int
    cross_id: int
    auction_id: int
    sides: list[_SideImage]


class TapeImage(Struct):
    orders: list[OrderImage] = []  # each once, however often it traded
    trades: list[_TradeImage] = []


def capture(tape: Iterable[Trade]) -> TapeImage:
    image, places = TapeImage(), dict[int, int]()
    for trade in tape:
        sides = []
        for fill in trade.fills:
            if (place := places.setdefault(id(fill.order), len(places))) == len(image.orders):
                image.orders.append(image_of(fill.order))
            sides.append(_SideImage(place, fill.leaves, fill.filled, fill.notional, fill.source))
        when = trade.sequence, trade.events_end, trade.time_ns
        ids = fill.match_id, fill.cross_id, fill.auction_id
        image.trades.append(_TradeImage(*when, trade.amendment, fill.quantity, fill.price, *ids, sides))
    return image


def restore(image: TapeImage, open_orders: Mapping[int, Order]) -> Iterable[Trade]:
    """An order that is still open must be the very one that its book holds, since it has more to come."""
    orders = [each.restored() if each.place is NOWHERE else open_orders[each.id] for each in image.orders]
    for trade in image.trades:
        *resting, incoming = trade.sides
        maker = orders[resting[0].order] if resting else None
        made = _fill(trade, resting[0], maker, orders[incoming.order], True) if maker else None
        taken = _fill(trade, incoming, orders[incoming.order], maker, False)
        yield Trade(trade.sequence, trade.events_end, trade.time_ns, made, taken, trade.amendment)


def _fill(trade: _TradeImage, side: _SideImage, order: Order, contra: Order | None, resting: bool) -> Filled:
    match = trade.quantity, trade.price, trade.match_id
    progress = side.leaves, side.filled, side.notional
    source = _SOURCES.get(side.source)
    return Filled(order, *match, resting, *progress, trade.cross_id, source, trade.auction_id, contra)
