"""What BOE's codes mean, for the console."""

from gateways.cboe import fills, reasons
from gateways.transcripts.decoded import meanings

MEANINGS = {
    **dict.fromkeys(
        (
            "OrderRejectReason",
            "ModifyRejectReason",
            "CancelRejectReason",
            "PurgeRejectReason",
            "CancelReason",
        ),
        reasons.MEANINGS,
    ),
    **dict.fromkeys(("Subreason", "CancelSubreason"), reasons.SUBREASON_MEANINGS),
    "BaseLiquidityIndicator": fills.LIQUIDITY_MEANINGS,
} | meanings(
    {
        "LoginResponseStatus": """A accepted; N wrong username or password; B already connected;
            S unknown session; Q sequence ahead; I unknown unit; F bad return bit; M malformed""",
        "LogoutReason": "U requested; E end of day; A administrative; ! protocol violation",
        "Side": "1 buy; 2 sell",
        "OrdType": "1 market; 2 limit; 3 stop; 4 stop limit",
        "TimeInForce": "0 day; 1 GTC; 2 at the open; 3 IOC; 4 FOK; 6 GTD; 7 at the close",
        "Capacity": """C customer; U professional; M market maker; N away market maker; F firm;
            B broker-dealer; J joint back office""",
        "OpenClose": "O open; C close; N none",
        "PutOrCall": "0 put; 1 call",
        "ExecInst": "f intermarket sweep; G all or none",
        "RoutingInst": """B Book Only; P Post Only; R routable; S routes again when locked;
            X routes again when crossed""",
        "DisplayIndicator": """V port default; P Price Adjust; m Multiple Price Adjust; R Cancel Back;
            S display-price sliding; L sliding unless it crosses; M multiple sliding; N no re-scrape""",
        "PostingInstruction": """P Post Only; R Post Only, no slide; B Book Only; N Book Only, no slide;
            I Book Only IOC""",
        "RestatementReason": "P re-priced; K re-priced; Q liquidity updated; L reserve reload; W self-match",
        "SubLiquidityIndicator": "N normal; S set the NBBO; J joined the NBBO; C carried over",
        "QuoteResult": """A new; L changed; R size cut; D new, may trade; d changed, may trade; I IOC;
            U deleted; O no such quote; P cannot post; p bad price; r invalid remove; S unknown symbol;
            a admin; f EFID or custom group risk; s root risk""",
        "QuoteRejectReason": """_ accepted; C bad EFID or account; E bad SessionEligibility; L bad QuoteCnt;
            P bad PostingInstruction; Q bad QuoteUpdateID; c bad Capacity; o bad OpenClose; s bad Side;
            t bad SendTime; F port may not quote; R several roots; a admin; f EFID or custom group risk;
            p root risk; x size limit; y sent during replay""",
        "RiskResetResult": """Y done; _ ignored as too frequent; D not permitted; E bad RiskReset; M bad unit;
            U bad root; c bad EFID; y sent during replay""",
    }
)
