"""From FIX fields to the requests that a Cboe port takes."""

import re
from contextlib import suppress
from datetime import UTC, date, datetime

from exchange.clock import MILLISECOND_NS, SECOND_NS
from exchange.refusal import Reason, Refusal
from gateways.cboe.requests import ModifyRequest, OrderRequest, PurgeRequest
from gateways.cboe.terms import check_custom_group
from gateways.fix import codec
from gateways.fix.cboe.table import DICTIONARY, ECHOED_TAGS
from gateways.fix.codec import Fields, Pairs
from gateways.fix.terms import decimal, quantity
from gateways.fix.validation import shown

# Where BOE's name for a field is not its name here.
_TAGS = {field.name: tag for tag, field in DICTIONARY.fields.items()} | {
    "Capacity": 47,
    "ClearingFirm": 115,
    "ClientIDAttr": 109,
    "MaturityDate": 200,
    "RiskRoot": 55,
    "RouteDeliveryMethod": 9350,
}
_NAMES = {field: DICTIONARY.name(tag) for field, tag in _TAGS.items()}
_NAMES["MaturityDate"] += f", {DICTIONARY.name(205)}"
# An answer goes back the way its request came.
_ROUTE = {57: 50, 50: 57, 115: 128, 116: 129}
_SUB_ID, _CMTA_NUMBER = re.compile(rb"[0-9A-Za-z]{1,4}"), re.compile(rb"[0-9]{1,9}")

name = _NAMES.__getitem__
_named = DICTIONARY.name


def text(fields: Fields, tag: int, default: str = "") -> str:
    return fields[tag].decode("latin-1") if tag in fields else default


def route(fields: Fields) -> bytes:
    return codec.join([(back, fields[tag]) for tag, back in _ROUTE.items() if tag in fields])


def new_order(fields: Fields) -> OrderRequest:
    _check_own_fields(fields)
    return OrderRequest(
        cl_ord_id=text(fields, 11),
        symbol=text(fields, 55),
        side=text(fields, 54),
        quantity=contracts(fields, 38) or 0,
        capacity=text(fields, 47),
        maturity=maturity(fields),
        strike=price(fields, 202),
        put_or_call=text(fields, 201),
        price=price(fields, 44),
        ord_type=text(fields, 40),
        time_in_force=text(fields, 59, "0"),
        open_close=text(fields, 77),
        efid=text(fields, 115),
        wire=route(fields) + codec.join([(tag, fields[tag]) for tag in ECHOED_TAGS if tag in fields]),
        routing_inst=text(fields, 9303),
        display_indicator=text(fields, 9479),
        exec_inst=text(fields, 18),
        prevent_match=text(fields, 7928),
        account=text(fields, 1),
        clearing_account=text(fields, 440),
        custom_group=int(fields.get(7699, 0)),
        stop_price=price(fields, 99),
        expire_ns=_expire_ns(fields[126]) if 126 in fields else 0,
        min_qty=contracts(fields, 110) or 0,
        max_floor=contracts(fields, 111) or 0,
        display_range=contracts(fields, 8020) or 0,
        rout_strategy=text(fields, 9400),
        route_delivery_method=text(fields, 9350),
        ex_destination=text(fields, 100),
        risk_reset=text(fields, 7692),
        cmta_number=int(fields.get(439, 0)),
        clearing_optional_data=text(fields, 9324),
        attributed_quote=text(fields, 9732),
        client_id=text(fields, 109),
        routing_firm=text(fields, 7933),
        session_eligibility=text(fields, 22017),
        target_party=text(fields, 1462),
    )


def modify(fields: Fields, original: str) -> ModifyRequest:
    return ModifyRequest(
        text(fields, 11),
        original,
        contracts(fields, 38),
        price(fields, 44),
        ord_type=text(fields, 40),
        stop_price=price(fields, 99),
        max_floor=contracts(fields, 111),
        side=text(fields, 54),
        efid=text(fields, 115),
        routing_firm=text(fields, 7933),
    )


def purge(fields: Fields, pairs: Pairs) -> PurgeRequest:
    return PurgeRequest(
        text(fields, 7700),
        id=text(fields, 7695),
        efid=text(fields, 115),
        root=text(fields, 55),
        groups=tuple(int(value) for tag, value in pairs if tag == 7699 and 7698 in fields),
        unit=int(fields.get(25017, 0)),
        routing_firm=text(fields, 7933),
    )


def maturity(fields: Fields) -> date | None:
    if 200 not in fields and 205 not in fields:
        return None
    month, day = fields.get(200, b""), fields.get(205, b"")
    if len(month) == len(b"YYYYMM") and month.isdigit() and len(day) <= len(b"DD"):
        with suppress(ValueError):
            return date(int(month[:4]), int(month[4:]), int(day))
    given = f"{_named(200)} {shown(month)} and {_named(205)} {shown(day)}"
    raise Refusal(Reason.SYMBOL, f"{given} are not a month as YYYYMM and one of its days")


def price(fields: Fields, tag: int) -> int | None:
    return decimal(fields[tag], _named(tag)) if tag in fields else None


def contracts(fields: Fields, tag: int) -> int | None:
    if tag not in fields:
        return None
    with suppress(Refusal):
        return quantity(fields, tag)
    raise Refusal(Reason.INVALID, f"{_named(tag)} {shown(fields[tag])} is not a number of contracts")


def _expire_ns(stamp: bytes) -> int:
    second, _, fraction = stamp.decode().partition(".")
    try:
        moment = datetime.strptime(second, "%Y%m%d-%H:%M:%S").replace(tzinfo=UTC)
    except ValueError:
        raise Refusal(Reason.TIME_IN_FORCE, f"{_named(126)} {shown(stamp)} is not in the calendar") from None
    return int(moment.timestamp()) * SECOND_NS + int(fraction[:3].ljust(3, "0")) * MILLISECOND_NS


def _check_own_fields(fields: Fields) -> None:
    """What BOE lacks, or cannot get wrong."""
    if fields[167] != b"OPT":
        raise Refusal(Reason.NOT_OFFERED, f"{_named(167)} {shown(fields[167])} is not offered: use OPT")
    if 9370 in fields:
        raise Refusal(Reason.NOT_OFFERED, f"{_named(9370)} {shown(fields[9370])}: auctions are not offered")
    for tag, pattern, rule in ((116, _SUB_ID, "4 letters and digits"), (439, _CMTA_NUMBER, "9 digits")):
        if tag in fields and not pattern.fullmatch(fields[tag]):
            raise Refusal(Reason.INVALID, f"{_named(tag)} {shown(fields[tag])} is not 1 to {rule}")
    if 7699 in fields:
        check_custom_group(int(fields[7699]), name)
