"""What the ticket offers on a venue, and an order's instructions from the keys of its body."""

from collections.abc import Sequence
from typing import Any

from exchange.clock import in_new_york
from exchange.terms import PLAIN, Capacity, Instructions, Peg, Reserve, Routing, TimeInForce
from exchange.venue import Venue
from gateways.web.calls import MAX_SIZE, ApiError, Body, E

# Each key, and the instruction that a venue must honour for the ticket to offer it.
KEYS = {
    "capacity": "capacity",
    "good_till": "good_till",
    "expires": "expires_ns",
    "stop_price": "stop_price",
    "max_floor": "reserve",
    "display_range": "reserve",
    "peg": "peg",
    "peg_offset": "peg_offset",
    "idle_when_locked": "idle_when_locked",
    "collar": "collar",
    "sliding": "sliding",
    "routing": "routing",
    "minimum_quantity": "minimum_quantity",
    "minimum_in_total": "minimum_in_total",
    "hidden": "hidden",
    "post_only": "post_only",
    "reprice": "reprice",
    "all_or_none": "all_or_none",
    "intermarket_sweep": "intermarket_sweep",
}
_FLAGS = ("idle_when_locked", "post_only", "reprice", "all_or_none", "intermarket_sweep")
_NEEDS = {
    "display_range": "max_floor",
    "peg_offset": "peg",
    "idle_when_locked": "peg",
    "minimum_in_total": "minimum_quantity",
    "reprice": "post_only",
}

# By rulebook. On ISE and GEMX the ticket never routes.
_ROUTINGS = {
    "pearl": (Routing.NEVER, Routing.ONCE, Routing.ALWAYS),
    "edgx": tuple(Routing),
    "bzx": tuple(Routing),
}


def offered(venue: Venue) -> dict[str, Any]:
    rules, name = venue.rules, venue.listing.rules
    keys = [key for key, instruction in KEYS.items() if instruction in rules.honours]
    left_out = {
        "routing": name not in _ROUTINGS,
        # On Cboe a minimum is always a total, and an order's last day is that of its time.
        "minimum_in_total": rules.options,
        "good_till": "expires" in keys,
    }
    return {
        "times_in_force": [each for each in TimeInForce if each in rules.times_in_force],
        "instructions": [key for key in keys if not left_out.get(key)],
        "slidings": list(rules.positions) if "sliding" in keys else [],
        "routings": _ROUTINGS.get(name, ()),
    }


def read_terms(venue: Venue, body: Body) -> tuple[TimeInForce, Instructions | None]:
    """The venue judges which instructions go together, so that its refusal is among the messages."""
    offer, is_options = offered(venue), venue.rules.options
    given = {key for key, value in body.values.items() if value is not None and value is not False}
    for key in KEYS:
        if key in given and key not in offer["instructions"]:
            raise ApiError(400, f"{key} is not offered on {venue.name}")
        if key in given and _NEEDS.get(key, key) not in given:
            raise ApiError(400, f"{key} does nothing without {_NEEDS[key]}")
    time_in_force = _one_of(venue, body, "time_in_force", offer["times_in_force"]) or TimeInForce.DAY
    end = "expires" if "expires" in offer["instructions"] else "good_till"
    if (time_in_force in (TimeInForce.GTD, TimeInForce.GTT)) != (end in given):
        clash = "does not go" if end in given else "is required"
        raise ApiError(400, f"{end} {clash} with time_in_force {time_in_force}")
    peg, hidden = body.optional_choice("peg", Peg), body.flag("hidden")
    minimum, expires_ns = body.count("minimum_quantity", MAX_SIZE) or 0, body.moment_ns("expires") or 0
    flags: dict[str, Any] = {key: bool(body.flag(key)) for key in _FLAGS}
    terms = Instructions(
        capacity=body.optional_choice("capacity", Capacity) or (Capacity.CUSTOMER if is_options else None),
        good_till=in_new_york(expires_ns).date() if expires_ns and is_options else body.day("good_till"),
        expires_ns=expires_ns,
        stop_price=body.price("stop_price"),
        reserve=_reserve(body, is_options),
        peg=peg,
        peg_offset=body.price("peg_offset", signed=True) or 0,
        collar=body.price("collar") or 0,
        sliding=_one_of(venue, body, "sliding", offer["slidings"]),
        routing=_one_of(venue, body, "routing", offer["routings"]) or Routing.NEVER,
        minimum_quantity=minimum,
        minimum_in_total=minimum > 0 if is_options else bool(body.flag("minimum_in_total")),
        hidden=peg is not None if hidden is None else hidden,
        **flags,
    )
    return time_in_force, None if terms == PLAIN else terms


def _one_of(venue: Venue, body: Body, key: str, choices: Sequence[E]) -> E | None:
    if (given := body.text(key)) is None:
        return None
    if given not in choices:
        raise body.wrong(key, f"one of {', '.join(choices)} on {venue.name}")
    return next(each for each in choices if each == given)


def _reserve(body: Body, is_options: bool) -> Reserve | None:
    max_floor, spread = body.count("max_floor", MAX_SIZE), body.count("display_range", MAX_SIZE) or 0
    if max_floor is None:
        return None
    if is_options:
        return Reserve(max_floor, max_floor - spread, max_floor + spread)
    return Reserve.around(max_floor, spread)
