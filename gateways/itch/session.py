"""A login on an ITCH port. It has no stream of its own: it reads the port's."""

from exchange.events import OrderEvent
from exchange.journal.entries import Counters
from gateways.conversation import Conversation
from gateways.itch.feed import Feed
from gateways.outbox import Unsent
from gateways.settings import Login, PortSettings
from gateways.soupbin.conversation import SoupConversation
from gateways.soupbin.packets import ProtocolError
from gateways.soupbin.session import SoupSession
from gateways.switchboard import Switchboard


class ItchSession(SoupSession):
    answers_logins_later = True

    def __init__(self, feed: Feed, board: Switchboard, port: PortSettings, login: Login) -> None:
        super().__init__(board, port, login)
        self._feed = feed

    @property
    def soup_name(self) -> str:
        return self._feed.name

    @property
    def next_number(self) -> int:
        return 1 if self._feed.spool is None else self._feed.spool.next_number

    def replay(self, first: int, end: int) -> Unsent:
        assert self._feed.spool is not None
        return Unsent(self._feed.spool, first, end)

    def attach(self, conversation: Conversation) -> None:
        assert isinstance(conversation, SoupConversation)
        super().attach(conversation)
        self._feed.join(conversation)

    def detach(self) -> None:
        if self.conversation is not None:
            self._feed.leave(self.conversation)
        super().detach()

    def on_message(self, message: bytes) -> None:
        raise ProtocolError("an ITCH port takes no Unsequenced Data: send orders to an OUCH port")

    def report(self, event: OrderEvent, index: int) -> None:
        raise AssertionError("a feed's login has no orders")

    def counters(self) -> Counters:
        return {}

    def resume(self, counters: Counters) -> None:
        """The feed is made again from the journal, so there is nothing to take up."""
