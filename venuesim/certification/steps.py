"""Every step that a suite can hold. A key's description says what it must be, and is the error's remedy."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from gateways.faults.kinds import MAX_PIECES, Fault

FIRST_ORDER = "A"
MAX_QUANTITY = 999_999

_Size = Annotated[int, Meta(ge=1, le=MAX_QUANTITY)]
_SIZE = f"a whole number from 1 to {MAX_QUANTITY}"
_Price = Annotated[str, Meta(pattern=r"\A[+-]?[0-9]{1,6}(\.[0-9]{1,4})?\Z")]
_PRICE = 'a price in quotes, such as "99.50", or "-0.50" for so much below the suite\'s'
# Not tuple[X, X]: msgspec crashes on a union of that with a number that has limits.
_TWO = Meta(min_length=2, max_length=2)
_Seconds = Annotated[float, Meta(gt=0, le=3600)]
_SECONDS = Meta(description="a number of seconds, above 0 and at most 3600")

Flag = Annotated[bool, Meta(description="true or false")]
Words = Annotated[str, Meta(pattern=r"\A[^\x00-\x1f\x7f-\x9f]{0,600}\Z", description="a line of text")]
Price = Annotated[_Price, Meta(description=_PRICE)]
MaybePrice = Annotated[_Price | None, Meta(description=_PRICE)]
MaybeSize = Annotated[_Size | None, Meta(description=_SIZE)]
Name = Annotated[str, Meta(pattern=r"\A[A-Za-z0-9]{1,16}\Z", description='a short name, such as "A"')]
Cue = Annotated[
    Literal["fill", "end", "move", "re-entry"] | None, Meta(description="fill, end, move or re-entry")
]
Drawn = Annotated[
    _Price | Annotated[tuple[_Price, ...], _TWO] | None, Meta(description=f"{_PRICE}; or a list of two")
]


class ClientStep(Struct, frozen=True, kw_only=True):
    """What the client must do."""

    optional: Flag = False
    within_s: Annotated[_Seconds | None, _SECONDS] = None
    note: Words = ""


class LogOn(ClientStep, frozen=True):
    pass


class LogOut(ClientStep, frozen=True):
    pass


class Heartbeat(ClientStep, frozen=True):
    pass


class AnswerTest(ClientStep, frozen=True):
    """The exchange sends a TestRequest first."""


class AskResend(ClientStep, frozen=True):
    pass


class Resend(ClientStep, frozen=True):
    pass


class SendKill(ClientStep, frozen=True):
    pass


class StayOut(ClientStep, frozen=True):
    """Send nothing that a kill blocks."""

    seconds: Annotated[_Seconds, _SECONDS] = 2


class Enter(ClientStep, frozen=True, kw_only=True):
    """Its price is what tells it from the client's other orders."""

    price: Price
    quantity: Annotated[
        _Size | Literal["filled", "unfilled"], Meta(description=f'{_SIZE}, or "filled" or "unfilled"')
    ]
    order: Name = FIRST_ORDER
    side: Annotated[Literal["buy", "sell"], Meta(description="buy or sell")] = "buy"
    of: Name = FIRST_ORDER  # the order that the quantity and the cue speak of
    after: Cue = None
    max_floor: MaybeSize = None
    collar: MaybePrice = None
    book_only: Flag = False
    again: Flag = False  # it was lost, and may have been recovered already
    outcome: Annotated[
        Literal["accepted", "cancelled", "rejected", "lost"],
        Meta(description="accepted, cancelled, rejected or lost"),
    ] = "accepted"


class Replace(ClientStep, frozen=True):
    order: Name = FIRST_ORDER
    after: Cue = None
    price: Annotated[_Price | None, Meta(description=_PRICE)] = None
    to_working_price: Flag = False
    quantity: MaybeSize = None  # the total, fills included
    open: Annotated[_Size | Literal["unfilled"] | None, Meta(description=f'{_SIZE}, or "unfilled"')] = None


class Cancel(ClientStep, frozen=True):
    order: Name = FIRST_ORDER
    after: Cue = None


class ExchangeStep(Struct, frozen=True, kw_only=True):
    """What the exchange does, at once."""


class Fill(ExchangeStep, frozen=True):
    quantity: Annotated[
        _Size | Annotated[tuple[_Size, ...], _TWO] | Literal["all"],
        Meta(description=f'{_SIZE}, a list of two to draw between, or "all"'),
    ]
    order: Name = FIRST_ORDER
    pieces: Annotated[int, Meta(ge=1, le=MAX_PIECES, description=f"from 1 to {MAX_PIECES}")] = 1
    racing: Flag = False  # it waits, and comes just ahead of the order's next cancel or replace


class CancelUnasked(ExchangeStep, frozen=True):
    order: Name = FIRST_ORDER


class MoveMarket(ExchangeStep, frozen=True):
    away_bid: Drawn = None
    away_ask: Drawn = None
    last_sale: Drawn = None


class StaffKill(ExchangeStep, frozen=True):
    pass


class ReEntry(ExchangeStep, frozen=True):
    pass


Step = ClientStep | ExchangeStep | Fault

CLIENT_STEPS: dict[str, type[ClientStep]] = {
    "logon": LogOn,
    "logout": LogOut,
    "heartbeat": Heartbeat,
    "answer-test": AnswerTest,
    "ask-resend": AskResend,
    "resend": Resend,
    "order": Enter,
    "replace": Replace,
    "cancel": Cancel,
    "kill": SendKill,
    "stay-out": StayOut,
}
EXCHANGE_STEPS: dict[str, type[ExchangeStep]] = {
    "fill": Fill,
    "cancel": CancelUnasked,
    "market": MoveMarket,
    "kill": StaffKill,
    "re-entry": ReEntry,
}
FIX_ONLY = AnswerTest, AskResend, Resend
