"""What one book displays, summed by price, and what the command in hand has changed."""

from bisect import bisect_left, insort
from collections.abc import Hashable, Iterator

from exchange.books.book import Book
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.terms import BUY, Ref, Role

Shown = tuple[int, int]  # a size, and how many orders make it up
NOTHING: Shown = 0, 0
# Below any rank.
BOTTOM = -(10**30)


class Levels:
    """One side. As in the engine, a rank is a price, negated for offers, so that the best is highest."""

    def __init__(self, is_bid: bool) -> None:
        self.is_bid = is_bid
        self._sign = 1 if is_bid else -1
        self._shown: dict[int, Shown] = {}
        self._ranks: list[int] = []
        self._before: dict[int, Shown] = {}

    def __len__(self) -> int:
        return len(self._ranks)

    def add(self, price: int, size: int, orders: int) -> None:
        rank = price * self._sign
        old = self._shown.get(rank, NOTHING)
        self._before.setdefault(rank, old)
        self._shown[rank] = new = old[0] + size, old[1] + orders
        if old == NOTHING:
            insort(self._ranks, rank)
        elif new == NOTHING:
            del self._shown[rank], self._ranks[bisect_left(self._ranks, rank)]

    def best(self, count: int) -> list[tuple[int, Shown]]:
        """By price, best first. A count of 0 is all."""
        return [(abs(rank), self._shown[rank]) for rank in reversed(self._ranks[-count:])]

    def edge(self, count: int) -> int:
        """The worst rank that a view of this many levels takes in."""
        return self._ranks[-count] if 0 < count <= len(self._ranks) else BOTTOM

    def changes(self, old_edge: int, edge: int) -> Iterator[tuple[int, Shown, Shown]]:
        """Each price whose entry in a view differs, best first, with the old entry and the new.

        A level that did not change can only have crossed the edge, and no more do than have changed.
        """
        ranks = set(self._before)
        if edge != old_edge:
            low, high = sorted(bisect_left(self._ranks, each) for each in (old_edge, edge))
            ranks.update(self._ranks[low:high])
        for rank in sorted(ranks, reverse=True):
            now = self._shown.get(rank, NOTHING)
            old = self._before.get(rank, now) if rank >= old_edge else NOTHING
            new = now if rank >= edge else NOTHING
            if old != new:
                yield abs(rank), old, new

    def settle(self) -> None:
        self._before.clear()


class Depth:
    """It remembers each display, so that a change costs the same however many orders share its price."""

    def __init__(self, book: Book) -> None:
        self.bids, self.offers = Levels(is_bid=True), Levels(is_bid=False)
        self.quoters: set[str] = set()
        self._displays: dict[Hashable, tuple[Levels, int, int]] = {}
        self.read(book)
        self.settle()

    @property
    def orders(self) -> int:
        return len(self._displays)

    def read(self, book: Book) -> None:
        """All of it, afresh. What has not changed comes to no change."""
        old, self._displays = self._displays, {}
        for ladder in (book.bids, book.asks):
            # Worst first, so that each level joins the end of its list.
            for level in reversed(list(ladder)):
                for order in level.displayed:
                    if order.terms.role is Role.QUOTE:
                        self.put_quote(order.identifier, order.side is BUY, order)
                    else:
                        self.put_order(order.session, order.ref, order)
        for levels, price, size in old.values():
            levels.add(price, -size, -1)

    def put_order(self, session: str, ref: Ref, order: Order | None) -> None:
        """By the client's name for it, since a replace can give an order a new id."""
        self._put((session, ref), order)

    def put_quote(self, identifier: str, is_bid: bool, side: Order | None) -> None:
        self.quoters.add(identifier)
        self._put((Role.QUOTE, identifier, is_bid), side)

    def settle(self) -> None:
        self.bids.settle()
        self.offers.settle()

    def _put(self, name: Hashable, order: Order | None) -> None:
        old = self._displays.pop(name, None)
        if order is not None and order.place is BOOK and (size := order.displayed):
            levels = self.bids if order.side is BUY else self.offers
            self._displays[name] = levels, order.shown_at, size
            levels.add(order.shown_at, size, 1)
        if old is not None:
            levels, price, size = old
            levels.add(price, -size, -1)
