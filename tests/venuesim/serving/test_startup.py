"""A changed configuration on an existing day."""

import pytest

from tests.support.journals import files_in, open_orders, state
from venuesim.serving.startup import StartError

EQUITIES = [{"symbol": each} for each in ("AAPL", "MSFT", "IBM", "SPY", "PENNY")]


@pytest.fixture
def rig(rig):
    rig.fix().logon().buy("A", 100, "10")
    rig.settle()
    return rig


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_new_member_login_and_port_join_the_day_and_stay(rig, snapshot):
    rig.restart(
        {
            "members.NEW.identifiers": ["NEWA"],
            "ports.second": {"offset": 7, "protocol": "fix", "venue": "SIM"},
            "logins.NEW1": {"member": "NEW", "ports": ["second"], "fix_version": "4.2"},
        }
    )
    client = rig.fix("NEW1", port="second").logon()
    client.sell("B", 40, "10")

    assert open_orders(rig) == [("A", 60)]
    before = state(rig)
    rig.restart(snapshot=snapshot)
    assert state(rig) == before


def test_a_new_instrument_and_a_new_prior_close_apply(rig):
    added = [{"symbol": "AAPL", "prior_close": "7"}, *EQUITIES[1:], {"symbol": "NEW", "round_lot": 10}]
    rig.restart({"venues.SIM.instruments": added})
    books = rig.board.floor.venues["SIM"].books

    assert (books["AAPL"].reference.prior_close, books["NEW"].instrument.round_lot) == (7_000_000, 10)
    assert open_orders(rig) == [("A", 100)]


def test_the_settings_of_a_login_do_not_rewrite_history(rig):
    rig.ouch().login().sell(1, 40, 100_000)
    rig.settle()
    before = state(rig)
    rig.restart({"logins.CLIENT1.self_trade": "cancel-both", "logins.CLNT01.password": "other"})

    assert state(rig) == before


@pytest.mark.parametrize(
    ("changes", "named"),
    [
        ({"logins.CLIENT2": None}, "login CLIENT2 on port sim-fix was removed"),
        ({"logins.CLIENT1.fix_version": "4.4"}, "changed its version from FIX.4.2 to FIX.4.4"),
        ({"logins.CLIENT1.member": "ALPHA"}, "changed its member from CLIENT1 to ALPHA"),
        ({"members.ALPHA.identifiers": ["ABCD"]}, "member ALPHA lost identifier ABCE"),
        ({"venues.SIM.instruments": EQUITIES[:-1]}, "instrument PENNY on SIM was removed"),
        (
            {"venues.SIM.instruments": [{"symbol": "AAPL", "round_lot": 10}, *EQUITIES[1:]]},
            "instrument AAPL on SIM changed its round_lot from 100 to 10",
        ),
        ({"ports.echo": None, "logins.TW42": None, "logins.TW44": None}, "port echo was removed"),
        ({"ports.echo.protocol": "fix", "ports.echo.venue": "SIM", "logins": {}}, "from fix-echo to fix"),
        ({"venues.B.rules": "sim", "ports.sim-fix.venue": "B"}, "changed its venue from SIM to B"),
        (
            {"venues": {}, "ports": {}, "logins": {}, "members": {}, "users": {}},
            r"venue SIM was removed; .*; and \d+ more",
        ),
    ],
)
def test_a_change_that_would_orphan_the_day_is_refused_by_name(rig, changes, named):
    before = files_in(rig.data)

    with pytest.raises(StartError, match=f"{named}.*--fresh"):
        rig.restart(changes)
    assert files_in(rig.data) == before
