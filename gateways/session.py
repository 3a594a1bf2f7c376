"""A login's standing on one port. It outlives connections and restarts, and ends with the day."""

from abc import abstractmethod
from typing import TYPE_CHECKING, Protocol

from mypy_extensions import mypyc_attr

from exchange.commands import CancelReason, MassCancel
from exchange.events import Notice, OrderEvent, VenueEvent
from exchange.journal.entries import Counters, Mark
from exchange.market import Member, session_name
from exchange.orders.order import Order
from exchange.refusal import Reason, Refusal
from exchange.venue import Venue
from gateways.conversation import Conversation
from gateways.settings import Login, PortSettings

if TYPE_CHECKING:
    from gateways.switchboard import Switchboard


class FaultHooks(Protocol):
    """All that a session needs to know of its faults. `gateways/faults/` has the rest."""

    def connected(self, conversation: Conversation) -> None: ...

    def repeats(self) -> int: ...


@mypyc_attr(allow_interpreted_subclasses=True)
class Session:
    def __init__(self, board: "Switchboard", port: PortSettings, login: Login) -> None:
        self.board = board
        self.port = port
        self.login = login
        self.name = session_name(port.name, login.name)
        self.conversation: Conversation | None = None
        self.faults: FaultHooks | None = None
        self.stream = board.day.stream(self.name)
        self.blotter = board.floor.blotters[self.name]
        # Sent in this turn, and not yet handed to the journal and the connection.
        self.fresh: list[bytes] = []

    @abstractmethod
    def report(self, event: OrderEvent, index: int) -> None:
        """Tell the client. The index is the event's place among those of its command."""

    @abstractmethod
    def counters(self) -> Counters:
        """What to keep across a restart."""

    @abstractmethod
    def resume(self, counters: Counters) -> None:
        """Take up the day where the counters stand. They are empty on a new day."""

    def hear(self, event: VenueEvent) -> None:  # an equity order port passes none of it on
        """News of the venue, which every session on it gets."""

    def end_day(self) -> None:
        self.hang_up("the day has ended")

    def hang_up(self, reason: str) -> None:
        """Take leave, and do not wait for an answer."""
        if (conversation := self.conversation) is not None:
            conversation.dismiss(reason)
            conversation.close(reason)

    def tick(self) -> None:  # most sessions have no schedule
        """Called about once a second, connected or not."""

    @property
    def next_inbound(self) -> int | None:
        """None where the protocol does not number the client's messages."""
        return None

    def set_numbers(self, next_inbound: int | None, next_outbound: int | None) -> None:
        text = f"{self.port.protocol} numbers count the messages sent, so they cannot be set"
        raise Refusal(Reason.NOT_OFFERED, f"{text}: the client chooses where to resume when it logs in")

    @property
    def cancels_on_disconnect(self) -> bool:
        return self.login.cancel_on_disconnect

    @property
    def next_number(self) -> int:
        return self.stream.next_number + len(self.fresh)

    @property
    def venue(self) -> Venue:
        assert self.port.venue is not None
        return self.board.floor.venues[self.port.venue]

    @property
    def member(self) -> Member:
        assert self.login.member is not None
        return self.board.floor.market.members[self.login.member]

    def client_id(self, order: Order) -> str | None:
        """What the client calls an order, as its messages show it."""
        return order.ref if isinstance(order.ref, str) else None

    def is_told_of(self, notice: Notice) -> bool:
        return notice.identifier in self.login.identifiers or notice.session == self.name

    def identifier(self, field: str, given: str | None) -> str:
        """The identifier that a request names, or the login's default."""
        own = self.login.identifiers
        if given and given not in own:
            raise Refusal(
                Reason.NOT_PERMITTED, f"{field} {given[:40]!r} is not one of this login's: {', '.join(own)}"
            )
        return given or own[0]

    def send(self, message: bytes) -> None:
        """Send a numbered message. It is kept whether or not the client is there."""
        if not self.fresh:
            self.board.touch(self)
        self.fresh.append(message)

    def note(self, text: str) -> None:
        self.seal()
        self.board.note(self.name, text)

    def seal(self) -> None:
        """Put what has been sent so far ahead of whatever comes next."""
        messages = self.fresh
        if not messages:
            return
        self.fresh = []
        if self.conversation is not None:
            self.conversation.outbox.add_numbered(self.stream, self.stream.next_number, messages)
            self.board.has_output(self.conversation)
        self.board.sequencer.record_numbered(self.stream, messages)

    def settle(self) -> None:
        self.seal()
        self.board.sequencer.record(Mark(self.name, self.stream.next_number, self.counters()))

    def renumber(self, next_number: int) -> None:
        self.seal()
        self.stream = self.board.day.renumber(self.name, next_number)
        self.board.touch(self)

    def attach(self, conversation: Conversation) -> None:
        self.seal()
        self.conversation = conversation
        conversation.session, conversation.name = self, self.name
        if self.faults is not None:
            self.faults.connected(conversation)

    def repeats_at_login(self) -> int:
        """How many messages early a replay starts. Only a fault makes it more than none."""
        return 0 if self.faults is None else self.faults.repeats()

    def detach(self) -> None:
        self.seal()
        self.conversation = None
        if self.cancels_on_disconnect and self.blotter.live:
            # It is one of Cboe's port attributes, and the login may be on other venues too.
            keeps = self.login.keep_good_till_on_disconnect and self.venue.listing.rules in ("edgx", "bzx")
            self.board.execute(MassCancel(self.name, reason=CancelReason.DISCONNECT, keeps_good_till=keeps))
