"""The command line as a test's child process: on our own packages, and ending with its parent."""

import os
import signal
import threading

from venuesim.__main__ import main
from venuesim.own_packages import own_packages


def _stop_when_orphaned() -> None:
    """The parent holds our standard input open, however it ends."""
    while os.read(0, 1):
        pass
    os.kill(os.getpid(), signal.SIGTERM)


if __name__ == "__main__":
    threading.Thread(target=_stop_when_orphaned, daemon=True).start()
    with own_packages():
        main()
