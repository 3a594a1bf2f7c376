"""The messages that a publisher has written, and the timestamp for the next."""

from exchange.clock import SECOND_NS, in_new_york
from gateways.binary import Layout
from gateways.itch.messages import TIMESTAMP_BYTES
from gateways.nasdaq.eastern import since_midnight_ns

_DAY_NS = 86_400 * SECOND_NS
_LATEST_NS = 256**TIMESTAMP_BYTES - 1


class Tape:
    def __init__(self) -> None:
        self.messages: list[bytes] = []
        self.market_ns = 0
        self.stamp = bytes(TIMESTAMP_BYTES)
        self._of_day_ns = self._earlier_days_ns = 0

    def set_time(self, market_ns: int) -> None:
        """A timestamp never falls: it waits for a clock that was set back, and counts on past midnight."""
        of_day_ns = since_midnight_ns(market_ns)
        if of_day_ns < self._of_day_ns and in_new_york(market_ns).date() > in_new_york(self.market_ns).date():
            self._earlier_days_ns += _DAY_NS
        self.market_ns, self._of_day_ns = market_ns, of_day_ns
        now_ns = min(self._earlier_days_ns + of_day_ns, _LATEST_NS)
        self.stamp = max(self.stamp, now_ns.to_bytes(TIMESTAMP_BYTES))

    def write(self, layout: Layout, locate: int, *fields: int | bytes) -> None:
        self.messages.append(layout.pack(layout.kind, locate, 0, self.stamp, *fields))

    def take(self) -> list[bytes]:
        taken, self.messages = self.messages, []
        return taken
