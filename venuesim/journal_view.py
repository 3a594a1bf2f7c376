"""`venuesim journal`: a day, decoded. It only reads, so it can run beside the server."""

import json
from collections.abc import Collection, Iterator
from datetime import UTC, date, datetime
from enum import Enum
from pathlib import Path
from typing import Any

from msgspec import Struct, structs

from exchange.commands import AmendMarket, Command, SetReferencePrices
from exchange.journal.entries import Commands, Entry, Note, Opening, Received, Sent
from exchange.journal.file import making_sense_of, read_records
from exchange.market import Market, port_and_login
from exchange.prices import format_price
from gateways.protocols import reading_of
from gateways.ticket.session import TICKET
from gateways.transcripts.decoded import HEARTBEATS

KINDS = ("in", "out", "command", "note")

_PRICES = frozenset(("price", "stop_price", "bid", "ask"))


class Line(Struct):
    time: datetime
    kind: str
    session: str
    number: int | None  # of a command, or of a message that we sent
    name: str
    fields: list[tuple[str, Any]]
    raw: bytes = b""


class Filter(Struct, frozen=True, kw_only=True):
    kinds: Collection[str] = ()
    logins: Collection[str] = ()
    ports: Collection[str] = ()
    text: str | None = None
    since: datetime | None = None
    until: datetime | None = None
    heartbeats: bool = False

    def passes_entry(self, kind: str, session: str) -> bool:
        """Decided before decoding, which is the slow part."""
        port, login = port_and_login(session)
        return (
            (not self.kinds or kind in self.kinds)
            and (not self.logins or login in self.logins)
            and (not self.ports or port in self.ports)
        )

    def passes_line(self, line: Line) -> bool:
        if line.name in HEARTBEATS and not self.heartbeats:
            return False
        return self.text is None or self.text.lower() in _words(line).lower()


def read_lines(path: Path, wanted: Filter) -> Iterator[Line]:
    reader = _Reader(wanted)
    for record in read_records(path):
        with making_sense_of(path, record.start):
            time = datetime.fromtimestamp(record.time_ns / 1e9, UTC)
            in_time = (wanted.since or time) <= time <= (wanted.until or time)
            for _, entry in record.entries():
                reader.follow_market(entry)
                if in_time:
                    yield from filter(wanted.passes_line, reader.lines(time, entry))


def as_text(line: Line) -> str:
    number = "" if line.number is None else line.number
    text = f"{line.time:%Y-%m-%d %H:%M:%S.%f} {line.kind:<7} {line.session:<18} {number:>6} {_words(line)}"
    # A client's text must not forge a line or steer a terminal.
    return "".join(each if each.isprintable() else ascii(each)[1:-1] for each in text)


def as_json(line: Line) -> str:
    repeated: dict[str, list[Any]] = {}
    for name, value in line.fields:
        repeated.setdefault(name, []).append(value)
    port, login = port_and_login(line.session)
    return json.dumps(
        {
            "time": line.time.isoformat(timespec="microseconds"),
            "kind": line.kind,
            "port": port or None,
            "login": login or None,
            "number": line.number,
            "name": line.name,
            "fields": {name: values if len(values) > 1 else values[0] for name, values in repeated.items()},
            "raw": line.raw.hex() or None,
        }
    )


class _Reader:
    def __init__(self, wanted: Filter) -> None:
        self._wanted = wanted
        self._market = Market({}, {})

    def follow_market(self, entry: Entry) -> None:
        if isinstance(entry, Opening):
            self._market = entry.floor.market
        elif isinstance(entry, Commands):
            for command in entry.commands:
                self._market = command.market if isinstance(command, AmendMarket) else self._market

    def lines(self, time: datetime, entry: Entry) -> Iterator[Line]:
        passes = self._wanted.passes_entry
        match entry:
            case Opening() if passes("note", ""):
                yield Line(time, "note", "", None, "Note", [("text", f"day {entry.day} opened")])
            case Note() if passes("note", entry.session):
                yield Line(time, "note", entry.session, None, "Note", [("text", entry.text)])
            case Commands():
                for number, command in enumerate(entry.commands, entry.first_sequence):
                    if passes("command", session := getattr(command, "session", "")):
                        yield Line(time, "command", session, number, type(command).__name__, _terms(command))
            case Received() if passes("in", entry.session):
                yield from self._messages(time, "in", entry)
            case Sent() if passes("out", entry.session):
                yield from self._messages(time, "out", entry)

    def _messages(self, time: datetime, kind: str, entry: Received | Sent) -> Iterator[Line]:
        port, _ = port_and_login(entry.session)
        reading = reading_of(TICKET if port == TICKET else self._market.ports[port].protocol)
        describe = reading.received if kind == "in" else reading.sent
        for at, message in enumerate(entry.messages):
            decoded, number = (
                describe(message),
                reading.number(entry, at) if isinstance(entry, Sent) else None,
            )
            yield Line(time, kind, entry.session, number, decoded.name, decoded.fields, message)


def _terms(command: Command) -> list[tuple[str, Any]]:
    if isinstance(command, AmendMarket):
        return [("venues", list(command.market.venues)), ("sessions", list(command.market.sessions))]
    values = structs.asdict(command)
    if isinstance(command, SetReferencePrices):
        for key, value in values.pop("changes").items():
            values[key] = (
                "cleared" if value is None else value if key.endswith("_size") else format_price(value)
            )
    return list(_plain_fields(values).items())


def _plain_fields(values: dict[str, Any]) -> dict[str, Any]:
    if values.get("price", 0) is None:
        values["price"] = "market"
    shown = {
        key: value for key, value in values.items() if key not in ("session", "memo") and value is not None
    }
    return {
        key: format_price(value) if key in _PRICES and type(value) is int else _plain(value)
        for key, value in shown.items()
    }


def _plain(value: object) -> object:
    if isinstance(value, Struct):
        given = {
            field.name: getattr(value, field.name)
            for field in structs.fields(value)
            if getattr(value, field.name) != field.default
        }
        return _plain_fields(given)
    if isinstance(value, tuple | list):
        return [_plain(each) for each in value]
    return value.value if isinstance(value, Enum) else value.isoformat() if isinstance(value, date) else value


def _words(line: Line) -> str:
    if line.kind == "note":
        return str(line.fields[0][1])
    return " ".join([line.name, *(f"{name}={value}" for name, value in line.fields)])
