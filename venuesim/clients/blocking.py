"""The one shell around every core: a socket, and a thread that reads it and keeps the session alive."""

import selectors
import socket
import ssl
import threading
from collections import Counter, OrderedDict
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from typing import Self, TypeVar, Unpack

from venuesim.clients.core import ClientError, Core, State
from venuesim.clients.instructions import Instructions, Price
from venuesim.clients.orders import Kind, Order, Quote, Report, Side

TIMEOUT_S = 10
MAX_UNREAD = 100_000  # reports. The oldest gives way; the tracker has seen it
MAX_UNSENT_BYTES = 1 << 20  # beyond which a request waits
WOULD_BLOCK = BlockingIOError, ssl.SSLWantReadError, ssl.SSLWantWriteError

_TICK_S = 0.05
_READ_BYTES = 1 << 16
_NEVER_AFTER_THE_END = (Kind.ACCEPTED, Kind.REJECTED, Kind.FILL, Kind.REPLACED, Kind.CANCELLED)

_Found = TypeVar("_Found")


class Client:
    """A request returns once it is sent, and `wait` gives the answers. Any thread may use it."""

    def __init__(
        self,
        core: Core,
        host: str,
        port: int,
        tls: ssl.SSLContext | None = None,
        timeout_s: float = TIMEOUT_S,
    ) -> None:
        self.core, self.host, self.port, self.tls, self.timeout_s = core, host, port, tls, timeout_s
        self._changed = threading.Condition()
        self._socket: socket.socket | None = None
        self._unsent = bytearray()
        self._unread: OrderedDict[Report, None] = OrderedDict()

    def __enter__(self) -> Self:
        return self if self.is_connected else self.connect()

    def __exit__(self, *_: object) -> None:
        self.logout()

    @property
    def is_connected(self) -> bool:
        return self.core.state is not State.DISCONNECTED

    @property
    def orders(self) -> list[Order]:
        return self.core.tracker.orders

    @property
    def positions(self) -> Counter[str]:
        """Bought less sold, by symbol."""
        return self.core.tracker.positions

    @property
    def blocked(self) -> set[str]:
        """The identifiers that a kill notice has named, until their re-entry."""
        return self.core.blocked

    def connect(self) -> Self:
        """Log on. A later call carries on with the same numbers and orders, and recovers what was missed."""
        if self.is_connected:
            raise ClientError(f"{self.core.account.login} is connected already")
        self.disconnect()
        wire = open_socket(self.host, self.port, self.tls, self.timeout_s)
        try:
            with self._changed:
                threading.Thread(target=self._run, args=(wire,), name="venuesim client", daemon=True).start()
                self._socket, self._unsent = wire, bytearray()
                self.core.connected()
                self._flush()
            self.wait_until(lambda: self.core.state is State.READY, "the logon")
        except BaseException:
            self.disconnect()
            raise
        return self

    def logout(self) -> None:
        """Log out if logged on, and close. Reports that came first can still be read."""
        with suppress(ClientError):
            with self.using() as core:
                core.logout()
            self.wait_until(lambda: not self.is_connected, "the logout")
        self.disconnect()

    def disconnect(self) -> None:
        """Drop the connection without a word."""
        with self._changed:
            self.core.disconnected("we dropped the connection")
            if self._socket is not None:
                with suppress(OSError):
                    self._socket.shutdown(socket.SHUT_RDWR)
            self._changed.wait_for(lambda: self._socket is None)

    def buy(self, symbol: str, quantity: int, price: Price | None, **how: Unpack[Instructions]) -> Order:
        return self.enter(Side.BUY, symbol, quantity, price, **how)

    def sell(self, symbol: str, quantity: int, price: Price | None, **how: Unpack[Instructions]) -> Order:
        return self.enter(Side.SELL, symbol, quantity, price, **how)

    def enter(
        self, side: Side | str, symbol: str, quantity: int, price: Price | None, **how: Unpack[Instructions]
    ) -> Order:
        """A price of None makes a market order."""
        with self.using() as core:
            return core.enter(side, symbol, quantity, price, **how)

    def replace(
        self,
        order: Order,
        quantity: int | None = None,
        price: Price | None = None,
        **how: Unpack[Instructions],
    ) -> str:
        """The quantity is the new total, fills included. What is left out stays."""
        with self.using() as core:
            return core.replace(order, quantity, price, **how)

    def cancel(self, order: Order) -> None:
        with self.using() as core:
            core.cancel(order)

    def quote(self, *quotes: Quote, **how: Unpack[Instructions]) -> str:
        with self.using() as core:
            return core.quote(*quotes, **how)

    def kill(self, identifier: str | None = None) -> str:
        with self.using() as core:
            return core.kill(identifier)

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        with self.using() as core:
            return core.purge(underlying, lock_out=lock_out)

    def unlock(self, underlying: str | None = None) -> str:
        with self.using() as core:
            return core.unlock(underlying)

    @contextmanager
    def using(self) -> Iterator[Core]:
        """The core, with nothing arriving meanwhile. What it is given to send goes at the end."""
        with self._changed:
            if len(self._unsent) > MAX_UNSENT_BYTES:
                self.wait_until(lambda: len(self._unsent) <= MAX_UNSENT_BYTES, "the exchange to read")
            try:
                yield self.core
            finally:
                self._flush()

    def wait(
        self, kind: Kind | str | None = None, order: Order | None = None, timeout_s: float | None = None
    ) -> Report:
        """Take the oldest unread report of that kind and that order. Others stay unread."""
        wanted = None if kind is None else Kind(kind)
        what = f"a report{f' of kind {wanted}' if wanted else ''}{f' for order {order.id}' if order else ''}"

        def take() -> Report | None:
            for report in self._unread if order is None else order.reports:
                if wanted in (None, report.kind) and report in self._unread:
                    del self._unread[report]
                    return report
            if order is not None and order.is_done and wanted in _NEVER_AFTER_THE_END:
                raise ClientError(f"{what} cannot come: it has ended. The last was {order.reports[-1]}")
            return None

        return self.wait_until(take, what, timeout_s)

    def wait_until(
        self,
        condition: Callable[[], _Found | None],
        what: str = "the condition",
        timeout_s: float | None = None,
    ) -> _Found:
        """The condition's first true result. It is tried whenever something has arrived."""
        timeout_s = self.timeout_s if timeout_s is None else timeout_s
        found: _Found | None = None

        def is_over() -> bool:
            nonlocal found
            found = condition()
            return bool(found) or not self.is_connected

        with self._changed:
            self._changed.wait_for(is_over, timeout_s)
            if found:
                return found
            who = f"{self.core.account.login} on port {self.port}"
            if not self.is_connected:
                raise ClientError(f"{who} was waiting for {what}, but {self.core.why_closed}")
            last = next(reversed(self._unread), None)
            raise ClientError(
                f"{who} waited {timeout_s:g} s for {what}" + (f". The last was {last}" if last else "")
            )

    def drain(self) -> list[Report]:
        """Take every unread report, without waiting."""
        with self._changed:
            reports, self._unread = list(self._unread), OrderedDict()
            return reports

    def _run(self, wire: socket.socket) -> None:
        with selectors.DefaultSelector() as selector:
            selector.register(wire, selectors.EVENT_READ)
            try:
                while self._turn(wire):
                    selector.modify(
                        wire, selectors.EVENT_READ | (selectors.EVENT_WRITE if self._unsent else 0)
                    )
                    selector.select(_TICK_S)
            except Exception as error:
                self.core.disconnected(f"the client failed: {error!r}")
                raise
            finally:
                with self._changed:
                    wire.close()
                    self._socket = None
                    self._changed.notify_all()

    def _turn(self, wire: socket.socket) -> bool:
        with self._changed:
            if not self.is_connected:
                return False
            try:
                data = wire.recv(_READ_BYTES)
            except WOULD_BLOCK:
                pass
            except OSError as error:
                self.core.disconnected(f"the connection was lost: {error}")
            else:
                self._take_in(data)
            self.core.tick()
            self._flush()
            self._changed.notify_all()
            return self.is_connected

    def _take_in(self, data: bytes) -> None:
        if not data:
            self.core.closed_by_exchange()
            return
        self._unread.update(dict.fromkeys(self.core.receive(data)))
        while len(self._unread) > MAX_UNREAD:
            self._unread.popitem(last=False)

    def _flush(self) -> None:
        self._unsent += self.core.outgoing()
        # A broken connection shows itself to the reader, once that has had the exchange's last words.
        with suppress(OSError):
            while self._unsent and self._socket is not None:
                del self._unsent[: self._socket.send(self._unsent)]


def open_socket(host: str, port: int, tls: ssl.SSLContext | None, timeout_s: float) -> socket.socket:
    # The resolver would wrap it round to another port.
    if not 0 < port <= 65535:
        raise ClientError(f"port {port} is not from 1 to 65535")
    try:
        opened = socket.create_connection((host, port), timeout_s)
        opened.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        if tls is not None:
            opened = tls.wrap_socket(opened, server_hostname=host)
    except (OSError, UnicodeError) as error:
        raise ClientError(f"cannot connect to {host} port {port}: {error}") from None
    opened.setblocking(False)
    return opened
