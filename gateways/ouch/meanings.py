"""What OUCH's codes mean, by field, or by message and field where that matters."""

from gateways.soupbin.meanings import SOUP
from gateways.transcripts.decoded import meanings

_AIQ_ACTIONS = ("decrement without details", "decrement", "cancel oldest", "cancel newest", "as the remover")
_AIQ_LEVELS = {"firm": "YDOWR", "organization": "ydowr", "affiliate": "ZEPXS", "any level": "01245"}
_AIQ = "; ".join(
    f"{letter} {action}, {level}"
    for level, letters in _AIQ_LEVELS.items()
    for letter, action in zip(letters, _AIQ_ACTIONS, strict=True)
)

MEANINGS = SOUP | meanings(
    {
        "Side": "B buy; S sell; T sell short; E sell short exempt",
        "TimeInForce": "0 market hours; 3 immediate or cancel; 5 extended hours; 6 for a time; E after hours",
        "Display": "Y visible; N hidden; A attributable",
        "Capacity": "A agency; P principal; R riskless; O other",
        "ISO": "Y intermarket sweep; N no",
        "CrossType": """N continuous; O opening; C closing; H halt; S supplemental; R retail;
            E extended life; A after-hours close""",
        "OrderState": "L live; D dead",
        "EventCode": "S start of day; E end of day",
        "LiquidityFlag": """A added; J added, hidden; u added, from reserve; k added, midpoint peg; R removed;
            m removed from a midpoint peg; O opening""",
        "AIQStrategy": f"* the port's default; N off; {_AIQ}",
        "PriceType": "L limit; P market peg; M midpoint peg; R primary peg; Q market maker peg; m midpoint",
        "PostOnly": "P post only; N no",
        "Reason": """U requested; I immediate or cancel; T expired; S supervisor or kill; Q self-match;
            Z system or disconnect; G post only; K collar; X price protection; D away market; H halted""",
        "OrderRestated.Reason": "R display refilled; P display price changed",
        "Rejected.Reason": """2 closed; 3 invalid display; 4 invalid max floor; 5 invalid peg;
            6 price protection; 7 halted; 8 ISO not allowed; 9 invalid side; 12 firm not authorized;
            13 invalid minimum quantity; 15 other; 17 pegging not allowed; 19 invalid quantity;
            20 invalid cross; 22 routing not allowed; 23 invalid symbol; 26 retail not allowed;
            29 invalid price; 41 port message rate; 64 invalid AIQ""",
    }
)
