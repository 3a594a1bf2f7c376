"""What only the sender of a command is told."""

from enum import StrEnum

from msgspec import Struct

from exchange.events.orders import Facts
from exchange.orders.order import Order
from exchange.refusal import Reason


class Rejected(Struct, gc=False):
    """The only event of a command that was refused."""

    reason: Reason
    text: str

    def facts(self) -> Facts:
        return ("J",)


class QuoteAnswered(Struct, gc=False):
    """One for each quote of a command, in order, each before its trades. Its gateway gathers them."""

    refused: Rejected | None = None
    sequence: int = 0
    bid: Order | None = None
    ask: Order | None = None

    def facts(self) -> Facts:
        return ("Q", self.sequence)


class BulkOutcome(StrEnum):
    NEW = "new"
    CHANGED = "changed"  # with a new time
    REDUCED = "reduced"  # less size at the same price, which keeps its time
    DELETED = "deleted"
    NOTHING_TO_DELETE = "nothing-to-delete"
    REFUSED = "refused"  # and the quote that it would have replaced is gone


class BulkResult(Struct, gc=False):
    outcome: BulkOutcome
    order: Order | None = None
    refused: Rejected | None = None
    has_news: bool = False  # a fill, a prevented trade or a cancel of it follows


class BulkAnswered(Struct, gc=False):
    """The first event of a bulk message that was not refused whole: a result for each entry, in order."""

    results: list[BulkResult]

    def facts(self) -> Facts:
        return ("B", *(result.outcome.value for result in self.results))
