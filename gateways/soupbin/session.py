"""A SoupBinTCP session: one numbered stream for the day, under a name."""

from abc import abstractmethod
from typing import ClassVar

from mypy_extensions import mypyc_attr

from gateways.outbox import Unsent
from gateways.session import Session
from gateways.soupbin import packets

_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


def name_at(time_ns: int) -> str:
    """A session is named for the microsecond of its opening, so no two share a name, even after a reset."""
    return "".join(_DIGITS[time_ns // 1000 // 36**place % 36] for place in reversed(range(10)))


@mypyc_attr(allow_interpreted_subclasses=True)
class SoupSession(Session):
    # Such a session calls its conversation's `answer_login` once it knows where its stream ends.
    answers_logins_later: ClassVar[bool] = False

    @abstractmethod
    def on_message(self, message: bytes) -> None:
        """Act on one message from the client. A ProtocolError disconnects it."""

    @property
    def soup_name(self) -> str:
        return name_at(self.board.day.opened_ns)

    def replay(self, first: int, end: int) -> Unsent:
        return Unsent(self.stream, first, end)

    def send_sequenced(self, message: bytes) -> None:
        self.send(packets.sequenced(message))

    def send_unsequenced(self, message: bytes) -> None:
        """It is neither counted nor replayed, so a client that is away misses it."""
        if self.conversation is not None:
            self.conversation.send_unnumbered(packets.frame(packets.UNSEQUENCED + message))

    def end_day(self) -> None:
        if self.conversation is not None:
            self.conversation.send_unnumbered(packets.frame(packets.END_OF_SESSION.kind))
        super().end_day()
