"""QuickFIX's acceptance scripts, played against the echo port."""

import queue
import re
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor

from tests.support import reference

# The scripts mostly wait, the longest for half a minute, and each needs a login to itself.
SERVERS = 5


def heartbeats_expected(script):
    return len(re.findall(rb"^E.*\x0135=[01]\x01", script.read_bytes(), re.MULTILINE))


def test_all_117_acceptance_scripts_pass(start_exchange):
    folder = reference("fix-acceptance")
    flags = "--fix-dictionary", folder / "FIX42.xml", "--fix-dictionary", folder / "FIX44.xml"
    idle_ports = queue.SimpleQueue()
    for _ in range(SERVERS):
        idle_ports.put(start_exchange(*flags).port("echo"))

    def play(script):
        port = idle_ports.get()
        try:
            command = [sys.executable, folder / "run.py", str(port), script]
            played = subprocess.run(command, capture_output=True, text=True, timeout=120)
            return played.stdout + played.stderr
        finally:
            idle_ports.put(port)

    slowest_first = sorted(folder.glob("fix4[24]/*.def"), key=heartbeats_expected, reverse=True)
    with ThreadPoolExecutor(SERVERS) as pool:
        results = list(pool.map(play, slowest_first))

    assert [each for each in results if each != "1 passed, 0 failed\n"] == []
    assert len(results) == 117
