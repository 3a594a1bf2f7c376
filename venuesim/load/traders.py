"""One login's requests, and which report answers each. A trader does no I/O."""

from abc import ABC, abstractmethod
from collections import OrderedDict
from collections.abc import Iterable, Iterator, Sequence
from random import Random

from msgspec import Struct

from venuesim.clients import Core, Kind, Order, Quote, Report, Side
from venuesim.load.flow import QUOTING, Action, Ladder

MAX_REMEMBERED = 1_000  # resting orders. An older one stays in the book, and is no longer changed

_SIDES = Side.BUY, Side.SELL
_REFUSALS = Kind.REJECTED, Kind.CHANGE_REJECTED
_CHANGES = Action.CANCEL, Action.REPLACE
_FORGET_EVERY = 500  # requests


class Request(Struct):
    action: Action
    intended_ns: int = 0
    sent_ns: int = 0
    refusal: str | None = None
    is_too_late: bool = False  # its order ended first, and some protocols then say nothing


class Draw(Struct, frozen=True):
    """Every request takes one, so that the next does not depend on what the exchange answered."""

    ladder: Ladder
    side: Side
    level: int


class Trader(ABC):
    def __init__(self, core: Core, ladders: Sequence[Ladder], seed: int) -> None:
        self.core, self.ladders = core, ladders
        self.random = Random(f"{seed} {core.account.login}")
        self.waiting: dict[Order | str, Request] = {}  # by its order, or else by its id
        self.fills = 0
        self._until_forgetting = _FORGET_EVERY

    def send(self, action: Action) -> Request:
        """With nothing to change, a cancel or a replace becomes a rest."""
        ladder = self.random.choice(self.ladders)
        draw = Draw(ladder, self.random.choice(_SIDES), self.random.randrange(len(ladder.bids)))
        if action in _CHANGES and not self._can_change():
            action = Action.REST
        request = self.waiting[self._send(action, draw)] = Request(action)
        return request

    def answered(self, reports: Iterable[Report]) -> list[Request]:
        requests = list(self._match(reports))
        self._until_forgetting -= len(requests)
        if self._until_forgetting <= 0:
            kept = [*self._resting(), *(each for each in self.waiting if isinstance(each, Order))]
            self.core.forget(keep=kept)
            self._until_forgetting = max(_FORGET_EVERY, len(kept))
        return requests

    def _match(self, reports: Iterable[Report]) -> Iterator[Request]:
        for report in reports:
            self.fills += report.kind is Kind.FILL
            key = report.order or report.id
            if (request := self.waiting.get(key)) is not None and _settles(request, report):
                del self.waiting[key]
                yield request
            if report.order is not None:
                self._follow(report.order)

    @abstractmethod
    def _can_change(self) -> bool: ...

    @abstractmethod
    def _send(self, action: Action, draw: Draw) -> Order | str: ...

    @abstractmethod
    def _follow(self, order: Order) -> None: ...

    @abstractmethod
    def _resting(self) -> Iterable[Order]: ...


def _settles(request: Request, report: Report) -> bool:
    if report.kind in _REFUSALS:
        request.refusal = report.text or report.name
        return True
    if report.order is None:
        return report.kind is Kind.QUOTED
    if request.action not in _CHANGES:
        return True
    if report.kind is (Kind.CANCELLED if request.action is Action.CANCEL else Kind.REPLACED):
        return True
    request.is_too_late = report.open == 0
    return request.is_too_late


class OrderTrader(Trader):
    """It changes the order that has been left alone longest, and not again until that is answered."""

    def __init__(self, core: Core, ladders: Sequence[Ladder], seed: int) -> None:
        super().__init__(core, ladders, seed)
        self._idle: OrderedDict[Order, Ladder] = OrderedDict()
        self._busy: dict[Order, Ladder] = {}

    def _can_change(self) -> bool:
        return bool(self._idle)

    def _send(self, action: Action, draw: Draw) -> Order:
        ladder, side = draw.ladder, draw.side
        if action is Action.CROSS:
            return _cross(self.core, draw)
        if action is Action.REST:
            order = self.core.enter(side, ladder.symbol, ladder.quantity, ladder.resting(side)[draw.level])
        else:
            order, ladder = self._idle.popitem(last=False)
            if action is Action.CANCEL:
                self.core.cancel(order)
            else:
                others = [each for each in ladder.resting(order.terms.side) if each != order.terms.price]
                self.core.replace(order, price=others[draw.level % len(others)])
        self._busy[order] = ladder
        return order

    def _follow(self, order: Order) -> None:
        if order in self._busy and order not in self.waiting:
            self._idle[order] = self._busy.pop(order)
        if order.is_done:
            self._idle.pop(order, None)
        elif len(self._idle) > MAX_REMEMBERED:
            self._idle.popitem(last=False)

    def _resting(self) -> Iterable[Order]:
        return self._idle


class Quoter(Trader):
    """A rest quotes both sides of a block of series. A replace renews one, and a cancel withdraws it."""

    def __init__(self, core: Core, ladders: Sequence[Ladder], seed: int, block: int) -> None:
        super().__init__(core, ladders, seed)
        self._block = block
        self._quoted: OrderedDict[str, Ladder] = OrderedDict()  # each block's first series
        self._classes: dict[str, list[Ladder]] = {}
        self._places: dict[str, int] = {}
        for ladder in ladders:
            alike = self._classes.setdefault(ladder.underlying, [])
            self._places[ladder.symbol] = len(alike)
            alike.append(ladder)

    def _can_change(self) -> bool:
        return bool(self._quoted)

    def _send(self, action: Action, draw: Draw) -> Order | str:
        if action is Action.CROSS:
            return self._take(draw)
        first = draw.ladder if action is Action.REST else self._quoted.popitem(last=False)[1]
        # Cboe takes one underlying in a message.
        alike, at = self._classes[first.underlying], self._places[first.symbol]
        block = [alike[(at + step) % len(alike)] for step in range(min(self._block, len(alike)))]
        if action is Action.CANCEL:
            return self.core.quote(*(Quote(each.symbol) for each in block))
        self._quoted[first.symbol], level = first, draw.level
        return self.core.quote(
            *(
                Quote(one.symbol, one.bids[level], one.quantity, one.asks[level], one.quantity)
                for one in block
            )
        )

    def _take(self, draw: Draw) -> Order | str:
        """SQF has a sweep. A bulk port takes no IOC order, but an IOC bid or offer."""
        if self.core.account.protocol == "sqf":
            return _cross(self.core, draw)
        symbol, price, size = draw.ladder.symbol, draw.ladder.crossing(draw.side), draw.ladder.quantity
        quote = (
            Quote(symbol, price, size) if draw.side is Side.BUY else Quote(symbol, ask=price, ask_size=size)
        )
        return self.core.quote(quote, time_in_force="ioc")

    def _follow(self, order: Order) -> None:
        """A sweep never rests."""

    def _resting(self) -> Iterable[Order]:
        return ()


def _cross(core: Core, draw: Draw) -> Order:
    ladder = draw.ladder
    return core.enter(
        draw.side, ladder.symbol, ladder.quantity, ladder.crossing(draw.side), time_in_force="ioc"
    )


def trader_for(core: Core, ladders: Sequence[Ladder], seed: int, block: int = 1) -> Trader:
    if core.account.protocol in QUOTING:
        return Quoter(core, ladders, seed, block)
    if block != 1:
        raise ValueError(f"a block is of quotes, and {core.account.protocol} has none")
    return OrderTrader(core, ladders, seed)
