"""`venuesim serve` as a process, reached over real sockets."""

import base64
import http.client
import itertools
import json
import os
import signal
import socket
import subprocess
import sys
import time
from contextlib import ExitStack, closing

from tests.support.clients import Clients
from tests.support.markets import PORTS

PATIENCE_S = 30
VENUESIM = (sys.executable, "-m", "venuesim")

# Below the ports that the system hands to outgoing connections. Each test process starts somewhere else.
_BASES = range(20_000, 32_000, 60)
_bases = itertools.islice(itertools.cycle(_BASES), os.getpid() * 37 % len(_BASES), None)


def free_port_base():
    for base in itertools.islice(_bases, len(_BASES)):
        try:
            with ExitStack() as stack:
                for offset in (0, *PORTS.values()):
                    stack.enter_context(socket.create_server(("127.0.0.1", base + offset)))
        except OSError:
            continue
        return base
    raise AssertionError("no free ports")


def wait_until(condition, what):
    deadline = time.monotonic() + PATIENCE_S
    while not (result := condition()):
        assert time.monotonic() < deadline, f"timed out waiting until {what}"
        time.sleep(0.02)
    return result


def run(*arguments, **options):
    """Run a command of venuesim's to its end."""
    command = [*VENUESIM, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, timeout=PATIENCE_S, check=False, **options)


class TcpWire:
    def __init__(self, port):
        self.socket = socket.create_connection(("127.0.0.1", port), PATIENCE_S)
        self.socket.setsockopt(socket.IPPROTO_TCP, socket.TCP_NODELAY, 1)
        self.send, self.close = self.socket.sendall, self.socket.close

    def recv(self):
        try:
            return self.socket.recv(4096)
        except ConnectionResetError:
            return b""


class Exchange(Clients):
    def __init__(self, folder, *flags, program=VENUESIM, **popen):
        self.data, self._log = folder / "data", folder / "server.log"
        self.flags, self._program, self._popen = flags, program, popen
        self.base = free_port_base()
        self._wires = []
        folder.mkdir(parents=True, exist_ok=True)

    def start(self, *more_flags):
        where = "--data", self.data, "--port-base", self.base
        command = [str(each) for each in (*self._program, "serve", *where, *self.flags, *more_flags)]
        with self._log.open("wb") as log:
            self.process = subprocess.Popen(command, stdout=log, stderr=log, **self._popen)
        wait_until(
            lambda: self.process.poll() is not None or " ready" in self.log or '"ready"' in self.log,
            "it is up",
        )
        if self.process.poll() is not None and "is in use" in self.log:
            # Another test took the ports after we had found them free.
            self.base = free_port_base()
            return self.start(*more_flags)
        assert self.process.poll() is None, self.log
        return self

    def stop(self):
        """A clean stop. Returns the exit status."""
        self.process.send_signal(signal.SIGTERM)
        return self.process.wait(PATIENCE_S)

    def kill(self):
        self.process.kill()
        self.process.wait(PATIENCE_S)

    def hang_up(self):
        while self._wires:
            self._wires.pop().close()

    @property
    def log(self):
        return self._log.read_text()

    def port(self, name):
        return self.base + PORTS[name]

    def now(self):
        return time.time()

    def connect(self, port):
        self._wires.append(TcpWire(self.port(port)))
        return self._wires[-1]

    def call(self, method, path, body=None, user="staff", password="secret"):
        """The status and the JSON of an answer from the control API. Bytes are sent as they are."""
        token = base64.b64encode(f"{user}:{password}".encode()).decode()
        headers = {"Authorization": f"Basic {token}"} if user else {}
        data = body if body is None or isinstance(body, bytes) else json.dumps(body)
        with closing(http.client.HTTPConnection("127.0.0.1", self.base, timeout=PATIENCE_S)) as connection:
            connection.request(method, path, data, headers)
            response = connection.getresponse()
            return response.status, json.loads(response.read())

    def api(self, method, path, body=None, user="staff"):
        status, answer = self.call(method, path, body, user)
        assert status == 200, answer
        return answer

    def book(self, symbol="AAPL", venue="SIM"):
        return self.api("GET", f"/api/venues/{venue}/instruments/{symbol}/book")
