"""What a client has sent and been told, kept apart from the server, and what must be true of it."""

from collections import Counter
from collections.abc import Iterable, Mapping
from typing import NamedTuple

# Open shares, by whether they buy and their price in cents.
Book = Mapping[tuple[bool, int], int]


class Broken(Exception):
    """The exchange has lost or repeated something."""


class Order(NamedTuple):
    is_buy: bool
    shares: int
    cents: int


class Report(NamedTuple):
    order: int  # the client's number for it
    id: str  # the exchange's for the order, or for the fill
    shares: int = 0  # of a fill. An acknowledgement has none
    cents: int = 0


class Ledger:
    def __init__(self, login: str) -> None:
        self.login = login
        self.orders: dict[int, Order] = {}
        self.unanswered: dict[int, Order] = {}
        self.reports: dict[int, Report] = {}  # by sequence number
        self.filled: Counter[int] = Counter()
        self.fills: dict[tuple[int, str], Report] = {}

    def enter(self, order: Order) -> int:
        number = len(self.orders) + 1
        self.orders[number] = self.unanswered[number] = order
        return number

    def hear(self, sequence: int, report: Report) -> None:
        """A report may come again under its own sequence number, and under no other."""
        if sequence in self.reports:
            if self.reports[sequence] != report:
                raise self.broken(f"message {sequence} was {self.reports[sequence]}, and is now {report}")
            return
        self.reports[sequence] = report
        if not report.shares:
            if self.unanswered.pop(report.order, None) is None:
                raise self.broken(f"order {report.order} was acknowledged twice")
            return
        if (report.order, report.id) in self.fills:
            raise self.broken(f"fill {report.id} of order {report.order} came twice")
        self.fills[report.order, report.id] = report
        self.filled[report.order] += report.shares
        if self.filled[report.order] > self.orders[report.order].shares:
            raise self.broken(f"order {report.order} traded more than its size")

    def broken(self, how: str) -> Broken:
        return Broken(f"{self.login}: {how}")


def reconcile(ledgers: Iterable[Ledger], book: Book) -> None:
    """The clients traded only with each other, so their fills must net to nothing, and leave the book."""
    bought: Counter[int] = Counter()
    resting: Counter[tuple[bool, int]] = Counter()
    for ledger in ledgers:
        if ledger.unanswered:
            raise ledger.broken(f"order {min(ledger.unanswered)} was never answered")
        for fill in ledger.fills.values():
            bought[fill.cents] += fill.shares if ledger.orders[fill.order].is_buy else -fill.shares
        for number, order in ledger.orders.items():
            resting[order.is_buy, order.cents] += order.shares - ledger.filled[number]
    if uneven := {cents: shares for cents, shares in bought.items() if shares}:
        raise Broken(f"shares bought less shares sold, by price in cents: {uneven}")
    if resting != Counter(book):
        raise Broken(f"the clients have {dict(+resting)} open, and the book has {dict(book)}")
