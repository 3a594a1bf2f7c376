"""What the cores of all protocols share. A core does no I/O: it is handed bytes and a clock."""

from abc import ABC, abstractmethod
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, field
from enum import StrEnum
from typing import ClassVar, Unpack

from exchange.options.series import Series
from gateways.cboe.series import in_base
from venuesim.clients.instructions import Fields, Instructions, Price, Spelling, as_price, as_size, spell
from venuesim.clients.orders import Kind, Order, Quote, Report, Side, Terms, Tracker

LOGON_TIMEOUT_S = 30


class ClientError(Exception):
    """The session is not up, or what was waited for did not come. The text gives the cause."""


class State(StrEnum):
    DISCONNECTED = "disconnected"
    LOGGING_ON = "logging on"
    RECOVERING = "recovering"
    READY = "ready"
    LOGGING_OUT = "logging out"


@dataclass(frozen=True, kw_only=True)
class Account:
    """A login on a port. `Exchange.account` finds it in a configuration."""

    protocol: str
    login: str
    identifier: str  # the default of its orders
    password: str = field(default="", repr=False)
    comp_id: str = ""  # the exchange's
    sub_id: str = "0001"
    fix_version: str = "4.2"
    heartbeat_s: int = 30  # FIX's; the other protocols fix theirs
    series: Mapping[str, Series] = field(default_factory=dict, repr=False)  # by symbol


