"""A replace can change the price, the size, the Max Floor and a sale's marking, after SR-PEARL-2021-09."""

from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.rulebook import Rule
from exchange.terms import Instructions

_ONLY = "a replace can change only the price, the size, the Max Floor and a sale's marking"
_FIXED = [name for name in Instructions.__struct_fields__ if name != "reserve"]
_WORDS = {"expires_ns": "expiry time", "hidden": "display", "cancel_group": "group"}


def _check(old: Order, new: Order) -> None:
    before, after = old.terms, new.terms
    if (old.price is None) != (new.price is None):
        raise Refusal(Reason.INVALID, f"{_ONLY}, and not the order type")
    if new.time_in_force is not old.time_in_force:
        raise Refusal(Reason.TIME_IN_FORCE, f"{_ONLY}, and not the time in force, {old.time_in_force}")
    if before == after:
        return
    for name in _FIXED:
        if getattr(before, name) != getattr(after, name):
            raise Refusal(Reason.INVALID, f"{_ONLY}, and not the {_WORDS.get(name, name.replace('_', ' '))}")
    if before.reserve is None or after.reserve is None:
        raise Refusal(Reason.RESERVE, "a replace cannot turn a reserve on or off")
    if after.reserve.random_range != before.reserve.random_range:
        raise Refusal(Reason.RESERVE, f"{_ONLY}, and not the range, {before.reserve.random_range}")


RULE = Rule(on_replace=_check)
