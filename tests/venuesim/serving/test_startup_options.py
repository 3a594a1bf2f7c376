"""A changed options configuration on an existing day."""

import csv

import pytest

from exchange.commands import AllowReEntry, Kill
from exchange.terms import Interest
from venuesim.configuration import default_config
from venuesim.serving.startup import StartError

CHAIN = [
    row | {"id": int(row["id"])}
    for row in csv.DictReader(default_config().with_name("options.csv").read_text().splitlines())
]
NEW = CHAIN[0] | {"id": 99, "underlying": "MSFT"}


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_new_class_is_announced_and_trades(rig, snapshot):
    seen = rig.otto().login().next_in
    rig.restart({"venues.ISE.instruments": [*CHAIN, NEW]}, snapshot)
    broker = rig.otto().login(seen)

    broker.expect("o", instrument=99, product=4, underlying="MSFT")
    rig.sqf().login().quote(99, 10, "1.00", "1.10", 10)
    broker.rest("A", "B", 4, "1.10", instrument=99)
    broker.expect("e", quantity=4, price="1.10")


def test_a_schedule_applies_at_once_and_so_does_its_removal(rig):
    rig.restart({"venues.ISE.schedule": {"pre_open": "11:00", "open": "12:00", "close": "13:00"}})
    rig.wait(0.1)
    broker = rig.otto().login()
    broker.buy("A")
    broker.expect("j", code=110)

    rig.restart({})
    rig.wait(0.1)
    rig.otto().login().rest("B")


def test_new_parameters_and_risk_limits_apply_to_later_orders(rig):
    rig.otto().login().rest("A")
    rig.restart({"venues.ISE.parameters.pim_minimum": 20, "members.ALPHA.risk": {"orders": 1}})
    broker = rig.otto().login()

    broker.cross("P", quantity=19, price="1.05")
    broker.expect("j", code=13)
    broker.rest("B")
    broker.rest("C")
    assert broker.kinds() == "ccckk"


def test_a_withdrawn_appointment_refuses_new_quotes(rig):
    rig.restart({"members.MAKER2.appointed_in": ["IBM"]})

    reply = rig.sqf("456A01").login().block((1, 1, "1.00", "1.10", 1), (9, 1, "1.00", "1.10", 1))
    assert reply.statuses == "C "


def test_re_entry_lifts_what_the_kill_covered_although_the_venues_have_changed_since(rig):
    rig.submit(Kill("ISE", ("ABCD",), Interest.ORDERS, "alpha"))
    rig.settle()
    rig.restart({"members.ALPHA.kill_venues": None})
    gemx = rig.otto(venue="gemx").login()
    gemx.buy("A")
    gemx.expect("j", code=105)

    rig.submit(AllowReEntry("ISE", ("ABCD",), "staff"))
    gemx.expect("k", action="R")
    gemx.rest("B")


@pytest.mark.parametrize(
    ("chain", "named"),
    [
        (CHAIN[:-1], "IBM350119P00105000 on ISE was removed"),
        ([CHAIN[0] | {"strike": "99"}, *CHAIN[1:]], "AAPL350119C00100000 on ISE was removed"),
        ([CHAIN[0] | {"id": 99}, *CHAIN[1:]], "AAPL350119C00100000 on ISE changed its id from 1 to 99"),
        (
            [each | {"ticks": "penny"} for each in CHAIN],
            "SPY350119C00100000 on ISE changed its ticks from penny-all to penny",
        ),
        ([NEW, *CHAIN], "AAPL350119C00100000 on ISE changed its class_id from 1 to 2"),
    ],
    ids=["removed", "strike", "id", "ticks", "classes renumbered"],
)
def test_a_change_to_a_listed_series_is_refused(rig, chain, named):
    with pytest.raises(StartError, match=f"(instrument|series) {named}.*--fresh"):
        rig.restart({"venues.ISE.instruments": chain})