class Core(ABC):
    """One session, for one trading day and any number of connections.

    Its driver calls `connected`, `receive`, `tick` and `disconnected`, writes out `outgoing()` after any
    call, and closes the socket once the state is DISCONNECTED. The clock gives seconds since 1970.
    """

    SPELLING: ClassVar[Spelling] = {}
    CHANGEABLE: ClassVar[tuple[str, ...]] = ()  # the instructions that a replace can change

    heartbeat_s: float = 1
    silence_s: float = 15  # that the exchange is allowed

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        self.account, self.clock = account, clock
        self.state, self.why_closed = State.DISCONNECTED, "it has not connected"
        self.tracker = Tracker()
        self.blocked: set[str] = set()  # the identifiers that a kill notice has named, until their re-entry
        self._counted: set[tuple[str, str]] = set()
        self._id_prefix, self._ids_used = "", 0
        self._reports: list[Report] = []
        self._outgoing: list[bytes] = []
        self._rest = b""
        self._connected_s = self._heard_s = self._spoke_s = clock()

    # The driver's side.

    def connected(self) -> None:
        self.state, self.why_closed, self._rest = State.LOGGING_ON, "", b""
        self._outgoing.clear()
        self._connected_s = self._heard_s = self.clock()
        self._log_on()

    def receive(self, data: bytes) -> list[Report]:
        self._heard_s = self.clock()
        try:
            messages, self._rest = self._split(self._rest + data)
            for message in messages:
                if self.state is not State.DISCONNECTED:
                    self._on_message(message)
        except ValueError as error:
            self.disconnected(f"the exchange sent what is not {self.account.protocol}: {error}")
        reports, self._reports = self._reports, []
        return reports

    def tick(self) -> None:
        """Call it several times a second."""
        now_s = self.clock()
        if self.state is State.LOGGING_ON:
            if now_s - self._connected_s > LOGON_TIMEOUT_S:
                self.disconnected(f"no answer to the logon within {LOGON_TIMEOUT_S} s")
        elif self.state is not State.DISCONNECTED:
            self._keep_alive(now_s - self._heard_s, now_s - self._spoke_s)

    def outgoing(self) -> bytes:
        data = b"".join(self._outgoing)
        self._outgoing.clear()
        return data

    def disconnected(self, why: str = "the connection was closed") -> None:
        if self.state is not State.DISCONNECTED:
            self.why_closed = "logged out" if self.state is State.LOGGING_OUT else why
            self.state = State.DISCONNECTED

    def closed_by_exchange(self) -> None:
        hint = ". Is the login connected already? `venuesim journal` has the cause"
        self.disconnected("the exchange closed the connection" + hint * (self.state is State.LOGGING_ON))

    # The trader's side.

    def logout(self) -> None:
        self._check_up()
        self._log_out()
        self.state = State.LOGGING_OUT

    def buy(self, symbol: str, quantity: int, price: Price | None, **how: Unpack[Instructions]) -> Order:
        return self.enter(Side.BUY, symbol, quantity, price, **how)

    def sell(self, symbol: str, quantity: int, price: Price | None, **how: Unpack[Instructions]) -> Order:
        return self.enter(Side.SELL, symbol, quantity, price, **how)

    def enter(
        self, side: Side | str, symbol: str, quantity: int, price: Price | None, **how: Unpack[Instructions]
    ) -> Order:
        """A price of None makes a market order."""
        self._check_up()
        terms = Terms(symbol, Side(side), as_size(quantity), None if price is None else as_price(price), how)
        if terms.side is Side.SELL_SHORT and self.account.series:
            raise ValueError("an option cannot be sold short: use sell")
        order = Order(self.next_id(), terms, quantity)
        self._enter(order.id, terms)
        self.tracker.add(order)
        return order

    def replace(
        self,
        order: Order,
        quantity: int | None = None,
        price: Price | None = None,
        **how: Unpack[Instructions],
    ) -> str:
        """The quantity is the new total, fills included. What is left out stays. Returns the new id."""
        self._check_up()
        if fixed := how.keys() - {"fields", *self.CHANGEABLE}:
            raise ValueError(f"a replace on {self.account.protocol} cannot change {', '.join(sorted(fixed))}")
        old_id, old = order.latest
        instructions = old.instructions | how
        if "fields" in how:
            instructions["fields"] = old.instructions.get("fields", {}) | how["fields"]
        quantity = old.quantity if quantity is None else as_size(quantity)
        terms = Terms(
            old.symbol, old.side, quantity, old.price if price is None else as_price(price), instructions
        )
        new_id = self.next_id()
        self._replace(old_id, new_id, terms, how.get("fields", {}))
        order.replacing[new_id], self.tracker.by_id[new_id] = terms, order
        return new_id

    def cancel(self, order: Order) -> None:
        self._check_up()
        self.tracker.by_id[self._cancel(*order.latest)] = order

    def quote(self, *quotes: Quote, **how: Unpack[Instructions]) -> str:
        """One block or bulk message. This and the rest return the request's id."""
        raise self._not_offered("quotes")

    def kill(self, identifier: str | None = None) -> str:
        """Cancel an identifier's orders, and block it until staff allow re-entry."""
        raise self._not_offered("kill request")

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        """Cancel all, or all in one stock or underlying. A lockout refuses more until `unlock`."""
        raise self._not_offered("purge")

    def unlock(self, underlying: str | None = None) -> str:
        """Lift the client's own lockout. It never lifts a kill."""
        raise self._not_offered("request to unlock")

    def forget(self, keep: Iterable[Order] = ()) -> None:
        """Let go of every other order, and of all reports, so that a long run's memory stays level.

        A fill that is sent again afterwards counts twice, and a forgotten FIX request is never resent.
        """
        self.tracker.forget(keep)
        self._counted.clear()

    # Duties. Each protocol adds its own.

    def next_id(self) -> str:
        """The time of the first keeps the ids apart from those of an earlier run today."""
        self._id_prefix = self._id_prefix or in_base(int(self.clock() * 10_000), 36, 7)
        self._ids_used += 1
        return f"{self._id_prefix}{self._ids_used}"

    def is_duplicate_fill(self, report: Report) -> bool:
        """The two sides of a trade may share an id, and both may be ours."""
        key = report.execution_id, report.side or report.id
        if key in self._counted:
            return True
        self._counted.add(key)
        return False

    @abstractmethod
    def send_heartbeat(self) -> None: ...

    # A protocol's part.

    @abstractmethod
    def _log_on(self) -> None: ...

    @abstractmethod
    def _log_out(self) -> None: ...

    @abstractmethod
    def _split(self, data: bytes) -> tuple[list[bytes], bytes]:
        """The whole messages, and what is left."""

    @abstractmethod
    def _on_message(self, message: bytes) -> None: ...

    @abstractmethod
    def _enter(self, order_id: str, terms: Terms) -> None: ...

    def _replace(self, old_id: str, new_id: str, terms: Terms, more: Fields) -> None:
        raise self._not_offered("replace")

    def _cancel(self, order_id: str, terms: Terms) -> str:
        """Returns the id that the answer will bear."""
        raise self._not_offered("cancel")

    def _keep_alive(self, silent_s: float, idle_s: float) -> None:
        if silent_s > self.silence_s:
            self.disconnected(f"the exchange was silent for more than {self.silence_s:g} s")
        elif idle_s >= self.heartbeat_s:
            self.send_heartbeat()

    def _write(self, data: bytes) -> None:
        self._outgoing.append(data)
        self._spoke_s = self.clock()

    def _tell(self, report: Report, name: str, fields: Fields, raw: bytes) -> None:
        report.name, report.fields, report.raw = name, fields, raw
        report.order = order = self.tracker.by_id.get(report.id)
        if order is not None:
            report.symbol, report.side = order.terms.symbol, order.terms.side
        if report.kind is Kind.FILL and self.is_duplicate_fill(report):
            report.kind = Kind.DUPLICATE
        elif report.kind is Kind.KILLED:
            self.blocked.add(report.identifier)
        elif report.kind is Kind.RE_ENTERED:
            self.blocked.discard(report.identifier)
        self.tracker.apply(report)
        self._reports.append(report)

    def _become_ready(self) -> None:
        if self.state is State.RECOVERING:
            self.state = State.READY

    def _check_up(self) -> None:
        if self.state is not State.READY:
            why = f": {self.why_closed}" if self.why_closed else ""
            raise ClientError(f"{self.account.login} is {self.state}{why}")

    def _spell(self, instructions: Instructions, spelling: Spelling | None = None) -> Fields:
        given = spell(instructions, self.SPELLING if spelling is None else spelling, self.account.protocol)
        return given | instructions.get("fields", {})

    def _series(self, symbol: str) -> Series:
        if symbol not in self.account.series:
            example = next(iter(self.account.series), "AAPL350119C00100000")
            raise ValueError(f"{symbol!r} is not a listed series. A symbol looks like {example}")
        return self.account.series[symbol]

    def _not_offered(self, what: str) -> ValueError:
        return ValueError(f"{self.account.protocol} has no {what}")
