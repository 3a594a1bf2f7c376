"""Locust users that trade on a port, each under a login of its own. See docs/load.md."""

import queue
import time
from collections import defaultdict
from collections.abc import Sequence
from functools import cache
from itertools import count
from time import perf_counter
from typing import Any, ClassVar
from urllib.parse import urlsplit

from locust import User, events, task
from locust.env import Environment
from locust.exception import StopUser
from locust.rpc import Message
from locust.runners import MasterRunner, WorkerRunner

from venuesim.clients import Client, ClientError, ConfigError, Exchange
from venuesim.load.flow import LOOPBACK, USUAL_MIX, Action, choose_logins, ladders
from venuesim.load.traders import Request, trader_for

__all__ = ["BoeUser", "FixUser", "OttoUser", "OuchUser", "SqfUser", "VenueUser"]

_ASK, _GRANT, _LEAVE = "venuesim-ask", "venuesim-grant", "venuesim-leave"

_taken: defaultdict[str, set[int]] = defaultdict(set)  # on the master: places in each list of logins
_asked: dict[int, "queue.Queue[int]"] = {}  # on a worker
_tickets = count()


class Refused(Exception):
    """The exchange's own words."""


class VenueUser(User):
    """Sends one request of its mix, and waits for the answer. The host is `NAME` or `NAME:PORT_BASE`."""

    abstract = True
    port: ClassVar[str]  # a port's name, or a venue's
    config: ClassVar[str | None] = None  # the server's market, if not the default one
    logins: ClassVar[Sequence[str]] = ()  # each a name or FIRST..LAST. Without any, all the port's
    symbols: ClassVar[Sequence[str]] = ()
    mix: ClassVar[dict[str, float]] = dict(USUAL_MIX.items())
    block: ClassVar[int] = 1  # series in a message, on a quoting port
    timeout_s: ClassVar[float] = 10

    client: Client
    _seat: tuple[str, int] | None = None

    def on_start(self) -> None:
        try:
            self._sit_down()
        except (ClientError, ConfigError, ValueError) as error:
            self._record("logon", 0, error)
            self.on_stop()
            raise StopUser from None

    def on_stop(self) -> None:
        if hasattr(self, "client"):
            self.client.logout()
        if self._seat is not None:
            self.environment.runner.send_message(_LEAVE, self._seat)
            self._seat = None

    @task
    def trade(self) -> None:
        self.send(self._trader.random.choices(list(self.mix), list(self.mix.values()))[0])

    def send(self, action: str) -> None:
        """One `rest`, `cross`, `cancel` or `replace`, which Locust counts under that name."""
        began_s, request = perf_counter(), Request(Action(action))
        try:
            if not self.client.is_connected:
                self._trader.waiting.clear()
                self.client.connect()
            with self.client.using():
                self._trader.answered(self.client.drain())
                began_s, request = perf_counter(), self._trader.send(request.action)
            self.client.wait_until(lambda: self._is_answered(request), f"the answer to a {request.action}")
        except ClientError as error:
            self._record(request.action, perf_counter() - began_s, error)
            if not self.client.is_connected:
                time.sleep(1)
        else:
            self._record(
                request.action,
                perf_counter() - began_s,
                None if request.refusal is None else Refused(request.refusal),
            )

    def _sit_down(self) -> None:
        exchange = _exchange(self.config, self.host or LOOPBACK)
        names = choose_logins(exchange, self.port, self.logins)
        key, ticket = f"{exchange.host} {exchange.port_base} {self.port} {names[0]}", next(_tickets)
        granted = _asked[ticket] = queue.Queue()
        self.environment.runner.send_message(_ASK, (key, ticket))
        try:
            place = granted.get(timeout=self.timeout_s)
        except queue.Empty:
            raise ClientError(f"Locust's master gave no login within {self.timeout_s:g} s") from None
        self._seat = key, place
        if place >= len(names):
            raise ValueError(f"{self.port} has {len(names):,} logins for these users, and all are taken")
        self.client = exchange.client(self.port, names[place], timeout_s=self.timeout_s)
        prices = ladders(exchange, self.port, self.symbols)
        self._trader = trader_for(self.client.core, prices, seed=1, block=self.block)
        self.client.connect()

    def _is_answered(self, request: Request) -> bool:
        return any(each is request for each in self._trader.answered(self.client.drain()))

    def _record(self, name: str, seconds: float, error: Exception | None) -> None:
        self.environment.events.request.fire(
            request_type=self.port,
            name=str(name),
            response_time=1000 * seconds,
            response_length=0,
            exception=error,
        )


class FixUser(VenueUser):
    abstract, port = True, "sim-fix"


class OuchUser(VenueUser):
    abstract, port = True, "sim-ouch50"


class OttoUser(VenueUser):
    abstract, port = True, "ise-otto"


class SqfUser(VenueUser):
    abstract, port = True, "ise-sqf"


class BoeUser(VenueUser):
    abstract, port = True, "edgx-boe"


@cache
def _exchange(config: str | None, host: str) -> Exchange:
    where = urlsplit(host if "//" in host else f"//{host}")
    return Exchange(config, host=where.hostname, port_base=where.port)


def _share_logins(environment: Environment, **_: Any) -> None:
    """A login takes one connection, so the master deals them out to its workers' users."""
    runner = environment.runner
    assert runner is not None

    def ask(msg: Message, **_: Any) -> None:
        key, ticket = msg.data
        place = next(each for each in count() if each not in _taken[key])
        _taken[key].add(place)
        runner.send_message(_GRANT, (ticket, place), msg.node_id)

    if not isinstance(runner, WorkerRunner):
        runner.register_message(_ASK, ask)
        runner.register_message(_LEAVE, lambda msg, **_: _taken[msg.data[0]].discard(msg.data[1]))
        environment.events.test_start.add_listener(lambda **_: _taken.clear())
    if not isinstance(runner, MasterRunner):
        runner.register_message(_GRANT, lambda msg, **_: _asked.pop(msg.data[0]).put(msg.data[1]))


events.init.add_listener(_share_logins)
