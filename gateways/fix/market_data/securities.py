"""Instruments in FIX's fields: how they are described, and which of them a request means."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import date
from decimal import Decimal

from exchange.books.book import Book
from exchange.market import Instrument
from exchange.options.series import series_symbol
from exchange.prices import format_price, parse_price
from exchange.refusal import Refusal
from exchange.venue import Venue
from gateways.fix import codec
from gateways.fix.codec import Fields
from gateways.fix.market_data.limits import Allowance
from gateways.fix.standard import FIX42, FIX44

# Each version's tags for an instrument, in the order that it demands inside a group.
_IDENTITY = {
    FIX42: (55, 48, 22, 167, 200, 205, 201, 202, 231),
    FIX44: (55, 48, 22, 460, 461, 167, 200, 541, 201, 202, 231),
}
CRITERIA = frozenset((*_IDENTITY[FIX42], *_IDENTITY[FIX44], 15, 311))
_NUMBERS = 201, 202, 205, 231, 460
# An order may give any of these, and we do not know one kind of share from another.
_SHARES = b"CS", b"PS", b"ETF", b"NONE"


def identity(instrument: Instrument, begin_string: bytes) -> bytes:
    facts = _facts(instrument)
    return codec.join((tag, facts[tag]) for tag in _IDENTITY[begin_string] if tag in facts)


def definition(book: Book, begin_string: bytes) -> bytes:
    """The body of a SecurityDefinition, or an entry of a SecurityList."""
    series, own = book.instrument.series, identity(book.instrument, begin_string)
    underlying = b"311=%b\x01" % series.underlying.encode() if series else b""
    if begin_string == FIX42:
        return own + b"15=USD\x01" + (underlying and b"146=1\x01" + underlying)
    return own + (underlying and b"711=1\x01" + underlying) + b"15=USD\x01561=%d\x01" % book.lot


def listed(venue: Venue, criteria: Fields, allowance: Allowance) -> list[Book]:
    """The books that meet every criterion. A Symbol may be an underlying's."""
    allowance.check()
    book = venue.books.get(criteria.get(55, b"").decode("latin-1")) or _series_named(venue, criteria)
    books: Iterable[Book] = venue.books.values() if book is None else [book]
    allowance.spend(len(venue.books) if book is None else 1)
    if 55 in criteria and book is None:
        underlying = criteria[55].decode("latin-1")
        books = [each for each in books if each.instrument.series and each.series.underlying == underlying]
    return [each for each in books if _meets(each.instrument, criteria)]


def tradable(venue: Venue, criteria: Fields, allowance: Allowance) -> list[Book]:
    """Where an order would list a symbol, a client may watch for that order."""
    if not venue.rules.lists_on_first_use:
        return listed(venue, criteria, allowance)
    allowance.check()
    try:
        book = venue.book(criteria[55].decode("latin-1"))
    except Refusal:
        return []
    return [book] if _meets(book.instrument, criteria) else []


def _series_named(venue: Venue, criteria: Fields) -> Book | None:
    """By its root, expiry, type and strike, as an order names it. That spares a search of the venue."""
    with suppress(KeyError, ValueError):
        day = criteria.get(541) or criteria[200] + (criteria[205].zfill(2) if 205 in criteria else b"")
        root, expiry = criteria[55].decode("latin-1"), date.fromisoformat(day.decode("latin-1"))
        strike = parse_price(criteria[202].decode("latin-1"))
        return venue.books[series_symbol(root, expiry, int(criteria[201]) == 1, strike)]
    return None


def _facts(instrument: Instrument) -> Fields:
    facts = {55: instrument.symbol, 15: "USD", 22: "8", 460: "5"}
    if (series := instrument.series) is None:
        facts |= {48: instrument.symbol, 167: "CS", 461: "ESXXXX"}
    else:
        day = f"{series.expiry:%Y%m%d}"
        facts |= {48: str(series.id), 167: "OPT", 461: "OCXXXX" if series.is_call else "OPXXXX"}
        facts |= {200: day[:6], 205: day[6:], 541: day, 201: "1" if series.is_call else "0"}
        facts |= {202: format_price(series.strike), 231: "100", 311: series.underlying}
    return {tag: value.encode() for tag, value in facts.items()}


def _meets(instrument: Instrument, criteria: Fields) -> bool:
    facts = _facts(instrument)
    return all(tag in facts and _agrees(tag, value, facts) for tag, value in criteria.items())


def _agrees(tag: int, value: bytes, facts: Fields) -> bool:
    if tag in _NUMBERS:
        return Decimal(value.decode()) == Decimal(facts[tag].decode())
    match tag:
        case 55:
            return value in (facts[55], facts.get(311))
        case 167 if facts[167] in _SHARES:
            return value in _SHARES
        case 200:
            return value in (facts[200], facts[541])
        case 461:
            # In a CFI code X stands for anything.
            return all(
                ord("X") in pair or pair[0] == pair[1] for pair in zip(value, facts[461], strict=False)
            )
    return value == facts[tag]
