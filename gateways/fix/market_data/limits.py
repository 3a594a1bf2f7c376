"""How much a session may ask for, and how a request is refused."""

MAX_ID_LENGTH = 64
MAX_ROUTE_BYTES = 512
MAX_SYMBOLS = 500  # named in one request
# A subscription counts once for each of its instruments.
MAX_SUBSCRIPTIONS = 10_000
MAX_SUBSCRIPTIONS_TO_ONE = 8
MAX_LEVELS = 200  # on each side of a snapshot, which FIX cannot split
MAX_ENTRIES = 500  # in an incremental refresh
MAX_SECURITIES = 100  # in a fragment of a list
MAX_READS_PER_S = 100_000

# MDReqRejReason (281).
UNKNOWN_SYMBOL, DUPLICATE_ID, OVER_LIMIT = b"0", b"1", b"2"


class Declined(Exception):
    """The reason is an MDReqRejReason, where one fits."""

    def __init__(self, text: str, reason: bytes = b"") -> None:
        super().__init__(text)
        self.text = text
        self.reason = reason


class Allowance:
    """A request of a few bytes can ask for a whole book, and trading waits while it is read."""

    def __init__(self) -> None:
        self._since_s = 0.0
        self._reads = 0

    def renew(self, now_s: float) -> None:
        if now_s - self._since_s >= 1:
            self._since_s, self._reads = now_s, 0

    def check(self) -> None:
        if self._reads >= MAX_READS_PER_S:
            text = f"this session's requests have read {MAX_READS_PER_S:,} orders, levels and instruments"
            raise Declined(f"{text} in a second: ask again in the next", OVER_LIMIT)

    def spend(self, reads: int) -> None:
        self._reads += reads
