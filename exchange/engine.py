"""The engine: commands in, events out. It has no socket, clock, file or random number."""

from collections.abc import Callable
from typing import Any

from exchange import commands
from exchange.books.book import Book
from exchange.commands import CancelOrder, Command, EnterOrder
from exchange.events import Event, Rejected
from exchange.floor import Floor
from exchange.handlers import amendments, directed, kill_switch, operations, order_entry, trading_day
from exchange.matching import settle
from exchange.options import bulk, crosses, purge, quoting
from exchange.refusal import Refusal

_HANDLERS: dict[type[Command], Callable[[Floor, Any], object]] = {
    commands.ReplaceOrder: order_entry.replace,
    commands.ModifyOrder: order_entry.modify,
    commands.MassCancel: order_entry.mass_cancel,
    commands.Purge: purge.purge,
    commands.ResetRisk: purge.reset_risk,
    commands.EnterBulk: bulk.enter_bulk,
    commands.EnterCross: crosses.enter_cross,
    commands.EnterQuotes: quoting.enter_quotes,
    commands.PurgeQuotes: quoting.purge_quotes,
    commands.ResumeQuoting: quoting.resume_quoting,
    commands.SetQuoteLimits: quoting.set_quote_limits,
    commands.RefuseRequest: order_entry.refuse,
    commands.UseName: order_entry.use_name,
    commands.SetOrderEntry: order_entry.set_order_entry,
    commands.Kill: kill_switch.kill,
    commands.AllowReEntry: kill_switch.allow_re_entry,
    commands.DefineGroup: operations.define_group,
    commands.SetKillNotices: operations.set_kill_notices,
    commands.SetReferencePrices: operations.set_reference_prices,
    commands.AmendMarket: operations.amend_market,
    commands.SetHalt: trading_day.set_halt,
    commands.SetPhase: trading_day.set_phase,
    commands.SetClock: trading_day.set_clock,
    commands.AdvanceClock: trading_day.advance_clock,
    commands.StartDay: trading_day.start_day,
    commands.EndDay: trading_day.end_day,
    commands.AmendTrade: amendments.amend_trade,
    commands.FillOrder: directed.fill_order,
}


def _handle(floor: Floor, command: Any) -> Book | None:
    """The two that make up most of a day return the book that they touched, if no rule watches them."""
    kind = type(command)
    if kind is EnterOrder:
        return order_entry.enter(floor, command)
    if kind is CancelOrder:
        return order_entry.cancel(floor, command)
    _HANDLERS[kind](floor, command)
    return None


class Engine:
    """Others may read the floor. Only `apply` changes it."""

    def __init__(self, floor: Floor) -> None:
        self.floor = floor

    def apply(self, command: Command, time_ns: int) -> list[Event]:
        floor = self.floor
        floor.sequence += 1
        floor.time_ns = time_ns
        floor.steady_ns = time_ns + floor.clock.skipped_ns
        events: list[Event] = []
        floor.events, floor.watched = events, 0
        try:
            book = _handle(floor, command)
        except Refusal as refusal:
            assert not events, "a refusal must come before any change"
            self._use_up_name(command)
            return [Rejected(refusal.reason, refusal.text)]
        if book is None or floor.unsettled or book.followers.orders:
            settle(floor)
        return events

    def _use_up_name(self, command: Command) -> None:
        """A request that was refused must not succeed when it is sent again under the same name."""
        match command:
            case (
                commands.EnterOrder(session=session, ref=ref)
                | commands.ReplaceOrder(session=session, new_ref=ref)
                | commands.CancelOrder(session=session, new_ref=ref)
                | commands.RefuseRequest(session=session, new_ref=ref)
            ) if ref is not None:
                self.floor.blotters[session].use_up(ref)
            case commands.EnterCross():
                for side in (command.agency, command.contra):
                    self.floor.blotters[command.session].use_up(side.ref)
