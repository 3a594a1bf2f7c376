"""What OTTO, SQF and the ISE FIX dialect say alike."""

from exchange.events import Filled, Liquidity
from exchange.options.series import Ticks
from exchange.terms import BUY, AuctionKind, Capacity, Role

CAPACITIES = {
    "C": Capacity.CUSTOMER,
    "P": Capacity.PROFESSIONAL,
    "F": Capacity.FIRM,
    "B": Capacity.BROKER_DEALER,
    "M": Capacity.MARKET_MAKER,
    "O": Capacity.AWAY_MARKET_MAKER,
}
CAPACITY_LETTERS: dict[Capacity | None, str] = {capacity: letter for letter, capacity in CAPACITIES.items()}

AUCTION_LETTERS = {
    AuctionKind.OPENING: "O",
    AuctionKind.BLOCK: "B",
    AuctionKind.PIM: "P",
    AuctionKind.FACILITATION: "H",
    AuctionKind.SOLICITATION: "S",
}
TICK_LETTERS = {Ticks.PENNY_ALL: "E", Ticks.PENNY: "P", Ticks.STANDARD: "S"}

# For the initiator's orders, and for whatever trades with them.
_LIQUIDITY = {
    Liquidity.RESERVE: (5, 5),
    Liquidity.ROUTED: (10, 10),
    AuctionKind.OPENING: (6, 6),
    AuctionKind.BLOCK: (32, 33),
    AuctionKind.FACILITATION: (35, 36),
    AuctionKind.PIM: (37, 38),
    AuctionKind.SOLICITATION: (39, 40),
    AuctionKind.QCC: (41, 41),
    AuctionKind.CUSTOMER_CROSS: (42, 42),
}
_MAKER, _TAKER = 1, 2
_U32 = 0xFFFFFFFF


def liquidity(fill: Filled) -> int:
    if fill.source is None:
        return _MAKER if fill.resting else _TAKER
    return _LIQUIDITY[fill.source][fill.order.terms.role not in (Role.AGENCY, Role.CONTRA)]


def cross_and_match_ids(fill: Filled) -> tuple[int, int]:
    """A MatchId belongs to one side of a trade."""
    return fill.cross_id & _U32, (2 * fill.match_id - (fill.order.side is BUY)) & _U32
