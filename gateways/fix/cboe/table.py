"""The dialect as a table. The acceptor validates against it, and `venuesim dictionary` exports it."""

from msgspec import structs

from gateways.fix.dictionary import ADMIN_TYPES, Dictionary, Section
from gateways.fix.standard import DICTIONARIES, FIX42
from gateways.fix.tables import dialect, section

_FIELDS = {
    "STRING": """
        19:ExecRefID 198:SecondaryOrderID 337:ContraTrader 375:ContraBroker 548:CrossID 1462:TargetPartyID
        5937:MarketingFeeCode 7692:RiskReset 7695:MassCancelID 7700:MassCancelInst 7928:PreventMatch
        7933:RoutingFirmID 9303:RoutingInst 9324:ClearingOptionalData 9350:RoutDeliveryMethod 9370:AuctionID
        9400:RoutStrategy 9617:ModifySequence 9688:OrigCompID 9689:OrigSubID 9730:TradeLiquidityIndicator
        9882:FeeCode 22058:SubreasonText""",
    "CHAR": """
        47:OrderCapacity 77:OpenClose 7694:ContraCapacity 9479:DisplayIndicator 9732:AttributedQuote
        22017:SessionEligibility""",
    "BOOLEAN": "7697:MassCancelLockOut 9619:CancelOrigOnReject",
    "INT": """
        549:CrossType 550:CrossPrioritization 7696:CancelledOrderCount 7699:CustomGroupID
        25017:MatchingUnit""",
    "NUMINGROUP": "382:NoContraBrokers 7698:CustomGroupIDCnt",
    "DAYOFMONTH": "205:MaturityDay",
    "PRICE": "426:DayAvgPx 9620:CorrectedPrice 9690:WorkingPrice 9691:InitialDisplayPrice",
    "QTY": "32:LastShares 424:DayOrderQty 425:DayCumQty 6655:CorrectedSize 8020:DisplayRange",
    "UTCTIMESTAMP": "42:OrigTime",
}

_STATUSES = "0:New 1:PartiallyFilled 2:Filled 3:DoneForDay 4:Canceled 5:Replaced 8:Rejected"
_CAPACITIES = """C:Customer U:Professional F:Firm B:BrokerDealer M:MarketMaker N:AwayMarketMaker
    J:JointBackOffice"""
_VALUES = {
    18: "f:IntermarketSweep G:AllOrNone",
    20: "0:New 1:Cancel 2:Correct 3:Status",
    39: _STATUSES + " 6:PendingCancel A:PendingNew E:PendingReplace",
    40: "1:Market 2:Limit 3:Stop 4:StopLimit",
    47: _CAPACITIES,
    54: "1:Buy 2:Sell",
    59: "0:Day 1:GTC 2:AtTheOpen 3:IOC 4:FOK 6:GTD 7:AtTheClose",
    77: "O:Open C:Close N:None",
    102: "0:TooLate 1:UnknownOrder 2:SeeText 3:AlreadyPending 4:PastVolatilityCutoff",
    103: "0:SeeText 1:UnknownSymbol 2:Closed 3:OverLimit 5:UnknownOrder 6:Duplicate 8:Stale",
    150: _STATUSES + " D:Restated M:MassCancelComplete P:PurgeNotification",
    201: "0:Put 1:Call",
    378: "1:CarriedOver 3:Repricing 4:StateChange 5:SizeReduced 6:PriceSliding",
    434: "1:Cancel 2:Replace",
    549: "1:AIM 2:QCC 3:SAM",
    550: "1:Buy 2:Sell",
    5937: "P:PennyClass N:NonPennyClass X:NotEligible",
    7694: _CAPACITIES,
    9303: """B:BookOnly P:PostOnly R:Routable S:ReroutesWhenLocked X:ReroutesWhenCrossed
        BL:BookOnlyNoStepUp PL:PostOnlyNoStepUp RL:RoutableNoStepUp SL:ReroutesWhenLockedNoStepUp
        XL:ReroutesWhenCrossedNoStepUp BS:BookOnlyStepUp RS:RoutableStepUp SS:ReroutesWhenLockedStepUp
        XS:ReroutesWhenCrossedStepUp""",
    9350: "RTI:RouteToImprove RTF:RouteToFill",
    9400: "SWPA:Sweep ROUT:Route DIRC:Directed",
    9479: """V:PortDefault P:PriceAdjust m:MultiplePriceAdjust R:CancelBack S:DisplayPriceSliding
        L:SlidingUnlessCrossing M:MultipleSliding N:NoRescrapeAtLimit""",
    9730: """A:Added R:Removed X:Routed C:Auction AS:AddedAndSetNBBO AB:AddedInStepUp RB:RemovedInStepUp
        Ab:AddedInAIM Rb:RemovedInAIM AQ:AddedInQCC RQ:RemovedInQCC As:AddedInSAM Rs:RemovedInSAM""",
    9732: "N:NotAttributed Y:EFID C:ClientID Z:EFIDAndClientID",
    22017: "R:RegularHours A:AllSessions B:RegularAndCurb",
    22058: """A:PurgeByEFID B:PurgeBySymbol C:PurgeByCustomGroup E:DeskLockout J:FirmDisconnect
        K:EngineDisconnect L:UnregisteredMarketMakerAccount S:BelowMinimumSize T:DeskAction f:EFIDRisk
        s:SymbolRisk +:EFIDGroupRisk""",
}

