"""How an auction trades when its time is up. Responses compete with what rests in the book."""

from collections import defaultdict
from collections.abc import Iterable

from exchange.allocation import Share, claims_at, customers, in_priority, pro_rata
from exchange.books.book import Book, reaches
from exchange.commands import CancelReason
from exchange.events import AuctionEnded
from exchange.floor import Floor
from exchange.options.auction import Auction
from exchange.orders.order import Order
from exchange.terms import BUY, AuctionKind, TimeInForce
from exchange.venue import Venue


def conclude(floor: Floor, venue: Venue, auction: Auction) -> None:
    ending = _Ending(floor, venue.books[auction.symbol], auction)
    if auction.kind is AuctionKind.BLOCK:
        ending.block()
    elif auction.kind is AuctionKind.SOLICITATION:
        ending.solicitation()
    else:
        ending.improvement()
    abandon(floor, venue, auction, "the auction is over")


def abandon(floor: Floor, venue: Venue, auction: Auction, why: str) -> None:
    """End the auction, and cancel what is left of its orders and responses."""
    held = venue.books[auction.symbol].held
    del venue.auctions[auction.id]
    sides = (auction.agency_id,) if auction.contra_id is None else (auction.agency_id, auction.contra_id)
    for order_id in sides:
        del venue.auction_of[order_id]
    left = (held[order_id] for order_id in (*sides, *auction.response_ids) if order_id in held)
    floor.cancel_all(left, CancelReason.AUCTION_OVER, why)
    floor.events.append(AuctionEnded(venue.name, auction.symbol, auction.id, auction.kind))


def customer_is_ahead(book: Book, price: int) -> bool:
    """Does a Priority Customer rest at this price or a better one, on either side?"""
    levels = (*book.bids.within(price), *book.asks.within(price))
    return any(order.is_customer for level in levels for order in level)


class _Interest:
    """What competes for the agency order at one price."""

    def __init__(self) -> None:
        self.shown: list[Share] = []  # displayed size, then responses
        self.hidden: list[Share] = []

    @property
    def size(self) -> int:
        return sum(size for _, size in self.shown + self.hidden)


class _Ending:
    def __init__(self, floor: Floor, book: Book, auction: Auction) -> None:
        self._floor, self._book, self._auction = floor, book, auction
        self._agency = book.held[auction.agency_id]
        assert self._agency.price is not None
        self._price = self._agency.price
        self._last_price = 0
        self._interest = self._gather()

    def improvement(self) -> None:
        """A PIM or a Facilitation: better prices first, which the initiator may match size for size."""
        agency, contra = self._agency, self._contra()
        for price, interest in self._interest.items():
            if price == self._price or (reaches(contra, price) and 2 * interest.size >= agency.leaves):
                self._last_level(price, interest, contra)
                return
            size = interest.size
            self._fill(interest, price)
            if reaches(contra, price):
                self._trade([(contra, size)], price)
        self._trade([(contra, agency.leaves)], self._price)

    def solicitation(self) -> None:
        """Better prices take it whole, or else the cross trades, but never ahead of a customer."""
        quantity = self._agency.leaves
        sizes = {price: interest.size for price, interest in self._interest.items()}
        total = sum(sizes.values())
        if total - sizes.get(self._price, 0) < quantity and not customer_is_ahead(self._book, self._price):
            self._trade([(self._contra(), quantity)], self._price)
        elif total >= quantity:
            for price, interest in self._interest.items():
                self._fill(interest, price)

    def block(self) -> None:
        """One price: the best for the order among those that fill the most."""
        agency = self._agency
        limit, total, taken = self._floor.venues[agency.venue].limit(self._book, agency), 0, []
        assert limit is not None
        for price, interest in self._interest.items():
            if total < agency.leaves and (price <= limit if agency.side is BUY else price >= limit):
                total += interest.size
                taken.append((price, interest))
        whole_only = agency.terms.all_or_none or agency.time_in_force is TimeInForce.FOK
        if total >= agency.leaves or not whole_only:
            for _, interest in taken:
                self._fill(interest, taken[-1][0])

    def _last_level(self, price: int, interest: _Interest, contra: Order) -> None:
        agency, percent = self._agency, self._auction.initiator_percent
        self._trade(customers(interest.shown, self._wanted), price)
        self._trade([(contra, max(agency.quantity * percent // 100, 1) if percent else 0)], price)
        self._trade(pro_rata(interest.shown, self._wanted), price)
        self._trade(in_priority(interest.hidden, self._wanted), price)
        self._trade([(contra, agency.leaves)], price)

    def _fill(self, interest: _Interest, price: int) -> None:
        self._trade(in_priority(interest.shown, self._wanted), price)
        self._trade(in_priority(interest.hidden, self._wanted), price)

    def _trade(self, shares: Iterable[Share], price: int) -> None:
        floor, auction = self._floor, self._auction
        for order, share in shares:
            if quantity := min(share, self._agency.leaves):
                if price != self._last_price:
                    floor.cross_id, self._last_price = floor.last_match_id + 1, price
                floor.trade(order, self._agency, quantity, price, auction.kind, auction.id)

    def _wanted(self) -> int:
        return self._agency.leaves

    def _contra(self) -> Order:
        assert self._auction.contra_id is not None
        return self._book.held[self._auction.contra_id]

    def _gather(self) -> dict[int, _Interest]:
        """By price, the best for the agency order first."""
        book, agency, is_buy = self._book, self._agency, self._agency.side is BUY
        interest: defaultdict[int, _Interest] = defaultdict(_Interest)
        for level in book.against(agency).within(self._price):
            interest[level.price].shown, interest[level.price].hidden = claims_at(level)
        # A response priced through the best price on the agency order's own side trades at that price.
        bound = book.best(bid=is_buy)
        # A cross was inside the market when it began, and its price stands. A Block has no such promise.
        if bound is not None and not reaches(agency, bound) and self._auction.kind is not AuctionKind.BLOCK:
            bound = self._price
        for order_id in self._auction.response_ids:
            response = book.held.get(order_id)
            if response is None or response.price is None or (response.side is BUY) == is_buy:
                continue
            price = bound if bound is not None and reaches(response, bound) else response.price
            if reaches(agency, price):
                # Size beyond the auction's buys no larger share.
                interest[price].shown.append((response, min(response.leaves, agency.quantity)))
        return dict(sorted(interest.items(), reverse=not is_buy, key=lambda item: item[0]))
