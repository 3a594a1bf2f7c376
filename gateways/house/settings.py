"""Who the house is, and what it is set to do."""

from msgspec import Struct

from exchange.market import Member

# No configuration can use these: its names begin with a letter or a digit, and its identifiers are capitals.
HOUSE = "(house)"
MAKER, TAKER = "hmkr", "htkr"
MEMBER = Member((MAKER, TAKER), is_house=True)

STEPS_PER_S = 10


class Manner(Struct, frozen=True, kw_only=True):
    """How the house trades on one venue."""

    spread: int = 2  # ticks
    depth: int = 3  # prices on each side
    size: int = 10  # round lots or contracts: each price shows from this to twice this
    trades_per_minute: float = 2  # in each book


class Liquidity(Struct, frozen=True, kw_only=True):
    enabled: bool = False
    rate: float = 0.5  # moves of each symbol's price in a second
    volatility: float = 20  # percent a year
    venues: dict[str, Manner] = {}  # those on which it trades
    spared: frozenset[tuple[str, str]] = frozenset()  # the venue and symbol of each book that it stays out of
