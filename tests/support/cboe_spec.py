"""What version 2.8.7 asks of the exchange's messages, written out apart from the server's table."""

import re

_HEADER = {8, 9, 10, 34, 35, 49, 50, 52, 56, 57}
_ROUTING = {43, 122, 128, 129}
_STATE = {20, 150, 39, 11, 37, 17, 60, 14, 151, 6, 31, 32}
_ORDER = {55, 54, 38, 167}
_ECHOES = {1, 18, 44, 47, 59, 77, 99, 111, 126, 200, 205, 201, 202, 439, 440, 548, 549, 550, 1462, 7933, 8020}
_ECHOES |= {9324, 22017}
_FILL = {9730, 382, 375, 75, 9882}, {337, 5937, 7694}

# By ExecType: what a report must have, and what it may have.
REPORTS = {
    "0": (_STATE | _ORDER, _ECHOES | {9690, 9691, 9730}),
    "1": (_STATE | _ORDER | _FILL[0], _ECHOES | _FILL[1]),
    "2": (_STATE | _ORDER | _FILL[0], _ECHOES | _FILL[1]),
    "4": (_STATE | _ORDER | {58}, _ECHOES | {41, 198, 22058}),
    "5": (_STATE | _ORDER | {41}, _ECHOES | {9690, 9691}),
    "8": (_STATE | {103, 58}, _ECHOES | _ORDER | {22058}),
    "D": (_STATE | _ORDER | {378}, _ECHOES | {58, 198, 424, 425, 426, 9690}),
    "M": ({150, 20, 7695, 7696}, {25017}),
    "P": ({150, 20, 7695, 7696, 60, 25017, 7697}, {55}),
}
CANCEL_REJECT = {37, 39, 434, 58}, {11, 41, 1, 102, 7695}
_ON_DROP_PORTS = {9617, 9688, 9689}
TRADE_AMENDED = (
    {20, 17, 19, 42, 60, 11, 37, 55, 167, 54, 31, 32, 9730},
    {9620, 6655, 200, 205, 201, 202, 77, 439, 440},
)
_VALUES = {
    20: "0 3",
    39: "0 1 2 4 5 6 8",
    54: "1 2",
    102: "0 1 2 3",
    103: "0 1 2 3 5 6 8",
    378: "1 3 4 5 6",
    434: "1 2",
    7694: "C U F B M N J",
    9730: "A AS R X C",
    22058: "A B C E J K L S T f s +",
}


def check_outbound(message, is_copy=False):
    kind = message[35]
    if kind not in ("8", "9", "UCC"):
        assert kind in set("012345A"), message.raw
        return
    required, optional = (
        REPORTS[message[150]] if kind == "8" else CANCEL_REJECT if kind == "9" else TRADE_AMENDED
    )
    optional = optional | _ON_DROP_PORTS if is_copy else optional
    values = _VALUES | {20: "1 2"} if kind == "UCC" else _VALUES
    assert _HEADER | required <= message.keys() <= _HEADER | _ROUTING | required | optional, message.raw
    assert len(message.pairs) == len(message), message.raw
    assert all(message[tag] in values[tag].split() for tag in message.keys() & values), message.raw
    assert re.match(r"[ADFH-Zcfmorswxyz+]: .", message.get(58, "A: none")), message.raw
    if kind == "8" and message[150] in "248":
        assert message[151] == "0", message.raw
    elif 151 in message:
        # Below OrderQty less CumQty only where PreventMatch `d` has taken some off.
        assert 0 <= int(message[151]) <= int(message[38]) - int(message[14]) or message[151] == "0", (
            message.raw
        )
