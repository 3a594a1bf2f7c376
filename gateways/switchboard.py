"""The turn: drain the queue, write the journal once, then write each socket once."""

from abc import abstractmethod
from collections import defaultdict, deque
from collections.abc import Callable, Iterable
from functools import partial
from typing import Protocol

import structlog
from mypy_extensions import mypyc_attr

from exchange.commands import AdvanceClock, Command, EndDay, StartDay
from exchange.events import Event, OrderEvent, Rejected, VenueEvent
from exchange.floor import Floor
from exchange.journal.day import Day
from exchange.journal.entries import Note
from exchange.refusal import Refusal
from exchange.sequencer import Arrival, Sequencer, rejection
from gateways.certification import Progress
from gateways.conversation import Conversation
from gateways.meters.meters import Meters
from gateways.session import Session
from gateways.taps import CatchUp, Tap

log = structlog.get_logger()

LOG_LINES_PER_S = 20
MAX_NOTE_LENGTH = 400
FAILED_LOGONS_KEPT = 200


class Clock(Protocol):
    def time_ns(self) -> int: ...

    def monotonic(self) -> float: ...


class Wire(Protocol):
    """The socket under a conversation."""

    def prepare(self) -> None:
        """Choose what to send in this turn."""

    def flush(self) -> None:
        """Send it: the journal has it now."""

    def measure(self) -> tuple[int, float]:
        """Bring its login's meter up to date. Returns how far behind its reader is, in bytes and seconds."""


@mypyc_attr(allow_interpreted_subclasses=True)
class Broadcast:
    """Follows the turns and the days apart from any one session, as a feed for all comers must."""

    @abstractmethod
    def begin_day(self) -> None: ...

    @abstractmethod
    def settle(self) -> None:
        """The turn is about to be written."""

    @abstractmethod
    def end_day(self) -> None: ...


def _flush(wires: list[Wire]) -> None:
    for wire in wires:
        wire.flush()


