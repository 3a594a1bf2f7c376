"""What staff do to the market: halts, reference prices and the end of the day."""

from msgspec import structs

from exchange.book import ReferencePrices
from exchange.commands import AmendMarket, CancelReason, EndDay, SetHalt, SetReferencePrices
from exchange.floor import Floor
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal

DEFAULT_AWAY_SIZE = 100


def set_halt(floor: Floor, command: SetHalt) -> None:
    venue = floor.venue(command.venue)
    book = venue.books[command.symbol] = venue.book(command.symbol)
    book.halted = command.halted


def set_reference_prices(floor: Floor, command: SetReferencePrices) -> None:
    venue = floor.venue(command.venue)
    book = venue.book(command.symbol)
    prices = structs.asdict(book.reference) | command.changes
    for quote in ("away_bid", "away_ask"):
        size = f"{quote}_size"
        if prices[quote] is None:
            if command.changes.get(size) is not None:
                raise Refusal(Reason.INVALID, f"{size} needs an {quote}")
            prices[size] = None
        elif prices[size] is None or (quote in command.changes and size not in command.changes):
            prices[size] = DEFAULT_AWAY_SIZE
    lower, upper = prices["luld_lower"], prices["luld_upper"]
    if lower is not None and upper is not None and lower > upper:
        text = f"luld_lower {format_price(lower)} is above luld_upper {format_price(upper)}"
        raise Refusal(Reason.INVALID, text)
    book.reference = ReferencePrices(**prices)
    venue.books[command.symbol] = book


def amend_market(floor: Floor, command: AmendMarket) -> None:
    floor.adopt(command.market)


def end_day(floor: Floor, _: EndDay) -> None:
    """Orders expire and their names are free again. Blocks, halts and reference prices carry over."""
    for _name, blotter in sorted(floor.blotters.items()):
        floor.cancel_all(blotter.live.values(), CancelReason.EXPIRED, "the day has ended")
        blotter.finished.clear()
        blotter.renamed.clear()
    floor.day_over = True
