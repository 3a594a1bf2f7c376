"""Messages that came ahead of their turn, held until the gap before them is filled."""

MAX_HELD_MESSAGES = 50_000
MAX_HELD_BYTES = 16 << 20

# Stands for a message that was acted on at once, and only has its number left to count.
DONE = b""


class Gap:
    """It belongs to one connection. After a reconnect, the client is simply asked again."""

    def __init__(self) -> None:
        self.held: dict[int, bytes] = {}
        self._bytes = 0
        self._asked_from = 0
        self._asked_through = 0

    @property
    def is_full(self) -> bool:
        return len(self.held) > MAX_HELD_MESSAGES or self._bytes > MAX_HELD_BYTES

    def hold(self, number: int, message: bytes) -> None:
        if number not in self.held:
            self.held[number] = message
            self._bytes += len(message)

    def release(self, number: int) -> bytes | None:
        message = self.held.pop(number, None)
        self._bytes -= len(message or DONE)
        return message

    def skip(self, first: int, end: int) -> None:
        """Forget what a SequenceReset has passed over."""
        for number in (
            range(first, end) if end - first < len(self.held) else [n for n in self.held if n < end]
        ):
            self.release(number)

    def should_ask(self, expected: int, received: int, is_resent: bool) -> bool:
        """One request covers everything up to now, so ask again only if its answer has a gap of its own."""
        if expected <= self._asked_through and not (is_resent and expected != self._asked_from):
            return False
        self._asked_from, self._asked_through = expected, max(received - 1, self._asked_through)
        return True
