"""What a client can ask for, in Cboe's letters. A field that it left out is empty, zero or None."""

import re
from collections.abc import Callable, Mapping
from datetime import date
from typing import TypeVar

from msgspec import Struct, msgpack

from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal

# From a field's name in BOE to what the client's protocol calls it, for the words of a refusal.
Naming = Callable[[str], str]

MAX_ID_LENGTH = 20
_ID = re.compile(r'(?!~)(?:(?![,;|@"])[!-~])+')

_Meaning = TypeVar("_Meaning")


class OrderRequest(Struct, array_like=True, omit_defaults=True, gc=False):
    """It is also the order's memo, which stores fields by position: add new ones at the end."""

    cl_ord_id: str
    symbol: str  # Cboe's own, or the OSI root with the next three
    side: str
    quantity: int
    capacity: str
    maturity: date | None = None
    strike: int | None = None
    put_or_call: str = ""
    price: int | None = None
    ord_type: str = "2"
    time_in_force: str = "0"
    open_close: str = ""
    efid: str = ""  # BOE's ClearingFirm
    wire: bytes = b""  # whatever else the gateway repeats in its reports
    modifies: int = 0  # how many the order has had
    routing_inst: str = ""
    display_indicator: str = ""
    exec_inst: str = ""
    prevent_match: str = ""
    account: str = ""
    clearing_account: str = ""
    custom_group: int = 0
    stop_price: int | None = None
    expire_ns: int = 0
    min_qty: int = 0
    max_floor: int = 0
    display_range: int = 0
    rout_strategy: str = ""
    route_delivery_method: str = ""
    ex_destination: str = ""
    risk_reset: str = ""
    cmta_number: int = 0
    clearing_optional_data: str = ""
    attributed_quote: str = ""
    client_id: str = ""
    routing_firm: str = ""
    session_eligibility: str = ""
    target_party: str = ""
    auction_id: int = 0

    def order_qty(self, total: int) -> int:
        """What to report, given the fills and leaves: PreventMatch `d` leaves OrderQty as it was sent."""
        return self.quantity if self.prevent_match.startswith("d") else total


class ModifyRequest(Struct):
    cl_ord_id: str
    orig_cl_ord_id: str
    quantity: int | None
    price: int | None
    ord_type: str = ""
    stop_price: int | None = None
    max_floor: int | None = None
    side: str = ""
    efid: str = ""
    routing_firm: str = ""
    wire: bytes | None = None  # None keeps the order's


class PurgeRequest(Struct, array_like=True):
    """A mass cancel on an order port, or a purge on a purge port. It is also the Purge's memo."""

    instruction: str  # MassCancelInst
    id: str = ""
    efid: str = ""
    root: str = ""
    groups: tuple[int, ...] = ()
    unit: int = 0
    routing_firm: str = ""

    @property
    def style(self) -> str:
        """How it is to be acknowledged."""
        return self.instruction[1:2] or "M"


pack = msgpack.Encoder().encode
_unpack_order = msgpack.Decoder(OrderRequest).decode


def recall(order: Order) -> OrderRequest:
    """The request behind an order that a Port entered, as it stands after overrides and modifies."""
    return _unpack_order(order.memo)


def quoted(value: str) -> str:
    return ascii(value[:40])


def check_id(field: str, value: str) -> None:
    if len(value) > MAX_ID_LENGTH or not _ID.fullmatch(value):
        rule = f'1 to {MAX_ID_LENGTH} of ASCII 33 to 126, without , ; | @ " or a leading ~'
        raise Refusal(Reason.INVALID, f"{field} {quoted(value)} is not {rule}")


def choose(field: str, value: str, choices: Mapping[str, _Meaning]) -> _Meaning:
    """What a letter means. The empty key is the meaning of a field that was left out."""
    if value not in choices:
        allowed = ", ".join(filter(None, choices))
        text = f"{quoted(value)} is not one of {allowed}" if value else f"is required: one of {allowed}"
        raise Refusal(Reason.INVALID, f"{field} {text}")
    return choices[value]


def one_of(*values: str) -> dict[str, None]:
    """Choices that mean nothing to the engine."""
    return dict.fromkeys(values)
