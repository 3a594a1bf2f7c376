"""Venues: their rules, what they list, their hours and their numbers."""

from contextlib import suppress
from datetime import time

from msgspec import structs

from exchange.market import Listing, Parameters, Schedule
from exchange.venues import RULEBOOKS
from venuesim.configuration.instruments import read_instruments
from venuesim.configuration.schema import ParametersTable, ScheduleTable, VenueTable
from venuesim.configuration.tables import Place, read_table, time_of_day, wanted


def build_venue(place: Place, table: VenueTable) -> Listing:
    rules = (place / "rules").choose(table.rules, RULEBOOKS, "rulebook")
    options = RULEBOOKS[rules].options
    for key in ("schedule", "parameters"):
        if getattr(table, key) is not None and not options:
            raise (place / key).error(f"applies to options venues, and {rules} is not one. Remove it")
    given = structs.asdict(read_table(place / "parameters", table.parameters or {}, ParametersTable))
    return Listing(
        rules,
        read_instruments(place / "instruments", table.instruments, options),
        None if table.schedule is None else _schedule(place / "schedule", table.schedule),
        Parameters(**{key: value for key, value in given.items() if value is not None}),
    )


def is_options(listing: Listing) -> bool:
    return RULEBOOKS[listing.rules].options


def _schedule(place: Place, table: object) -> Schedule:
    given = structs.asdict(read_table(place, table, ScheduleTable))
    schedule = Schedule(**{key: _new_york_time(place, key, value) for key, value in given.items()})
    if not schedule.pre_open < schedule.open < schedule.close:
        raise place.error("must have pre_open before open, and open before close, on a 24-hour clock")
    return schedule


def _new_york_time(place: Place, key: str, value: object) -> time:
    with suppress(ValueError):
        at = time_of_day(str(value))
        if at.tzinfo is None and not at.microsecond:
            return at
    raise (place / key).error(f"must be {wanted(ScheduleTable, key)}", value)
