"""Where an ITCH port also publishes over MoldUDP64."""

from ipaddress import IPv4Address
from typing import Annotated

from msgspec import Meta, Struct

from gateways.settings import MoldSettings
from venuesim.configuration.tables import Place, read_table, wanted


class MoldTable(Struct):
    destination: Annotated[str, Meta(description='an IPv4 address and a port, such as "239.1.1.1:26477"')]
    ttl: Annotated[int | None, Meta(description="a whole number from 0 to 255")] = None
    interface: Annotated[str | None, Meta(description="one of this machine's IPv4 addresses")] = None
    requests_per_s: Annotated[
        int, Meta(ge=1, le=100_000), Meta(description="a whole number from 1 to 100000")
    ] = 1_000


def build_mold(place: Place, given: object) -> MoldSettings:
    table = read_table(place, given, MoldTable)
    host, _, port = table.destination.rpartition(":")
    address = _address(host)
    is_port = port.isascii() and port.isdigit() and len(port) <= 5 and 0 < int(port) <= 65_535
    if address is None or address.is_unspecified or address.is_reserved or not is_port:
        raise _must_be(place, "destination", table.destination)
    for key, value in (("ttl", table.ttl), ("interface", table.interface)):
        if value is not None and not address.is_multicast:
            raise (place / key).error(f"is for multicast, and {host} is no multicast group. Remove it", value)
    if table.ttl is not None and not 0 <= table.ttl <= 255:
        raise _must_be(place, "ttl", table.ttl)
    if table.interface is not None and _address(table.interface) is None:
        raise _must_be(place, "interface", table.interface)
    ttl = 1 if table.ttl is None else table.ttl
    return MoldSettings((host, int(port)), ttl, table.interface, table.requests_per_s)


def _address(text: str) -> IPv4Address | None:
    try:
        return IPv4Address(text)
    except ValueError:
        return None


def _must_be(place: Place, key: str, value: object) -> Exception:
    return (place / key).error(f"must be {wanted(MoldTable, key)}", value)
