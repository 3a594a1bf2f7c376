"""Every optional field, with its bitfield byte and bit in each message that can carry it.

It includes the fields of other Cboe markets and of older versions whose lengths are known. Knowing a field
is not taking it: a request's handler refuses what the venue does not offer.
"""

from gateways.binary import Field, text, uint
from gateways.boe.layout import BitMap, price

Place = tuple[int, int]


def _row(field: Field, **places: Place) -> tuple[Field, dict[str, Place]]:
    return field, places


_FIELDS = (
    _row(text("Side", 1), returned=(1, 0x01), modify=(1, 0x80)),
    _row(price("Price"), returned=(1, 0x04), new=(1, 0x04), modify=(1, 0x08)),
    _row(text("ExecInst", 1), returned=(1, 0x08), new=(1, 0x08), modify=(1, 0x40)),
    _row(text("OrdType", 1), returned=(1, 0x10), new=(1, 0x10), modify=(1, 0x10)),
    _row(text("TimeInForce", 1), returned=(1, 0x20), new=(1, 0x20)),
    _row(uint("MinQty", 4), returned=(1, 0x40), new=(1, 0x40)),
    _row(uint("MaxRemovePct", 1), returned=(1, 0x80), new=(3, 0x04)),
    _row(text("Symbol", 8), returned=(2, 0x01), new=(2, 0x01)),
    _row(text("Capacity", 1), returned=(2, 0x40), new=(2, 0x40)),
    _row(text("ContraTrader", 4), returned=(2, 0x80)),
    _row(text("Account", 16), returned=(3, 0x01), new=(3, 0x01)),
    _row(
        text("ClearingFirm", 4),
        returned=(3, 0x02),
        new=(1, 0x01),
        cancel=(1, 0x01),
        modify=(1, 0x01),
        purge=(1, 0x01),
    ),
    _row(text("ClearingAccount", 4), returned=(3, 0x04), new=(1, 0x02)),
    _row(text("DisplayIndicator", 1), returned=(3, 0x08), new=(3, 0x02)),
    _row(uint("MaxFloor", 4), returned=(3, 0x10), new=(1, 0x80), modify=(2, 0x01)),
    _row(uint("OrderQty", 4), returned=(3, 0x40), modify=(1, 0x04)),
    _row(text("PreventMatch", 3), returned=(3, 0x80), new=(3, 0x20)),
    _row(uint("MaturityDate", 4), returned=(4, 0x01), new=(4, 0x01)),
    _row(price("StrikePrice"), returned=(4, 0x02), new=(4, 0x02)),
    _row(text("PutOrCall", 1), returned=(4, 0x04), new=(4, 0x04)),
    _row(text("OpenClose", 1), returned=(4, 0x08), new=(4, 0x10)),
    _row(uint("CorrectedSize", 4), returned=(4, 0x20)),
    _row(text("OrigClOrdID", 20), returned=(5, 0x01)),
    _row(uint("LeavesQty", 4), returned=(5, 0x02)),
    _row(uint("LastShares", 4), returned=(5, 0x04)),
    _row(price("LastPx"), returned=(5, 0x08)),
    _row(price("DisplayPrice"), returned=(5, 0x10)),
    _row(price("WorkingPrice"), returned=(5, 0x20)),
    _row(text("BaseLiquidityIndicator", 1), returned=(5, 0x40)),
    _row(uint("ExpireTime", 8), returned=(5, 0x80), new=(3, 0x80)),
    _row(uint("SecondaryOrderID", 8), returned=(6, 0x01)),
    _row(text("ContraCapacity", 1), returned=(6, 0x04)),
    _row(text("AttributedQuote", 1), returned=(6, 0x08), new=(5, 0x02)),
    _row(text("ExtExecInst", 1), returned=(6, 0x10), new=(5, 0x08)),
    _row(text("SubLiquidityIndicator", 1), returned=(7, 0x01)),
    _row(text("FeeCode", 2), returned=(8, 0x01)),
    _row(text("EchoText", 64), returned=(8, 0x02), new=(6, 0x20)),
    _row(price("StopPx"), returned=(8, 0x04), new=(6, 0x02), modify=(2, 0x02)),
    _row(text("RoutingInst", 4), returned=(8, 0x08), new=(2, 0x80)),
    _row(text("RoutStrategy", 6), returned=(8, 0x10), new=(6, 0x04)),
    _row(text("RouteDeliveryMethod", 3), returned=(8, 0x20), new=(6, 0x08)),
    _row(text("ExDestination", 1), returned=(8, 0x40), new=(6, 0x10)),
    _row(text("MarketingFeeCode", 2), returned=(9, 0x01)),
    _row(text("TargetPartyID", 4), returned=(9, 0x02), new=(4, 0x40)),
    _row(uint("AuctionID", 8), returned=(9, 0x04), new=(6, 0x40)),
    _row(uint("CMTANumber", 4), returned=(9, 0x20), new=(4, 0x20)),
    _row(text("CrossType", 1), returned=(9, 0x40)),
    _row(text("CrossPrioritization", 1), returned=(9, 0x80)),
    _row(text("CrossID", 20), returned=(10, 0x01)),
    _row(uint("AllocQty", 4), returned=(10, 0x02)),
    _row(text("GiveUpFirmID", 4), returned=(10, 0x04)),
    _row(
        text("RoutingFirmID", 4),
        returned=(10, 0x08),
        new=(6, 0x80),
        cancel=(1, 0x20),
        modify=(2, 0x04),
        purge=(1, 0x20),
    ),
    _row(text("CrossExclusionIndicator", 1), returned=(10, 0x20)),
    _row(uint("TradeDate", 4), returned=(12, 0x08)),
    _row(text("ClearingOptionalData", 16), returned=(12, 0x80), new=(8, 0x04)),
    _row(uint("CumQty", 4), returned=(13, 0x01)),
    _row(uint("DayOrderQty", 4), returned=(13, 0x02)),
    _row(uint("DayCumQty", 4), returned=(13, 0x04)),
    _row(price("AvgPx"), returned=(13, 0x08)),
    _row(price("DayAvgPx"), returned=(13, 0x10)),
    _row(price("DrillThruProtection"), returned=(13, 0x40)),
    _row(text("MultilegReportingType", 1), returned=(13, 0x80)),
    _row(uint("SecondaryExecID", 8), returned=(14, 0x10)),
    _row(text("EquityPartyID", 4), returned=(15, 0x02)),
    _row(text("MassCancelID", 20), returned=(15, 0x08), cancel=(1, 0x10), purge=(1, 0x10)),
    _row(text("ClientIDAttr", 4), returned=(15, 0x80), new=(8, 0x08)),
    _row(text("FrequentTraderID", 6), returned=(16, 0x01), new=(8, 0x10), modify=(2, 0x20)),
    _row(text("SessionEligibility", 1), returned=(16, 0x02), new=(5, 0x01)),
    _row(text("ComboOrder", 1), returned=(16, 0x04)),
    _row(text("Compression", 1), returned=(16, 0x08), new=(8, 0x20)),
    _row(text("FloorDestination", 4), returned=(16, 0x10), new=(8, 0x40)),
    _row(text("FloorRoutingInst", 1), returned=(16, 0x20), new=(8, 0x80)),
    _row(text("MultiClassSprd", 1), returned=(16, 0x40)),
    _row(text("OrderOrigin", 3), returned=(16, 0x80), new=(9, 0x01)),
    _row(text("PriceType", 1), returned=(17, 0x01), new=(9, 0x04)),
    _row(text("StrategyID", 1), returned=(17, 0x02)),
    _row(text("TradeThroughAlertType", 1), returned=(17, 0x08)),
    _row(text("SenderLocationID", 1), returned=(17, 0x10)),
    _row(text("FloorTraderAcronym", 3), returned=(17, 0x20)),
    _row(text("ExecLegCFICode", 6), returned=(17, 0x40)),
    _row(text("CrossInitiator", 4), returned=(18, 0x02)),
    _row(text("Subreason", 1), returned=(18, 0x04)),
    _row(text("Held", 1), returned=(18, 0x20), new=(10, 0x01)),
    _row(uint("FloorTradeTime", 8), returned=(19, 0x01)),
    _row(text("EquityExDestination", 1), returned=(19, 0x02)),
    _row(text("CrossOnBehalfOfID", 4), returned=(19, 0x04)),
    _row(text("RiskReset", 8), new=(4, 0x08)),
    _row(uint("DisplayRange", 4), new=(6, 0x01)),
    _row(uint("CustomGroupID", 2), new=(7, 0x02)),
    _row(text("ORS", 1), new=(9, 0x02)),
    _row(text("MassCancelLockout", 1), cancel=(1, 0x02), purge=(1, 0x02)),
    _row(text("MassCancel", 1), cancel=(1, 0x04)),
    _row(text("RiskRoot", 6), cancel=(1, 0x08), purge=(1, 0x08)),
    _row(text("MassCancelInst", 16), cancel=(2, 0x01), purge=(1, 0x04)),
    _row(uint("SendTime", 8), cancel=(2, 0x08), purge=(2, 0x40)),
    _row(text("CancelOrigOnReject", 1), modify=(1, 0x20)),
    _row(uint("MatchingUnit", 1), purge=(2, 0x80)),
)


def _column(name: str) -> BitMap:
    return {places[name]: field for field, places in _FIELDS if name in places}


NEW_ORDER, CANCEL_ORDER, MODIFY_ORDER, PURGE_ORDERS = map(_column, ("new", "cancel", "modify", "purge"))
RETURNED = _column("returned")  # one map serves all of the exchange's messages
