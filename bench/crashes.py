"""`kill -9` at random moments, while FIX and OUCH clients trade with each other and keep their own ledgers.

The seed fixes each client's orders, and how far into each life the kill comes. Timing does the rest.
"""

import select
import socket
import threading
from collections.abc import Callable, Iterator
from contextlib import ExitStack, contextmanager, suppress
from decimal import Decimal
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import click

from bench import Options
from bench.ledger import Broken, Order, reconcile
from bench.servers import Server, serving
from bench.survivors import SYMBOL, FixSurvivor, OuchSurvivor, Survivor
from bench.tables import show

SEED = 1
WINDOW = 100  # of each client's orders, sent and not yet acknowledged
MOST_REPORTS_A_LIFE = 10_000
MOST_DELAY_S = 0.005
PATIENCE_S = 60
# A clean stop now and then leaves a snapshot, so that later starts have both one and a tail to replay.
KILLS_BETWEEN_SNAPSHOTS = 10

Wires = dict[socket.socket, Survivor]


def run(options: Options) -> list[str]:
    with TemporaryDirectory() as data:
        ordeal = Ordeal(Path(data), SEED)
        try:
            ordeal.undergo(options.kills)
        except Broken as broken:
            return [f"crashes, after {ordeal.kills} kills with seed {SEED}: {broken}"]
    show(
        f"{ordeal.kills} kills under load with seed {SEED}, {ordeal.kills_in_flight} with orders unanswered",
        ("Client", "Orders", "Sent again", "Fills"),
        map(_row, ordeal.clients),
    )
    click.echo("No order was lost and no fill repeated: the ledgers, a replay of the day and the book agree")
    return []


def connect(server: Server, port: str) -> socket.socket:
    return socket.create_connection(("127.0.0.1", server.ports[port]), PATIENCE_S)


def _row(client: Survivor) -> list[str]:
    counts = len(client.ledger.orders), client.sent_again, len(client.ledger.fills)
    return [f"{client.port}/{client.ledger.login}", *(f"{each:,}" for each in counts)]


class Ordeal:
    def __init__(self, data: Path, seed: int) -> None:
        self.clients: list[Survivor] = [FixSurvivor("CLIENT1"), FixSurvivor("CLIENT2")]
        self.clients += [OuchSurvivor("CLNT01"), OuchSurvivor("CLNT02")]
        self.kills = self.kills_in_flight = 0
        self._data, self._fate = data, Random(seed)
        self._whims = {client: Random(f"{seed} {client.ledger.login}") for client in self.clients}

    def undergo(self, kills: int) -> None:
        while self.kills < kills:
            with serving(data=self._data) as server:
                self._trade_until_killed(server)
            if self.kills % KILLS_BETWEEN_SNAPSHOTS == 0 and self.kills < kills:
                with serving(data=self._data):
                    pass
        for check in (self._check_book, self._check_replay):
            with serving(data=self._data) as server:
                check(server)
                server.kill()

    def _trade_until_killed(self, server: Server) -> None:
        # Squared, so that a fair share of the kills land while the clients are still recovering.
        goal = self._reports() + int(MOST_REPORTS_A_LIFE * self._fate.random() ** 2)
        killer = threading.Timer(self._fate.uniform(0, MOST_DELAY_S), server.kill)
        with self._connected(server) as wires:
            self._converse(wires, lambda: self._reports() >= goal, is_trading=True)
            killer.start()
            while wires:
                self._exchange(wires, is_trading=True)
        killer.join()
        self.kills += 1
        self.kills_in_flight += any(client.ledger.unanswered for client in self.clients)

    def _check_book(self, server: Server) -> None:
        with self._connected(server) as wires:
            self._converse(wires, self._is_answered)
            for client in self.clients:
                client.ask_for_the_rest()
            self._converse(wires, lambda: all(client.is_quiet for client in self.clients))
        book = {
            (side == "bids", int(100 * Decimal(level["price"]))): level["displayed"]
            for side, levels in server.books("SIM")[SYMBOL].items()
            for level in levels
        }
        reconcile((client.ledger for client in self.clients), book)

    def _check_replay(self, server: Server) -> None:
        heard = {client: client.forget() for client in self.clients}
        with self._connected(server) as wires:
            self._converse(wires, lambda: self._reports() >= sum(map(len, heard.values())))
        for client in self.clients:
            if client.ledger.reports != heard[client]:
                raise client.ledger.broken("a replay of the day differs from what it was told")

    def _reports(self) -> int:
        return sum(len(client.ledger.reports) for client in self.clients)

    def _is_answered(self) -> bool:
        return all(client.is_logged_in and not client.ledger.unanswered for client in self.clients)

    @contextmanager
    def _connected(self, server: Server) -> Iterator[Wires]:
        with ExitStack() as stack:
            wires = {stack.enter_context(connect(server, each.port)): each for each in self.clients}
            for wire, client in wires.items():
                wire.setblocking(False)
                client.connect()
            yield wires

    def _converse(self, wires: Wires, is_done: Callable[[], bool], is_trading: bool = False) -> None:
        while not is_done():
            self._exchange(wires, is_trading)
            if len(wires) < len(self.clients):
                raise Broken("the server hung up by itself")

    def _exchange(self, wires: Wires, is_trading: bool) -> None:
        """A wire leaves once all that reached it has been read."""
        for client in wires.values():
            whim = self._whims[client]
            while is_trading and client.is_logged_in and len(client.ledger.unanswered) < WINDOW:
                client.enter(Order(whim.random() < 0.5, whim.randint(1, 500), whim.randint(995, 1005)))
        speaking = [wire for wire, client in wires.items() if client.unsent]
        readable, writable, _ = select.select(list(wires), speaking, [], PATIENCE_S)
        if not (readable or writable):
            waiting = {each.ledger.login: len(each.ledger.unanswered) for each in self.clients}
            raise Broken(f"nothing came for {PATIENCE_S} s. Orders unanswered: {waiting}")
        for wire in writable:
            with suppress(ConnectionError):
                del wires[wire].unsent[: wire.send(wires[wire].unsent)]
        for wire in readable:
            data = b""
            with suppress(ConnectionError):
                data = wire.recv(1 << 18)
            if data:
                wires[wire].receive(data)
            else:
                del wires[wire]
