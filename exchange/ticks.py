"""Valid prices, and how prices compare for a buyer and for a seller."""

from msgspec import Struct

from exchange.prices import CENT, DOLLAR

FINEST_PRICE = DOLLAR // 10_000
# Limits that let a buy, and a sale, trade at no price at all.
OUT_OF_REACH = {True: 0, False: 10**18}


class TickTable(Struct, frozen=True):
    fine: int
    coarse: int
    coarse_from: int
    highest: int

    def at(self, price: int) -> int:
        return self.coarse if price >= self.coarse_from else self.fine

    def above(self, price: int) -> int:
        """The next valid price."""
        tick = self.at(price)
        return price - price % tick + tick

    def below(self, price: int) -> int:
        """The valid price before. Zero where there is none."""
        return price - 1 - (price - 1) % self.at(price - 1)

    def short_of(self, price: int, is_buy: bool) -> int:
        """One tick back."""
        return self.below(price) if is_buy else self.above(price)

    def up_to(self, price: int, is_buy: bool) -> int:
        """The nearest valid price that is not beyond this one."""
        return self.short_of(price, is_buy) if price % self.at(price) else price

    def covers(self, price: int) -> bool:
        return 0 < price <= self.highest


EQUITY_TICKS = TickTable(FINEST_PRICE, CENT, DOLLAR, 200_000 * DOLLAR - CENT)


def is_beyond(price: int, limit: int, is_buy: bool) -> bool:
    return price > limit if is_buy else price < limit


def nearer(price: int | None, bound: int, is_buy: bool) -> int:
    """The less aggressive of the two. None is a market order's price."""
    return bound if price is None or (price > bound if is_buy else price < bound) else price


def further(price: int, other: int, is_buy: bool) -> int:
    return max(price, other) if is_buy else min(price, other)
