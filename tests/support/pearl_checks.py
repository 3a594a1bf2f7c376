"""What must hold of any PEARL book, worked out naively from a flat list of its orders."""

from exchange.orders.standing import Place
from exchange.terms import Peg, Routing, Side, Sliding

LOT = 100


def sign(order):
    """Prices times this compare as a buyer's do."""
    return 1 if order.side is Side.BUY else -1


def tick(price):
    return 10_000 if price >= 1_000_000 else 100


def on_tick(price, way):
    """Rounded down for a buyer, and up for a seller."""
    return way * (way * price // tick(price) * tick(price))


def tick_back(price, way):
    return on_tick(price - way, way)


def least(way, *prices):
    return way * min(way * price for price in prices if price is not None)


def away_against(book, order):
    return book.reference.away_ask if sign(order) > 0 else book.reference.away_bid


def band_of(book, order):
    return book.reference.luld_upper if sign(order) > 0 else book.reference.luld_lower


class Picture:
    """A book at one moment."""

    def __init__(self, book):
        self.book, self.orders = book, list(book)
        self.resting = [order for order in self.orders if order.place is Place.BOOK]
        self.placed = self.resting + [order for order in self.orders if order.place is Place.IDLE]
        self.bid, self.ask = self.protected(1), self.protected(-1)

    def protected(self, way):
        quotes = [self.book.reference.away_bid if way > 0 else self.book.reference.away_ask]
        shown = [each for each in self.resting if sign(each) == way and each.displayed and not each.terms.peg]
        total = 0
        for order in sorted(shown, key=lambda each: -way * each.shown_at):
            total += order.displayed
            if total >= LOT:
                quotes.append(order.shown_at)
                break
        return max((each for each in quotes if each), key=lambda each: way * each, default=None)

    def peg(self, order):
        terms, way, bid, ask = order.terms, sign(order), self.bid, self.ask
        if terms.idle_when_locked and bid == ask:
            return None
        if terms.peg is Peg.PRIMARY:
            own = bid if way > 0 else ask
            return own and on_tick(own + terms.peg_offset, way)
        return way * (way * (bid + ask) // 200 * 100) if bid and ask and bid <= ask else None

    def goal(self, order):
        """Its limit, held back by its peg, its band and the short sale test. None for an idle peg."""
        way, price, band = sign(order), order.price, band_of(self.book, order)
        if order.terms.peg:
            if (peg := self.peg(order)) is None:
                return None
            price = least(way, price, peg)
        if band and way * price > way * band:
            price = on_tick(band, way)
        if self.is_restricted(order) and price <= self.bid:
            price = tick_back(self.bid, -1)
        return price

    def is_restricted(self, order):
        return self.book.short_sale_test and order.side is Side.SELL_SHORT and self.bid is not None

    def check_prices(self):
        for order in self.placed:
            goal, way, away = self.goal(order), sign(order), away_against(self.book, order)
            assert (goal is None) == (order.place is Place.IDLE), order
            if goal is None:
                continue
            unseen_at = least(way, goal, away)
            for at in [order.reserve_at] if order.undisplayed else []:
                # One with shares away moves only back.
                assert at == unseen_at or (order.routed and way * at < way * unseen_at), order
            if not order.hidden:
                self._check_display(order, goal, way, away)

    def _check_display(self, order, goal, way, away):
        assert order.shown_at % tick(order.shown_at) == 0, order
        cap = order.standing and order.standing.cap
        assert not cap or order.terms.sliding in (None, Sliding.ONCE, Sliding.ONCE_UNLESS_CROSSING), order
        goal = least(way, goal, cap, order.working if order.routed else None)
        if away is None or way * goal < way * away:
            assert order.working == order.shown_at == goal, order
        elif way * order.shown_at < way * away:
            assert (order.working, order.shown_at) == (away, tick_back(away, way)), order
        else:
            # The away market came to it.
            assert way * order.working == way * order.shown_at <= way * goal, order

    def check_sizes(self):
        for order in self.orders:
            assert 0 <= order.routed <= order.leaves == order.quantity - order.filled > 0, order
            assert order.routed or (order.place is not Place.ROUTED and not order.pending_cancel), order
        for order in self.resting:
            assert order.hidden or order.displayed >= min(LOT, order.leaves - order.routed) > 0, order
            assert order.price is not None, order

    def check_nothing_could_trade(self):
        """Only a minimum quantity keeps a bid and an offer apart."""
        firm = [order for order in self.resting if not order.terms.minimum_quantity]
        parts = [(sign(each), at) for each in firm for at in (each.working, each.reserve_at)]
        bids, asks = ([at for side, at in parts if side == way] for way in (1, -1))
        assert not (bids and asks) or max(bids) < min(asks)

    def check_rerouted(self):
        for order in self.resting:
            way, away, prices = sign(order), away_against(self.book, order), self.book.reference
            if order.terms.routing is Routing.ALWAYS and away and way * order.working >= way * away:
                assert order.routed or not (prices.luld_lower or 0) <= away <= (prices.luld_upper or away), (
                    order
                )
