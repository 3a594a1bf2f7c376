"""The reference client. It has the script and its own wire, as a firm's client does, and never the judge."""

from collections.abc import Callable, Generator, Iterable, Mapping
from dataclasses import dataclass
from decimal import Decimal

from exchange.prices import format_price
from gateways.faults.kinds import Disconnect
from gateways.faults.transports import FIX
from venuesim.certification import steps
from venuesim.certification.steps import ClientStep
from venuesim.certification.suite import Case, Plan, Seat
from venuesim.clients import Core, Instructions, Kind, Order, Quote, Report, Side, State, Status

HEARTBEAT_S = 3  # on FIX: short, but enough for a busy machine to get through a long resend
_WORKING_PRICE = "WorkingPrice", 9690  # BOE's field, and Cboe's tag

Waiting = Generator[None, None, None]


class _GaveUp(Exception):
    """A cue did not come, so the rest of the case cannot be followed."""


@dataclass
class QuotedSide:
    """One side of a quote. No protocol names one, so it is followed by its series and its side."""

    symbol: str
    side: Side
    price: Decimal
    size: int
    open: int
    filled: int = 0
    is_done: bool = False


class Follower:
    """Like a core, it does no I/O. Its driver keeps the `wanted` ports connected, and calls `advance`."""

    def __init__(self, plan: Plan, cores: Mapping[str, Core], patience_s: float) -> None:
        self.cores = cores  # by port
        self.wanted: set[str] = set()
        self._plan, self._patience_s = plan, patience_s
        self._logons = dict.fromkeys(cores, 0)
        self._is_barred = False  # on SQF, from quoting until it re-enters
        self._begin(next(case for case in plan.cases if not plan.excuse(case)))
        self._play = self._follow_cases()

    def connected(self, port: str) -> None:
        self._is_barred |= self._logons[port] > 0
        self._logons[port] += 1

    def hear(self, port: str, reports: Iterable[Report]) -> None:
        for report in reports if port == self.case.port else ():
            self._told.add((report.kind, report.id))
            self._has_re_entered |= report.kind is Kind.RE_ENTERED
            if self.seat.quotes:
                self._track_quotes(report)

    def advance(self) -> bool:
        """False once it has nothing left to do."""
        return next(self._play, False) is None

    # What a step asks of it.

    def follow(self, step: ClientStep) -> Waiting:
        if isinstance(step, steps.Enter | steps.Replace | steps.Cancel):
            yield from self.await_cue(step.of if isinstance(step, steps.Enter) else step.order, step.after)
        yield from self._until(lambda: self.core.state is State.READY)
        if isinstance(step, steps.Enter):
            yield from self.enter(step)
        elif isinstance(step, steps.Replace):
            yield from self.replace(step)
        elif isinstance(step, steps.Cancel):
            yield from self.cancel(step)
        elif isinstance(step, steps.SendKill):
            self.core.kill()
        elif isinstance(step, steps.LogOut):
            self.wanted.discard(self.case.port)
            self.core.logout()
            yield from self._until(lambda: self.core.state is State.DISCONNECTED)

    def await_cue(self, name: str, cue: str | None) -> Waiting:
        if cue == "re-entry":
            yield from self._until(lambda: self._has_re_entered)
        elif cue is not None:
            yield from self._until(lambda: _has_come(cue, self.orders[name]))

    def enter(self, step: steps.Enter) -> Waiting:
        if step.again and self.seat.transport is FIX:
            lost = self.orders[step.order]
            assert isinstance(lost, Order)
            yield from self._until(lambda: lost.status is not Status.PENDING)
            if lost.status is not Status.REJECTED:
                return
        side, price, quantity = Side(step.side), self._price(step.price), self._quantity(step)
        if self.seat.quotes:
            self.orders[step.order] = quoted = QuotedSide(self.case.symbol, side, price, quantity, quantity)
            yield from self._quote(quoted, quantity, is_lost=step.outcome == "lost")
        else:
            order = self.orders[step.order] = self.core.enter(
                side, self.case.symbol, quantity, price, **_how(step)
            )
            if step.outcome != "lost":
                yield from self._until(lambda: order.status is not Status.PENDING)
        self._cuts += step.outcome == "lost" and self.seat.transport is not FIX

    def replace(self, step: steps.Replace) -> Waiting:
        order = self.orders[step.order]
        price = self._price(step.price) if step.price else _working(order) if step.to_working_price else None
        size = order.open if step.open == "unfilled" else step.open
        if isinstance(order, QuotedSide):
            order.price, order.open = price or order.price, step.quantity or size or 0
            yield from self._quote(order, order.open)
            order.size = order.filled + order.open
        else:
            self.core.replace(order, step.quantity or order.filled + (size or 0), price)
            yield from self._until(lambda: order.is_done or not order.replacing)

    def cancel(self, step: steps.Cancel) -> Waiting:
        order = self.orders[step.order]
        if isinstance(order, QuotedSide):
            yield from self._quote(order, 0)
        else:
            self.core.cancel(order)
            yield from self._until(lambda: order.is_done)

    def _follow_cases(self) -> Waiting:
        for case in self._plan.cases:
            if self._plan.excuse(case):
                continue
            self._begin(case)
            self.wanted.add(case.port)
            try:
                yield from self._until(lambda: self.core.state is State.READY)
                self._cuts = self._logons[case.port] - 1
                for step in case.steps:
                    # The script says where the connection is cut, so it knows which logon a step means.
                    self._cuts += isinstance(step, Disconnect)
                    if isinstance(step, steps.LogOn):
                        yield from self._until(lambda: self._logons[self.case.port] > self._cuts)
                    elif isinstance(step, ClientStep):
                        yield from self.follow(step)
            except _GaveUp:
                continue

    def _begin(self, case: Case) -> None:
        self.case: Case = case
        self.seat: Seat = self._plan.seat(case.port)
        self.core: Core = self.cores[case.port]
        self.orders: dict[str, Order | QuotedSide] = {}
        self._told: set[tuple[Kind, str]] = set()
        self._has_re_entered = False
        self._cuts = 0

    def _until(self, condition: Callable[[], object]) -> Waiting:
        deadline_s = self.core.clock() + self._patience_s + HEARTBEAT_S
        while not condition():
            if self.core.clock() > deadline_s:
                raise _GaveUp
            yield

    def _price(self, text: str) -> Decimal:
        return Decimal(format_price(self.case.price(text)))

    def _quantity(self, step: steps.Enter) -> int:
        if isinstance(step.quantity, int):
            return step.quantity
        source = self.orders[step.of]
        size = source.size if isinstance(source, QuotedSide) else source.terms.quantity
        if not (quantity := source.filled if step.quantity == "filled" else size - source.filled):
            raise _GaveUp
        return quantity

    def _quote(self, quoted: QuotedSide, size: int, is_lost: bool = False) -> Waiting:
        if self._is_barred and self.seat.port.protocol == "sqf":
            self._is_barred = False
            self.core.unlock()
        price = quoted.price if size else Decimal(0)
        is_bid = quoted.side is Side.BUY
        quote = Quote(quoted.symbol, price, size) if is_bid else Quote(quoted.symbol, "0", 0, price, size)
        request_id = self.core.quote(quote)
        if not is_lost:
            yield from self._until(
                lambda: {(Kind.QUOTED, request_id), (Kind.REJECTED, request_id)} & self._told
            )

    def _track_quotes(self, report: Report) -> None:
        sides = [each for each in self.orders.values() if isinstance(each, QuotedSide)]
        if report.kind is Kind.FILL and report.symbol == self.case.symbol:
            for quoted in [each for each in sides if each.side is report.side][-1:]:
                quoted.filled += report.quantity or 0
                quoted.open -= report.quantity or 0
                quoted.is_done |= quoted.open <= 0
        elif report.kind in (Kind.CANCELLED, Kind.KILLED):
            self._is_barred = True
            for quoted in sides:
                quoted.is_done = True


def _how(step: steps.Enter) -> Instructions:
    how = Instructions()
    if step.max_floor:
        how["max_floor"] = step.max_floor
    if step.collar:
        how["collar"] = step.collar
    if step.book_only:
        how["routing"] = "never"
    return how


def _has_come(cue: str, order: Order | QuotedSide) -> bool:
    return bool(order.is_done or (cue == "fill" and order.filled) or (cue == "move" and _working(order)))


def _working(order: Order | QuotedSide) -> Decimal | None:
    """Where the exchange last said that an order is, if that is not at its own price."""
    if isinstance(order, QuotedSide):
        return None
    said = [
        report.fields[field] for report in order.reports for field in _WORKING_PRICE if field in report.fields
    ]
    return Decimal(said[-1]) if said and Decimal(said[-1]) not in (0, order.terms.price) else None
