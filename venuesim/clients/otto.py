"""OTTO 3.0, for options orders on ISE and GEMX."""

from typing import ClassVar

from gateways.binary import Layout
from gateways.otto import messages
from gateways.otto.meanings import MEANINGS
from venuesim.clients.binary import cause, decode, encode, only
from venuesim.clients.instructions import Fields, Spelling, choices, flag
from venuesim.clients.orders import Kind, Report, Side, Terms
from venuesim.clients.soup import SoupSession

_KINDS = {
    messages.ACCEPTED_LONG: Kind.ACCEPTED,
    messages.ACCEPTED_SHORT: Kind.ACCEPTED,
    messages.REPLACED: Kind.REPLACED,
    messages.CANCELED: Kind.CANCELLED,
    messages.EXECUTED: Kind.FILL,
    messages.REJECT: Kind.REJECTED,
    messages.PENDING: Kind.CHANGE_PENDING,
    messages.MASS_CANCELED: Kind.PURGED,
    messages.KILL_NOTICE: Kind.KILLED,
}
_USUAL = {
    **dict.fromkeys(
        ("ALOInst", "ISO", "AuctionType", "DisplayWhen", "DisplayMethod", "StockLegShortSale"), "N"
    ),
    "TIF": "D",
    "Capacity": "C",
    "PriceProtection": "L",
    "PositionEffectMask": 1,
}
_CAPACITIES = "customer:C professional:P firm:F broker-dealer:B market-maker:M away-market-maker:O"


class OttoCore(SoupSession):
    SPELLING: ClassVar[Spelling] = {
        "time_in_force": choices("TIF", "day:D ioc:I fok:F"),
        "identifier": "FirmID",
        "capacity": choices("Capacity", _CAPACITIES),
        "closing": flag("PositionEffectMask", 0),
        "post_only": flag("ALOInst", "Y"),
        "all_or_none": {True: {}, False: {}},
        "intermarket_sweep": flag("ISO", "I"),
        "max_floor": "DisplayQty",
        "routing": choices("PriceProtection", "never:L once:N"),
    }

    def kill(self, identifier: str | None = None) -> str:
        target = identifier or self.account.identifier
        return self._ask(messages.KILL_REQUEST, {"TargetFirmID": target, "KillAction": "A"})

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        if lock_out:
            raise self._not_offered("lockout: use kill")
        scope = {"InstrumentType": "O", "Scope": "P" if underlying else "F", "UnderlyingSymbol": underlying}
        return self._ask(messages.MASS_CANCEL, scope)

    def _ask(self, layout: Layout, values: Fields) -> str:
        self._check_up()
        request_id = self.next_id()
        self.send(encode(layout, {"FirmID": self.account.identifier, "ClRequestId": request_id} | values))
        return request_id

    def _order(self, terms: Terms) -> Fields:
        given = self._spell(terms.instructions)
        basics = {
            "FirmID": self.account.identifier,
            "InstrumentId": self._series(terms.symbol).id,
            "Side": "B" if terms.side is Side.BUY else "S",
            "OrderType": "M" if terms.price is None else "L",
            "Price": terms.price,
            "Quantity": terms.quantity,
            "MinQty": terms.quantity if terms.instructions.get("all_or_none") else 0,
        }
        reserve = {"DisplayWhen": "E", "DisplayMethod": "I"} if given.get("DisplayQty") else {}
        return _USUAL | basics | reserve | given

    def _enter(self, order_id: str, terms: Terms) -> None:
        self.send(encode(messages.NEW_LONG, {"ClOrdId": order_id} | self._order(terms)))

    def _replace(self, old_id: str, new_id: str, terms: Terms, more: Fields) -> None:
        ids = {"OrigClOrdId": old_id, "ClOrdId": new_id}
        self.send(encode(messages.REPLACE, only(messages.REPLACE, self._order(terms)) | ids | more))

    def _cancel(self, order_id: str, terms: Terms) -> str:
        self.send(encode(messages.CANCEL, {"FirmID": self._order(terms)["FirmID"], "ClOrdId": order_id}))
        return order_id

    def _on_payload(self, message: bytes, packet: bytes) -> None:
        if (layout := messages.OUTBOUND.get(message[:1])) is None:
            raise ValueError(f"there is no message of type {message[:1]!r}")
        fields = decode(layout, message)
        self._tell(_read(layout, fields), layout.name, fields, packet)


def _read(layout: Layout, fields: Fields) -> Report:
    report = Report(_KINDS.get(layout, Kind.OTHER), fields.get("ClOrdId") or fields.get("ClRequestId", ""))
    match layout:
        case messages.EXECUTED:
            report.quantity, report.price = fields["Quantity"], fields["Price"]
            report.execution_id = str(fields["MatchId"])
        case messages.TRADE_DETAILS if fields["TransType"] != "A":
            report.kind, report.execution_id = Kind.CORRECTED, str(fields["RefMatchId"])
        case messages.REPLACED:
            report.open = fields["Quantity"]
            if fields["OrigClOrdId"] == report.id:
                report.kind = Kind.RESTATED
        case messages.CANCELED:
            report.text = cause(MEANINGS, layout.name, fields, "CancelReason")
        case messages.REJECT:
            report.text = cause(MEANINGS, layout.name, fields, "RejectCode")
            if fields["RejectMsgType"] in "CR":
                report.kind = Kind.CHANGE_REJECTED
        case messages.KILL_NOTICE:
            report.identifier = fields["TargetFirmID"]
            if fields["KillAction"] == "R":
                report.kind = Kind.RE_ENTERED
    return report
