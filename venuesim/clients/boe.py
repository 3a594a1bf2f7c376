"""Cboe's BOE v2, on its order, bulk and purge ports."""

from collections.abc import Callable
from typing import Unpack

from gateways.boe import messages
from gateways.boe.layout import Message
from gateways.boe.meanings import MEANINGS
from gateways.cboe.series import native_symbol
from venuesim.clients import cboe
from venuesim.clients.binary import cause
from venuesim.clients.boe_session import BoeSession
from venuesim.clients.core import Account
from venuesim.clients.instructions import Fields, Instructions, Spelling
from venuesim.clients.orders import Kind, Quote, Report, Side, Terms

_SIDES = {Side.BUY: "1", Side.SELL: "2"}
_SIDES_READ = {code: side for side, code in _SIDES.items()}
_KINDS = {
    messages.ORDER_ACKNOWLEDGMENT: Kind.ACCEPTED,
    messages.ORDER_MODIFIED: Kind.REPLACED,
    messages.QUOTE_ACKNOWLEDGMENT: Kind.QUOTED,
    messages.RESET_RISK_ACKNOWLEDGMENT: Kind.UNLOCKED,
    messages.TRADE_CANCEL_OR_CORRECT: Kind.CORRECTED,
    **dict.fromkeys((messages.ORDER_EXECUTION, messages.QUOTE_EXECUTION), Kind.FILL),
    **dict.fromkeys((messages.ORDER_RESTATED, messages.QUOTE_RESTATED), Kind.RESTATED),
    **dict.fromkeys((messages.ORDER_CANCELLED, messages.QUOTE_CANCELLED), Kind.CANCELLED),
    **dict.fromkeys((messages.MODIFY_REJECTED, messages.CANCEL_REJECTED), Kind.CHANGE_REJECTED),
    **dict.fromkeys(
        (messages.ORDER_REJECTED, messages.QUOTE_REJECTED, messages.PURGE_REJECTED), Kind.REJECTED
    ),
    **dict.fromkeys((messages.MASS_CANCEL_ACKNOWLEDGMENT, messages.PURGE_NOTIFICATION), Kind.PURGED),
}
_IDS = ("ClOrdID", "QuoteUpdateID", "MassCancelID", "RiskStatusID")
_REASONS = ("CancelReason", "RestatementReason", "QuoteRejectReason")
_GOOD_RESULTS = frozenset("ALRDdIUO")

_QUOTING: Spelling = {
    "identifier": "ClearingFirm",
    "post_only": {True: {}, False: {}},
    "sliding": {"cancel-back": {}},
    "time_in_force": {"day": {}, "ioc": {"PostingInstruction": "I"}},
}
# By whether it is Post Only, and whether it is Cancel Back.
_POSTINGS = {(True, False): "P", (True, True): "R", (False, False): "B", (False, True): "N"}
_MAX_ENTRIES = 255  # that QuoteCnt can count. The venue's own limit is lower


