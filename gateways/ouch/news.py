"""What either version of OUCH says of an order, whatever the layout that carries it."""

from exchange.events import Liquidity, Repriced, TradeAmended
from exchange.orders.order import Order
from exchange.terms import AuctionKind, Peg
from gateways import amendments
from gateways.ouch import codes
from gateways.ouch.messages import PRICE_UNIT


def limit(order: Order) -> int:
    return codes.MARKET_PRICE if order.price is None else order.price // PRICE_UNIT


def display(order: Order, as_sent: bytes) -> bytes:
    """A minimum quantity hides an order that asked to be shown."""
    return b"N" if order.hidden and not order.terms.hidden else as_sent


def liquidity(
    order: Order, resting: bool, contra: Order | None, source: Liquidity | AuctionKind | None = None
) -> bytes:
    maker = order if resting else contra
    if source is None and (maker is None or maker.instructions is None):
        return b"A" if resting else b"R"
    if source is AuctionKind.OPENING:
        return b"O"
    if maker is not None and maker.terms.peg is Peg.MIDPOINT:
        return b"k" if resting else b"m"
    if not resting:
        return b"R"
    return b"u" if source is Liquidity.RESERVE else b"J" if order.hidden else b"A"


def changes_priority(event: Repriced) -> bool:
    """An arrival is no move, and a peg without a price has no place at all."""
    return event.working > 0 and not event.on_arrival


def unreported(correction: TradeAmended) -> str:
    """Both versions have dropped Trade Correction, and a new Executed would take shares off the order."""
    return f"{amendments.in_words(correction)}, for which OUCH has no message"


def aiq_strategy(order: Order) -> str:
    """A login may be set to cancel both, for which OUCH has no letter but that of the port's default."""
    setting = order.terms.self_trade
    assert setting is not None
    return codes.AIQ_LETTERS.get((setting.action, setting.level), "*")
