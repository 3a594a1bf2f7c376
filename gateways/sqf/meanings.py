"""What SQF's codes mean, by field, or by message and field where that matters."""

from gateways.soupbin.meanings import OPTIONS
from gateways.transcripts.decoded import meanings

_STATUS = """_ valid; A bad badge; B bad instrument; C not permitted; D bad side; E bad size; F bad price;
    G bad spread; H bad indicator; I re-entry required; K kill switch; N too late; P not in free trading;
    Q bad auction; R closed; Y bad format"""
_SWEPT = "B hits the bid, so sells; S lifts the offer, so buys"

MEANINGS = OPTIONS | meanings(
    {
        **dict.fromkeys(("Status", "BlockStatus", "QuoteStatus"), _STATUS),
        **dict.fromkeys(("MsarRequest.Side", "MsarAccept.Side", "MsarNotification.Side"), _SWEPT),
        "Side": "B buy; S sell; * hidden",
        "ReentryIndicator": "N normal; R re-entry",
        "InstrumentType": "O simple; S simple; C complex",
        "MsarType": "A auction response; M market sweep",
        "NotificationType": "E executed; C cancelled",
        "PurgeReason": """U requested; S system; Q self-trade; K automatic kill switch; M manual kill switch;
            P disconnect""",
        "ReentryScope": "N requested; K after a kill switch",
    }
)
