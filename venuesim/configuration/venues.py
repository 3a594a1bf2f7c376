"""Venues: their rules, what they list, their hours and their numbers."""

from collections.abc import Iterable
from contextlib import suppress
from datetime import time
from itertools import pairwise
from typing import Any

from msgspec import structs

from exchange.commands import Phase
from exchange.market import Buffer, Instrument, Listing, Parameters, Schedule
from exchange.venues import RULEBOOKS
from venuesim.configuration import amounts
from venuesim.configuration.instruments import read_instruments
from venuesim.configuration.schema import ParametersTable, ScheduleTable, VenueTable
from venuesim.configuration.tables import Place, read_table, time_of_day, wanted

_USUAL = Parameters()
_HOURS = ("pre_open", "early", "open", "close", "late_close")


def build_venue(place: Place, table: VenueTable) -> Listing:
    rules = (place / "rules").choose(table.rules, RULEBOOKS, "rulebook")
    instruments = read_instruments(place / "instruments", table.instruments, RULEBOOKS[rules].options)
    return Listing(
        rules,
        instruments,
        None if table.schedule is None else _schedule(place / "schedule", table.schedule, rules),
        _parameters(place / "parameters", table.parameters or {}, rules, instruments.values()),
    )


def is_options(listing: Listing) -> bool:
    return RULEBOOKS[listing.rules].options


def has_protection(listing: Listing) -> bool:
    return "protection" in RULEBOOKS[listing.rules].parameters


def classes_of(instruments: Iterable[Instrument]) -> dict[str, None]:
    return dict.fromkeys(each.series.underlying for each in instruments if each.series)


def _parameters(place: Place, values: object, rules: str, instruments: Iterable[Instrument]) -> Parameters:
    table = structs.asdict(read_table(place, values, ParametersTable))
    read = RULEBOOKS[rules].parameters
    for key, value in table.items():
        if value is not None and key not in read:
            others = f"They read {', '.join(each for each in table if each in read)}" if read else "Remove it"
            raise (place / key).error(f"is not read by the rules of {rules}. {others}")
    given = {key: _parameter(place / key, key, value) for key, value in table.items() if value is not None}
    if "class_fat_fingers" in given:
        given["class_fat_fingers"] = _by_class(
            place / "class_fat_fingers",
            given["class_fat_fingers"],
            given.get("fat_finger", _USUAL.fat_finger),
            classes_of(instruments),
        )
    return Parameters(**given)


def _parameter(place: Place, key: str, value: Any) -> Any:
    match key:
        case "collar_minimum":
            return amounts.dollars(place, value)
        case "collar_percents":
            return tuple(amounts.percent(place, each) for each in value)
        case "collar_breaks":
            lower, upper = (amounts.dollars(place, each) for each in value)
            if lower >= upper:
                raise place.error("must have the lower price first", value)
            return lower, upper
        case "protection":
            return amounts.protection(place, value)
        case "fat_finger" | "market_width":
            return amounts.buffer(place, value, getattr(_USUAL, key))
    return value


def _by_class(
    place: Place, tables: dict[str, Any], usual: Buffer, classes: dict[str, None]
) -> dict[str, Buffer]:
    names = place.choose_keys(tables, classes, "class on this venue")
    return {name: amounts.buffer(place / key, tables[key], usual) for name, key in names.items()}


def _schedule(place: Place, values: object, rules: str) -> Schedule:
    if not (phases := RULEBOOKS[rules].phases):
        raise place.error(f"does not apply to {rules}, which is open at any hour. Remove it")
    table = structs.asdict(read_table(place, values, ScheduleTable))
    hours = {key: _new_york_time(place, key, table[key]) for key in _HOURS if table[key] is not None}
    for key, phase in (("early", Phase.EARLY), ("late_close", Phase.LATE)):
        if key in hours and phase not in phases:
            raise (place / key).error(f"does not apply to {rules}, which has no {phase} hours. Remove it")
    for (first, starts), (second, ends) in pairwise(hours.items()):
        if starts >= ends:
            raise place.error(f"must have {first} before {second}, on a 24-hour clock")
    return Schedule(**hours)


def _new_york_time(place: Place, key: str, value: object) -> time:
    with suppress(ValueError):
        at = time_of_day(str(value))
        if at.tzinfo is None and not at.microsecond:
            return at
    raise (place / key).error(f"must be {wanted(ScheduleTable, key)}", value)
