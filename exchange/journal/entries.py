"""What a journal record can hold. Fields are stored by position: add new ones at the end, with a default."""

from msgspec import Struct

from exchange.commands import Command
from exchange.snapshot import FloorImage

# Small numbers that a gateway keeps for a session, such as the next inbound sequence number.
Counters = dict[str, int]


class _Entry(Struct, array_like=True, tag=True, gc=False):
    pass


class Opening(_Entry):
    """The first record of a day: the market, and all that carried over."""

    day: int
    opened_ns: int
    floor: FloorImage


class Commands(_Entry):
    first_sequence: int
    commands: list[Command]
    digest: int  # of the facts of their events, which a replay must repeat


class Received(_Entry):
    session: str
    messages: list[bytes]


class Sent(_Entry):
    session: str
    first_number: int  # 0 for messages that take no new number, such as resends
    messages: list[bytes]


class Note(_Entry):
    """Plain words on a session: why a logon failed, or why the message before it was a reject."""

    session: str
    text: str


class Mark(_Entry):
    """Where a session stood at the end of the turn."""

    session: str
    next_number: int
    counters: Counters


class SessionImage(Struct):
    next_number: int
    counters: Counters


class Snapshot(_Entry):
    """A snapshot's first entry. With its pages, the state that the journal gives up to `journal_size`."""

    opened_ns: int
    journal_size: int
    last_record_at: int
    floor: FloorImage
    sessions: dict[str, SessionImage]
    pages: int


class Page(_Entry):
    """The next part of all that grows through a session's day."""

    session: str
    names: list[bytes]  # buckets of its blotter's past
    spans: list[int]
    transcript: list[int]


Entry = Opening | Commands | Received | Sent | Note | Mark | Snapshot | Page
