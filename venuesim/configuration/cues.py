"""The faults that a login begins each day with, and the outcomes that its orders can pick."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from typing import Any, TypeVar

from exchange.market import Listing, session_name
from exchange.refusal import Refusal
from exchange.venues import RULEBOOKS
from gateways.faults import menu
from gateways.faults.cues import Cues
from gateways.faults.kinds import Disconnect, Fault, Gap
from gateways.faults.outcomes import MAX_RULES, Outcome, read_outcome
from gateways.settings import Login, PortSettings
from venuesim.configuration.schema import LoginTable
from venuesim.configuration.tables import Place, lowered

T = TypeVar("T")
Ports = Sequence[PortSettings]


def build_cues(
    root: Place,
    outcomes: Sequence[Any],
    tables: Mapping[str, LoginTable],
    logins: Mapping[str, Login],
    ports: Mapping[str, PortSettings],
    venues: Mapping[str, Listing],
) -> dict[str, Cues]:
    """By session, for those that have any. A login's own rules come before the market's."""
    for_all = list(_outcomes(root / "outcomes", outcomes, list(ports.values()), venues))
    cued = {}
    for name, login in logins.items():
        place, own = root / "logins" / name, [ports[each] for each in login.ports]
        faults = list(_faults(place / "faults", tables[name].faults, own, venues))
        rules = [*_outcomes(place / "outcomes", tables[name].outcomes, own, venues), *for_all]
        for port in own:
            if (cues := Cues(_on(port, faults), _on(port, rules))) != Cues():
                cued[session_name(port.name, name)] = cues
    return cued


def _on(port: PortSettings, entries: list[tuple[T, Ports]]) -> tuple[T, ...]:
    return tuple(entry for entry, ports in entries if port in ports)


def _faults(
    place: Place, given: Sequence[Any], ports: Ports, venues: Mapping[str, Listing]
) -> Iterator[tuple[Fault, Ports]]:
    taken: set[tuple[object, ...]] = set()
    for where, fault, on in _entries(place, given, ports, "fault", menu.read_fault):
        if fault == Disconnect():
            raise where.error("a day begins with no connection to cut. Give after, a number of reports")
        for port in on:
            if cause := menu.why_not(fault, port.protocol):
                remedy = ". Name a port that can have it, with the key port" if len(on) > 1 else ""
                raise where.error(f"on port {port.name}, {cause}{remedy}")
            if (kind := (port.name, type(fault), isinstance(fault, Gap) and fault.direction)) in taken:
                raise where.error(f"port {port.name} already has a fault of this kind. Remove one")
            taken.add(kind)
        _check_listed(where, getattr(fault, "symbol", None), on, venues)
        yield fault, on


def _outcomes(
    place: Place, given: Sequence[Any], ports: Ports, venues: Mapping[str, Listing]
) -> Iterator[tuple[Outcome, Ports]]:
    earlier: list[tuple[Outcome, Ports]] = []
    for where, rule, named in _entries(place, given, ports, "outcome", read_outcome):
        if not (on := [port for port in named if menu.takes_orders(port.protocol)]):
            raise where.error("is for a port that takes orders, and it has none. Remove it")
        _check_listed(where, rule.symbol, on, venues)
        for number, (other, its_ports) in enumerate(earlier, 1):
            is_wider = other.symbol in (None, rule.symbol) and other.quantity in (None, rule.quantity)
            if is_wider and all(port in its_ports for port in on):
                raise where.error(f"no order can pick it, because rule {number} matches first. Put it ahead")
        earlier.append((rule, on))
        yield rule, on


def _entries(
    place: Place, given: Sequence[Any], ports: Ports, key: str, read: Callable[[dict[str, Any]], T]
) -> Iterator[tuple[Place, T, Ports]]:
    """Each table of a list, with the ports that it is for."""
    if len(given) > MAX_RULES:
        raise place.error(f"has {len(given):,} entries, and may have {MAX_RULES}")
    by_name = {port.name: port for port in ports}
    for number, table in enumerate(given, 1):
        where = Place(place.file, f"{place.key}[{number}]")
        values = lowered(where, table)
        if (port := values.pop("port", None)) is not None:
            port = (where / "port").choose(str(port), by_name, "port here")
        for word in (key, "direction", "answer"):
            if isinstance(values.get(word), str):
                values[word] = values[word].lower()
        try:
            entry = read(values)
        except Refusal as refusal:
            raise where.error(refusal.text) from None
        yield where, entry, ports if port is None else [by_name[port]]


def _check_listed(place: Place, symbol: str | None, ports: Ports, venues: Mapping[str, Listing]) -> None:
    listings = {port.venue: venues[port.venue] for port in ports if port.venue}
    if symbol is not None and not any(
        symbol in each.instruments or RULEBOOKS[each.rules].lists_on_first_use for each in listings.values()
    ):
        raise (place / "symbol").error(f"is not listed on {' or '.join(listings)}. List it", symbol)
