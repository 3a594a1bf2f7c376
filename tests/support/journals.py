"""Looking at a rig's state and at a data folder from outside."""

import dataclasses
import struct

FIRST_LINE = b"venuesim journal 1\n"
HEAD_SIZE = 24
# A market whose journal and snapshots are short.
SMALL = {
    "venues": {"SIM": {"rules": "sim", "instruments": [{"symbol": "AAPL"}]}},
    "members": {"CLIENT1": {"identifiers": ["CLTA"]}},
    "ports": {"sim-fix": {"offset": 1, "protocol": "fix", "venue": "SIM"}},
    "logins": {"CLIENT1": {"member": "CLIENT1", "ports": ["sim-fix"], "fix_version": "4.2"}},
    "users": {},
}


def record_starts(data):
    """Where each record of a whole journal begins, by the format that the manual gives."""
    starts, at = [], len(FIRST_LINE)
    while at < len(data):
        starts.append(at)
        at += HEAD_SIZE + struct.unpack_from("<I", data, at + 4)[0]
    return starts


def files_in(folder):
    return {path.name: path.read_bytes() for path in folder.glob("day-*")}


def open_orders(rig, symbol="AAPL"):
    rig.settle()
    return [(order.ref, order.leaves) for order in rig.board.floor.venues["SIM"].books[symbol]]


def state(rig):
    """All that a restart must keep. It shares no code with the snapshot, so as not to share a gap."""
    rig.settle()
    floor = rig.board.floor
    venue = floor.venues["SIM"]
    return {
        "numbers": (rig.board.day.number, floor.sequence, floor.last_order_id, floor.last_match_id),
        "books": {
            symbol: (book.instrument, book.halted, book.reference, list(map(dataclasses.astuple, book)))
            for symbol, book in venue.books.items()
        },
        "blocks": dict(venue.blocks),
        "notices": {member: list(told) for member, told in floor.notices.items() if told},
        "sessions": {
            name: (each.next_number, each.counters(), _names(each.blotter), _all_sent(each.stream))
            for name, each in rig.board.sessions.items()
        },
    }


def _names(blotter):
    return dict(blotter.live), list(blotter.past.buckets), list(blotter.latest), blotter.disabled


def _all_sent(stream):
    sent, number = {}, 1
    while number < stream.next_number:
        first, messages = stream.read(number)
        sent.update(enumerate(messages, first))
        number = first + len(messages)
    return sent
