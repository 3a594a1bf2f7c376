"""Quote entries per second on one BOE bulk port, with 20 to a message."""

import socket
import struct
import time
from collections import Counter
from statistics import median

import click
from rich.console import Console
from rich.table import Column, Table

from bench import BenchError, Options, servers
from bench.drivers import PATIENCE_S, Link

ENTRIES = 20
MESSAGES_PER_BATCH = 4
FORMS = "long", "short"
SERIES = 4  # of AAPL, since a message is for one underlying


def run(options: Options) -> list[str]:
    """It has no target, and fails only if a quote is refused."""
    rates: dict[str, list[float]] = {form: [] for form in FORMS}
    for number in range(1, options.runs + 1):
        for form in FORMS:
            with servers.venuesim("edgx-boe-bulk") as port:
                rates[form].append(rate(port, options.requests, form))
            click.echo(f"run {number}: {form} form {rates[form][-1]:,.0f} entries/s", err=True)

    click.echo(
        f"{options.requests:,} quote entries by BOE, {ENTRIES} to a message, medians of {options.runs}"
    )
    shown = Table("Quote Update", Column("Entries/s", justify="right"), box=None, pad_edge=False)
    for form, results in rates.items():
        shown.add_row(form, f"{median(results):,.0f}")
    Console(width=120).print(shown)
    return []


def rate(port: int, count: int, form: str) -> float:
    wire = Boe(is_short=form == "short")
    updates = [wire.update(range(first, min(first + ENTRIES, count))) for first in range(0, count, ENTRIES)]
    batches = [
        (b"".join(updates[at : at + MESSAGES_PER_BATCH]), min((at + MESSAGES_PER_BATCH) * ENTRIES, count))
        for at in range(0, len(updates), MESSAGES_PER_BATCH)
    ]
    try:
        with socket.create_connection(("127.0.0.1", port), PATIENCE_S) as connection:
            link = Link(connection, wire)
            link.exchange(wire.login(), "logins", 1)
            start_s = time.perf_counter()
            link.stream(batches)
            return count / (time.perf_counter() - start_s)
    except OSError as error:
        raise BenchError(f"lost the BOE connection: {error}") from None


class Boe:
    """The least of BOE that this needs, with none of the server's code."""

    _REPLAY_COMPLETE, _ACKNOWLEDGMENT, _SESSION = 0x13, 0x51, (0x24, 0x09)

    def __init__(self, is_short: bool) -> None:
        self._kind = 0x59 if is_short else 0x55
        self._head = struct.Struct("<16s4s4s2xc3xQccB" if is_short else "<16s4s4s22xc15xQccB")
        self._entry = struct.Struct("<6scciH2x" if is_short else "<6sccqI12x")

    def login(self) -> bytes:
        return _message(0x37, struct.pack("<4s4s10sB", b"0001", b"123A", b"secret", 0))

    def update(self, numbers: range) -> bytes:
        terms = b"123A", b"123A", b"M", time.time_ns(), b"P", b"R", len(numbers)
        head = self._head.pack(b"%d" % numbers[0], *terms)
        return _message(self._kind, head + b"".join(map(self._quote, numbers)))

    def _quote(self, number: int) -> bytes:
        """Bids and offers go round the series. Each moves the price that it replaces, and none trades."""
        lap, place = divmod(number, 2 * SERIES)
        series, is_offer = divmod(place, 2)
        price = 10_000 + 100 * (lap % 10) + 1_000 * is_offer
        return self._entry.pack(b"%06d" % (series + 1), b"2" if is_offer else b"1", b"O", price, 10)

    def tally(self, data: bytes, seen: Counter[str]) -> bytes:
        start, size = 0, len(data)
        while size - start >= 10 and (end := start + 2 + data[start + 2] + 256 * data[start + 3]) <= size:
            if (kind := data[start + 4]) == self._ACKNOWLEDGMENT:
                results = data[start + 61 : end : 16]
                resting = results.count(b"A") + results.count(b"L")
                seen["acks"] += resting
                seen["refusals"] += not results or resting < len(results)
            elif kind not in self._SESSION:
                seen["logins" if kind == self._REPLAY_COMPLETE else "refusals"] += 1
            start = end
        return data[start:]


def _message(kind: int, body: bytes) -> bytes:
    return struct.pack("<HHB5x", 0xBABA, 8 + len(body), kind) + body
