"""What a port does with a request beyond its rate limit."""

from gateways.faults.kinds import Answer, RateLimit

# Their logins have `messages_per_s`, which rejects just as Cboe does.
CBOE_ORDER_PORTS = "boe", "fix-cboe"
_REJECTING = "ouch50", "ouch42", "otto", "fix", "fix-ise", "fix-pearl", *CBOE_ORDER_PORTS


def answer_of(limit: RateLimit, protocol: str) -> Answer:
    """The venue's own, unless the user has chosen another."""
    return limit.answer or ("reject" if protocol in _REJECTING else "pause")


def in_words(limit: RateLimit) -> str:
    return f"more than this port's {limit.per_s:,} requests in a second"