_OSI = "200 205 201 202"
_ECHOED = f"1 18 47 54 55 77 167 {_OSI} 439 440 7933 9324 22017"
_MESSAGES = {
    "A": ("Logon", "98 108! 141"),
    "D": (
        "NewOrderSingle",
        f"""11! 55! {_OSI} 167! 54! 38! 40! 44 99 47! 77 59 126 60 18 9303 9479 9400 9350 100 110 111 8020
        7928 7692 7699 440 439 1 9324 9732 109 1462 9370 7933 22017""",
    ),
    "F": ("OrderCancelRequest", f"11 41 37 60! 38 55 {_OSI} 77 54 7700 7695 7698[7699] 25017 7933"),
    "G": ("OrderCancelReplaceRequest", f"11! 41 37 60! 38! 44 40 99 111 9619 7933 55 {_OSI} 77 54 1 18"),
    # A mass cancel's answers have none of an order's tags, so only the ExecType is always there.
    "8": (
        "ExecutionReport",
        f"""150! 20 39 11 41 37 17 60 38 14 151 6 31 32 {_ECHOED} 44 59 99 111 126 8020 548 549 550 1462 9690
        9691 9730 382[375 337] 75 9882 5937 7694 103 58 22058 378 198 424 425 426 9370 7695 7696 7697 25017
        9617 9688 9689""",
    ),
    "9": ("OrderCancelReject", "11 41 1 37 39! 434! 102 58 7695"),
    "UCC": (
        "TradeCancelCorrect",
        f"20! 17! 19! 42 60 9620 6655 11 37 55 167 {_OSI} 54 77 31 32 9730 439 440 9688 9689",
    ),
}
_NOT_OFFERED = {
    b"s": "NewOrderCross",
    b"AB": "NewOrderMultileg",
    b"As": "NewOrderCrossMultileg",
    b"c": "SecurityDefinitionRequest",
}

ECHOED_TAGS = tuple(section(_ECHOED).tags())

DICTIONARY = dialect(DICTIONARIES[FIX42], _FIELDS, _VALUES, _MESSAGES)


def _accepted() -> Dictionary:
    """The desk refuses a letter that it does not know as BOE would, and the types that it does not take."""
    names = DICTIONARIES[FIX42].message_names | _NOT_OFFERED | DICTIONARY.message_names
    read = {kind: DICTIONARY.messages[kind] for kind in (*ADMIN_TYPES, b"D", b"F", b"G")}
    return structs.replace(
        DICTIONARY,
        fields={tag: structs.replace(field, is_open=True) for tag, field in DICTIONARY.fields.items()},
        messages={kind: read.get(kind, Section()) for kind in names},
        message_names=names,
        skips_unlisted=True,
    )


ACCEPTED = _accepted()
