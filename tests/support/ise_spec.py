"""What edition 13.4 asks of the exchange's messages, written out apart from the server's table."""

_HEADER = {8, 9, 10, 34, 35, 49, 52, 56}
_ROUTING = {43, 122, 50, 57, 115, 116, 128, 129, 142, 143, 144, 145}
_ECHOES = {1, 18, 40, 44, 59, 76, 99, 111, 432, 439, 440, 548, 1083, 8020, 9043, 9044, 9370, 9373}
ON_DROP_PORTS = {198, 527}  # our choice: no edition describes a drop copy
_PARTY = {1772, 1324, 1671, 1691, 1693}

REQUIRED = {
    "8": {37, 17, 20, 150, 39, 55, 201, 202, 167, 54, 38, 77, 204, 60, 31, 32, 14, 6, 151},
    "9": {37, 11, 41, 39, 434},
    "j": {45, 372, 380},
    "UDB": {1770, 1882, 1883} | _PARTY,
    "UDC": {60} | _PARTY,
}
OPTIONAL = {
    "8": {19, 11, 41, 541, 9730, 30, 103, 58, 378, 424, 425, 426, 636} | _ECHOES,
    "9": {102, 58},
    "j": {379, 58},
    "UDB": {58, 1881},
    "UDC": set(),
}
_VALUES = {
    20: "0 1 3",
    39: "0 1 2 3 4 5 6 8",
    102: "0 1 2 3",
    103: "0 1 2 3 4 5 6 8 11 13 16 18 99",
    150: "0 1 2 3 4 5 6 8 E D I",
    167: "OPT",
    378: "1",
    380: "0 2 3 5",
    434: "1 2",
}


def check_outbound(message, is_copy=False):
    kind = message[35]
    if kind not in REQUIRED:
        assert kind in set("012345A"), message.raw
        return
    assert _HEADER | REQUIRED[kind] <= message.keys(), message.raw
    ours = ON_DROP_PORTS if is_copy else set()
    assert message.keys() <= _HEADER | _ROUTING | REQUIRED[kind] | OPTIONAL[kind] | ours, message.raw
    assert kind == "UDB" or len(message.pairs) == len(message), message.raw
    assert all(message[tag] in _VALUES[tag].split() for tag in message.keys() & _VALUES), message.raw
    if kind == "8":
        _check_report(message, message[150])


def _check_report(report, kind):
    is_fill, is_dead = kind in "12", report[39] in "2348"
    assert 11 in report, report.raw
    assert (541 in report) == (kind != "8"), report.raw
    assert (9730 in report) == is_fill, report.raw
    assert is_fill or report[31] == report[32] == "0", report.raw
    assert kind not in "456E" or 41 in report, report.raw
    if report[20] == "1":
        assert 19 in report, report.raw
        assert report[14] == report[6] == "0", report.raw
    else:
        assert int(report[151]) == (0 if is_dead else int(report[38]) - int(report[14])), report.raw
