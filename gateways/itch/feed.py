"""A port's one numbered stream, which its logins and MoldUDP64 share. It is made only while it is wanted."""

from itertools import islice
from math import inf

from exchange.journal.spool import Spool
from gateways.conversation import Conversation
from gateways.itch.displays import IsAttributed
from gateways.itch.mold import Mold
from gateways.itch.publisher import Publisher
from gateways.settings import PortSettings
from gateways.soupbin import packets
from gateways.soupbin.conversation import SoupConversation
from gateways.soupbin.session import name_at
from gateways.switchboard import Broadcast, Switchboard

# To start again costs a rerun of the day, so it waits this long for a subscriber to come back.
LINGER_S = 60
RETRY_S = 10
SYMBOLS_NOTED = 20


class Feed(Broadcast):
    def __init__(self, board: Switchboard, port: PortSettings, is_attributed: IsAttributed) -> None:
        assert port.venue is not None
        self.mold = None if port.mold is None else Mold(port.mold)
        self.spool: Spool | None = None
        self.name = ""
        self._board, self._port, self._venue = board, port.name, port.venue
        self._is_attributed = is_attributed
        self._publisher: Publisher | None = None
        self._has_day = self._is_live = False
        self._waiting: list[SoupConversation] = []
        self._subscribers: list[SoupConversation] = []
        self._wanted_s = self._failed_s = -inf
        self._symbols_noted = 0
        # After a restart the day so far is not multicast again. Whoever lacks some of it asks.
        self._was_multicast = board.floor.day_started
        board.broadcasts.append(self)

    def join(self, conversation: SoupConversation) -> None:
        """Its login is answered at the end of the first turn in which the stream is up to date."""
        self._waiting.append(conversation)

    def leave(self, conversation: Conversation) -> None:
        self._waiting = [each for each in self._waiting if each is not conversation]
        self._subscribers = [each for each in self._subscribers if each is not conversation]
        self._wanted_s = self._board.now_s

    def settle(self) -> None:
        board = self._board
        if self._publisher is None and not self._waiting and self.mold is None:
            return
        try:
            self._advance()
        except OSError as error:
            self._failed_s = board.now_s
            self._stop(f"the feed cannot write to {board.day.folder.path}: {error.strerror or error}")
        if self.mold is not None:
            board.once_written(self._multicast)

    def begin_day(self) -> None:
        self._has_day = True

    def end_day(self) -> None:
        self.settle()
        self._has_day = False
        self._subscribers = []  # their sessions take leave of them
        if self.mold is not None:
            self.mold.end()
        self._was_multicast = False
        self._stop(None)

    def _advance(self) -> None:
        now_s = self._board.now_s
        if self._publisher is None:
            may_multicast = self.mold is not None and now_s - self._failed_s >= RETRY_S
            if (self._waiting or may_multicast) and self._has_day:
                self._start()
        elif self._waiting or self._subscribers or self.mold is not None or now_s - self._wanted_s < LINGER_S:
            if self._publisher.gap is not None:
                self._start_from_now(self._publisher.gap)
            self._distribute(self._publisher)
        else:
            self._stop(None)

    def _start(self) -> None:
        self.spool, self.name = Spool(self._board.day.folder.path), name_at(self._board.day.opened_ns)
        self._publisher = Publisher(self._venue, self._is_attributed)
        self._board.tap(self._publisher, from_the_start=True)

    def _start_from_now(self, gap: str) -> None:
        """Under another name, because these numbers stand for other messages than they did."""
        board = self._board
        assert self._publisher is not None
        board.untap(self._publisher)
        time_ns = max(board.sequencer.time_ns, board.day.opened_ns + 1_000)
        self.spool, self.name = Spool(board.day.folder.path), name_at(time_ns)
        self._publisher = Publisher(self._venue, self._is_attributed)
        self._publisher.open(board.floor, board.market_ns)
        self._publisher.caught_up(board.floor, None)
        self._was_multicast = False
        board.tap(self._publisher)
        board.note(self._port, f"the feed starts again from the present book, as session {self.name}: {gap}")

    def _distribute(self, publisher: Publisher) -> None:
        spool = self.spool
        assert spool is not None
        if publisher.tape.messages:
            first, sequenced = spool.next_number, list(map(packets.sequenced, publisher.tape.take()))
            spool.append(sequenced)
            for conversation in self._subscribers:
                conversation.outbox.add_numbered(spool, first, sequenced)
                self._board.has_output(conversation)
        if len(publisher.directory.left_out) > self._symbols_noted < SYMBOLS_NOTED:
            for symbol, why in islice(
                publisher.directory.left_out.items(), self._symbols_noted, SYMBOLS_NOTED
            ):
                self._symbols_noted += 1
                self._board.note(self._port, f"the feed leaves out {symbol}: {why}")
        if not publisher.is_live:
            return
        if self.mold is not None and not self._is_live:
            self.mold.begin(self.name, spool, spool.next_number if self._was_multicast else 1)
            self._was_multicast = True
        self._is_live = True
        while self._waiting:
            self._subscribers.append(self._waiting.pop(0))
            self._subscribers[-1].answer_login()

    def _stop(self, fault: str | None) -> None:
        if fault is not None:
            self._board.note(self._port, fault)
        if self._publisher is not None:
            self._board.untap(self._publisher)
        for conversation in (*self._waiting, *self._subscribers):
            conversation.dismiss(fault or "the day has ended")
        if self.mold is not None:
            self.mold.suspend()
        self._publisher, self.spool, self._is_live, self._symbols_noted = None, None, False, 0

    def _multicast(self) -> None:
        assert self.mold is not None
        if self.mold.publish(self._board.now_s):
            self._board.submit(lambda: None)
