"""The dialect as a table. The acceptor validates against it, and `venuesim dictionary` exports it."""

from gateways.fix.dictionary import Section
from gateways.fix.standard import DICTIONARIES, FIX42
from gateways.fix.tables import dialect, section

_FIELDS = {
    "STRING": """
        19:ExecRefID 30:LastMkt 79:AllocAccount 198:SecondaryOrderID 548:CrossID
        847:RoutingStrategy 1691:PartyDetailID
        1770:EntitlementRequestID 9210:RFPID 9211:RFPInstr""",
    "MULTIPLEVALUESTRING": "18:ExecInst 9203:ExposureFlag",
    "BOOLEAN": "636:WorkingIndicator",
    "CHAR": "77:OpenClose 1083:DisplayWhen 1324:ListUpdateAction 9373:AuctionType",
    "INT": """
        1693:PartyDetailRole 1881:EntitlementRequestResult 1882:EntitlementRequestStatus
        1883:EntitlementStatus 9043:StepUpPriceType 9204:BrokerPCT 9370:AuctionID 9379:AuctionDuration
        9730:LiquidityIndicator""",
    "NUMINGROUP": "552:NoSides 1671:NoPartyDetails 1772:NoPartyEntitlements",
    "PRICE": "426:DayAvgPx 9044:StepUpPrice 9811:PriceDelta",
    "QTY": "32:LastShares 424:DayOrderQty 425:DayCumQty 8020:DisplayRange",
}

_STATUSES = "0:New 1:PartiallyFilled 2:Filled 3:DoneForDay 4:Canceled 5:Replaced 6:PendingCancel 8:Rejected"
_VALUES = {
    18: "f:IntermarketSweep G:AllOrNone",
    20: "0:New 1:Cancel 3:Status",
    39: _STATUSES,
    40: "1:Market 2:Limit 3:Stop 4:StopLimit",
    54: "1:Buy 2:Sell",
    59: "0:Day 1:GTC 2:AtTheOpening 3:IOC 4:FOK 6:GTD",
    77: "O:Open C:Close",
    102: "0:TooLate 1:UnknownOrder 2:Other 3:AlreadyPending",
    103: """0:ExchangeOption 1:UnknownSymbol 2:Closed 3:OverLimit 4:TooLate 5:UnknownOrder 6:Duplicate 8:Stale
        11:Unsupported 13:BadQuantity 16:NoOffer 18:Suspend 99:Other""",
    150: _STATUSES + " E:PendingReplace D:Restated I:Status",
    201: "0:Put 1:Call",
    204: "0:Customer 1:Firm 2:BrokerDealer 4:AwayMarketMaker 5:MarketMaker 7:JointBackOffice 8:Professional",
    378: "1:GoodTillRenewal",
    380: "0:Other 2:UnknownSecurity 3:UnsupportedType 5:ConditionalTagMissing",
    434: "1:Cancel 2:Replace",
    847: "DNR:DoNotRoute FIND:RouteOnce SRCH:RouteAlways POST:AddLiquidityOnly",
    1083: "1:AfterEachTrade 2:WhenUsedUp",
    1324: "D:Kill R:Reset",
    1693: "55:Port 59:Firm",
    1882: "0:Accepted 2:Rejected",
    1883: "0:Accepted 2:Rejected",
    9043: "1:AnyPrice 2:UpToStepUpPrice",
    9203: "C:CustomerId G:GiveUp M:CMTA E:ExposeAll H:HideAll I:Side P:Price Q:Size",
    9373: "B:Block P:PIM F:Facilitation S:Solicitation C:CustomerCross Q:QCC X:FLEX",
}

_SERIES = "55! 541! 201! 202!"
_CLEARING = "1 58 76 439 440 79 207"
_TERMS = f"11! {_SERIES} 54! 38! 40! 60! 77! 204! 44 99 59 432 18 111 1083 8020 9043 9044 {_CLEARING}"
_SIDES = f"552![54! 11! 204! 77! {_CLEARING}]"
_PARTY = "1324! 1671![1691! 1693!]"
_ECHOED = "1 18 40 44 59 76 99 111 432 439 440 548 1083 8020 9043 9044 9370 9373"
_DROP_COPY = "198 527"
_MESSAGES = {
    "A": ("Logon", "98 108! 141"),
    "D": ("NewOrderSingle", f"{_TERMS} 847 9203 9373 9370 9379 9210 9211 9204"),
    "F": ("OrderCancelRequest", "11! 41! 60! 55 541 201 202 54 38"),
    "G": ("OrderCancelReplaceRequest", f"41! 37 {_TERMS}"),
    "s": ("NewOrderCross", f"548! 9373! {_SERIES} 38! 44! 40! 60! 59 18 9043 9044 9204 9379 9811 {_SIDES}"),
    "UDA": ("KillSwitchRequest", f"1770! 1772![{_PARTY}]"),
    "UDB": ("KillSwitchResponse", f"58 1770! 1772![{_PARTY} 1883!] 1881 1882!"),
    "UDC": ("KillSwitchNotice", f"60! 1772![{_PARTY}]"),
    "8": (
        "ExecutionReport",
        f"""37! 17! 20! 19 150! 39! 11 41 55! 541 201! 202! 167! 54! 38! 77! 204! 60! 31! 32! 14! 6! 151!
        9730 30 103 58 378 424 425 426 636 {_ECHOED} {_DROP_COPY}""",
    ),
    "9": ("OrderCancelReject", "37! 11! 41! 39! 434! 102 58"),
    "j": ("BusinessMessageReject", "45! 372! 379 380! 58"),
}
_NOT_OFFERED = {
    b"AB": "NewOrderMultileg",
    b"AC": "MultilegOrderCancelReplace",
    b"As": "NewOrderMultilegCross",
}

SERIES_TAGS = tuple(section(_SERIES).tags())
ECHOED_TAGS = tuple(section(f"{_SERIES} 54 77 204 {_ECHOED}").tags())

DICTIONARY = dialect(DICTIONARIES[FIX42], _FIELDS, _VALUES, _MESSAGES)
SIDES_GROUP = DICTIONARY.messages[b"s"].members[552] or Section()
# The specification leaves open which tag starts a side.
SIDES_GROUP.any_tag_starts = True

# ISE answers a missing order field with a Business Message Reject, so the session layer lets it by.
ACCEPTED = DICTIONARY.lenient(DICTIONARIES[FIX42].message_names | _NOT_OFFERED)
