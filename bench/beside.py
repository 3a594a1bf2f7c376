"""A client in a process of its own, so that it takes no time from the one that holds the stopwatch."""

import multiprocessing
from collections.abc import Callable
from multiprocessing.connection import Connection
from typing import Any

from bench import BenchError
from bench.drivers import PATIENCE_S


class Cue:
    """The client's end."""

    def __init__(self, pipe: Connection) -> None:
        self._pipe = pipe

    def ready(self) -> None:
        self._pipe.send(None)

    def stops_within(self, seconds: float) -> bool:
        return self._pipe.poll(seconds)


class Beside:
    """Runs `client(cue, *arguments)`. Entering waits until it is ready, and leaving for its `result`."""

    result: Any

    def __init__(self, client: Callable[..., object], *arguments: object) -> None:
        context = multiprocessing.get_context("spawn")
        self._name = client.__name__
        self._pipe, self._far_end = context.Pipe()
        self._process = context.Process(target=_run, args=(self._far_end, client, arguments), daemon=True)

    def __enter__(self) -> "Beside":
        self._process.start()
        self._far_end.close()
        self._hear()
        return self

    def __exit__(self, failure: type[BaseException] | None, *_: object) -> None:
        try:
            if failure is None:
                if not self.has_ended():
                    self._pipe.send(None)
                self.result = self._hear()
        finally:
            self._process.kill()
            self._process.join()
            self._pipe.close()

    def has_ended(self) -> bool:
        return self._pipe.poll()

    def _hear(self) -> object:
        try:
            said = self._pipe.recv() if self._pipe.poll(PATIENCE_S) else BenchError("no answer")
        except (EOFError, ConnectionError):
            said = BenchError("its process ended")
        if isinstance(said, BenchError):
            raise BenchError(f"{self._name} failed: {said}")
        return said


def _run(pipe: Connection, client: Callable[..., object], arguments: tuple[object, ...]) -> None:
    try:
        pipe.send(client(Cue(pipe), *arguments))
    except BenchError as error:
        pipe.send(error)
