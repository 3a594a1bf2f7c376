"""Trades that touch no displayed order: hidden ones, openings, and what staff bust or correct."""

from exchange.events import Event, Filled, TradeAmended
from exchange.terms import AuctionKind
from gateways.itch import messages
from gateways.itch.directory import Stock
from gateways.itch.messages import PRICE_UNIT
from gateways.itch.tape import Tape


class Prints:
    def __init__(self, tape: Tape) -> None:
        self._tape = tape
        self._crosses: dict[int, int] = {}  # the shares of each opening, by its first match number

    def hidden(self, stock: Stock, shares: int, price: int, match_id: int) -> None:
        self._tape.write(
            messages.TRADE, stock.locate, 0, b"B", shares, stock.name, price // PRICE_UNIT, match_id
        )

    def count_openings(self, venue: str, events: list[Event]) -> set[str]:
        """An opening is one print, so its size must be known at its first fill. Returns the symbols."""
        symbols = set()
        for event in events:
            if not isinstance(event, Filled) or event.source is not AuctionKind.OPENING:
                continue
            if event.resting and event.order.venue == venue:
                self._crosses[event.cross_id] = self._crosses.get(event.cross_id, 0) + event.quantity
                symbols.add(event.order.symbol)
        return symbols

    def opening(self, stock: Stock, fill: Filled) -> None:
        if fill.match_id == fill.cross_id:
            self._cross(stock, fill)

    def amended(self, stock: Stock, event: TradeAmended) -> None:
        """ITCH has no correction, so the trade is broken and printed again."""
        fill = event.fill
        if fill.source is AuctionKind.OPENING and event.amendment == 1 and fill.cross_id in self._crosses:
            # The opening is printed again without it.
            self._crosses[fill.cross_id] -= fill.quantity
            self._tape.write(messages.BROKEN, stock.locate, fill.cross_id)
            self._cross(stock, fill)
        else:
            self._tape.write(messages.BROKEN, stock.locate, self._printed_as(fill))
        if event.quantity:
            self.hidden(stock, event.quantity, event.price, self._printed_as(fill))

    def _printed_as(self, fill: Filled) -> int:
        """An opening has the number of its first match, so that match needs another to stand alone."""
        is_first = fill.source is AuctionKind.OPENING and fill.match_id == fill.cross_id
        return fill.match_id + messages.OWN_NUMBERS_FROM * is_first

    def _cross(self, stock: Stock, fill: Filled) -> None:
        shares, price = self._crosses[fill.cross_id], fill.price // PRICE_UNIT
        self._tape.write(messages.CROSS, stock.locate, shares, stock.name, price, fill.cross_id, b"O")
