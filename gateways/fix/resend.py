"""The answer to a ResendRequest, read from the journal a little at a time."""

import re

from exchange.journal.entries import Sent
from gateways.fix import timestamps
from gateways.fix.dictionary import ADMIN_TYPES
from gateways.fix.session import FixSession
from gateways.outbox import Unsent

# FIX resends a Reject, and fills the gap over every other session message. Old prices and statuses would
# only mislead.
_NOT_RESENT = (ADMIN_TYPES - {b"3"}) | {b"W", b"X", b"f"}
_AS_COMPOSED = re.compile(rb"\x0135=([^\x01]+)\x01.*?\x0152=([^\x01]+)\x01(.*)10=\d{3}\x01\Z", re.DOTALL)


class Resend(Unsent):
    def __init__(self, session: FixSession, first: int, end: int) -> None:
        super().__init__(session.stream, first, end)
        self._session = session
        self._answered_to = first

    def take(self) -> bytes:
        first, originals = self.read()
        again = []
        for number, original in enumerate(originals, first):
            parts = _AS_COMPOSED.search(original)
            assert parts is not None
            kind, sent_at, rest = parts.groups()
            if kind not in _NOT_RESENT:
                again += self._fill_gap_to(number)
                again.append(self._duplicate(kind, number, sent_at, rest))
                self._answered_to = number + 1
        if self.done:
            again += self._fill_gap_to(self.end)
        if again:
            self._session.board.sequencer.record(Sent(self._session.name, 0, again))
        return b"".join(again)

    def _fill_gap_to(self, number: int) -> list[bytes]:
        if self._answered_to >= number:
            return []
        now = timestamps.write(self._session.board.sequencer.time_ns)
        body = b"%b123=Y\x0136=%d\x01" % (self._session.logon_route, number)
        return [self._duplicate(b"4", self._answered_to, now, body)]

    def _duplicate(self, kind: bytes, number: int, sent_at: bytes, rest: bytes) -> bytes:
        return self._session.compose(kind, number, b"43=Y\x01122=%b\x01%b" % (sent_at, rest))
