"""The dollars and percentages in a venue's price checks."""

from msgspec import structs

from exchange.market import Buffer, Protection
from exchange.prices import format_price
from exchange.rules.order_limits import MAX_PRICE
from venuesim.configuration import cells
from venuesim.configuration.rows import as_cell
from venuesim.configuration.schema import BufferTable, Decimals, ProtectionTable
from venuesim.configuration.tables import Place, read_table

MAX_PERCENT = 1000


def dollars(place: Place, value: Decimals) -> int:
    return cells.price(as_cell(place, value), MAX_PRICE, may_be_zero=True)


def percent(place: Place, value: Decimals) -> int:
    return cells.percent(as_cell(place, value), MAX_PERCENT)


def protection(place: Place, values: object) -> Protection:
    table = read_table(place, values, ProtectionTable)
    read = Protection(dollars(place / "amount", table.amount), percent(place / "percent", table.percent))
    if not read.amount and not read.percent:
        raise place.error("would refuse every order that could trade. Raise amount or percent above 0")
    return read


def buffer(place: Place, values: object, usual: Buffer) -> Buffer:
    """A key that is left out is as in `usual`."""
    given = {
        key: (percent if key == "percent" else dollars)(place / key, value)
        for key, value in structs.asdict(read_table(place, values, BufferTable)).items()
        if value is not None
    }
    read = structs.replace(usual, **given)
    if read.minimum > read.maximum:
        least, most = format_price(read.minimum), format_price(read.maximum)
        raise place.error(f"has its minimum {least} above its maximum {most}. Change one")
    return read
