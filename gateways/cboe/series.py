"""Cboe's two names for a series, and the matching unit that it lives on."""

from string import ascii_lowercase, ascii_uppercase, digits

from exchange.books.book import Book
from exchange.options.series import Series, series_symbol
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.venue import Venue
from gateways.cboe.requests import Naming, OrderRequest, choose, quoted

UNITS = range(1, 4)  # classes take them in turn

_WIDTH = 6
_DIGITS = digits + ascii_uppercase + ascii_lowercase
# An id too long for six decimal digits is written in base 62, from A00000 up.
_FIRST_LETTERED = 10 * len(_DIGITS) ** (_WIDTH - 1)
_IS_CALL = {"0": False, "1": True}


def matching_unit(series: Series) -> int:
    return unit_of_class(series.class_id)


def unit_of_class(class_id: int) -> int:
    return UNITS[(class_id - 1) % len(UNITS)]


def in_base(number: int, base: int, width: int) -> str:
    return "".join(_DIGITS[number // base**place % base] for place in reversed(range(width)))


def native_symbol(series: Series) -> str:
    if series.id < 10**_WIDTH:
        return f"{series.id:0{_WIDTH}}"
    return in_base(_FIRST_LETTERED + series.id, len(_DIGITS), _WIDTH)


def native_book(venue: Venue, symbol: str) -> Book | None:
    if len(symbol) != _WIDTH or not (symbol.isascii() and symbol.isalnum()):
        return None
    if symbol.isdigit():
        listed = venue.symbols.get(int(symbol))
    else:
        number = sum(_DIGITS.index(each) * len(_DIGITS) ** place for place, each in enumerate(symbol[::-1]))
        series_id = number - _FIRST_LETTERED
        listed = venue.symbols.get(series_id) if series_id >= 10**_WIDTH else None
    return None if listed is None else venue.books[listed]


def book_named(venue: Venue, request: OrderRequest, name: Naming) -> Book:
    root, expiry, strike = request.symbol, request.maturity, request.strike
    if expiry is None and strike is None and not request.put_or_call:
        if (book := native_book(venue, root)) is None:
            raise Refusal(Reason.SYMBOL, f"{name('Symbol')} {quoted(root)} is no series on {venue.name}")
        return book
    if expiry is None or strike is None or not request.put_or_call:
        parts = ", ".join(map(name, ("MaturityDate", "StrikePrice", "PutOrCall")))
        raise Refusal(Reason.SYMBOL, f"an OSI root needs all of {parts}")
    is_call = choose(name("PutOrCall"), request.put_or_call, _IS_CALL)
    book = venue.books.get(series_symbol(root, expiry, is_call, strike))
    # A symbol leaves out the century, and the strike's smallest decimals.
    if book is None or (book.series.strike, book.series.expiry) != (strike, expiry):
        series = f"{quoted(root)} {expiry} {format_price(strike)} {'call' if is_call else 'put'}"
        raise Refusal(Reason.SYMBOL, f"{venue.name} does not list the {series}")
    return book


def check_root(venue: Venue, root: str, name: Naming) -> None:
    if root not in venue.classes:
        raise Refusal(Reason.SYMBOL, f"{name('RiskRoot')} {quoted(root)} is no underlying on {venue.name}")
