"""Many logins from one table."""

import pytest
from click.testing import CliRunner

from tests.support.markets import write_market
from venuesim.cli import main
from venuesim.configuration import ConfigError, default_config, load

OUCH = {"member": "CLNT01", "ports": ["sim-ouch50"], "password": "secret"}
BOE = {"member": "BRAVO", "ports": ["EDGX-boe"], "password": "secret"}


def test_a_range_counts_up_from_its_name_and_shares_its_settings(load_with):
    config = load_with({"logins.LD098": OUCH | {"count": 3, "faults": [{"fault": "delay", "ms": 5}]}})
    names = ["LD098", "LD099", "LD100"]

    assert [each.name for each in config.logins_on(config.ports["sim-ouch50"])] == [
        "CLNT01",
        "CLNT02",
        *names,
    ]
    assert {(config.logins[name].member, config.logins[name].sub_id) for name in names} == {
        ("CLNT01", "0001")
    }
    assert len(config.cues) == 3


def test_the_default_markets_example_works_once_uncommented(tmp_path):
    path = write_market(tmp_path)
    path.write_text(default_config().read_text().replace("# LD001 =", "LD001 ="))

    assert len(load(path).logins) == len(load(default_config()).logins) + 200


def test_check_shows_a_range_by_its_ends_and_counts_sub_ids_up_on_cboe(tmp_path):
    changes = {
        "logins.F01": {"member": "CLIENT1", "ports": ["sim-fix"], "fix_version": "4.4", "count": 50},
        "logins.B001": BOE | {"count": 200, "sub_id": "B001"},
    }
    printed = " ".join(
        CliRunner().invoke(main, ["check", str(write_market(tmp_path, changes))]).stdout.split()
    )

    assert "CLIENT3 (4.4), F01..F50 (4.4) 9802" in printed
    assert "456A/0001, WXYZ/B001..WXYZ/B200 9843" in printed
    assert printed.endswith(f"logins {len(load(default_config()).logins) + 250}")


def test_the_ranges_hold_ten_thousand_logins_and_no_more(load_with):
    full = {"logins.L00001": OUCH | {"count": 10_000}}

    assert "L10000" in load_with(full).logins
    with pytest.raises(ConfigError, match=r"M1\.count = 2: takes the ranges past 10,000 logins"):
        load_with(full | {"logins.M1": OUCH | {"count": 2}})


@pytest.mark.parametrize(
    ("name", "table", "complaint"),
    [
        ("LOAD", OUCH | {"count": 2}, "needs a name that ends in enough digits to count up, such as L1"),
        ("LD01", OUCH | {"count": 100}, "such as L001, and not LD01"),
        ("CLNT00", OUCH | {"count": 2}, "reaches CLNT01, which is a login already"),
        ("B1", BOE | {"count": 2, "sub_id": "ABCD"}, "needs a sub_id that ends in enough digits"),
        ("B1", BOE | {"count": 2}, "as WXYZ01 has. Give one another sub_id"),
        ("L1", OUCH | {"count": 0}, "must be a whole number from 1 to 10000"),
        ("L00001", OUCH | {"count": 10_001}, "must be a whole number from 1 to 10000"),
    ],
)
def test_a_range_that_cannot_be_says_why(load_with, name, table, complaint):
    with pytest.raises(ConfigError, match=complaint):
        load_with({f"logins.{name}": table})
