"""One session's orders, by the names that its client gave them."""

from msgspec import msgpack

from exchange.order import Order
from exchange.outcome import Ending, Outcome
from exchange.refusal import Reason, Refusal
from exchange.terms import Ref

_pack = msgpack.Encoder().encode
_unpack = msgpack.Decoder(Outcome).decode


class Blotter:
    def __init__(self) -> None:
        self.live: dict[Ref, Order] = {}
        # Packed, because there are millions. Empty for a request that made no order.
        self.finished: dict[str, bytes] = {}
        # An order's earlier names, each pointing at the next.
        self.renamed: dict[str, str] = {}
        # Identifiers that the client has itself disabled on this session.
        self.disabled: set[str] = set()

    def knows(self, ref: Ref) -> bool:
        return ref in self.live or ref in self.finished or ref in self.renamed

    def use_up(self, ref: Ref) -> None:
        if isinstance(ref, str) and not self.knows(ref):
            self.finished[ref] = b""

    def forget(self, ref: str) -> None:
        """Free a name that no open order has."""
        self.finished.pop(ref, None)
        self.renamed.pop(ref, None)

    def find(self, ref: str) -> Order | Outcome | None:
        """The order that has, or once had, this name."""
        while ref in self.renamed:
            ref = self.renamed[ref]
        packed = self.finished.get(ref)
        return _unpack(packed) if packed else self.live.get(ref)

    def open_order(self, ref: Ref) -> Order:
        if (order := self.live.get(ref)) is not None:
            return order
        found = self.find(ref) if isinstance(ref, str) else None
        if found is None:
            raise Refusal(Reason.UNKNOWN_ORDER, f"this session has no order {ref}")
        if isinstance(found, Outcome):
            raise Refusal(Reason.TOO_LATE, f"too late: order {ref} is already {found.ending}")
        raise Refusal(Reason.INVALID, f"order {ref} has been replaced: its name is now {found.ref}")

    def rename(self, old: Ref, new: Ref) -> None:
        if isinstance(old, str) and isinstance(new, str) and old != new:
            self.renamed[old] = new

    def close(self, order: Order, ending: Ending, last_ref: Ref | None = None) -> None:
        """Keep the outcome, under the name of the request that ended the order if it had one."""
        if isinstance(order.ref, int):
            return
        if last_ref is None:
            last_ref = order.ref
        else:
            # While the cancel was pending, its name pointed the other way.
            self.renamed.pop(str(last_ref), None)
            self.rename(order.ref, last_ref)
        self.finished[str(last_ref)] = _pack(
            Outcome(order.id, order.symbol, order.side, order.quantity, order.filled, order.notional, ending)
        )
