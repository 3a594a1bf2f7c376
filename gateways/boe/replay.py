"""What a login has missed, read from the journal a little at a time.

A session's stream holds its messages for all units, sequenced or not, in the order that they were sent.
"""

from collections.abc import Mapping

from exchange.journal.stream import Stream
from gateways.boe.framing import unit_and_sequence
from gateways.outbox import READ_EFFORT_BYTES, Unsent


class Replay(Unsent):
    """It searches back from the end until it has seen all that is missing, and sends from there."""

    def __init__(self, stream: Stream, received: Mapping[int, int], count: int) -> None:
        """`received` has the client's last number on each unit to replay. It lacks `count` messages."""
        super().__init__(stream, stream.next_number - 1, stream.next_number)
        self._history, self._received = stream, received
        self._unseen = count
        self._searched_from = self.end

    def take(self) -> bytes:
        if not self._unseen:
            return b"".join(self._missed(self.read()[1]))
        self._searched_from, messages = self._history.read_before(self._searched_from)
        self.next = self._searched_from
        self._unseen -= len(self._missed(messages))
        return b""

    def _missed(self, messages: list[bytes]) -> list[bytes]:
        self.effort_bytes = max(sum(map(len, messages)), READ_EFFORT_BYTES)
        numbered = zip(messages, map(unit_and_sequence, messages), strict=True)
        return [each for each, (unit, sequence) in numbered if sequence > self._received.get(unit, sequence)]
