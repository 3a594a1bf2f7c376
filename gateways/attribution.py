"""Which orders have asked to be shown with their firm. To the engine that is only a letter in a memo."""

from collections.abc import Callable
from struct import Struct

from exchange.market import Market, port_and_login
from exchange.order import Order
from gateways.ouch import reports as ouch50
from gateways.ouch.v42 import reports as ouch42

_DISPLAY = 1  # its place in either memo
_MEMOS = {"ouch50": (ouch50.MEMO, b"A"), "ouch42": (ouch42.MEMO, b"AL")}


class Attribution:
    def __init__(self, market: Callable[[], Market]) -> None:
        """The market is asked for anew, because it can gain ports during the day."""
        self._market = market
        self._readers: dict[str, tuple[Struct, bytes] | None] = {}  # by session

    def is_attributed(self, order: Order) -> bool:
        try:
            reader = self._readers[order.session]
        except KeyError:
            port = self._market().ports.get(port_and_login(order.session)[0])
            reader = self._readers[order.session] = _MEMOS.get(port.protocol) if port else None
        return reader is not None and reader[0].unpack_from(order.memo)[_DISPLAY] in reader[1]
