"""The day's latest trades, kept so that staff can bust or correct one."""

from msgspec import Struct

from exchange.events import Filled

MAX_TRADES = 10_000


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
