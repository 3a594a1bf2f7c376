"""What a market maker can ask for: quote, purge, re-enter, and set its limits."""

from exchange.books.book import Book
from exchange.commands import EnterQuotes, PurgeQuotes, Quote, ResumeQuoting, SetQuoteLimits
from exchange.events import PurgeCause, QuoteAnswered, QuoteLimitsSet, QuotesPurged, QuotingResumed, Rejected
from exchange.floor import Floor
from exchange.matching import execute, settle
from exchange.orders.order import Order
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rules import stops
from exchange.rules.kill_block import blocked
from exchange.terms import BUY, DAY, Side
from exchange.venue import Venue


def enter_quotes(floor: Floor, command: EnterQuotes) -> None:
    venue = floor.venues[command.venue]
    for quote in command.quotes:
        try:
            book = venue.book(quote.symbol)
            bid, ask = _admit(floor, venue, book, command, quote)
        except Refusal as refusal:
            floor.events.append(QuoteAnswered(Rejected(refusal.reason, refusal.text)))
            continue
        underlying = book.series.underlying
        floor.last_order_id += 2
        floor.events.append(QuoteAnswered(None, venue.quotes.next_sequence(underlying), bid, ask))
        if quote.re_enters:
            _lift_bar(floor, venue, command.identifier, underlying, quote.memo, quietly=True)
        for old in venue.quotes.in_series(command.identifier, book):
            floor.lift(old)
        for side in (bid, ask):
            if side is not None:
                execute(floor, venue, book, side)
        stops.elect(floor, book)
        # A limit that this quote's trades have broken must stop the next quote.
        settle(floor)


def purge_quotes(floor: Floor, command: PurgeQuotes) -> None:
    venue, identifier = floor.venues[command.venue], command.identifier
    if command.on_disconnect:
        quoted = [name for name in venue.classes if venue.quotes.in_class(identifier, name)]
        for underlying in quoted:
            purge(floor, venue, identifier, underlying, PurgeCause.DISCONNECT, "its login disconnected")
        return
    for underlying in _classes(venue, identifier, command.underlying):
        purge(floor, venue, identifier, underlying, PurgeCause.REQUESTED, memo=command.memo)


def resume_quoting(floor: Floor, command: ResumeQuoting) -> None:
    venue = floor.venues[command.venue]
    check_not_killed(venue, command.identifier)
    for underlying in _classes(venue, command.identifier, command.underlying):
        _lift_bar(floor, venue, command.identifier, underlying, command.memo)


def set_quote_limits(floor: Floor, command: SetQuoteLimits) -> None:
    venue = floor.venues[command.venue]
    (underlying,) = _classes(venue, command.identifier, command.underlying)
    venue.quotes.state.limits.setdefault(command.identifier, {})[underlying] = command.limits
    floor.events.append(QuoteLimitsSet(venue.name, command.identifier, underlying, b"", command.limits))


def purge(
    floor: Floor,
    venue: Venue,
    identifier: str,
    underlying: str,
    cause: PurgeCause,
    text: str = "",
    memo: bytes = b"",
) -> None:
    for side in list(venue.quotes.in_class(identifier, underlying).values()):
        floor.lift(side)
    venue.quotes.state.barred.setdefault(identifier, set()).add(underlying)
    floor.windows.pop(window_name(venue, identifier, underlying), None)
    sequence = venue.quotes.next_sequence(underlying)
    floor.events.append(QuotesPurged(venue.name, identifier, underlying, memo, cause, sequence, text))


def window_name(venue: Venue, identifier: str, underlying: str) -> str:
    return f"quotes {venue.name} {identifier} {underlying}"


def _admit(floor: Floor, venue: Venue, book: Book, command: EnterQuotes, quote: Quote) -> list[Order | None]:
    """A quote that is refused leaves the earlier one standing."""
    identifier, underlying = command.identifier, book.series.underlying
    check_not_killed(venue, identifier)
    _classes(venue, identifier, underlying)
    if not quote.re_enters and underlying in venue.quotes.state.barred.get(identifier, ()):
        raise Refusal(
            Reason.BARRED, f"the quotes of {identifier} in {underlying} were purged: re-enter first"
        )
    sides = [
        _side(floor.last_order_id + 1, command, quote, BUY, quote.bid, quote.bid_size),
        _side(floor.last_order_id + 2, command, quote, Side.SELL, quote.ask, quote.ask_size),
    ]
    for side in filter(None, sides):
        for check in venue.rules.all.on_entry:
            check(venue, book, side)
    if quote.bid_size and quote.ask_size and quote.bid >= quote.ask:
        raise Refusal(
            Reason.SPREAD, f"the bid {format_price(quote.bid)} is not below the ask {format_price(quote.ask)}"
        )
    return sides


def _side(number: int, command: EnterQuotes, quote: Quote, side: Side, price: int, size: int) -> Order | None:
    if not size:
        return None
    whose = command.session, number, command.venue, command.identifier
    return Order(number, *whose, quote.symbol, side, size, price, DAY, command.instructions, quote.memo, size)


def check_not_killed(venue: Venue, identifier: str) -> None:
    if identifier in venue.blocks and venue.blocks[identifier].covers_quotes:
        raise blocked(venue, identifier)


def _classes(venue: Venue, identifier: str, underlying: str | None) -> list[str]:
    if underlying is None:
        return venue.appointments(identifier)
    if underlying not in venue.classes:
        raise Refusal(Reason.SYMBOL, f"{venue.name} lists no options on {underlying!a}")
    if not venue.members[identifier].is_appointed(underlying):
        raise Refusal(Reason.NOT_PERMITTED, f"{identifier} is not appointed in {underlying}")
    return [underlying]


def _lift_bar(
    floor: Floor, venue: Venue, identifier: str, underlying: str, memo: bytes, quietly: bool = False
) -> None:
    """`quietly` says nothing where there was no bar."""
    barred = venue.quotes.state.barred.get(identifier, set())
    if underlying in barred or not quietly:
        barred.discard(underlying)
        floor.events.append(QuotingResumed(venue.name, identifier, underlying, memo))
