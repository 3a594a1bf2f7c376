"""What FIX's codes mean, by tag, where a dialect's own table does not say."""

from gateways.fix import standard, tables
from gateways.soupbin.meanings import OPTIONS

_CANCEL_SCOPES = "1:Symbol 2:Underlying 3:Product 4:CFICode 5:SecurityType 6:TradingSession 7:All"
_MEANINGS = {
    18: "6:PostOnly G:AllOrNone",
    20: "0:New 1:Cancel 2:Correct 3:Status",
    21: "1:Automated 2:AutomatedWithIntervention 3:Manual",
    98: "0:None",
    102: "0:TooLate 1:UnknownOrder 2:ExchangeOption 3:AlreadyPending 6:Duplicate 99:Other",
    103: """0:ExchangeOption 1:UnknownSymbol 2:Closed 3:OverLimit 4:TooLate 5:UnknownOrder 6:Duplicate 8:Stale
        11:Unsupported 13:BadQuantity 99:Other""",
    201: "0:Put 1:Call",
    263: "0:Snapshot 1:Subscribe 2:Unsubscribe",
    265: "0:FullRefresh 1:Incremental",
    269: "0:Bid 1:Offer 2:Trade",
    277: "E:Opening",
    279: "0:New 1:Change 2:Delete",
    281: """0:UnknownSymbol 1:DuplicateID 2:OverLimit 4:SubscriptionRequestType 5:MarketDepth 6:MDUpdateType
        7:AggregatedBook 8:MDEntryType 9:TradingSessionID A:Scope B:OpenCloseSettlFlag C:MDImplicitDelete""",
    285: "0:Bust",
    321: "0:BySpecification 1:BySpecification 2:ListTypes 3:ListSecurities",
    323: "1:Accepted 4:List 5:Rejected 6:NoMatch",
    326: "2:Halted 3:Resumed 17:ReadyToTrade 18:NotAvailable 21:PreOpen",
    373: """0:InvalidTag 1:RequiredTagMissing 2:TagNotInMessage 3:UndefinedTag 4:NoValue 5:ValueOutOfRange
        6:BadFormat 7:Decryption 8:Signature 9:CompID 10:SendingTime 11:InvalidMsgType 12:BadXML
        13:RepeatedTag 14:TagOutOfOrder 15:GroupOutOfOrder 16:WrongGroupCount 17:DelimiterInValue 99:Other""",
    378: "1:GoodTillRenewal 5:PartialDecline",
    380: """0:Other 1:UnknownID 2:UnknownSecurity 3:UnsupportedType 4:NotAvailable 5:ConditionalTagMissing
        6:NotAuthorized""",
    434: "1:Cancel 2:Replace",
    528: "A:Agency G:Proprietary I:Individual P:Principal R:RisklessPrincipal W:AgentForMember",
    530: _CANCEL_SCOPES,
    531: f"0:Rejected {_CANCEL_SCOPES}",
    532: "0:NotSupported 1:UnknownSymbol 99:Other",
    559: "0:Symbol 1:SecurityType 2:Product 3:TradingSession 4:All",
    560: "0:Valid 1:Unsupported 2:NoneFound 4:Unavailable",
    851: "1:Added 2:Removed 3:Routed",
    1881: "99:Other",
}

MEANINGS = {
    **standard.MEANINGS,
    **{tag: tables.meanings(text) for tag, text in _MEANINGS.items()},
    # Nasdaq's codes are numbers, and the other venues' letters.
    9730: {code.encode(): words for code, words in OPTIONS["Liquidity"].items()}
    | tables.meanings("A:Added R:Removed X:Routed O:Opening"),
}
