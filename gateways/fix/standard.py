"""The part of FIX 4.2 and 4.4 that the standard port reads and writes, as a table."""

from string import ascii_letters, ascii_uppercase, digits

from msgspec import structs

from gateways.fix import tables
from gateways.fix.dictionary import Dictionary
from gateways.fix.tables import section

FIX42, FIX44 = b"FIX.4.2", b"FIX.4.4"

_FIELDS = {
    "STRING": """
        1:Account 8:BeginString 10:CheckSum 11:ClOrdID 15:Currency 17:ExecID 18:ExecInst 22:SecurityIDSource
        35:MsgType 37:OrderID 41:OrigClOrdID 48:SecurityID 49:SenderCompID 50:SenderSubID 55:Symbol
        56:TargetCompID 57:TargetSubID 58:Text 63:SettlType 65:SymbolSfx 76:ExecBroker 100:ExDestination
        106:Issuer 107:SecurityDesc 109:ClientID 112:TestReqID 115:OnBehalfOfCompID 116:OnBehalfOfSubID
        128:DeliverToCompID 129:DeliverToSubID 142:SenderLocationID 143:TargetLocationID
        144:OnBehalfOfLocationID 145:DeliverToLocationID 167:SecurityType 200:MaturityMonthYear
        207:SecurityExchange 336:TradingSessionID 347:MessageEncoding 372:RefMsgType 376:ComplianceID
        379:BusinessRejectRefID 439:ClearingFirm 440:ClearingAccount 448:PartyID 455:SecurityAltID
        456:SecurityAltIDSource 461:CFICode 523:PartySubID 526:SecondaryClOrdID 527:SecondaryExecID
        529:OrderRestrictions 553:Username 554:Password 583:ClOrdLinkID 628:HopCompID 790:OrdStatusReqID
        925:NewPassword 532:MassCancelRejectReason 19:ExecRefID 880:TrdMatchID 262:MDReqID 277:TradeCondition
        278:MDEntryID 311:UnderlyingSymbol 320:SecurityReqID 322:SecurityResponseID 324:SecurityStatusReqID
        546:Scope""",
    "CHAR": """
        20:ExecTransType 21:HandlInst 39:OrdStatus 40:OrdType 47:Rule80A 54:Side 59:TimeInForce
        77:PositionEffect 150:ExecType 385:MsgDirection 388:DiscretionInst 434:CxlRejResponseTo
        447:PartyIDSource 528:OrderCapacity 530:MassCancelRequestType 531:MassCancelResponse
        263:SubscriptionRequestType 269:MDEntryType 279:MDUpdateAction 281:MDReqRejReason 285:DeleteReason""",
    "BOOLEAN": """
        43:PossDupFlag 97:PossResend 114:LocateReqd 123:GapFillFlag 141:ResetSeqNumFlag 377:SolicitedFlag
        464:TestMessageIndicator 266:AggregatedBook 325:UnsolicitedIndicator 547:MDImplicitDelete
        797:CopyMsgIndicator 893:LastFragment""",
    "SEQNUM": """
        7:BeginSeqNo 16:EndSeqNo 34:MsgSeqNum 36:NewSeqNo 45:RefSeqNum 369:LastMsgSeqNumProcessed
        630:HopRefID 789:NextExpectedMsgSeqNum""",
    "LENGTH": """
        9:BodyLength 90:SecureDataLen 93:SignatureLength 95:RawDataLength 212:XmlDataLen 354:EncodedTextLen
        383:MaxMessageSize""",
    "NUMINGROUP": """
        78:NoAllocs 384:NoMsgTypes 386:NoTradingSessions 453:NoPartyIDs 454:NoSecurityAltID 627:NoHops
        802:NoPartySubIDs 146:NoRelatedSym 267:NoMDEntryTypes 268:NoMDEntries 711:NoUnderlyings""",
    "INT": """
        98:EncryptMethod 102:CxlRejReason 103:OrdRejReason 108:HeartBtInt 201:PutOrCall 204:CustomerOrFirm
        371:RefTagID 373:SessionRejectReason 378:ExecRestatementReason 380:BusinessRejectReason
        452:PartyRole 460:Product 533:TotalAffectedOrders 581:AccountType 582:CustOrderCapacity
        660:AcctIDSource 803:PartySubIDType 851:LastLiquidityInd 264:MarketDepth 265:MDUpdateType
        321:SecurityRequestType 323:SecurityResponseType 326:SecurityTradingStatus 346:NumberOfOrders
        393:TotNoRelatedSym 559:SecurityListRequestType 560:SecurityRequestResult 812:ApplQueueMax
        815:ApplQueueAction""",
    "PRICE": """
        6:AvgPx 31:LastPx 44:Price 99:StopPx 202:StrikePrice 211:PegOffsetValue 270:MDEntryPx
        389:DiscretionOffset""",
    "FLOAT": "231:ContractMultiplier",
    "QTY": """
        14:CumQty 32:LastQty 38:OrderQty 110:MinQty 111:MaxFloor 151:LeavesQty 152:CashOrderQty
        210:MaxShow 271:MDEntrySize 561:RoundLot""",
    "UTCTIMESTAMP": """
        52:SendingTime 60:TransactTime 122:OrigSendingTime 126:ExpireTime 168:EffectiveTime
        370:OnBehalfOfSendingTime 586:OrigOrdModTime 629:HopSendingTime""",
    "LOCALMKTDATE": "64:SettlDate 75:TradeDate 229:TradeOriginationDate 432:ExpireDate 541:MaturityDate",
    "UTCDATEONLY": "272:MDEntryDate",
    "UTCTIMEONLY": "273:MDEntryTime",
    "DAYOFMONTH": "205:MaturityDay",
    "DATA": "89:Signature 91:SecureData 96:RawData 213:XmlData 355:EncodedText",
}

