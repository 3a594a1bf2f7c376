"""Codes that the protocols over SoupBinTCP share."""

from gateways.transcripts.decoded import meanings

_LIQUIDITY = """1 maker; 2 taker; 5 hidden; 6 opening; 10 routed; 32 Block; 33 Block response;
    35 Facilitation; 36 Facilitation response; 37 PIM; 38 PIM response; 39 Solicitation;
    40 Solicitation response; 41 QCC; 42 customer cross"""

SOUP = meanings({"LoginRejected.Reason": "A bad username or password; S session unavailable"})
OPTIONS = SOUP | meanings(
    {
        "Capacity": """C customer; P professional; F firm; B broker-dealer; M market maker;
            O away market maker""",
        "OrderType": "L limit; M market; N hidden",
        "AuctionType": "N none; O opening; B Block; P PIM; H Facilitation; S Solicitation; X FLEX",
        "AuctionEvent": "S start; U update; E end",
        "ExecFlag": "0 none; 1 all or none",
        "EventCode": """O first message; S system up; B quotes accepted; Q opening; N normal hours end;
            L late hours end; E closed; C last message""",
        "OptionType": "C call; P put",
        "ClosingType": "N normal hours; L late hours",
        "MPV": "E 0.01; P 0.01, and 0.05 from $3; S 0.05, and 0.10 from $3",
        "TradingState": "T trading; H halted",
        "Liquidity": _LIQUIDITY,
        "LiquidityInd": _LIQUIDITY,
    }
)
