"""A running exchange: the event loop's side of the switchboard, from the first turn to the last."""

import asyncio
import socket
import time
from collections.abc import Callable, Coroutine
from functools import partial

from aiohttp import web

from exchange.journal.day import Day
from gateways.connection import MAX_CONNECTIONS, Connection
from gateways.datagrams import Datagrams
from gateways.fix.conversation import LOGOUT_TIMEOUT_S
from gateways.house.session import HOUSE_SESSION, HouseSession
from gateways.protocols import FixDictionaries
from gateways.web.app import OUTAGE, make_app
from gateways.web.connection import HttpConnection
from gateways.web.traffic import REPORTER
from venuesim.configuration import Config
from venuesim.pages import traffic
from venuesim.serving.listening import CONTROL, over_udp
from venuesim.serving.startup import open_switchboard
from venuesim.serving.vigil import Vigil

TICK_S = 0.1

# It runs beside a server, from before the first connection. The server stops when it returns.
Companion = Callable[["Server"], Coroutine[None, None, None]]


class Server:
    def __init__(self, day: Day, config: Config, dictionaries: FixDictionaries) -> None:
        self._loop = asyncio.get_running_loop()
        self._config = config
        self._connections: set[Connection] = set()
        self._stopping = asyncio.Event()
        self._failure: Exception | None = None
        self._over = False
        self._alarm: asyncio.TimerHandle | None = None
        self._alarm_ns: int | None = None
        wake = partial(self._loop.call_soon, self._turn)
        self.board, self._gateways = open_switchboard(day, config, dictionaries, time, wake)
        self.board.submit_later = lambda seconds, arrival: self._loop.call_later(
            seconds, self.board.submit, arrival
        )
        self._vigil = Vigil(self._loop.call_soon, time.monotonic)
        self.board.meters.cpu_s = self._vigil.working_s
        self._app = make_app(self.board, config.users, (config.host, *config.allowed_hosts))
        self._app[REPORTER] = traffic.render

    def stop(self) -> None:
        """Safe from a signal handler or another thread."""
        self._loop.call_soon_threadsafe(self._stopping.set)

    async def run(
        self,
        sockets: dict[str, socket.socket],
        on_ready: Callable[[], object],
        companion: Companion | None = None,
    ) -> None:
        """Returns after `stop`. Raises whatever broke a turn, of which nothing was then written or sent."""
        self._turn()
        helpers = [asyncio.create_task(self._keep_house())]
        if companion is not None and self._failure is None:
            helpers.append(asyncio.create_task(self._accompany(companion)))
        endpoints = [
            await self._loop.create_datagram_endpoint(
                partial(Datagrams, name, gateway.mold), sock=sockets[over_udp(name)]
            )
            for name, gateway in self._gateways.items()
            if gateway.mold is not None
        ]
        config, tls = self._config, self._config.tls.context if self._config.tls else None
        listeners = [
            await self._loop.create_server(
                partial(Connection, self.board, gateway.converse, self._connections),
                sock=sockets[name],
                backlog=MAX_CONNECTIONS,
                ssl=tls if config.ports[name].tls else None,
            )
            for name, gateway in self._gateways.items()
        ]
        api = web.AppRunner(self._app, access_log=None, shutdown_timeout=0.5)
        await api.setup()
        ticker = asyncio.create_task(self._keep_time())
        try:
            if self._failure is None:
                assert api.server is not None
                listeners.append(
                    await self._loop.create_server(
                        partial(HttpConnection, api.server, set()),
                        sock=sockets[CONTROL],
                        backlog=MAX_CONNECTIONS,
                        ssl=tls if config.console_tls else None,
                    )
                )
                on_ready()
            await self._stopping.wait()
        finally:
            for helper in helpers:
                helper.cancel()
            for listener in listeners:
                listener.close()
            await api.cleanup()
            await self._take_leave()
            ticker.cancel()
            for transport, _ in endpoints:
                transport.close()
        if self._failure is not None:
            raise self._failure
        self.board.day.write_snapshot(time.time_ns())

    def _turn(self) -> None:
        if self._over:
            return
        try:
            self.board.turn()
        except Exception as error:
            self._failure, self._over = error, True
            self._drop_connections()
            self._app[OUTAGE].begin()
            self._stopping.set()
        else:
            self._set_alarm()
            self._vigil.after_turn(self.board.now_s)

    def _set_alarm(self) -> None:
        """A turn fires the engine's timers that are due, so have one when the next is."""
        due_ns = self.board.next_timer_ns()
        if due_ns == self._alarm_ns:
            return
        if self._alarm is not None:
            self._alarm.cancel()
        self._alarm_ns = due_ns
        if due_ns is not None:
            self._alarm = self._loop.call_later(max(due_ns - time.time_ns(), 0) / 1e9, self._on_alarm)

    def _on_alarm(self) -> None:
        # The loop may be a moment early, and then the alarm is set again.
        self._alarm_ns = None
        self._turn()

    async def _keep_time(self) -> None:
        while True:
            before_s = time.monotonic()
            await asyncio.sleep(TICK_S)
            # After a long turn, clients that only seem silent get a chance to be read first.
            if time.monotonic() - before_s > 2 * TICK_S:
                await asyncio.sleep(TICK_S / 10)
            self.board.submit(self._tick)

    async def _keep_house(self) -> None:
        house = self.board.sessions.get(HOUSE_SESSION)
        while isinstance(house, HouseSession) and house.is_open:
            await asyncio.sleep(min(house.due_s - time.monotonic(), 1))
            self.board.submit(house.beat)
            # Let the turn run, which sets when the next beat is due.
            await asyncio.sleep(0)

    async def _accompany(self, companion: Companion) -> None:
        try:
            await companion(self)
        except Exception as error:
            self._failure = self._failure or error
        self._stopping.set()

    def _tick(self) -> None:
        self.board.tick()
        for connection in list(self._connections):
            connection.check_progress()

    async def _take_leave(self) -> None:
        self.board.submit(partial(self.board.dismiss_all, "the exchange is shutting down"))
        deadline_s = time.monotonic() + LOGOUT_TIMEOUT_S
        self._turn()
        while (
            any(not each.closed or each.outbox for each in self.board.wires) and time.monotonic() < deadline_s
        ):
            await asyncio.sleep(TICK_S / 10)
        self._drop_connections()
        self._turn()
        self._over = True

    def _drop_connections(self) -> None:
        for connection in list(self._connections):
            connection.cut_off("the exchange has stopped")
