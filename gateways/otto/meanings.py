"""What OTTO's codes mean, by field, or by message and field where that matters."""

from gateways.otto.messages import INBOUND
from gateways.soupbin.meanings import OPTIONS
from gateways.transcripts.decoded import meanings

_REQUESTS = "; ".join(f"{kind.decode()} {layout.name}" for kind, layout in INBOUND.items())

MEANINGS = OPTIONS | meanings(
    {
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
        "InstrumentType": "O simple; C combination; S stock combination; A all",
        "StockLegShortSale": "N no stock leg; H short; E short exempt",
        "OrdExecType": "A simple",
        "TransType": "A new",
        "EventSource": "A matching engine",
        "PendingReason": "A in progress",
        **dict.fromkeys(("RejectMsgType", "PendingMsgType"), _REQUESTS),
        "OpenClose": "O open; C close",
        "CancelReason": """U requested; I immediate or cancel; S exchange; D would trade through;
            Q self-trade; B add liquidity only; A auction over; K kill switch; C disconnect;
            Z replace rejected""",
        "RejectCode": """10 bad firm; 11 bad instrument; 12 bad instrument type; 13 bad quantity;
            14 bad price; 15 bad side; 16 bad TIF; 17 bad ISO; 18 bad auction type; 19 bad auction id;
            20 bad order type; 22 bad ALO; 23 bad capacity; 26 bad format; 27 bad cross type;
            28 bad minimum quantity; 29 bad price protection; 30 bad reserve; 32 bad short sale;
            33 bad product; 34 bad scope; 36 bad position effect; 39 bad client order id;
            40 bad kill action; 41 bad leg count; 44 bad MPID; 46 bad message type; 47 bad disclosure mask;
            101 not in free trading; 102 preferencing not allowed; 104 halted; 105 kill switch in effect;
            108 order not found; 109 too late; 110 instrument closed; 112 action not allowed;
            117 port rate breached; 131 instrument expired; 134 not permitted; 135 size; 136 attribute;
            140 auction; 142 pending; 145 auction duration""",
    }
)
