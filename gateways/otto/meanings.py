"""What OTTO's codes mean, by field, or by message and field where that matters."""

from gateways.decoded import meanings
from gateways.soupbin.meanings import OPTIONS

MEANINGS = meanings(
    {
        **OPTIONS,
        "Side": "B buy; S sell; O offer; N hidden",
        "TIF": "D day; I immediate or cancel; F fill or kill",
        "ALOInst": "Y add liquidity only; N no",
        "ISO": "I intermarket sweep; N no",
        "PriceProtection": "L local; N national",
        "CrossType": "A auction; Q QCC; C customer cross",
        "Scope": "F firm; P product; I instrument",
        "KillAction": "A blocked and cancelled; B blocked; R released",
        "DisplayWhen": "I after each trade; E when used up; N no reserve",
        "DisplayMethod": "I initial size; R random; N no reserve",
        "OpenClose": "O open; C close",
        "CancelReason": """U requested; I immediate or cancel; S exchange; D away market; Q self-trade;
            B add liquidity only; A auction over; K kill switch; C disconnect; Z replace rejected""",
        "RejectCode": """10 firm; 11 instrument; 12 instrument type; 13 quantity; 14 price; 15 side; 16 TIF;
            17 ISO; 18 auction type; 19 auction id; 20 order type; 22 ALO; 23 capacity; 26 format;
            27 cross type; 28 minimum quantity; 29 price protection; 30 reserve; 32 short sale; 33 product;
            34 scope; 36 position effect; 39 client order id; 40 kill action; 41 leg count; 44 MPID;
            46 message type; 47 disclosure mask; 101 not in free trading; 102 preferencing not allowed;
            104 halted; 105 kill switch in effect; 108 order not found; 109 too late; 110 instrument closed;
            112 action not allowed; 131 instrument expired; 134 not permitted; 135 size; 136 attribute;
            140 auction; 142 pending; 145 auction duration""",
    }
)
