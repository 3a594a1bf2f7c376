"""What the targets for protocols share. An input's variant is a port, or the bundled client of one."""

from abc import ABC, abstractmethod
from contextlib import suppress
from functools import partial
from zlib import crc32

from tests.fuzz.inputs import join, split
from tests.fuzz.seats import Seat, check_journal
from tests.support.cores import Driven
from tests.support.drop_client import drop_copy
from venuesim.clients import CORES, State

# How a step is delivered. Any other byte is FRAMED.
FRAMED = b"f"  # with its length, checksum and sequence number put right
RAW = b"r"
CUT = b"c"  # framed, and then short of its end
HALVED = b"h"  # in two reads
QUEUED = b"q"  # in one turn with the next
STRANGER = b"s"  # on a new connection, with no login before it
RAW_STRANGER = b"t"
WAITS_S = {b"1": 0.2, b"2": 2, b"3": 40}  # that pass after it
HOWS = b"".join([FRAMED, RAW, CUT, HALVED, QUEUED, STRANGER, RAW_STRANGER, *WAITS_S])

SEEDS_PER_TRADER = 6


class ProtocolTarget(ABC):
    # The port, the login, and the kind of random trader that gives its seeds, if any does.
    SEATS = ()

    def __init__(self, folder):
        self.seats = [self.seat(folder / str(at), *each[:2]) for at, each in enumerate(self.SEATS)]
        self._logins = {seat: self.unframe(self.login_of(seat)) for seat in self.seats}
        self._clients = [each for each in self.seats if each.config.ports[each.port].protocol in CORES]
        self._variants = [partial(self._serve, each) for each in self.seats]
        self._variants += [partial(self._answer, each) for each in self._clients]

    @abstractmethod
    def login_of(self, seat):
        """A valid login, as it is sent."""

    @abstractmethod
    def frame(self, seat, body, number):
        """The bytes of a message with this body."""

    @abstractmethod
    def unframe(self, message): ...

    @abstractmethod
    def messages(self, data):
        """The messages that the exchange's bytes hold."""

    @abstractmethod
    def scripts(self, seat):
        """Runs of bodies that no random trader sends."""

    def seat(self, folder, port, login):
        return Seat(folder, port, login)

    def mutate(self, data, mutator):
        return mutator.steps(data, HOWS, mutator.binary)

    def seeds(self):
        for variant, (seat, (*_, trader)) in enumerate(zip(self.seats, self.SEATS, strict=True)):
            seeds = range(variant * SEEDS_PER_TRADER, (variant + 1) * SEEDS_PER_TRADER) if trader else ()
            traded = [[*map(self.unframe, seat.record(trader, seed)[1:])] for seed in seeds]
            for bodies in [*traded, *self.scripts(seat)]:
                yield join(variant, [(FRAMED, body) for body in bodies])
            login = self._logins[seat]
            yield join(variant, [(STRANGER, login), (b"3", login), (RAW_STRANGER, self.login_of(seat))])
        for variant, seat in enumerate(self._clients, len(self.seats)):
            yield join(variant, [(FRAMED, self.unframe(each)) for each in self._answers(seat)])

    def run(self, data):
        variant, steps = split(data)
        self._variants[variant % len(self._variants)](steps)

    # The exchange's side. Any exception out of a turn would stop it for everyone.

    def _serve(self, seat, steps):
        seat.start_afresh()
        wire = self._log_in(seat)
        for how, body in steps:
            if how in (STRANGER, RAW_STRANGER):
                wire.close()
                seat.settle()
                wire = seat.connect(seat.port)
            elif wire.ended:
                wire = self._log_in(seat)
            self.deliver(seat, wire, how, body)
        wire.close()
        seat.settle()
        assert seat.session.conversation is None, "a connection that has gone still holds its session"
        # These take longer than all the rest, so one input in eight gets them.
        if crc32(join(0, steps)) % 8 == 0:
            for login in seat.config.logins.keys() - {seat.login}:
                drop_copy(seat, login, seat.port.partition("-")[0]).logon().drain()
            check_journal(seat)

    def deliver(self, seat, wire, how, body):
        for data in self._reads(seat, how, body, seat.session.next_inbound):
            wire.send(data)
            if how != QUEUED:
                seat.settle()
        if how in WAITS_S:
            seat.wait(WAITS_S[how], WAITS_S[how])

    def _log_in(self, seat):
        wire = seat.connect(seat.port)
        self.deliver(seat, wire, FRAMED, self._logins[seat])
        return wire

    def _reads(self, seat, how, body, number):
        data = body if how in (RAW, RAW_STRANGER) else self.frame(seat, body, number)
        half = len(data) // 2
        return {CUT: [data[:half]], HALVED: [data[:half], data[half:]]}.get(how, [data])

    # The bundled client's side. It may hang up on what it cannot read, and may not raise.

    def _answers(self, seat):
        """What the exchange says to the client's requests."""
        seat.start_afresh()
        client, heard = Driven(seat, seat.port, seat.login), b""
        wire, requests = seat.connect(seat.port), self._requests(client)
        client.connected()
        while True:
            wire.send(client.outgoing())
            if wire.has_data():
                heard += (data := wire.recv())
                client.receive(data)
            elif not next(requests, None):
                return self.messages(heard)

    def _answer(self, seat, steps):
        seat.clock.ns = seat.board.day.opened_ns
        client = Driven(seat, seat.port, seat.login)
        requests = self._requests(client)
        client.connected()
        for how, body in steps:
            if how in (STRANGER, RAW_STRANGER) or client.state is State.DISCONNECTED:
                client.disconnected()
                client.connected()
            for data in self._reads(seat, how, body, getattr(client, "next_in", 0)):
                client.receive(data)
            if client.state is State.READY:
                list(requests)
            seat.clock.ns += round(WAITS_S.get(how, 0) * 1e9)
            client.tick()

    def _requests(self, client):
        """Of those that the protocol has."""
        with suppress(ValueError):
            order = client.buy(client.symbol, 300, "1.00")
            yield client.sell(client.symbol, 100, "1.00")
            yield client.replace(order, 400)
            client.cancel(order)
            yield client.buy(client.symbol, 100, "1.001")
        for request in self.more_requests(client):
            with suppress(ValueError):
                yield request()

    def more_requests(self, client):
        return client.purge, client.unlock, client.kill
