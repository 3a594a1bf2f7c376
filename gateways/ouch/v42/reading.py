"""How OUCH 4.2 is read back for people: what its codes mean, and which of its fields name an order."""

from functools import partial

from gateways.ouch.meanings import MEANINGS as OUCH_50
from gateways.ouch.v42 import messages
from gateways.transcripts.decoded import meanings
from gateways.transcripts.reading import Reading, skim_packets

_FORMER_TOKENS = ("ExistingOrderToken", "PreviousOrderToken")
_TOKENS = ("OrderToken", "ReplacementOrderToken", *_FORMER_TOKENS)

_MEANINGS = OUCH_50 | meanings(
    {
        "TimeInForce": "0 immediate or cancel; 99996 extended close; 99998 market hours; 99999 system hours",
        "Display": """Y visible; N hidden; A attributable; P post only; L post only, attributable;
            M midpoint peg; W midpoint peg, post only""",
        "ISO": "Y intermarket sweep; y trade-at sweep; N no",
        "CustomerType": "R retail; N not retail",
        "Rejected.Reason": """C closed; D invalid display; H halted; L firm not authorized;
            N invalid minimum quantity; O other; R invalid cross; S invalid stock; V retail not allowed;
            X invalid price; Z too many shares; e price protection; x port message rate""",
    }
)


class _ByToken(Reading, frozen=True):
    def former_names(self, fields: list[tuple[str, str]]) -> list[str]:
        return self._names(fields, _FORMER_TOKENS)


READING = _ByToken(
    partial(messages.describe, messages.INBOUND),
    partial(messages.describe, messages.OUTBOUND),
    _TOKENS,
    skim_packets([*messages.INBOUND.values(), *messages.OUTBOUND.values()], _TOKENS),
    _MEANINGS,
)
