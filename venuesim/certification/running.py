"""A run over real sockets: the judge beside a server, and the reference client on a thread of its own."""

import asyncio
import threading
import time
from contextlib import ExitStack, suppress
from dataclasses import replace

from venuesim.certification import script
from venuesim.certification.judge import Judge
from venuesim.certification.reference import HEARTBEAT_S, Follower
from venuesim.certification.suite import Plan
from venuesim.certification.terminal import Terminal
from venuesim.clients import CORES, Client, ClientError, Exchange
from venuesim.serving.server import Server

_POLL_S = 0.05
_REFERENCE_POLL_S = 0.002


class Run:
    def __init__(self, plan: Plan, timeout_s: float, patience_s: float, with_reference_client: bool) -> None:
        self.plan, self.with_reference_client = plan, with_reference_client
        self.terminal = Terminal()
        self.judge: Judge | None = None
        self.reference_fault: str | None = None
        self._timeout_s, self._patience_s = timeout_s, patience_s
        self._over = threading.Event()

    async def accompany(self, server: Server) -> None:
        """The server's companion. It returns with the verdict."""
        board = server.board
        judge = self.judge = Judge(board, self.plan, self._timeout_s, self._patience_s)
        board.certification = judge.progress
        self.terminal.say("\n".join([*script.lines(self.plan), ""]))
        reference = threading.Thread(target=self._play_reference, name="reference client", daemon=True)
        if self.with_reference_client:
            reference.start()
        try:
            while not judge.is_done:
                board.submit(judge.stir)
                if self.reference_fault:
                    board.submit(
                        lambda: judge.abandon(f"the reference client stopped: {self.reference_fault}")
                    )
                await asyncio.sleep(_POLL_S)
                self.terminal.show(judge.progress)
        finally:
            self._over.set()

    def _play_reference(self) -> None:
        try:
            _drive(self.plan, self._patience_s, self._over)
        except (ClientError, ValueError) as error:
            # A suite may ask for what the protocol's client has no field for.
            self.reference_fault = str(error)


def _drive(plan: Plan, patience_s: float, over: threading.Event) -> None:
    exchange = Exchange(plan.config)
    clients: dict[str, Client] = {}
    for port in plan.ports:
        client = clients[port] = exchange.client(port, plan.login.name)
        account = replace(client.core.account, heartbeat_s=HEARTBEAT_S)
        client.core = CORES[account.protocol](account, time.time)
    follower = Follower(plan, {port: client.core for port, client in clients.items()}, patience_s)
    while not over.wait(_REFERENCE_POLL_S):
        for port in follower.wanted:
            if not clients[port].is_connected:
                follower.connected(port)
                # The script may cut this connection too, before the recovery is complete.
                with suppress(ClientError):
                    clients[port].connect()
        with ExitStack() as locks:
            for port, client in clients.items():
                locks.enter_context(client.using())
                follower.hear(port, client.drain())
            follower.advance()
    for client in clients.values():
        client.disconnect()
