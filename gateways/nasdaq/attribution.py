"""Which orders have asked to be shown with their firm. On OUCH that is only a letter in a memo."""

from collections.abc import Callable

from exchange.market import Market, port_and_login
from exchange.orders.order import Order

# By protocol: the offset of Display in an order's memo, and its letters that ask for it.
_DISPLAYS = {"ouch50": (1, b"A"), "ouch42": (4, b"AL")}


class Attribution:
    def __init__(self, market: Callable[[], Market]) -> None:
        """The market is asked for anew, because it can gain ports during the day."""
        self._market = market
        self._displays: dict[str, tuple[int, bytes] | None] = {}  # by session

    def is_attributed(self, order: Order) -> bool:
        if order.instructions is not None and order.instructions.attribution:
            return True
        try:
            display = self._displays[order.session]
        except KeyError:
            port = self._market().ports.get(port_and_login(order.session)[0])
            display = self._displays[order.session] = _DISPLAYS.get(port.protocol) if port else None
        return display is not None and order.memo[display[0]] in display[1]
