"""The real gateways, engine and journal, with the test in charge of the clock, the turns and the sockets."""

from datetime import UTC, datetime
from functools import partial

from exchange.journal.folder import DataFolder
from gateways.connection import Connection
from tests.support.clients import Clients
from tests.support.markets import write_market
from venuesim.configuration import load, load_fix_dictionaries
from venuesim.journal_view import Filter, read_lines
from venuesim.serving.startup import open_day, open_switchboard

START = datetime(2026, 12, 21, 15, 0, tzinfo=UTC)  # 10:00 in New York


class Clock:
    def __init__(self):
        self.ns = int(START.timestamp()) * 10**9

    def time_ns(self):
        return self.ns

    def monotonic(self):
        return (self.ns // 1_000_000) / 1000


class Socket:
    """To the server it is a transport, and to a client a wire. Sent bytes wait for the next turn."""

    def __init__(self, rig, connection):
        self._rig, self._connection = rig, connection
        self._unread, self._unsent, self._received = bytearray(), bytearray(), bytearray()
        self._paused = self._stalled = self._blocked = self._lost = self._hung_up = self.ended = False
        self.transport = _Transport(self)
        connection.connection_made(self.transport)

    def send(self, data):
        self._unread += data
        self._deliver()

    def recv(self):
        """Runs turns until there is something. Empty once the server has closed."""
        while not self._received and not self.ended:
            assert self._rig.board.sequencer.queue, "the exchange has nothing more to say"
            self._rig.turn()
        data = bytes(self._received[:4096])
        del self._received[:4096]
        return data

    def take(self):
        """All that has come, with no turn."""
        data, self._received = self._received, bytearray()
        return data

    def has_data(self):
        self._rig.settle()
        return bool(self._received)

    def close(self):
        self._hung_up = True
        self._deliver()

    def stall(self):
        """Stop reading, with the kernel's buffers already full."""
        self._stalled = True

    def unstall(self):
        self._stalled = False
        self._received += self._unsent
        self._unsent.clear()
        if self._blocked and not self._lost:
            self._blocked = False
            self._connection.resume_writing()

    def _deliver(self):
        while self._unread and not self._paused and not self._lost:
            buffer = self._connection.get_buffer(-1)
            size = min(len(buffer), len(self._unread))
            buffer[:size] = self._unread[:size]
            del self._unread[:size]
            self._connection.buffer_updated(size)
        if self._hung_up and not self._unread:
            self._lose()

    def _lose(self):
        if not self._lost:
            self._lost = self.ended = True
            self._connection.connection_lost(None)


class _Transport:
    def __init__(self, socket):
        self._socket = socket
        self.close = self.abort = socket._lose

    def set_write_buffer_limits(self, high):
        self._high = high

    def get_extra_info(self, name):
        return ("127.0.0.1", 50000) if name == "peername" else None

    def is_closing(self):
        return self._socket._lost

    def pause_reading(self):
        self._socket._paused = True

    def resume_reading(self):
        self._socket._paused = False
        self._socket._rig.resumed.append(self._socket)

    def write(self, data):
        socket = self._socket
        (socket._unsent if socket._stalled else socket._received).extend(data)
        if len(socket._unsent) > self._high and not socket._blocked:
            socket._blocked = True
            socket._connection.pause_writing()

    def get_write_buffer_size(self):
        return len(self._socket._unsent)

    def can_write_eof(self):
        return True

    def write_eof(self):
        self._socket.ended = True


class Rig(Clients):
    def __init__(self, folder, changes=None, dictionaries=()):
        self.data = folder / "data"
        self.clock = Clock()
        self._config_folder = folder / "config"
        self._changes, self._dictionaries = changes, load_fix_dictionaries(dictionaries)
        self.restart()

    def restart(self, changes=None, snapshot=False):
        """As after a crash: whatever is queued is lost. Clients must connect again."""
        if snapshot:
            self.board.day.write_snapshot(self.clock.ns)
        self._changes = self._changes if changes is None else changes
        self.config = load(write_market(self._config_folder, self._changes))
        self.start()

    def start(self):
        """On whatever the data folder holds, with the configuration already read."""
        self.data.mkdir(exist_ok=True)
        folder = DataFolder(self.data, self.config.fsync)
        day = open_day(folder, self.config.market, self.clock.ns, fresh=False)
        self.board, self._gateways = open_switchboard(
            day, self.config, self._dictionaries, self.clock, lambda: None
        )
        self._connections, self.resumed = set(), []
        # By port: its MoldUDP64 publisher, and the packets that it has sent.
        self.molds = {name: each.mold for name, each in self._gateways.items() if each.mold}
        self.datagrams = {name: [] for name in self.molds}
        for name, mold in self.molds.items():
            mold.send = self.datagrams[name].append
        self.settle()

    def now(self):
        return self.clock.ns / 1e9

    def connect(self, port):
        return Socket(self, Connection(self.board, self._gateways[port].converse, self._connections))

    def turn(self):
        self.board.turn()
        resumed, self.resumed = self.resumed, []
        for socket in resumed:
            socket._deliver()

    def settle(self):
        while self.board.sequencer.queue:
            self.turn()

    def submit(self, command):
        """Queue a command, as the control API does."""
        self.board.submit(partial(self.board.execute, command))

    def wait(self, seconds, step_s=0.1):
        self.settle()
        for _ in range(round(seconds / step_s)):
            self.clock.ns += round(step_s * 1e9)
            self.board.submit(self.board.tick)
            for connection in list(self._connections):
                self.board.submit(connection.check_progress)
            self.settle()

    def notes(self):
        """The plain words that the journal holds so far."""
        self.settle()
        return [line.fields[0][1] for line in read_lines(self.board.day.journal.path, Filter(kinds=["note"]))]
