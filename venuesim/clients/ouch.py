"""OUCH 5.0 and 4.2."""

from collections.abc import Callable
from decimal import Decimal
from typing import ClassVar

from gateways.binary import Layout
from gateways.ouch import messages as v50
from gateways.ouch.meanings import MEANINGS
from gateways.ouch.v42 import messages as v42
from gateways.ouch.v42.reading import READING
from venuesim.clients.binary import cause, decode, encode, from_wire, only, to_wire
from venuesim.clients.core import Account
from venuesim.clients.instructions import Fields, Spelling, choices, flag
from venuesim.clients.orders import Kind, Report, Side, Terms
from venuesim.clients.soup import SoupSession

_MARKET = Decimal("214748.3647")
_SIDES = {Side.BUY: "B", Side.SELL: "S", Side.SELL_SHORT: "T"}
_OPTIONS = {field.name: field for field in v50.OPTIONS.values()}
_COMMON: Spelling = {
    "identifier": "Firm",
    "capacity": choices("Capacity", "agency:A principal:P riskless-principal:R"),
    "hidden": flag("Display", "N"),
    "intermarket_sweep": flag("ISO", "Y"),
}
# The two versions name their messages alike.
_KINDS = {
    "OrderAccepted": Kind.ACCEPTED,
    "OrderReplaced": Kind.REPLACED,
    "Rejected": Kind.REJECTED,
    "CancelPending": Kind.CHANGE_PENDING,
    "CancelReject": Kind.CHANGE_REJECTED,
    "MassCancelResponse": Kind.PURGED,
    "EnableOrderEntryResponse": Kind.UNLOCKED,
    **dict.fromkeys(("OrderExecuted", "OrderExecutedWithReferencePrice"), Kind.FILL),
    **dict.fromkeys(("OrderCanceled", "AIQCanceled"), Kind.CANCELLED),
    **dict.fromkeys(("OrderModified", "OrderRestated", "OrderPriorityUpdate"), Kind.RESTATED),
    **dict.fromkeys(("BrokenTrade", "TradeCorrection"), Kind.CORRECTED),
}
_SIZES = ("Quantity", "Shares", "ExecutedShares", "DecrementShares")


def _usual(terms: Terms) -> Fields:
    price = _MARKET if terms.price is None else terms.price
    return {
        "Side": _SIDES[terms.side],
        "Price": price,
        "Display": "Y",
        "Capacity": "A",
        "ISO": "N",
        "CrossType": "N",
    }


def _read(layout: Layout, fields: Fields, order_id: str) -> Report:
    report = Report(
        _KINDS.get(layout.name, Kind.OTHER), order_id, execution_id=str(fields.get("MatchNumber", ""))
    )
    size = next((fields[name] for name in _SIZES if name in fields), None)
    if report.kind is Kind.FILL:
        report.quantity, report.price = size, fields.get("ExecutionPrice", fields.get("Price"))
    elif report.kind is Kind.CANCELLED:
        report.quantity = size
    elif report.kind is not Kind.CORRECTED:
        report.open = 0 if fields.get("OrderState") == "D" else size
    return report


