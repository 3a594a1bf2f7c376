"""The echo desk, against which a firm can test its session layer alone."""

from gateways.fix import codec
from gateways.fix.codec import Fields
from gateways.fix.session import Desk, FixSession

MAX_REMEMBERED = 1_000_000


class EchoDesk(Desk):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self._envelope = {*session.dictionary.header.tags(), *session.dictionary.trailer.tags()}
        # Hashes, so that a long ClOrdID costs no more than a short one.
        self._seen: set[int] = set()

    def on_logon(self) -> None:
        self._seen.clear()

    def on_message(self, fields: Fields, message: bytes) -> None:
        kind = fields[35]
        if kind not in (b"D", b"d"):
            self.refuse_type(fields)
            return
        if kind == b"D":
            name = hash(fields[11])
            if fields.get(97) == b"Y" and name in self._seen:
                return
            if len(self._seen) >= MAX_REMEMBERED:
                self.session.hang_up(f"the echo port takes {MAX_REMEMBERED:,} orders for each logon")
                return
            self._seen.add(name)
        pairs = self.session.reader.pairs(message)
        body = codec.join(pair for pair in pairs if pair[0] == 97 or pair[0] not in self._envelope)
        self.session.send_message(kind, self.session.route(fields) + body)
