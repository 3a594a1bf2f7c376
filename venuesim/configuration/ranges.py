"""A login with a `count` stands for that many, numbered upwards from its name."""

from collections.abc import Mapping

from msgspec import structs

from gateways.settings import PortSettings
from venuesim.configuration.ports import CBOE
from venuesim.configuration.schema import MAX_RANGED_LOGINS, LoginTable
from venuesim.configuration.tables import Place

THROUGH = ".."  # between the first and the last of a range, wherever one is shown or named


def expand_ranges(
    place: Place, tables: Mapping[str, LoginTable], ports: Mapping[str, PortSettings]
) -> tuple[dict[str, LoginTable], dict[str, str]]:
    """A table for every login, and the first of its range for each that is in one."""
    expanded, firsts = dict[str, LoginTable](), dict[str, str]()
    for first, table in tables.items():
        if table.count == 1:
            expanded[first] = table
            continue
        where = place / first / "count"
        if len(firsts) + table.count > MAX_RANGED_LOGINS:
            raise where.error(f"takes the ranges past {MAX_RANGED_LOGINS:,} logins in all", table.count)
        names = _numbered(where, "name", first, table.count)
        # BOE knows a login by its identifier and sub_id, and a range has one identifier.
        on = (ports[(place / first / "ports").choose(each, ports, "port")] for each in table.ports)
        is_on_cboe = any(port.protocol in CBOE for port in on)
        sub_ids = _numbered(where, "sub_id", table.sub_id, table.count) if is_on_cboe else None
        for at, name in enumerate(names):
            if at and (name in tables or name in expanded):
                raise where.error(f"reaches {name}, which is a login already. Rename one", table.count)
            expanded[name] = structs.replace(table, sub_id=sub_ids[at]) if sub_ids else table
            firsts[name] = first
    return expanded, firsts


def _numbered(place: Place, what: str, first: str, count: int) -> list[str]:
    stem = first.rstrip("0123456789")
    digits = first[len(stem) :]
    if not digits or len(str(int(digits) + count - 1)) > len(digits):
        example = f"{stem[:1]}{1:0{len(str(count))}}"
        raise place.error(
            f"needs a {what} that ends in enough digits to count up, such as {example}, and not {first}",
            count,
        )
    return [f"{stem}{int(digits) + at:0{len(digits)}}" for at in range(count)]
