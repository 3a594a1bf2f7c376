"""Orders over FIX: the standard in 4.2 and 4.4, and the dialects of Pearl, ISE and Cboe."""

from decimal import Decimal
from typing import ClassVar

from exchange.prices import format_price
from gateways.fix import standard
from gateways.fix.dialects import EXPORTS
from gateways.fix.dictionary import Dictionary
from venuesim.clients import cboe
from venuesim.clients.fix_session import FixSession
from venuesim.clients.instructions import Fields, Spelling, as_price, choices, flag
from venuesim.clients.orders import Kind, Report, Side, Terms

_SIDES = {Side.BUY: "1", Side.SELL: "2", Side.SELL_SHORT: "5"}
_SIDES_READ = {code: side for side, code in _SIDES.items()} | {"6": Side.SELL_SHORT}
_FIRM_TAGS = (50, 57, 115)  # of the header, which say whose order it is

_EXEC_TYPES = {
    "0": Kind.ACCEPTED,
    "5": Kind.REPLACED,
    "8": Kind.REJECTED,
    "D": Kind.RESTATED,
    **dict.fromkeys("12F", Kind.FILL),
    **dict.fromkeys("34C", Kind.CANCELLED),
    **dict.fromkeys("6E", Kind.CHANGE_PENDING),
    **dict.fromkeys("GH", Kind.CORRECTED),
}


class FixCore(FixSession):
    SPELLING: ClassVar[Spelling] = {
        "time_in_force": choices(59, "day:0 ioc:3 fok:4"),
        "identifier": 115,
        "hidden": flag(111, 0),
        "post_only": flag(18, "6"),
        "max_floor": 111,
        "minimum_quantity": 110,
    }
    CHANGEABLE: ClassVar[tuple[str, ...]] = ("max_floor",)

    @property
    def dictionary(self) -> Dictionary:
        return standard.DICTIONARIES[f"FIX.{self.account.fix_version}".encode()]

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        if self.account.fix_version == "4.2" or lock_out:
            raise self._not_offered("lockout" if lock_out else "purge in FIX 4.2")
        self._check_up()
        request_id = self.next_id()
        self.send("q", {11: request_id, 530: "1" if underlying else "7", 55: underlying, 60: self._now()})
        return request_id

    def on_application(self, fields: Fields, raw: bytes) -> None:
        report = self._read(fields)
        report.text = report.text or fields.get(58, "")
        if not self.account.series:  # an option's Symbol is only its root
            report.symbol = fields.get(55, "")
        kind: str = fields[35]
        self._tell(report, self.dictionary.message_names.get(kind.encode("latin-1"), kind), fields, raw)

    def _credentials(self) -> Fields:
        if not (password := self.account.password):
            return {}
        return {95: len(password), 96: password} if self.account.fix_version == "4.2" else {554: password}

    def _usual(self, symbol: str) -> Fields:
        """An order's instrument, and the fields that the dialect needs whatever its instructions."""
        return {21: "1", 55: symbol}

    def _order(self, terms: Terms) -> Fields:
        given = self._spell(terms.instructions)
        is_limit = terms.price is not None
        order_type = ("4" if is_limit else "3") if 99 in given else ("2" if is_limit else "1")
        basics = {
            54: _SIDES[terms.side],
            38: terms.quantity,
            40: order_type,
            44: terms.price,
            60: self._now(),
        }
        return self._usual(terms.symbol) | basics | given

    def _restating(self, kind: bytes, terms: Terms) -> Fields:
        """As much of the order as that message lists."""
        listed = {*self.dictionary.messages[kind].tags(), *_FIRM_TAGS}
        return {tag: value for tag, value in self._order(terms).items() if tag in listed}

    def _enter(self, order_id: str, terms: Terms) -> None:
        self.send("D", {11: order_id} | self._order(terms))

    def _replace(self, old_id: str, new_id: str, terms: Terms, more: Fields) -> None:
        self.send("G", self._restating(b"G", terms) | {11: new_id, 41: old_id} | more)

    def _cancel(self, order_id: str, terms: Terms) -> str:
        request_id = self.next_id()
        self.send(
            "F", self._restating(b"F", terms) | {11: request_id, 41: order_id} | self._size_on_cancel(terms)
        )
        return request_id

    def _size_on_cancel(self, terms: Terms) -> Fields:
        return {38: terms.quantity}

    def _read(self, fields: Fields) -> Report:
        request_id = fields.get(11, "")
        match fields[35]:
            case "8":
                return _execution(fields)
            case "9":
                return Report(Kind.CHANGE_REJECTED, request_id)
            case "3" | "j":
                _, request = self.sent.get(int(fields.get(45, 0)), ("", {}))
                return Report(Kind.REJECTED, request.get(11) or fields.get(379, ""))
            case "r":
                return Report(Kind.REJECTED if fields.get(531) == "0" else Kind.PURGED, request_id)
            case "UCC":
                return Report(Kind.CORRECTED, request_id, execution_id=fields.get(19, ""))
        return Report(Kind.OTHER, request_id)


def _execution(fields: Fields) -> Report:
    kind = _EXEC_TYPES.get(fields.get(150, ""), Kind.OTHER)
    # FIX 4.2 gives a bust, a correction and a status the ExecType of what they are about.
    if fields.get(20) in ("1", "2"):
        kind = Kind.CORRECTED
    elif fields.get(20) == "3" and kind is not Kind.RESTATED:
        kind = Kind.OTHER
    report = Report(kind, fields.get(11, ""), side=_SIDES_READ.get(fields.get(54, "")))
    report.execution_id = fields.get(19) or fields.get(17, "")
    if 151 in fields:
        report.open = int(as_price(fields[151], "LeavesQty"))
    if kind is Kind.FILL:
        report.quantity = int(as_price(fields.get(32, ""), "LastShares"))
        report.price = as_price(fields.get(31, ""), "LastPx")
    return report


