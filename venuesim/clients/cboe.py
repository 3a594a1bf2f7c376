"""Cboe's FIX and BOE have the same letters, in fields of different names."""

from collections.abc import Callable

from venuesim.clients.instructions import Spelling, choices, flag

_CAPACITIES = "customer:C professional:U firm:F broker-dealer:B market-maker:M away-market-maker:N"
_SLIDING = "adjust-once:P adjust-repeatedly:m once:S once-unless-crossing:L repeatedly:M cancel-back:R"


def spelling(field: Callable[[str], int | str]) -> Spelling:
    """`field` gives the protocol's field for BOE's name."""
    routing = field("RoutingInst")
    return {
        "time_in_force": choices(field("TimeInForce"), "day:0 gtc:1 opening:2 ioc:3 fok:4"),
        "identifier": field("ClearingFirm"),
        "capacity": choices(field("Capacity"), _CAPACITIES),
        "closing": flag(field("OpenClose"), "C"),
        "post_only": flag(routing, "P"),
        "all_or_none": flag(field("ExecInst"), "G"),
        "intermarket_sweep": flag(field("ExecInst"), "f"),
        "max_floor": field("MaxFloor"),
        "display_range": field("DisplayRange"),
        "minimum_quantity": field("MinQty"),
        "stop_price": field("StopPx"),
        "sliding": choices(field("DisplayIndicator"), _SLIDING),
        "routing": choices(routing, "never:B once:R always:S when-crossed:X"),
    }


def mass_cancel(lock_out: bool) -> str:
    """MassCancelInst. It asks for a report of each order, which the tracker needs, and for a summary."""
    return "FBL" if lock_out else "AB"
