"""The outcomes that an order can pick by its symbol or quantity. `picking.py` brings them about."""

from collections.abc import Mapping
from typing import Annotated, get_args

from msgspec import Meta, Struct

from exchange.commands import EnterOrder
from exchange.refusal import Reason, Refusal
from gateways.faults import reading
from gateways.faults.kinds import MAX_PIECES, Symbol

MAX_RULES = 100

_Quantity = Annotated[int, Meta(ge=1, le=1_000_000_000)] | None


class _Rule(Struct, frozen=True, kw_only=True, tag_field="outcome"):
    symbol: Symbol = None
    quantity: _Quantity = None

    def matches(self, order: EnterOrder) -> bool:
        return self.symbol in (None, order.symbol) and self.quantity in (None, order.quantity)


class _Answered(_Rule, frozen=True, kw_only=True):
    after_ms: Annotated[int, Meta(ge=0, le=60_000)] = 0


class Fill(_Answered, frozen=True, kw_only=True, tag="fill"):
    pass


class FillInPieces(_Answered, frozen=True, kw_only=True, tag="fill-in-pieces"):
    pieces: Annotated[int, Meta(ge=1, le=MAX_PIECES)]


class PartialFill(_Answered, frozen=True, kw_only=True, tag="partial-fill"):
    filled: _Quantity = None  # None is half


class Reject(_Answered, frozen=True, kw_only=True, tag="reject"):
    text: Annotated[str, Meta(pattern=r"\A[ -~]{1,200}\Z")] = "rejected on cue"


class Cancel(_Answered, frozen=True, kw_only=True, tag="cancel"):
    pass


class NoAnswer(_Rule, frozen=True, kw_only=True, tag="no-answer"):
    pass


Filling = Fill | FillInPieces | PartialFill
Outcome = Filling | Reject | Cancel | NoAnswer

_KINDS: dict[str, type[Outcome]] = reading.by_name(get_args(Outcome))


def read_outcome(values: Mapping[str, object]) -> Outcome:
    rule = reading.read(values, "outcome", _KINDS)
    if rule.symbol is None and rule.quantity is None:
        raise Refusal(Reason.INVALID, "give a symbol, a quantity or both, by which an order picks it")
    if isinstance(rule, PartialFill) and rule.quantity is not None and (rule.filled or 1) >= rule.quantity:
        text = f"quantity is {rule.quantity}, and a partial fill of {rule.filled or 1} would leave none of it"
        raise Refusal(Reason.INVALID, text)
    return rule