class DialectCore(FixCore):
    DIALECT: ClassVar[str]

    @property
    def dictionary(self) -> Dictionary:
        return EXPORTS[self.DIALECT]

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        raise self._not_offered("purge")

    def _credentials(self) -> Fields:
        return {}

    def _size_on_cancel(self, terms: Terms) -> Fields:
        """It must match if it is sent, and self-trade prevention may have changed it."""
        return {38: None}

    def _option(self, symbol: str) -> Fields:
        series = self._series(symbol)
        return {55: series.underlying, 201: int(series.is_call), 202: Decimal(format_price(series.strike))}


class PearlFixCore(DialectCore):
    DIALECT = "pearl"
    SPELLING: ClassVar[Spelling] = {
        "time_in_force": choices(59, "day:0 ioc:3 fok:4 regular-hours:R extended:5"),
        "identifier": 115,
        "capacity": choices(528, "agency:A principal:P riskless-principal:R"),
        "hidden": {True: {9479: "N"}, False: {9479: "Y"}},
        "post_only": flag(76, "PO"),
        "intermarket_sweep": flag(18, "f"),
        "max_floor": 111,
        "display_range": 8020,
        "minimum_quantity": 110,
        "peg": {"midpoint": {40: "P", 18: "M"}, "primary": {40: "P", 18: "R"}},
        "peg_offset": 211,
        "collar": 9478,
        "sliding": choices(7947, "once:D once-unless-crossing:C repeatedly:M cancel-back:N"),
        "routing": choices(9303, "never:N once:O always:R"),
    }

    def _usual(self, symbol: str) -> Fields:
        return {57: "TEST", 115: self.account.identifier, 55: symbol, 59: "0", 528: "A"}


class IseFixCore(DialectCore):
    DIALECT = "ise"
    SPELLING: ClassVar[Spelling] = {
        "time_in_force": choices(59, "day:0 gtc:1 opening:2 ioc:3 fok:4"),
        "identifier": 50,
        "capacity": choices(
            204, "customer:0 firm:1 broker-dealer:2 away-market-maker:4 market-maker:5 professional:8"
        ),
        "closing": flag(77, "C"),
        "post_only": flag(847, "POST"),
        "all_or_none": flag(18, "G"),
        "intermarket_sweep": flag(18, "f"),
        "max_floor": 111,
        "display_range": 8020,
        "stop_price": 99,
        "routing": choices(847, "never:DNR once:FIND always:SRCH"),
    }
    CHANGEABLE = ("max_floor", "stop_price")

    def kill(self, identifier: str | None = None) -> str:
        self._check_up()
        request_id, target = self.next_id(), identifier or self.account.identifier
        self.send("UDA", {1770: request_id, 1772: 1, 1324: "D", 1671: 1, 1691: target, 1693: 59})
        return request_id

    def _usual(self, symbol: str) -> Fields:
        return self._option(symbol) | {541: f"{self._series(symbol).expiry:%Y%m%d}", 77: "O", 204: "0"}

    def _order(self, terms: Terms) -> Fields:
        fields = super()._order(terms)
        if fields[204] in ("4", "5"):
            fields.setdefault(440, fields.get(50, self.account.identifier))
        return fields

    def _read(self, fields: Fields) -> Report:
        if fields[35] == "UDB":
            return Report(Kind.OTHER if fields.get(1882) == "0" else Kind.REJECTED, fields.get(1770, ""))
        if fields[35] == "UDC":
            kind = Kind.RE_ENTERED if fields.get(1324) == "R" else Kind.KILLED
            return Report(kind, identifier=fields.get(1691, ""))
        return super()._read(fields)


class CboeFixCore(DialectCore):
    DIALECT = "cboe"
    SPELLING = cboe.spelling(
        {
            "TimeInForce": 59, "ClearingFirm": 115, "Capacity": 47, "OpenClose": 77, "RoutingInst": 9303,
            "ExecInst": 18, "MaxFloor": 111, "DisplayRange": 8020, "MinQty": 110, "StopPx": 99,
            "DisplayIndicator": 9479,
        }.__getitem__
    )  # fmt: skip
    CHANGEABLE = ("max_floor", "stop_price")

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        self._check_up()
        request_id = self.next_id()
        firm = self.account.identifier if lock_out else None
        scope = {115: firm, 55: underlying, 7700: cboe.mass_cancel(lock_out), 7695: request_id}
        self.send("F", {11: request_id, 60: self._now()} | scope)
        return request_id

    def _header(self) -> Fields:
        return super()._header() | {50: self.account.sub_id, 57: "TEST"}

    def _usual(self, symbol: str) -> Fields:
        expiry = self._series(symbol).expiry
        return self._option(symbol) | {167: "OPT", 200: f"{expiry:%Y%m}", 205: expiry.day, 47: "C", 77: "O"}

    def _read(self, fields: Fields) -> Report:
        if 7695 in fields and fields[35] == "9":
            return Report(Kind.REJECTED, fields[7695])
        if fields.get(150) in ("M", "P"):
            return Report(Kind.PURGED, fields.get(7695, ""))
        return super()._read(fields)
