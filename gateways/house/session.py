"""The house's session. It has no client: whoever runs the loop puts `beat` in the queue when it is due."""

from collections.abc import Iterator
from contextlib import contextmanager
from itertools import islice
from math import inf

import structlog

from exchange.commands import SetReferencePrices
from exchange.events import Filled, OrderEvent
from exchange.floor import Floor
from exchange.journal.entries import Counters
from exchange.market import ReferencePrices, session_name
from gateways.house.desk import Desk
from gateways.house.flow import Flow
from gateways.house.settings import HOUSE, MAKER, MEMBER, STEPS_PER_S, Liquidity
from gateways.house.tape import Player, Tape
from gateways.session import Session
from gateways.settings import Login, PortSettings
from gateways.switchboard import Switchboard
from gateways.ticket.session import TICKET

log = structlog.get_logger()

MAX_BOOKS = 1000  # on a venue, besides those of a file
STEPS_BETWEEN_PLANS = 2 * STEPS_PER_S
# It goes with the ticket's sessions, which have no port either and which lists of logins leave out.
HOUSE_SESSION = session_name(TICKET, HOUSE)
_PORT = PortSettings(name=TICKET, protocol=TICKET, offset=0)
_HELD, _ANCHOR = "held ", "anchor "


class HouseSession(Session):
    def __init__(self, board: Switchboard, liquidity: Liquidity, tape: Tape | None) -> None:
        login = Login(name=HOUSE, ports=(TICKET,), member=HOUSE, identifiers=MEMBER.identifiers)
        super().__init__(board, _PORT, login)
        self.is_open = liquidity.enabled or tape is not None
        self._liquidity = liquidity if liquidity.enabled else Liquidity()
        self._tape = tape
        self._played = frozenset(f"{venue} {symbol}" for venue, symbol in (tape.books if tape else ()))
        self._floor: Floor | None = None
        self._desks: dict[tuple[str, str], Desk] = {}
        self._flow = Flow(self._liquidity, board.floor, board.day.number, self._played)
        self._player: Player | None = None
        self._step_due_s = inf
        self._hit: dict[Desk, None] = {}

    @property
    def due_s(self) -> float:
        """When it next wants a beat, on the monotonic clock."""
        return min(self._step_due_s, self._player.due_s if self._player else inf)

    def counters(self) -> Counters:
        if not self.is_open:
            return {}
        counters = {"step": self._flow.step}
        if self._tape is not None and self._player is not None:
            counters |= {"tape": self._tape.digest, "rows": self._player.played}
        counters |= {_HELD + desk.name: 1 for desk in self._desks.values() if desk.is_held}
        return counters | {_ANCHOR + symbol: price for symbol, price in self._flow.anchors.items()}

    def resume(self, counters: Counters) -> None:
        board = self.board
        is_next_day, self._floor = board.floor is self._floor, board.floor
        self._hit.clear()
        if not is_next_day:
            self._desks = {}
        self._step_due_s = inf
        if not (self.is_open or counters):
            return
        self._flow = flow = Flow(self._liquidity, board.floor, board.day.number, self._played)
        flow.step = counters.get("step", 0)
        flow.anchors = {
            key.removeprefix(_ANCHOR): price for key, price in counters.items() if key.startswith(_ANCHOR)
        }
        if self._tape is not None:
            self._player = Player(self._tape, self._rows_played(self._tape, counters), board.now_s)
        if counters:
            self._take_up(counters)
        board.touch(self)
        # After the day's first news, which the other sessions have yet to hear.
        board.submit(self._open if self.is_open else self._close)

    def end_day(self) -> None:
        """Tomorrow must not open against today's away quotes."""
        for desk in self._desks.values():
            desk.heed_staff()
            desk.withdraw()

    def report(self, event: OrderEvent, index: int) -> None:
        order = event.order
        if isinstance(event, Filled) and order.identifier == MAKER:
            if not self._hit:
                self.board.submit(self._mend)
            self._hit[self._desks[order.venue, order.symbol]] = None

    def beat(self) -> None:
        now_s = self.board.now_s
        with self._acting():
            if now_s + 1e-3 >= self._step_due_s:
                # Steps that a pause has cost are not made up.
                self._step_due_s = max(self._step_due_s + 1 / STEPS_PER_S, now_s + 0.5 / STEPS_PER_S)
                if self._flow.step % STEPS_BETWEEN_PLANS == 0:
                    self._flow.price_newcomers()
                    self._plan()
                self._flow.advance()
            if self._player is not None and self._player.due_s < inf:
                self._play(self._player)

    @contextmanager
    def _acting(self) -> Iterator[None]:
        """Heed staff first. A step that changes nothing stays out of the journal: it can be taken again."""
        sequence = self.board.floor.sequence
        self._heed_staff()
        yield
        if self.board.floor.sequence != sequence:
            self.board.touch(self)

    def _heed_staff(self) -> None:
        stirred = {desk: desk.heed_staff() for desk in self._desks.values() if desk.is_stirred}
        for desk, price in stirred.items():
            self.board.touch(self)
            if price is not None:
                self._flow.move_to(desk, price)
            if self._flow.covers(desk):
                self._flow.mend(desk)
            elif desk.is_held or not desk.book.is_trading:
                desk.quote([], [])

    def _open(self) -> None:
        self._step_due_s = self.board.now_s + 1 / STEPS_PER_S
        with self._acting():
            self._plan()
            for desk in self._desks.values():
                is_played = desk.name in self._played and self._player is not None and self._player.played
                if not (is_played or self._flow.covers(desk)):
                    desk.withdraw()
            if self._player is not None:
                self._play(self._player)

    def _close(self) -> None:
        for desk in self._desks.values():
            desk.withdraw()
        self._desks = {}

    def _plan(self) -> None:
        self._find_books()
        self._heed_staff()
        for desk in self._flow.plan(self._desks.values()):
            self._flow.mend(desk)

    def _mend(self) -> None:
        hit, self._hit = self._hit, {}
        with self._acting():
            for desk in hit:
                self._flow.mend(desk)

    def _play(self, player: Player) -> None:
        before = player.played
        player.play(self.board.now_s, self._desk_of)
        if player.played != before:
            self.board.touch(self)
            if player.due_s == inf:
                self.note(f"the file has been played to its end: {player.played:,} rows")

    def _find_books(self) -> None:
        for venue in self.board.floor.venues.values():
            for symbol in islice(venue.books, MAX_BOOKS):
                if (venue.name, symbol) not in self._desks:
                    self._seat(venue.name, symbol)

    def _seat(self, venue_name: str, symbol: str, is_ours: bool = False) -> Desk:
        """An away quote or a last sale that is not ours is staff's."""
        venue = self.board.floor.venues[venue_name]
        book = venue.books[symbol]
        is_ours = is_ours or book.reference == ReferencePrices(prior_close=book.reference.prior_close)
        seen = book.reference if is_ours else ReferencePrices(prior_close=book.reference.prior_close)
        desk = self._desks[venue_name, symbol] = Desk(self, venue, book, seen)
        return desk

    def _desk_of(self, venue: str, symbol: str) -> Desk | None:
        """None if the venue has no room to list it."""
        if (desk := self._desks.get((venue, symbol))) is not None:
            return desk
        books = self.board.floor.venues[venue].books
        if symbol not in books:
            self.board.execute(SetReferencePrices(venue, symbol, {}))
        return self._seat(venue, symbol, is_ours=True) if symbol in books else None

    def _take_up(self, counters: Counters) -> None:
        """Find again what the house had in the market when the server stopped."""
        orders = sorted(self.blotter.live.values(), key=lambda order: order.ref)
        venues = self.board.floor.venues
        books = [(name, symbol) for name in venues for symbol in islice(venues[name].books, MAX_BOOKS)]
        for book in dict.fromkeys(books + [(order.venue, order.symbol) for order in orders]):
            desk = self._seat(*book, is_ours=True)
            desk.is_held = _HELD + desk.name in counters
        for order in orders:
            self._desks[order.venue, order.symbol].refs.append(int(order.ref))

    def _rows_played(self, tape: Tape, counters: Counters) -> int:
        if counters.get("tape") == tape.digest:
            return counters["rows"]
        if "tape" in counters:
            log.warning("this is not the file that was being played: it starts at its top", file=tape.name)
        return 0