class BoeCore(BoeSession):
    SPELLING = cboe.spelling(str)
    CHANGEABLE = ("max_floor", "stop_price")

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        super().__init__(account, clock)
        self._symbols = {native_symbol(series): symbol for symbol, series in account.series.items()}

    def quote(self, *quotes: Quote, **how: Unpack[Instructions]) -> str:
        """Post Only unless it says otherwise. An IOC has one side, and leaves the other alone."""
        self._check_up()
        entries = [
            {
                "Symbol": self._native(quote.symbol),
                "Side": side,
                "OpenClose": "N",
                "Price": price,
                "OrderQty": size,
            }
            for quote in quotes
            for side, price, size in (("1", quote.bid, quote.bid_size), ("2", quote.ask, quote.ask_size))
            if size or how.get("time_in_force") != "ioc"
        ]
        if not 0 < len(entries) <= _MAX_ENTRIES:
            raise ValueError(f"an update has 1 to {_MAX_ENTRIES} bids and offers, not {len(entries)}")
        firm, request_id = how.get("identifier", self.account.identifier), self.next_id()
        head = {
            "QuoteUpdateID": request_id,
            "ClearingFirm": firm,
            "ClearingAccount": firm,
            "Capacity": "M",
            "SendTime": self._now_ns(),
            "PostingInstruction": _POSTINGS[how.get("post_only", True), "sliding" in how],
            "SessionEligibility": "R",
            "QuoteCnt": len(entries),
        }
        self.send(messages.QUOTE_UPDATE, head | self._spell(how, _QUOTING), entries)
        return request_id

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        """On a purge port it reaches all of the firm's sessions, and elsewhere this one."""
        self._check_up()
        request_id = self.next_id()
        request = {
            "ClearingFirm": self.account.identifier if lock_out else None,
            "MassCancelInst": cboe.mass_cancel(lock_out),
            "MassCancelID": request_id,
            "RiskRoot": underlying,
            "SendTime": self._now_ns(),
        }
        self.send(
            messages.PURGE_ORDERS if self.account.protocol == "boe-purge" else messages.CANCEL_ORDER, request
        )
        return request_id

    def unlock(self, underlying: str | None = None) -> str:
        self._check_up()
        request_id, firm = self.next_id(), self.account.identifier
        scope = {"RiskReset": "S" if underlying else "E", "RiskRoot": underlying, "ClearingFirm": firm}
        self.send(messages.RESET_RISK, {"RiskStatusID": request_id} | scope)
        return request_id

    def _now_ns(self) -> int:
        return int(self.clock() * 1e9)

    def _native(self, symbol: str) -> str:
        return native_symbol(self._series(symbol))

    def _order(self, terms: Terms) -> Fields:
        given = self._spell(terms.instructions)
        is_limit = terms.price is not None
        basics = {
            "Symbol": self._native(terms.symbol),
            "Side": _SIDES[terms.side],
            "OrderQty": terms.quantity,
            "OrdType": ("4" if is_limit else "3") if "StopPx" in given else ("2" if is_limit else "1"),
            "Price": terms.price,
            "Capacity": "C",
            "OpenClose": "O",
        }
        return basics | given

    def _enter(self, order_id: str, terms: Terms) -> None:
        self.send(messages.NEW_ORDER, {"ClOrdID": order_id} | self._order(terms))

    def _replace(self, old_id: str, new_id: str, terms: Terms, more: Fields) -> None:
        order = self._order(terms)
        kept = {name: order.get(name) for name in ("ClearingFirm", "OrderQty", "Price", "MaxFloor", "StopPx")}
        self.send(messages.MODIFY_ORDER, kept | {"ClOrdID": new_id, "OrigClOrdID": old_id} | more)

    def _cancel(self, order_id: str, terms: Terms) -> str:
        self.send(messages.CANCEL_ORDER, {"OrigClOrdID": order_id, "SendTime": self._now_ns()})
        return order_id

    def _on_report(self, layout: Message, fields: Fields, raw: bytes) -> None:
        report = _read(layout, fields)
        report.symbol = self._symbols.get(fields.get("Symbol", ""), "")
        self._tell(report, layout.name, fields, raw)


def _read(layout: Message, fields: Fields) -> Report:
    report = Report(
        _KINDS.get(layout, Kind.OTHER),
        next((fields[name] for name in _IDS if name in fields), ""),
        open=fields.get("LeavesQty"),
        execution_id=str(fields.get("ExecID") or fields.get("ExecRefID", "")),
        side=_SIDES_READ.get(fields.get("Side", "")),
    )
    reasons = (
        cause(MEANINGS, layout.name, fields, name) for name in _REASONS if fields.get(name, "").strip()
    )
    report.text = fields.get("Text") or next(reasons, "")
    if report.kind is Kind.FILL:
        report.quantity, report.price = fields["LastShares"], fields["LastPx"]
    elif report.kind is Kind.QUOTED:
        report.text = report.text or "; ".join(
            f"entry {number}: {cause(MEANINGS, layout.name, entry, 'QuoteResult')}"
            for number, entry in enumerate(fields["Entries"], 1)
            if entry["QuoteResult"] not in _GOOD_RESULTS
        )
        report.kind = Kind.REJECTED if report.text else Kind.QUOTED
    elif report.kind is Kind.UNLOCKED and fields["RiskResetResult"] != "Y":
        report.kind, report.text = Kind.REJECTED, cause(MEANINGS, layout.name, fields, "RiskResetResult")
    return report
