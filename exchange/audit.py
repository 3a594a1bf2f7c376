"""The audit trail of kills and re-entries: who, when, by which port, and what was cancelled."""

from collections.abc import Iterable

from msgspec import Struct, msgpack

from exchange.events import Notice
from exchange.orders.order import Order
from exchange.terms import Ref, Role, Side

MAX_RECORDS = 10_000
# Past this the oldest records keep their counts and lose their lists. The journal still has every cancel.
MAX_LISTED = 1_000_000


class Removal(Struct, array_like=True, gc=False):
    order_id: int
    session: str
    ref: Ref
    symbol: str
    side: Side
    quantity: int
    price: int | None
    role: Role
    routed: bool  # it was away, and could still fill there


class AuditRecord(Struct):
    number: int
    notice: Notice
    listed: int
    packed: bytes

    @property
    def has_lost_its_list(self) -> bool:
        return not self.packed

    def removals(self) -> list[Removal]:
        return msgpack.decode(self.packed, type=list[Removal]) if self.listed else []


def removals(orders: Iterable[Order]) -> list[Removal]:
    """To be taken before the orders are cancelled."""
    return [
        Removal(o.id, o.session, o.ref, o.symbol, o.side, o.leaves, o.price, o.terms.role, o.routed > 0)
        for o in orders
    ]


class AuditTrail(Struct):
    records: list[AuditRecord] = []
    listed: int = 0

    def add(self, notice: Notice, removed: list[Removal]) -> None:
        number = self.records[-1].number + 1 if self.records else 1
        self.listed += len(removed)
        for record in self.records:
            if self.listed <= MAX_LISTED:
                break
            if record.listed:
                self.listed -= record.listed
                record.listed, record.packed = 0, b""
        if len(self.records) == MAX_RECORDS:
            self.listed -= self.records.pop(0).listed
        self.records.append(AuditRecord(number, notice, len(removed), msgpack.encode(removed)))
