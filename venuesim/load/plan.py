"""What a run is asked to do."""

from math import ceil

from msgspec import Struct

from venuesim.load.flow import Action

MAX_DURATION_S = 86_400
MAX_COUNT = 10**10
MAX_RATE = 10**7
MAX_WINDOW = 100_000
MAX_IN_FLIGHT = 1_000_000  # the window times the logins
SECOND_NS = 10**9


class Plan(Struct, frozen=True, kw_only=True):
    host: str
    port: str
    port_number: int
    protocol: str
    logins: list[str]
    symbols: list[str]
    mix: dict[Action, float]
    block: int
    rate: float | None  # None is flat out
    window: int
    duration_s: float | None
    count: int | None
    timeout_s: float
    seed: int

    @property
    def total(self) -> int | None:
        """The number of requests, where it is known beforehand."""
        if self.rate and self.duration_s:
            return max(1, ceil(round(self.rate * self.duration_s, 6)))
        return self.count

    @property
    def planned_s(self) -> float | None:
        return self.count / self.rate if self.count and self.rate else self.duration_s

    def share(self, total: int, place: int) -> int:
        """How many of the first requests fall to a login. They take turns."""
        return (total - place + len(self.logins) - 1) // len(self.logins)

    def __str__(self) -> str:
        pace = f"{self.rate:,.10g} requests a second" if self.rate else f"flat out, window {self.window:,}"
        extent = f"{self.count:,} requests" if self.count else f"{self.duration_s:g} s"
        logins = f"{len(self.logins):,} logins" if self.logins[1:] else self.logins[0]
        return f"{logins} on {self.port} at {self.host} port {self.port_number}: {pace}, for {extent}"