# Every value that the version defines. The desk refuses those that the venue does not offer.
_VALUES = {21: "123", 47: "ABCDEFHIJKLMNOPRSTUWXYZ", 528: "AGIPRW", 530: "1234567"}
_VALUES_BY_VERSION = {
    FIX42: {40: "123456789ABCDEFGHIP", 54: "123456789", 59: "0123456"},
    FIX44: {40: "12346789DEGIJKLMP", 54: "123456789ABCDEFG", 59: "01234567"},
}
_STATUSES = "0:New 1:PartiallyFilled 2:Filled 4:Canceled 5:Replaced 8:Rejected C:Expired"
_MEANINGS = {
    39: _STATUSES,
    40: "1:Market 2:Limit 3:Stop 4:StopLimit P:Pegged",
    54: "1:Buy 2:Sell 5:SellShort 6:SellShortExempt",
    59: "0:Day 1:GTC 2:AtTheOpening 3:IOC 4:FOK 5:GTX 6:GTD",
    150: _STATUSES + " D:Restated F:Trade G:TradeCorrect H:TradeCancel I:OrderStatus",
}

_HEADER = """8! 9! 35! 49! 56! 34! 52! 115 128 90 91 50 142 57 143 116 144 129 145 43 97 122 212 213 347
    369 370 627[628 629 630]"""
_TRAILER = "93 89 10!"
PARTIES = "453[448 447 452 802[523 803]]"
_ANY_REQUEST = (
    f"11! 1 58 354 355 22 48 106 107 167 207 460 461 454[455 456] 76 109 376 526 583 581 660 {PARTIES}"
)
_ORDER = f"""{_ANY_REQUEST} 55! 54! 60! 40! 38 44 59 18 110 111
    15 21 47 63 75 77 100 114 204 229 377 439 440 528 529 582"""
_MESSAGES = {
    "0": ("Heartbeat", "112"),
    "1": ("TestRequest", "112!"),
    "2": ("ResendRequest", "7! 16!"),
    "3": ("Reject", "45! 371 372 373 58 354 355"),
    "4": ("SequenceReset", "123 36!"),
    "5": ("Logout", "58 354 355"),
    "A": ("Logon", "98! 108! 95 96 141 789 383 384[372 385] 464 553 554"),
    "D": ("NewOrderSingle", _ORDER),
    "F": ("OrderCancelRequest", f"{_ANY_REQUEST} 41! 55! 54! 37 38 60"),
    "G": ("OrderCancelReplaceRequest", f"41! 37 586 {_ORDER}"),
    "H": ("OrderStatusRequest", f"{_ANY_REQUEST} 55! 54! 37 790"),
    "q": ("OrderMassCancelRequest", f"{_ANY_REQUEST} 530! 55 54 60"),
    # The desk reads the instruments, so that it can name whichever of their hundred fields it refuses.
    "V": ("MarketDataRequest", "262! 263! 264 265 266 267[269!] 146 546 547"),
    "c": ("SecurityDefinitionRequest", "320! 321! 263"),
    "e": ("SecurityStatusRequest", "324! 263!"),
    "x": ("SecurityListRequest", "320! 559! 263"),
    "8": ("ExecutionReport", ""),
    "9": ("OrderCancelReject", ""),
    "W": ("MarketDataSnapshotFullRefresh", ""),
    "X": ("MarketDataIncrementalRefresh", ""),
    "Y": ("MarketDataRequestReject", ""),
    "d": ("SecurityDefinition", ""),
    "f": ("SecurityStatus", ""),
    "j": ("BusinessMessageReject", ""),
    "r": ("OrderMassCancelReport", ""),
    "y": ("SecurityList", ""),
}
_TYPES_42 = [*digits, *"ABCDEFGHJKLMNPQRSTVWXYZabcdefghijklm"]
_TYPES = {
    FIX42: _TYPES_42,
    FIX44: [
        *_TYPES_42,
        *ascii_letters[13:26],
        *(f"A{c}" for c in ascii_uppercase),
        *(f"B{c}" for c in "ABCDEFGH"),
    ],
}


def _dictionary(begin_string: bytes) -> Dictionary:
    fields = tables.fields(_FIELDS)
    for tag, codes in (_VALUES | _VALUES_BY_VERSION[begin_string]).items():
        fields[tag] = structs.replace(fields[tag], meanings={code.encode(): "" for code in codes})
    messages = {kind.encode(): _MESSAGES.get(kind, (f"MsgType {kind}", "")) for kind in _TYPES[begin_string]}
    return Dictionary(
        begin_string=begin_string,
        fields=fields,
        header=section(_HEADER),
        trailer=section(_TRAILER),
        messages={kind: section(layout) for kind, (_, layout) in messages.items()},
        message_names={kind: name for kind, (name, _) in messages.items()},
        complete=False,
    )


DICTIONARIES = {begin_string: _dictionary(begin_string) for begin_string in (FIX42, FIX44)}
MEANINGS = {tag: tables.meanings(text) for tag, text in _MEANINGS.items()}
