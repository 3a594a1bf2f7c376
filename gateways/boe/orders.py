"""Between BOE's fields and the requests that it shares with Cboe's FIX. A field of zeros is one left out."""

from collections.abc import Mapping
from datetime import date
from typing import Any

from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from gateways.boe.layout import HIGHEST_PRICE, PRICE_UNIT, Values
from gateways.cboe.requests import ModifyRequest, OrderRequest, PurgeRequest, quoted

# The fields that an order's request holds just as they came, and that its reports repeat.
_AS_THEY_CAME = {
    "ClOrdID": "cl_ord_id",
    "Symbol": "symbol",
    "Side": "side",
    "OrderQty": "quantity",
    "Capacity": "capacity",
    "PutOrCall": "put_or_call",
    "OrdType": "ord_type",
    "TimeInForce": "time_in_force",
    "OpenClose": "open_close",
    "ClearingFirm": "efid",
    "RoutingInst": "routing_inst",
    "DisplayIndicator": "display_indicator",
    "ExecInst": "exec_inst",
    "PreventMatch": "prevent_match",
    "Account": "account",
    "ClearingAccount": "clearing_account",
    "CustomGroupID": "custom_group",
    "ExpireTime": "expire_ns",
    "MinQty": "min_qty",
    "MaxFloor": "max_floor",
    "DisplayRange": "display_range",
    "RoutStrategy": "rout_strategy",
    "RouteDeliveryMethod": "route_delivery_method",
    "ExDestination": "ex_destination",
    "RiskReset": "risk_reset",
    "CMTANumber": "cmta_number",
    "ClearingOptionalData": "clearing_optional_data",
    "AttributedQuote": "attributed_quote",
    "ClientIDAttr": "client_id",
    "RoutingFirmID": "routing_firm",
    "SessionEligibility": "session_eligibility",
    "TargetPartyID": "target_party",
    "AuctionID": "auction_id",
}
_REQUIRED: dict[str, Any] = {"cl_ord_id": "", "symbol": "", "side": "", "quantity": 0, "capacity": ""}

_C1, _EQUITIES, _WITHDRAWN = "is for Cboe's C1 alone", "is for equities", "has been withdrawn"
# Why each is refused, and the value with which it asks for nothing.
_NOT_OFFERED = {
    "Compression": (_C1, "N"),
    "ExtExecInst": (_EQUITIES, "N"),
    "FloorDestination": (_C1, ""),
    "FloorRoutingInst": (_C1, ""),
    "FrequentTraderID": (_C1, ""),
    "Held": (_C1, "N"),
    "MassCancel": (f"{_WITHDRAWN}: use MassCancelInst", ""),
    "MassCancelLockout": (f"{_WITHDRAWN}: use MassCancelInst", "0"),
    "MaxRemovePct": (_WITHDRAWN, ""),
    "ORS": (_C1, "N"),
    "OrderOrigin": (_C1, ""),
    "PriceType": (_C1, ""),
}

Fields = Mapping[str, Any]


def check_offered(fields: Fields) -> None:
    for name in sorted(fields.keys() & _NOT_OFFERED):
        why, nothing = _NOT_OFFERED[name]
        if fields[name] and fields[name] != nothing:
            raise Refusal(Reason.NOT_OFFERED, f"{name} {fields[name]!a} {why}")


def order_request(fields: Fields) -> OrderRequest:
    given = {_AS_THEY_CAME[name]: value for name, value in fields.items() if value and name in _AS_THEY_CAME}
    return OrderRequest(
        **_REQUIRED | given,
        price=_price(fields, "Price"),
        stop_price=_price(fields, "StopPx"),
        strike=_price(fields, "StrikePrice"),
        maturity=_maturity(fields.get("MaturityDate", 0)),
        wire=fields.get("EchoText", "").encode("latin-1"),
    )


def repeated(request: OrderRequest) -> Values:
    """What an order's reports can say of its request."""
    values = {name: getattr(request, attribute) for name, attribute in _AS_THEY_CAME.items()}
    values["Price"] = (request.price or 0) // PRICE_UNIT
    values["StopPx"] = (request.stop_price or 0) // PRICE_UNIT
    values["StrikePrice"] = (request.strike or 0) // PRICE_UNIT
    values["MaturityDate"] = wire_date(request.maturity) if request.maturity else 0
    values["EchoText"] = request.wire.decode("latin-1")
    return values


def modify_request(fields: Fields) -> ModifyRequest:
    if side := fields.get("Side"):
        raise Refusal(Reason.SIDE, f"Side {quoted(side)} is not permitted on a modify")
    return ModifyRequest(
        fields["ClOrdID"],
        fields["OrigClOrdID"],
        fields.get("OrderQty"),
        _price(fields, "Price"),
        ord_type=fields.get("OrdType", ""),
        stop_price=_price(fields, "StopPx"),
        max_floor=fields.get("MaxFloor"),
        efid=fields.get("ClearingFirm", ""),
        routing_firm=fields.get("RoutingFirmID", ""),
    )


def purge_request(fields: Fields) -> PurgeRequest:
    instruction = fields.get("MassCancelInst", "")
    if instruction.startswith("F") and fields.get("ClearingFirm") == "":
        instruction = "A" + instruction[1:]
    return PurgeRequest(
        instruction,
        id=fields.get("MassCancelID", ""),
        efid=fields.get("ClearingFirm", ""),
        root=fields.get("RiskRoot", ""),
        groups=fields.get("CustomGroupIDs", ()),
        unit=fields.get("MatchingUnit", 0),
        routing_firm=fields.get("RoutingFirmID", ""),
    )


def wire_date(day: date) -> int:
    return day.year * 10_000 + day.month * 100 + day.day


def _price(fields: Fields, name: str) -> int | None:
    price: int = fields.get(name, 0) * PRICE_UNIT
    if not 0 <= price <= HIGHEST_PRICE:
        raise Refusal(
            Reason.PRICE, f"{name} {format_price(price)} is {'negative' if price < 0 else 'too high'}"
        )
    return price or None


def _maturity(digits: int) -> date | None:
    try:
        return date(digits // 10_000, digits // 100 % 100, digits % 100) if digits else None
    except ValueError:
        raise Refusal(Reason.SYMBOL, f"MaturityDate {digits} is not a date as YYYYMMDD") from None