class Switchboard:
    """Joins sessions to the sequencer. `wake` asks whoever runs the loop for a call of `turn`."""

    def __init__(self, day: Day, clock: Clock, wake: Callable[[], object]) -> None:
        self.sequencer = Sequencer(day, clock.time_ns())
        self.day = day
        self.floor = day.engine.floor
        self.clock = clock
        self.now_s = clock.monotonic()
        self.sessions: dict[str, Session] = {}
        self.sessions_on: defaultdict[str | None, list[Session]] = defaultdict(list)  # by venue
        self.wires: dict[Conversation, Wire] = {}
        # Whose socket was read last, and until when the turns count as shared between clients.
        self.last_heard: Conversation | None = None
        self.shared_until_s = 0.0
        self.broadcasts: list[Broadcast] = []
        self.meters = Meters(self.now_s, self.sequencer.time_ns)
        # Asks for an arrival in so many seconds. Without a loop to set it, the next tick must do.
        self.submit_later: Callable[[float, Arrival], object] = lambda seconds, arrival: None
        self.certification: Progress | None = None  # under `venuesim certify`
        # The time, the session or port, the peer and the cause. The journal has them all, as notes.
        self.failed_logons: deque[tuple[int, str, str, str]] = deque(maxlen=FAILED_LOGONS_KEPT)
        self._catching_up: list[CatchUp] = []
        self._wake = wake
        self._awake = False
        # Dicts for their order, which keeps a run repeatable.
        self._touched: dict[Session, None] = {}
        self._speaking: dict[Conversation, None] = {}
        self._once_written: list[Callable[[], object]] = []
        self._ticked_s = self.now_s
        self._log_lines = 0

    @property
    def market_ns(self) -> int:
        """The time of this turn on the market's clock, which staff may have set."""
        return self.sequencer.time_ns + self.floor.clock.offset_ns

    def next_timer_ns(self) -> int | None:
        """The real time at which the engine next needs a turn."""
        clock = self.floor.clock
        return clock.timers[0].due_ns - clock.skipped_ns if clock.timers else None

    def submit(self, arrival: Arrival) -> None:
        """Join the back of the one queue."""
        self.sequencer.queue.append(arrival)
        if not self._awake:
            self._awake = True
            self._wake()

    def turn(self) -> None:
        """Any exception leaves the turn unwritten and unsaid, and must stop the server."""
        self.now_s = self.clock.monotonic()
        self._catch_up()
        time_ns, due_ns = self.clock.time_ns(), self.next_timer_ns()
        if due_ns is not None and due_ns <= time_ns:
            self.sequencer.queue.append(partial(self.execute, AdvanceClock(0)))
        self.sequencer.drain(time_ns)
        self._awake = False
        self.commit()
        has_chores = bool(self._catching_up)
        if self.day.snapshot_is_due:
            has_chores |= self.day.advance_snapshot(self.sequencer.time_ns)
            self.meters.count_turn([], self.now_s, self.clock.monotonic())
        if has_chores:
            self.submit(lambda: None)

    def _catch_up(self) -> None:
        for each in list(self._catching_up):
            if each.advance():
                self._catching_up.remove(each)
                self.tap(each.tap)

    def commit(self) -> None:
        for broadcast in self.broadcasts:
            broadcast.settle()
        touched, self._touched = self._touched, {}
        for session in touched:
            session.settle()
        speaking, self._speaking = self._speaking, {}
        wires = [self.wires[each] for each in speaking if each in self.wires]
        for wire in wires:
            wire.prepare()
        entries = self.sequencer.commit(partial(_flush, wires))
        self.meters.count_turn(entries, self.now_s, self.clock.monotonic())
        callbacks, self._once_written = self._once_written, []
        for callback in callbacks:
            callback()

    # The rest is for an arrival whose turn it is.

    def execute(self, command: Command) -> Rejected | None:
        """Apply a command and tell each session its news. A refusal is the caller's to answer."""
        return self.publish(self.sequencer.apply(command))

    def attempt(self, command: Command) -> list[Event]:
        """Apply a command, or raise its Refusal. The caller answers first, and then publishes the events."""
        events = self.sequencer.apply(command)
        if (rejected := rejection(events)) is not None:
            raise Refusal(rejected.reason, rejected.text)
        return events

    def publish(self, events: list[Event]) -> Rejected | None:
        for index, event in enumerate(events):
            if isinstance(event, OrderEvent):
                self.sessions[event.order.session].report(event, index)
            elif isinstance(event, Rejected):
                return event
            elif isinstance(event, VenueEvent):
                for session in self.sessions_on[event.venue]:
                    session.hear(event)
        return None

    def tap(self, tap: Tap, from_the_start: bool = False) -> None:
        """Show it every command until the day ends."""
        if from_the_start:
            self._catching_up.append(CatchUp(tap, self.day.journal.path, self.floor))
        else:
            self.sequencer.taps = [*self.sequencer.taps, tap.see]

    def untap(self, tap: Tap) -> None:
        self._catching_up = [each for each in self._catching_up if each.tap is not tap]
        self.sequencer.taps = [see for see in self.sequencer.taps if see != tap.see]

    def touch(self, session: Session) -> None:
        self._touched[session] = None

    def has_output(self, conversation: Conversation) -> None:
        self._speaking[conversation] = None

    def once_written(self, callback: Callable[[], object]) -> None:
        self._once_written.append(callback)

    def note(self, session: str, text: str) -> None:
        """The journal gets every note. The log gets as many as a person can read."""
        # A note quotes clients, who must not be able to forge a line or steer a terminal.
        text = text[:MAX_NOTE_LENGTH].encode("unicode_escape").decode("ascii").replace("\\\\", "\\")
        self.sequencer.record(Note(session, text))
        self._log_lines += 1
        if self._log_lines <= LOG_LINES_PER_S:
            log.info(text, session=session)

    def tick(self) -> None:
        for conversation in list(self.wires):
            if not conversation.closed:
                conversation.tick()
        if self.now_s - self._ticked_s < 1:
            return
        self._ticked_s = self.now_s
        for session in self.sessions.values():
            session.tick()
        if self._log_lines > LOG_LINES_PER_S:
            log.info("more notes are in the journal", count=self._log_lines - LOG_LINES_PER_S)
        self._log_lines = 0
        self.once_written(self._take_samples)

    def measure(self) -> dict[str, tuple[int, float]]:
        """Bring the meters up to date. Returns the sessions whose readers are behind, and how far."""
        lags = ((conversation.name, wire.measure()) for conversation, wire in self.wires.items())
        return {name: lag for name, lag in lags if lag[0]}

    def _take_samples(self) -> None:
        self.measure()
        self.meters.take_samples(self.clock.time_ns())

    def open_sessions(self, sessions: Iterable[Session]) -> None:
        self.sessions = {session.name: session for session in sessions}
        for session in self.sessions.values():
            self.sessions_on[session.port.venue].append(session)
        self._resume_sessions()
        # Whoever was connected when the server went down has been disconnected.
        for session in self.sessions.values():
            session.detach()

    def dismiss_all(self, reason: str) -> None:
        for conversation in list(self.wires):
            if not conversation.closed:
                conversation.dismiss(reason)

    def next_day(self) -> int:
        """Returns the new day's number."""
        self.execute(EndDay())
        self._end_sessions()
        self._begin(self.day.next(self.sequencer.time_ns))
        self._resume_sessions()
        return self.day.number

    def reset(self) -> int:
        """Start from nothing. The old days go to the archive."""
        self._end_sessions()
        self.failed_logons.clear()
        self.measure()
        self.meters.forget_all()
        old, time_ns = self.day, self.sequencer.time_ns
        old.folder.archive(time_ns)
        self._begin(Day.open(old.folder, 1, Floor(self.floor.market, self.floor.rulebooks), time_ns))
        self._resume_sessions()
        return self.day.number

    def _begin(self, day: Day) -> None:
        self.sequencer.day = self.day = day
        self.floor = day.engine.floor
        self.sequencer.taps, self._catching_up = [], []

    def _end_sessions(self) -> None:
        self.day.abandon_snapshot()
        for broadcast in self.broadcasts:
            broadcast.end_day()
        for session in self.sessions.values():
            session.end_day()
        self.commit()

    def _resume_sessions(self) -> None:
        # A session's directory needs the trade date, and the day's first news must follow the directory.
        news = [] if self.floor.day_started else self.sequencer.apply(StartDay())
        for name, session in self.sessions.items():
            session.stream, session.blotter = self.day.stream(name), self.floor.blotters[name]
            session.resume(self.day.counters.get(name, {}))
        for broadcast in self.broadcasts:
            broadcast.begin_day()
        self.publish(news)
