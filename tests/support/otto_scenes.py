"""What the OTTO tests share: the market's names, things that staff do, and a check of a refusal."""

from datetime import datetime
from decimal import Decimal
from zoneinfo import ZoneInfo

from exchange.commands import SetClock, SetReferencePrices

SERIES = "AAPL350119C00100000"  # InstrumentId 1


def join(rig, login="ABCD01", venue="ise"):
    """A client that hears only of its own orders and kills."""
    return rig.otto(login, venue).login().only("")


def set_time(rig, hour, minute=0, day=21):
    moment = datetime(2026, 12, day, hour, minute, tzinfo=ZoneInfo("America/New_York"))
    rig.submit(SetClock(int(moment.timestamp()) * 10**9, None))


def offer_away(rig, price, size=100, behaviour=None):
    quote = {"away_ask": int(Decimal(price) * 10**6), "away_ask_size": size}
    rig.submit(SetReferencePrices("ISE", SERIES, quote, behaviour))


def told(client, *names):
    """What the exchange has to say so far: each message's type, and those of the fields that it has."""
    return [(each.kind, *(getattr(each, n) for n in names if hasattr(each, n))) for each in client.drain()]


def expect_refusal(rig, client, request, cl_ord_id, code, cause):
    """One reject and nothing else, with its cause in the journal."""
    client.expect("j", request=request, cl_ord_id=cl_ord_id, code=code)
    assert cause in rig.notes()[-1]
    assert client.drain() == []
