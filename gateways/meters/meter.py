"""One login's meter: the second in hand, its totals and its history."""

from bisect import bisect_left
from copy import copy

from gateways.meters.sample import History, Sample

BURST_S = 0.1
# The upper bounds of the buckets of time in the queue. One more takes the rest.
QUEUE_BOUNDS_S = (0.0001, 0.00025, 0.001, 0.0025, 0.01, 0.025, 0.1, 0.25, 1.0)


class Meter:
    def __init__(self) -> None:
        self.second = Sample()
        self.closed = Sample()  # the sum of all the seconds before it
        self.last: Sample | None = None  # the last of those that was more than idle
        self.queue_counts = [0] * (len(QUEUE_BOUNDS_S) + 1)
        self.rejects: dict[str, tuple[int, str]] = {}  # by reason: how many, and the words of the last
        self._history: History | None = None
        self._burst = 0
        self._burst_ends_s = 0.0

    @property
    def total(self) -> Sample:
        total = copy(self.closed)
        total.add(self.second)
        return total

    @property
    def messages(self) -> int:
        closed, second = self.closed, self.second
        return closed.messages_in + closed.messages_out + second.messages_in + second.messages_out

    @property
    def has_spoken(self) -> bool:
        """A session is sent the day's first messages whether or not its client ever comes."""
        return bool(self.closed.messages_in or self.second.messages_in or self.rejects)

    def samples(self) -> list[Sample]:
        return [] if self._history is None else self._history.samples()

    def count_read(self, messages: int, now_s: float, queue_s: float) -> None:
        second = self.second
        second.messages_in += messages
        second.reads += 1
        second.queue_s += queue_s
        self.queue_counts[bisect_left(QUEUE_BOUNDS_S, queue_s)] += 1
        if queue_s > second.longest_queue_s:
            second.longest_queue_s = queue_s
        if now_s < self._burst_ends_s:
            self._burst += messages
        else:
            self._burst, self._burst_ends_s = messages, now_s + BURST_S
        if self._burst > second.burst:
            second.burst = self._burst

    def pass_idle_second(self) -> None:
        self.closed.add_counts(self.second)
        self.second = Sample()

    def close_second(self, start_s: float, end_s: float, seconds: float) -> None:
        """The times are the wall clock's, and `seconds` the steady one's."""
        second, self.second = self.second, Sample()
        second.start_s, second.end_s, second.active_s = start_s, end_s, seconds
        second.peak_in_per_s = second.messages_in / seconds
        second.peak_out_per_s = second.messages_out / seconds
        self.closed.add(second)
        self.last, self._history = second, self._history or History()
        self._history.append(second)
