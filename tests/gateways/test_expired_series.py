"""A series that has expired stays in the directory, marked as not tradable."""

import pytest

CHAIN = [
    {"underlying": "AAPL", "expiry": expiry, "type": "call", "strike": "100", "ticks": "penny"}
    for expiry in ("2026-12-18", "2026-12-21")  # the rig's trade date is the second
]


@pytest.mark.parametrize(("protocol", "kind", "offset"), [("otto", b"o", 41), ("sqf", b"AD", 43)])
def test_only_a_series_that_has_not_expired_is_tradable(make_rig, protocol, kind, offset):
    client = getattr(make_rig({"venues.ISE.instruments": CHAIN}), protocol)().login(sequence=1)

    _start_of_day, expired, last_day = (client.read_raw() for _ in range(3))

    assert expired.startswith(kind)
    assert (expired[offset : offset + 1], last_day[offset : offset + 1]) == (b"N", b"Y")
