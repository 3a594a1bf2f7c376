"""Faults that decide what becomes of an order, by standing between its gateway and the sequencer."""

from collections.abc import Callable
from functools import partial
from typing import TYPE_CHECKING

from exchange.commands import (
    Command,
    EnterBulk,
    EnterCross,
    EnterOrder,
    EnterQuotes,
    RefuseRequest,
    ReplaceOrder,
)
from exchange.events import Accepted, Event
from exchange.refusal import Reason
from exchange.terms import Ref
from gateways.faults import counterparty
from gateways.faults.kinds import FillInPieces, Reject

if TYPE_CHECKING:
    from gateways.faults.arming import Faults

Apply = Callable[[Command], list[Event]]
# A rate limit never stops what takes risk away: a cancel, a purge or a kill.
_Limited = EnterOrder | ReplaceOrder | EnterCross | EnterQuotes | EnterBulk


class UnansweredError(Exception):
    """OTTO and SQF acknowledge whatever was not refused, so their gateways must be stopped short."""


class Interceptor:
    """The journal gets the commands that were applied, so a replay needs to know nothing of faults."""

    def __init__(self, faults: "Faults") -> None:
        self.excess: str | None = None  # why the request in hand is beyond the rate limit, if it is
        self._faults = faults
        self._sequencer = faults.session.board.sequencer

    def intercept(self, command: Command) -> list[Event]:
        """The sequencer's hook, for as long as one of the session's messages is being read."""
        picker, self._sequencer.intercept = self._faults.picker, None
        if picker is None or self.excess is not None:
            events = self._apply(command)
        else:
            events = picker.pick(command, self._apply)
        self._sequencer.intercept = self.intercept
        return events

    def _apply(self, command: Command) -> list[Event]:
        faults = self._faults
        if faults.watcher is not None:
            faults.watcher.before(command)
        if self.excess is not None and isinstance(command, _Limited):
            return self._refuse(command, Reason.RATE_LIMIT, self.excess)
        if not isinstance(command, EnterOrder | EnterQuotes | EnterBulk):
            return self._sequencer.apply(command)
        symbols = _symbols(command)
        if reject := faults.spend(Reject, symbols):
            faults.note("the request is rejected")
            return self._refuse(command, Reason.INVALID, reject.text)
        events = self._sequencer.apply(command)
        if isinstance(command, EnterOrder):
            self._fill_in_pieces(events, symbols)
        return events

    def _refuse(self, command: _Limited, reason: Reason, text: str) -> list[Event]:
        return self._sequencer.apply(RefuseRequest(command.session, _name(command), reason, text))

    def _fill_in_pieces(self, events: list[Event], symbols: set[str]) -> None:
        faults, board = self._faults, self._faults.session.board
        order = next((event.order for event in events if isinstance(event, Accepted)), None)
        if order is None or not counterparty.can_fill(order):
            return
        if fault := faults.spend(FillInPieces, symbols):
            faults.note(f"order {order.id} is to be filled in {min(fault.pieces, order.leaves):,} pieces")
            for piece in counterparty.pieces(order.leaves - order.routed, fault.pieces):
                board.submit(partial(counterparty.fill, board, counterparty.Target.of(order), piece))


def _name(command: _Limited) -> Ref:
    """That its refusal uses up. Quotes have none."""
    match command:
        case EnterOrder():
            return command.ref
        case ReplaceOrder():
            return command.new_ref
        case EnterCross():
            return command.agency.ref
    return 0


def _symbols(command: EnterOrder | EnterQuotes | EnterBulk) -> set[str]:
    if isinstance(command, EnterOrder):
        return {command.symbol}
    return {each.symbol for each in (command.quotes if isinstance(command, EnterQuotes) else command.entries)}
