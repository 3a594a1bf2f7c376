"""A SoupBinTCP session: one numbered stream for the day, under a name."""

import struct
from abc import abstractmethod

from gateways.session import Session
from gateways.soupbin import packets

_HEAD = struct.Struct(">Hc").pack
_DIGITS = "0123456789ABCDEFGHIJKLMNOPQRSTUVWXYZ"


class SoupSession(Session):
    @abstractmethod
    def on_message(self, message: bytes) -> None:
        """Act on one message from the client. A ProtocolError disconnects it."""

    @property
    def soup_name(self) -> str:
        """The microsecond at which the day opened, so that no two days share a name, even after a reset."""
        opened_us = self.board.day.opened_ns // 1000
        return "".join(_DIGITS[opened_us // 36**place % 36] for place in reversed(range(10)))

    def send_sequenced(self, message: bytes) -> None:
        self.send(_HEAD(len(message) + 1, packets.SEQUENCED) + message)

    def send_unsequenced(self, message: bytes) -> None:
        """It is neither counted nor replayed, so a client that is away misses it."""
        if self.conversation is not None:
            self.conversation.send_unnumbered(packets.frame(packets.UNSEQUENCED + message))

    def end_day(self) -> None:
        if self.conversation is not None:
            self.conversation.send_unnumbered(packets.frame(packets.END_OF_SESSION.kind))
        super().end_day()
