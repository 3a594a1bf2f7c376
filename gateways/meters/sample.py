"""A stretch of a login's traffic, and a bounded history of them."""

from collections import deque

from msgspec import Struct, msgpack

# The newest samples stay as they were taken. Older ones are merged, ever more of them into one.
RECENT_SAMPLES = 300
OLDER_SAMPLES = 300
FIRST_STEP_S = 4

# BOE's. SoupBinTCP's is shorter, and FIX's comes too seldom to fill a history.
_HEARTBEAT_BYTES = 10


class Sample(Struct, array_like=True, gc=False):
    start_s: float = 0.0  # since 1970
    end_s: float = 0.0

    # These add up.
    messages_in: int = 0
    messages_out: int = 0
    bytes_in: int = 0
    bytes_out: int = 0
    rejects: int = 0
    throttled: int = 0  # requests that met a rate limit
    reads: int = 0
    queue_s: float = 0.0  # of all the reads
    held_s: float = 0.0  # for this long it had sent more than a turn takes
    blocked_s: float = 0.0  # and for this long its socket would take no more from us
    active_s: float = 0.0
    busy_s: float = 0.0  # the loop's, whoever it worked for
    # How long each was the limit.
    by_exchange_s: float = 0.0
    by_reading_s: float = 0.0
    by_rate_limit_s: float = 0.0

    # These are the highest seen.
    peak_in_per_s: float = 0.0
    peak_out_per_s: float = 0.0
    burst: int = 0
    longest_queue_s: float = 0.0
    behind_bytes: int = 0
    behind_s: float = 0.0

    @property
    def is_idle(self) -> bool:
        """Of one second: it holds nothing but a heartbeat or two."""
        messages = self.messages_in + self.messages_out
        is_slight = messages <= 4 and 0 < self.bytes_in + self.bytes_out <= _HEARTBEAT_BYTES * messages
        return is_slight and not (self.rejects or self.behind_bytes)

    def add(self, later: "Sample") -> None:
        self.start_s, self.end_s = self.start_s or later.start_s, max(self.end_s, later.end_s)
        self.add_counts(later)
        self.rejects += later.rejects
        self.throttled += later.throttled
        self.held_s += later.held_s
        self.blocked_s += later.blocked_s
        self.active_s += later.active_s
        self.busy_s += later.busy_s
        self.by_exchange_s += later.by_exchange_s
        self.by_reading_s += later.by_reading_s
        self.by_rate_limit_s += later.by_rate_limit_s
        self.peak_in_per_s = max(self.peak_in_per_s, later.peak_in_per_s)
        self.peak_out_per_s = max(self.peak_out_per_s, later.peak_out_per_s)
        self.burst = max(self.burst, later.burst)
        self.behind_bytes = max(self.behind_bytes, later.behind_bytes)
        self.behind_s = max(self.behind_s, later.behind_s)

    def add_counts(self, later: "Sample") -> None:
        """All that an idle second has."""
        self.messages_in += later.messages_in
        self.messages_out += later.messages_out
        self.bytes_in += later.bytes_in
        self.bytes_out += later.bytes_out
        self.reads += later.reads
        self.queue_s += later.queue_s
        self.longest_queue_s = max(self.longest_queue_s, later.longest_queue_s)


_unpack = msgpack.Decoder(Sample).decode


class History:
    """Samples are kept packed, which takes a quarter of the room. A stretch with none was idle."""

    def __init__(self) -> None:
        self._older: list[bytes] = []
        self._recent: deque[bytes] = deque()
        self._step_s = FIRST_STEP_S

    def samples(self) -> list[Sample]:
        return [_unpack(each) for each in (*self._older, *self._recent)]

    def append(self, sample: Sample) -> None:
        self._recent.append(msgpack.encode(sample))
        if len(self._recent) > RECENT_SAMPLES:
            self._merge(self._recent.popleft())
        while len(self._older) > OLDER_SAMPLES:
            finer, self._older, self._step_s = self._older, [], 2 * self._step_s
            for packed in finer:
                self._merge(packed)

    def _merge(self, packed: bytes) -> None:
        if self._older:
            last, sample = _unpack(self._older[-1]), _unpack(packed)
            if last.start_s // self._step_s == sample.start_s // self._step_s:
                last.add(sample)
                self._older[-1] = msgpack.encode(last)
                return
        self._older.append(packed)
