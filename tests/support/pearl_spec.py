"""What version 2.6.b asks of the exchange's messages, written out apart from the server's table."""

_HEADER = {8, 9, 10, 34, 35, 49, 50, 52, 56}
_ROUTING = {43, 122, 57, 128, 129, 142, 143, 144, 145, 115, 116}
_ECHOES = {1, 18, 38, 40, 44, 59, 76, 110, 111, 126, 211, 528, 5700, 7699, 8020, 9528}
_DEFAULTED = {9303, 9400, 9479, 9481, 9483, 9485}
_FILL = {31, 32, 1003, 9730}
_DROP_COPY = {9687, 9688}

REQUIRED = {
    "8": {11, 37, 17, 20, 150, 39, 55, 54, 60, 14, 151},
    "9": {11, 37, 39, 58, 102, 434},
    "j": {45, 372, 379, 380},
    "UCC": {20, 17, 1003, 9021, 37, 11, 42, 60, 55, 54, 31, 32},
}
OPTIONAL = {
    "8": {41, 9882, 382, 375, 9375, 378, 9690, 9484, 1138, 198, 103, 58}
    | _FILL
    | _ECHOES
    | _DEFAULTED
    | _DROP_COPY,
    "9": {41} | _DROP_COPY,
    "j": {58},
    "UCC": {1, 9730, 9882} | _DROP_COPY,
}
_VALUES = {
    39: "0 1 2 4 5 6 8 E",
    50: "TEST PROD",
    102: "0 1 2 3",
    103: "0 1 2 6",
    150: "0 1 2 4 5 6 8 E D",
    378: "3 5 6",
    380: "0 1 2 3 4 5",
    434: "1 2",
    9484: "Y S F J N",
}


def check_outbound(message):
    kind = message[35]
    if kind not in REQUIRED:
        assert kind in set("012345A"), message.raw
        return
    assert _HEADER | REQUIRED[kind] <= message.keys(), message.raw
    assert message.keys() <= _HEADER | _ROUTING | REQUIRED[kind] | OPTIONAL[kind], message.raw
    assert len(message.pairs) == len(message), message.raw
    assert all(message[tag] in _VALUES[tag].split() for tag in message.keys() & _VALUES), message.raw
    if kind == "8":
        _check_report(message, message[150])


def _check_report(report, kind):
    assert report[20] == "0", report.raw
    assert report.keys() & _FILL == (_FILL if kind in "12" else set()), report.raw
    assert (378 in report) == (kind == "D"), report.raw
    assert (9484 in report) == (report.get(378) == "3"), report.raw
    assert kind == "8" or report.keys() >= _DEFAULTED, report.raw
    assert int(report[151]) == (0 if kind in "48" else int(report[38]) - int(report[14])), report.raw
