"""What every protocol's answers come down to, and the tracker that keeps orders up to date with them."""

from collections import Counter
from collections.abc import Iterable
from dataclasses import dataclass, field
from decimal import Decimal
from enum import StrEnum

from venuesim.clients.instructions import Fields, Instructions, Price


class Side(StrEnum):
    BUY = "buy"
    SELL = "sell"
    SELL_SHORT = "sell-short"


class Status(StrEnum):
    PENDING = "pending"
    OPEN = "open"
    FILLED = "filled"
    CANCELLED = "cancelled"
    REJECTED = "rejected"


class Kind(StrEnum):
    ACCEPTED = "accepted"
    REJECTED = "rejected"
    FILL = "fill"
    DUPLICATE = "duplicate"  # a fill that has been counted already
    CORRECTED = "corrected"  # a trade was busted or corrected
    REPLACED = "replaced"
    RESTATED = "restated"
    CANCELLED = "cancelled"
    CHANGE_PENDING = "change-pending"
    CHANGE_REJECTED = "change-rejected"  # of a cancel or a replace
    QUOTED = "quoted"
    PURGED = "purged"
    UNLOCKED = "unlocked"
    KILLED = "killed"
    RE_ENTERED = "re-entered"
    OTHER = "other"


@dataclass(frozen=True, slots=True)
class Quote:
    """Both sides of one series. A size of 0 withdraws that side."""

    symbol: str
    bid: Price = "0"
    bid_size: int = 0
    ask: Price = "0"
    ask_size: int = 0


@dataclass(frozen=True, slots=True)
class Terms:
    symbol: str
    side: Side
    quantity: int  # the total, fills included
    price: Decimal | None
    instructions: Instructions


@dataclass(eq=False, slots=True)
class Order:
    id: str  # the latest that the exchange has confirmed
    terms: Terms
    open: int
    filled: int = 0
    status: Status = Status.PENDING
    reports: list["Report"] = field(default_factory=list, repr=False)
    replacing: dict[str, Terms] = field(default_factory=dict, repr=False)  # sent, and not yet answered

    @property
    def is_done(self) -> bool:
        return self.status not in (Status.PENDING, Status.OPEN)

    @property
    def latest(self) -> tuple[str, Terms]:
        """Its id and terms once every replace that is on its way has been accepted."""
        return next(reversed(self.replacing.items()), (self.id, self.terms))


@dataclass(eq=False, slots=True)
class Report:
    """One message from the exchange. What it does not say is empty or None."""

    kind: Kind
    id: str = ""  # the client's own, of the order or the request
    quantity: int | None = None  # traded by a fill, or removed by a cancel
    price: Decimal | None = None  # of a fill
    open: int | None = None
    execution_id: str = ""
    symbol: str = ""
    side: Side | None = None
    identifier: str = ""  # that was killed, or has re-entered
    text: str = ""  # the cause
    order: Order | None = field(default=None, repr=False)
    name: str = ""  # the message's, in its protocol
    fields: Fields = field(default_factory=dict, repr=False)
    raw: bytes = field(default=b"", repr=False)

    def __str__(self) -> str:
        trade = "" if self.price is None else f"{self.quantity} at {self.price}"
        said = " ".join(filter(None, (self.kind, self.id, self.identifier, trade)))
        return f"{said}: {self.text}" if self.text else said


class Tracker:
    """It does its own sums: an order's open size falls by each fill that is counted."""

    def __init__(self) -> None:
        self.orders: list[Order] = []
        self.by_id: dict[str, Order] = {}  # under the id of every request that concerned it
        self.positions: Counter[str] = Counter()

    def add(self, order: Order) -> None:
        self.orders.append(order)
        self.by_id[order.id] = order

    def forget(self, keep: Iterable[Order]) -> None:
        kept = set(keep)
        for order in self.orders:
            order.reports.clear()
        self.orders[:] = [order for order in self.orders if order in kept]
        # An answer may yet come under the id of an order's last request, which may be a cancel.
        last = {order: request_id for request_id, order in self.by_id.items()}
        self.by_id = {
            request_id: order
            for request_id, order in self.by_id.items()
            if order in kept and (request_id in (order.id, last[order]) or request_id in order.replacing)
        }

    def apply(self, report: Report) -> None:
        if report.kind is Kind.FILL and report.side and report.symbol:
            self.positions[report.symbol] += (report.quantity or 0) * (1 if report.side is Side.BUY else -1)
        if (order := report.order) is None:
            return
        order.reports.append(report)
        match report.kind:
            case Kind.ACCEPTED if order.status is Status.PENDING:
                _set_open(order, order.open if report.open is None else report.open, Status.CANCELLED)
            case Kind.REJECTED if order.status is Status.PENDING and report.id == order.id:
                _set_open(order, 0, Status.REJECTED)
            case Kind.REJECTED | Kind.CHANGE_REJECTED:
                report.kind = Kind.CHANGE_REJECTED
                order.replacing.pop(report.id, None)
            case Kind.FILL:
                order.filled += report.quantity or 0
                _set_open(order, order.open - (report.quantity or 0), Status.FILLED)
            case Kind.REPLACED if report.id in order.replacing:
                order.id, order.terms = report.id, order.replacing.pop(report.id)
                _set_open(order, report.open or 0, Status.FILLED)
            case Kind.RESTATED if report.open is not None:
                _set_open(order, report.open, Status.CANCELLED)
            case Kind.CANCELLED:
                removed = order.open if report.quantity is None else report.quantity
                _set_open(order, order.open - removed, Status.CANCELLED)
                # OUCH reports less size as a cancel.
                report.kind = Kind.RESTATED if order.open else Kind.CANCELLED
        report.open = order.open


def _set_open(order: Order, size: int, ending: Status) -> None:
    if not order.is_done:
        order.open, order.status = (size, Status.OPEN) if size > 0 else (0, ending)
