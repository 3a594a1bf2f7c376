"""The desk of a drop copy: it takes no orders, and copies what happens to its member's."""

from collections.abc import Callable

from exchange.commands import Command
from exchange.events import Event, Filled, OrderEvent, TradeAmended
from exchange.floor import Floor
from exchange.journal.entries import Counters, Mark
from exchange.terms import Role
from gateways.drop_copy.copier import Copier
from gateways.fix.codec import Fields
from gateways.fix.session import Desk, FixSession
from gateways.fix.validation import shown
from gateways.taps import Tap

_EXECUTIONS = Filled, TradeAmended
_QUOTES = Role.QUOTE, Role.BULK


class DropDesk(Desk, Tap):
    """It is idle until the day's first logon, then catches up from the journal, and then follows the engine.

    Its progress is written in the same record as its reports, so no crash can part the two.
    """

    def __init__(self, session: FixSession, copier: Callable[[FixSession], Copier]) -> None:
        super().__init__(session)
        self._copier = copier(session)
        self.ignores_encrypt_method = self._copier.ignores_encrypt_method
        self._identifiers = frozenset(session.login.identifiers)
        self._progress_name = f"{session.name} copies"
        self._copied_to = 0  # the number of the last command that was copied while catching up
        self._is_live = False
        if progress := session.board.day.counters.get(self._progress_name):
            # In its turn, because a copy needs the other sessions to be open.
            session.board.submit(lambda: self._follow(progress))

    def logon_objection(self, fields: Fields) -> str | None:
        return self._copier.logon_objection(fields)

    def on_logon(self) -> None:
        if self._progress_name not in self.session.board.day.counters:
            self._follow({"copied_to": 0, "is_live": False})
            self._keep_progress()

    def on_message(self, fields: Fields, message: bytes) -> None:
        text = f"a drop copy takes no orders, nor any other request: MsgType {shown(fields[35])} is refused"
        self._copier.refuse(self, fields, text)

    def see(self, floor: Floor, command: Command, events: list[Event]) -> None:
        if floor.sequence <= self._copied_to:
            return
        copied = False
        for index, event in enumerate(events):
            if isinstance(event, OrderEvent) and self._wants(event):
                self._copier.copy(floor, event, index)
                copied = True
        if copied and not self._is_live:
            self._copied_to = floor.sequence
            self._keep_progress()

    def caught_up(self, floor: Floor, gap: str | None) -> None:
        self._is_live, self._copier.floor = True, floor
        self._keep_progress()
        if gap is not None:
            self.session.note(f"the drop copy lacks a part of the day: {gap}")
            self.session.hang_up("a part of the day cannot be copied: log on again for what follows it")

    def _follow(self, progress: Counters) -> None:
        """Once live it copies each command in its own turn, so a restart leaves it no arrears."""
        self._copied_to, self._is_live = progress["copied_to"], bool(progress["is_live"])
        self.session.board.tap(self, from_the_start=not self._is_live)

    def _wants(self, event: OrderEvent) -> bool:
        order, session = event.order, self.session
        if order.identifier not in self._identifiers or order.venue != session.port.venue:
            return False
        return isinstance(event, _EXECUTIONS) or (
            session.login.copies_orders and order.terms.role not in _QUOTES
        )

    def _keep_progress(self) -> None:
        board, progress = self.session.board, {"copied_to": self._copied_to, "is_live": int(self._is_live)}
        # A snapshot keeps the counters of whatever has a stream.
        stream = board.day.stream(self._progress_name)
        board.sequencer.record(Mark(stream.session, stream.next_number, progress))
