"""The dialect as a table. The acceptor validates against it, and `venuesim dictionary` exports it."""

from msgspec import structs

from gateways.fix.standard import DICTIONARIES, FIX42
from gateways.fix.tables import dialect, section

_FIELDS = {
    "STRING": """
        198:SecondaryOrderID 375:ContraBroker 1003:TradeID 5700:LocateAccount 7699:PurgeGroup
        7928:SelfTradeProtection 9375:ContraBrokerReserved 9400:RoutingStrategy 9687:OrigSession
        9688:OrigCompID 9730:TradeLiquidityIndicator""",
    "MULTIPLEVALUESTRING": "18:ExecInst",
    "BOOLEAN": """
        9479:DisplayIndicator 9481:RetailOrderIndicator 9483:CancelOrderIfNotNBBOSetter
        9485:CancelOrderIfNotNBBOSetterWithSize""",
    "CHAR": """
        7947:PriceSlidingAndRepriceFrequency 9303:RoutingInst 9482:AttributableIndicator 9484:NBBOIndicator
        9528:OriginalOrderCapacity 9882:AdditionalTradeLiquidityIndicator""",
    "INT": "9021:CorrectionNumber 9110:MinQtyExecType",
    "NUMINGROUP": "382:NoContraBrokers",
    "PRICE": "211:PegOffset 9478:TradingCollarDollarValue 9690:WorkingPrice",
    "QTY": "32:LastShares 1138:DisplayQty 8020:DisplayRange",
    "UTCTIMESTAMP": "42:OrigTime",
}

_STATUSES = (
    "0:New 1:PartiallyFilled 2:Filled 4:Canceled 5:Replaced 6:PendingCancel 8:Rejected E:PendingReplace"
)
_CAPACITIES = "A:Agency P:Principal R:RisklessPrincipal"
_VALUES = {
    18: "f:IntermarketSweep M:MidpointPeg m:UnlockedMidpointPeg R:PrimaryPeg r:UnlockedPrimaryPeg",
    20: "0:New 1:Cancel 2:Correct",
    39: _STATUSES,
    40: "1:Market 2:Limit P:Pegged",
    54: "1:Buy 2:Sell 5:SellShort 6:SellShortExempt",
    59: "0:Day R:RegularHoursOnly 3:IOC 4:FOK 5:GTX 6:GTT",
    76: "PO:PostOnly",
    102: "0:TooLate 1:UnknownOrder 2:Other 3:AlreadyPending",
    103: "0:Other 1:UnknownSymbol 2:Closed 6:Duplicate",
    150: _STATUSES + " D:Restated",
    378: "3:Repriced 5:SelfTradeDecrement 6:Replenished",
    380: "0:Other 1:UnknownID 2:UnknownSecurity 3:UnsupportedType 4:NotAvailable 5:ConditionalTagMissing",
    434: "1:Cancel 2:Replace",
    528: _CAPACITIES,
    7947: "D:Once C:OnceUnlessCrossing M:Repeatedly N:Never",
    9110: "1:EachOrder 2:InTotal",
    9303: "O:RouteOnce R:Reroutable N:DoNotRoute",
    9400: "P:OrderProtection PAC:PrimaryAuction",
    9482: "N:None Y:MPID R:Retail",
    9484: "Y:Setter S:SetterWithSize F:FirstJoiner J:FirstJoinerWithSize N:None",
    9528: _CAPACITIES,
}

# Instructions that only a new order lists.
_FIXED = "76 211 7928 7947 8020 9110 9303 9400 9478 9479 9483 9485"
_LABELS = "1 7699 9481"
_ECHOED = f"{_LABELS} 18 40 59 76 110 111 126 211 528 5700 8020 9303 9400 9479 9483 9485"
_DROP_COPY = "9687 9688"
_REPLACE = "11! 41! 55! 54! 38! 60! 44 59 126 110 111 114 5700 18 40 528"
_MESSAGES = {
    "A": ("Logon", "98! 108! 141"),
    "D": (
        "NewOrderSingle",
        f"11! 55! 54! 38! 40! 59! 60! 528! 44 126 18 110 111 114 5700 9482 {_FIXED} {_LABELS}",
    ),
    "F": ("OrderCancelRequest", "11! 41 37 55! 60! 38 54"),
    "G": ("OrderCancelReplaceRequest", _REPLACE),
    "8": (
        "ExecutionReport",
        f"""11! 37! 17! 41 20! 150! 39! 55! 54! 60! 14! 151! 38 44 31 32 1003 9730 9882 382[375 9375]
        378 9690 9484 1138 198 103 58 9528 {_ECHOED} {_DROP_COPY}""",
    ),
    "9": ("OrderCancelReject", f"11! 37! 41 39! 58! 102! 434! {_DROP_COPY}"),
    "j": ("BusinessMessageReject", "45! 372! 379! 380! 58"),
    "UCC": (
        "TradeCancelCorrect",
        f"20! 17! 1003! 9021! 37! 11! 42! 60! 55! 54! 31! 32! 1 9730 9882 {_DROP_COPY}",
    ),
}

FIXED_TAGS = tuple(section(_FIXED).tags())
LABEL_TAGS = tuple(section(_LABELS).tags())
ECHOED_TAGS = tuple(section(_ECHOED).tags())

DICTIONARY = dialect(DICTIONARIES[FIX42], _FIELDS, _VALUES, _MESSAGES)

# Other types reach the desk, which refuses them. It also reads what a replace repeats of the fixed
# instructions, since a sender that changes one is counting on it.
_LENIENT = DICTIONARY.lenient(DICTIONARIES[FIX42].message_names)
_REQUESTS = {kind: DICTIONARY.messages[kind] for kind in (b"D", b"F")} | {
    b"G": section(f"{_REPLACE} {_FIXED}")
}
ACCEPTED = structs.replace(_LENIENT, messages=_LENIENT.messages | _REQUESTS)
