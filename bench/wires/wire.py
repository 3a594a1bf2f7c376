"""What a driver asks of a protocol."""

from abc import ABC, abstractmethod
from collections import Counter
from typing import Protocol

from bench.workload import Request


class Listener(Protocol):
    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        """Count logins, acks, fills, cancels and refusals. Returns the start of an unfinished message."""


class Wire(ABC):
    """One login's side. What it has encoded can be sent again, to any server that has no data."""

    def __init__(self, user: str) -> None:
        self.user = user

    @abstractmethod
    def login(self) -> bytes: ...

    @abstractmethod
    def encode(self, request: Request) -> bytes: ...

    @abstractmethod
    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        """As a `Listener`. A cancel that comes too late is no refusal."""

    def fresh(self, messages: bytes) -> bytes:
        """Messages that were encoded a while ago, fit to send now."""
        return messages
