"""One session's orders, by the names that its client gave them."""

from collections import deque

from msgspec import json

from exchange.orders.names import Names
from exchange.orders.order import Order
from exchange.orders.outcome import Ending, Outcome
from exchange.refusal import Reason, Refusal
from exchange.terms import Ref

# Finished orders are kept by name. A search of the latest by id is enough for a cancel that lost a race.
LATEST_KEPT = 250

_RENAMED = b">"
_PACK = json.Encoder().encode
_UNPACK = json.Decoder(Outcome).decode


class Blotter:
    def __init__(self) -> None:
        self.live: dict[Ref, Order] = {}
        # Each name that no open order has: its order's outcome, or its next name, or nothing if it made none.
        self.past = Names()
        self.latest: deque[str] = deque(maxlen=LATEST_KEPT)
        # Identifiers that the client has itself disabled on this session.
        self.disabled: set[str] = set()

    def knows(self, ref: str) -> bool:
        return ref in self.live or self.past.get(ref) is not None

    def use_up(self, ref: Ref) -> None:
        if isinstance(ref, str) and not self.knows(ref):
            self.past.put(ref, b"")

    def forget_the_past(self) -> None:
        self.past = Names()
        self.latest.clear()

    def last_name(self, ref: str) -> str:
        return self._follow(ref)[0]

    def find(self, ref: str) -> Order | Outcome | None:
        """The order that has, or once had, this name."""
        ref, packed = self._follow(ref)
        return _UNPACK(packed) if packed else self.live.get(ref)

    def _follow(self, ref: str) -> tuple[str, bytes | None]:
        while (text := self.past.get(ref)) is not None and text.startswith(_RENAMED):
            ref = text[1:].decode()
        return ref, text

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
            self.past.put(old, _RENAMED + new.encode())

    def close(self, order: Order, ending: Ending, last_ref: Ref | None = None) -> None:
        """Keep the outcome, under the name of the request that ended the order if it had one."""
        if isinstance(order.ref, int):
            return
        name = order.ref if last_ref is None else str(last_ref)
        outcome = Outcome(
            order.id, order.symbol, order.side, order.quantity, order.filled, order.notional, ending
        )
        self.past.put(name, _PACK(outcome))
        self.rename(order.ref, name)
        self.latest.append(name)
