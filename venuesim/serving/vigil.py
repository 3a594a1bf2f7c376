"""Waking a sleeping core, whose caches have gone cold, takes longer than handling an order."""

import os
import time
from collections.abc import Callable

WAIT_S = 0.0003


class Vigil:
    """While turns come close together, the loop polls for a moment after each instead of sleeping."""

    def __init__(self, call_soon: Callable[[Callable[[], None]], object], clock: Callable[[], float]) -> None:
        self._call_soon, self._clock = call_soon, clock
        self._turn_ended_s = self._polled_s = -WAIT_S
        self._is_polling = False
        self._polling_s = 0.0

    def after_turn(self, began_s: float) -> None:
        came_soon = began_s - self._turn_ended_s < WAIT_S
        self._turn_ended_s = self._polled_s = self._clock()
        if came_soon and not self._is_polling:
            self._is_polling = True
            self._call_soon(self._poll)

    def working_s(self) -> float:
        """The CPU time of this thread, less what it has spent waiting."""
        return time.thread_time() - self._polling_s

    def _poll(self) -> None:
        now_s, until_s = self._clock(), self._turn_ended_s + WAIT_S
        self._polling_s += min(now_s, until_s) - self._polled_s
        self._polled_s, self._is_polling = now_s, now_s < until_s
        if self._is_polling:
            # The client may be waiting for this very core.
            if hasattr(os, "sched_yield"):
                os.sched_yield()
            self._call_soon(self._poll)
