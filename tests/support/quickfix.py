"""QuickFIX's C++ engine, driven through tests/interop/initiator.cpp. Fields are text: "11=A|55=AAPL"."""

import queue
import shutil
import subprocess
import threading
import time
from datetime import UTC, datetime, timedelta

import pytest
from filelock import FileLock

from tests.support import ROOT
from tests.support.fix_client import fields
from tests.support.process import PATIENCE_S

_SESSION_LAYER = set("01245A")
_ENDED = "ended"


def compile_initiator(folder):
    """Test processes that name the same folder share one build."""
    for tool in ("g++", "pkg-config"):
        if not shutil.which(tool):
            pytest.skip(f"needs {tool}, to build a QuickFIX client")
    asked = subprocess.run(["pkg-config", "--cflags", "--libs", "quickfix"], capture_output=True, text=True)
    if asked.returncode:
        pytest.skip("needs QuickFIX: Debian's libquickfix-dev and libxml2-dev")
    program = folder / "initiator"
    with FileLock(folder / "initiator.lock"):
        if not program.exists():
            # QuickFIX 1.15's headers use exception specifications, which C++17 removed.
            command = ["g++", "-std=c++14", "-w", "-pthread", ROOT / "tests/interop/initiator.cpp"]
            subprocess.run([*command, "-o", program, *asked.stdout.split()], check=True)
    return program


def timestamp():
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S}"


class QuickFix:
    """One session. `settings` are QuickFIX's own; `transcript` has every line that it printed."""

    def __init__(self, program, folder, **settings):
        # QuickFIX resets its numbers when its day ends, so the day is laid around the test.
        now, hour = datetime.now(UTC), timedelta(hours=1)
        usual = {
            "ConnectionType": "initiator",
            "SocketConnectHost": "127.0.0.1",
            "SocketNodelay": "Y",
            "StartTime": f"{now - hour:%H:%M:%S}",
            "EndTime": f"{now + hour:%H:%M:%S}",
            "HeartBtInt": 30,
            "ReconnectInterval": 1,
            "LogoutTimeout": PATIENCE_S,
            "FileStorePath": folder,
            "UseDataDictionary": "Y",
        }
        lines = [f"{key}={value}" for key, value in (usual | settings).items()]
        folder.mkdir(parents=True)
        (folder / "settings").write_text("\n".join(["[DEFAULT]", *lines, "[SESSION]", ""]))
        self._command = program, folder / "settings"
        self.transcript = []

    def start(self):
        """Run the engine, on whatever its store holds. It logs on by itself."""
        pipes = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
        self._process = subprocess.Popen(self._command, encoding="latin-1", bufsize=1, **pipes)
        self._lines = queue.SimpleQueue()
        self._listener = threading.Thread(target=self._listen, daemon=True)
        self._listener.start()
        return self

    def kill(self):
        self._process.kill()
        self._listener.join(PATIENCE_S)
        self._process.__exit__(None, None, None)

    def logon(self):
        self._tell("logon")
        return self.wait_for("logon")

    def logout(self):
        self._tell("logout")
        self.expect("35=5")
        self.wait_for("logout")

    def send(self, text):
        self._tell(f"send {text.rstrip('|')}")

    def wait_for(self, event):
        """Wait for "logon" or "logout". No application message may come first."""
        for kind, message in self._upcoming():
            if kind == event:
                break
            assert kind != "valid" or message[35] in _SESSION_LAYER, self._story(f"expected {event}")
        return self

    def expect(self, text):
        """The next valid message must have these fields. Session messages are passed over unless wanted."""
        wanted = dict(fields(text))
        for kind, message in self._upcoming():
            if kind == "valid":
                found = {tag: message.get(tag) for tag in wanted}
                if found == wanted:
                    break
                assert message[35] in _SESSION_LAYER, self._story(f"expected {wanted}, found {found}")
        return message

    def next_report(self):
        """The next application message that the engine passes on, through any recovery of its own."""
        return next(
            each for kind, each in self._upcoming() if kind == "valid" and each[35] not in _SESSION_LAYER
        )

    def expect_nothing_more(self):
        name = f"SYNC{len(self.transcript)}"
        self.send(f"35=1|112={name}")
        self.expect(f"35=0|112={name}")

    def sent(self, kind):
        """Every message of this type that the engine has sent."""
        messages = (dict(fields(line[4:])) for line in self.transcript if line.startswith("out "))
        return [each for each in messages if each[35] == kind]

    def check_no_rejects(self):
        assert not self.sent("3") + self.sent("j"), self._story("QuickFIX rejected a message")

    def _tell(self, line):
        self._process.stdin.write(line + "\n")

    def _listen(self):
        for line in self._process.stdout:
            self.transcript.append(line.rstrip())
            self._lines.put(line.rstrip())
        self._lines.put(_ENDED)

    def _upcoming(self):
        deadline = time.monotonic() + PATIENCE_S
        while True:
            try:
                kind, _, text = self._lines.get(timeout=max(deadline - time.monotonic(), 0)).partition(" ")
            except queue.Empty:
                raise AssertionError(self._story("timed out")) from None
            assert kind != _ENDED, self._story("the initiator ended")
            if kind == "out":
                self.check_no_rejects()
            yield kind, dict(fields(text)) if kind == "valid" else None

    def _story(self, fault):
        return "\n".join([fault, *self.transcript[-40:]])