class Ouch50Core(SoupSession):
    """An id is a UserRefNum. After its first login it asks which comes next."""

    SPELLING: ClassVar[Spelling] = {
        "time_in_force": choices("TimeInForce", "day:0 ioc:3 regular-hours:0 extended:5"),
        **_COMMON,
        "post_only": flag("PostOnly", "P"),
        "max_floor": "MaxFloor",
        "display_range": "RandomReserves",
        "minimum_quantity": "MinQty",
        "peg": {"midpoint": {"PriceType": "M", "Display": "N"}, "primary": {"PriceType": "R"}},
        "peg_offset": "PegOffset",
    }
    CHANGEABLE = ("max_floor",)

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        super().__init__(account, clock)
        self.next_ref = 0  # until the exchange has said

    def next_id(self) -> str:
        self.next_ref += 1
        return str(self.next_ref - 1)

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        if lock_out and underlying:
            raise self._not_offered("lockout of one stock")
        if lock_out:
            self._ask(v50.DISABLE, {})
        return self._ask(v50.MASS_CANCEL, {"Symbol": underlying})

    def unlock(self, underlying: str | None = None) -> str:
        if underlying:
            raise self._not_offered("lockout of one stock")
        return self._ask(v50.ENABLE, {})

    def _ask(self, layout: Layout, values: Fields) -> str:
        self._check_up()
        request_id = self.next_id()
        self._send(layout, {"UserRefNum": int(request_id), "Firm": self.account.identifier} | values)
        return request_id

    def _send(self, layout: Layout, values: Fields) -> None:
        """What the fixed part has no place for is an option."""
        fixed = only(layout, values)
        options = to_wire(layout.name, _OPTIONS.values(), {k: v for k, v in values.items() if k not in fixed})
        self.send(encode(layout, fixed) + v50.write_appendage(options))

    def _order(self, terms: Terms) -> Fields:
        given = self._spell(terms.instructions)
        usual = {"Symbol": terms.symbol, "Quantity": terms.quantity, "TimeInForce": "0"}
        # The exchange hides an order that has a minimum, and a replace must say so too.
        return _usual(terms) | usual | ({"Display": "N"} if given.get("MinQty") else {}) | given

    def _enter(self, order_id: str, terms: Terms) -> None:
        self._send(v50.ENTER, {"UserRefNum": int(order_id)} | self._order(terms))

    def _replace(self, old_id: str, new_id: str, terms: Terms, more: Fields) -> None:
        order = self._order(terms)
        ids = {"OrigUserRefNum": int(old_id), "UserRefNum": int(new_id)}
        options = {name: order.get(name) for name in ("MaxFloor", "UserRefIdx")}
        self._send(v50.REPLACE, only(v50.REPLACE, order) | options | ids | more)

    def _cancel(self, order_id: str, terms: Terms) -> str:
        self._send(
            v50.CANCEL, {"UserRefNum": int(order_id), "UserRefIdx": self._order(terms).get("UserRefIdx")}
        )
        return order_id

    def _on_login(self) -> None:
        if self.next_ref:
            self._become_ready()
        else:
            self.send(v50.QUERY.kind)

    def _on_payload(self, message: bytes, packet: bytes) -> None:
        layout, fixed, options = v50.decode(v50.OUTBOUND, message)
        fields = from_wire((*layout.fields, *_OPTIONS.values()), fixed | (options or {}))
        if layout is v50.QUERY_RESPONSE:
            self.next_ref = max(self.next_ref, fields["NextUserRefNum"])
            self._become_ready()
            return
        report = _read(layout, fields, str(fields.get("UserRefNum", "")))
        if "Reason" in fields:
            report.text = cause(MEANINGS, layout.name, fields, "Reason")
        self._tell(report, layout.name, fields, packet)


class Ouch42Core(SoupSession):
    SPELLING: ClassVar[Spelling] = {
        "time_in_force": {
            word: {"TimeInForce": seconds}
            for word, seconds in (
                ("day", 99_998),
                ("ioc", 0),
                ("regular-hours", 99_998),
                ("extended", 99_999),
            )
        },
        **_COMMON,
        "post_only": flag("Display", "P"),
        "minimum_quantity": "MinimumQuantity",
        "peg": choices("Display", "midpoint:M"),
    }

    def _order(self, terms: Terms) -> Fields:
        usual = {"Stock": terms.symbol, "Shares": terms.quantity, "TimeInForce": 99_998, "CustomerType": "N"}
        return _usual(terms) | usual | self._spell(terms.instructions)

    def _enter(self, order_id: str, terms: Terms) -> None:
        self.send(encode(v42.ENTER, {"OrderToken": order_id} | self._order(terms)))

    def _replace(self, old_id: str, new_id: str, terms: Terms, more: Fields) -> None:
        ids = {"ExistingOrderToken": old_id, "ReplacementOrderToken": new_id}
        self.send(encode(v42.REPLACE, only(v42.REPLACE, self._order(terms)) | ids | more))

    def _cancel(self, order_id: str, terms: Terms) -> str:
        self.send(encode(v42.CANCEL, {"OrderToken": order_id}))
        return order_id

    def _on_payload(self, message: bytes, packet: bytes) -> None:
        layout, whole = v42.identify(v42.OUTBOUND, message)
        fields = decode(layout, whole)
        report = _read(layout, fields, fields.get("OrderToken") or fields.get("ReplacementOrderToken", ""))
        if "Reason" in fields:
            report.text = cause(READING.meanings, layout.name, fields, "Reason")
        self._tell(report, layout.name, fields, packet)
