"""What a session of either version of OUCH does alike: the day's events, and how a request is answered."""

from mypy_extensions import mypyc_attr

from exchange.commands import CancelOrder, Command
from exchange.events import Rejected
from exchange.journal.entries import Counters
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from gateways.binary import Layout
from gateways.nasdaq.eastern import since_midnight_ns
from gateways.ouch.messages import SYSTEM_EVENT
from gateways.soupbin.session import SoupSession

# A replace that fails for these is rejected, and leaves the order alone. Any other is invalid.
NOT_POSSIBLE_NOW = (Reason.BLOCKED, Reason.HALTED, Reason.CLOSED, Reason.NOT_OPEN, Reason.PENDING)


@mypyc_attr(allow_interpreted_subclasses=True)
class OuchAccount(SoupSession):
    def resume(self, counters: Counters) -> None:
        if self.next_number == 1:
            self._answer(SYSTEM_EVENT, b"S")

    def end_day(self) -> None:
        self._answer(SYSTEM_EVENT, b"E")
        super().end_day()

    def _cancel_for_invalid_replace(self, order: Order, replacement: object, why: Refusal | Rejected) -> None:
        self.board.execute(CancelOrder(self.name, order.ref))
        outcome = f"order {self.client_id(order)} is cancelled"
        self.note(f"Replace {replacement} is invalid, so {outcome}: {why.text}")
        self.board.meters.count_refusal(self.name, why)

    def _execute_or_ignore(self, order: Order, command: Command) -> None:
        """For a cancel or a modify, which OUCH has no way to reject."""
        if rejected := self.board.execute(command):
            self.note(f"no answer for order {self.client_id(order)}: {rejected.text}")
            self.board.meters.count_refusal(self.name, rejected)

    def _answer(self, layout: Layout, *values: int | bytes, appendage: bytes = b"") -> None:
        now = since_midnight_ns(self.board.market_ns)
        self.send_sequenced(layout.pack(layout.kind, now, *values) + appendage)
