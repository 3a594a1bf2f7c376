"""A login's faults, and the outcomes that orders can pick."""

import re

import pytest

from gateways.faults.kinds import Delay, Gap
from venuesim.configuration import ConfigError, default_config, load

FILL = {"quantity": 101, "outcome": "fill"}


def test_the_default_market_has_none():
    assert load(default_config()).cues == {}


def test_the_markets_rules_are_for_every_session_that_takes_orders(load_with):
    cues = load_with({"outcomes": [FILL]}).cues

    assert {"sim-fix/CLIENT1", "bzx-boe/ABCD01"} <= cues.keys()
    assert not {"sim-drop/CLTADC", "sim-itch/FEED01", "bzx-boe-purge/ABCD01", "echo/TW42"} & cues.keys()


def test_a_fault_is_for_all_of_a_logins_ports_or_for_one_in_any_letter_case(load_with):
    faults = [{"fault": "delay", "ms": 5}, {"Fault": "GAP", "direction": "Out", "Port": "ISE-FIX"}]
    cues = load_with({"logins.ABCD01.faults": faults}).cues

    assert (cues["ise-fix/ABCD01"].faults, cues["ise-otto/ABCD01"].faults) == (
        (Delay(5), Gap("out")),
        (Delay(5),),
    )


@pytest.mark.parametrize(
    ("key", "entries", "said"),
    [
        ("CLIENT1.faults", {"fault": "drop"}, "faults = a table: must be a list of tables"),
        ("CLIENT1.faults", ["drop"], 'faults[1] = "drop": must be a table'),
        (
            "CLIENT1.faults",
            [{"fault": "delay", "ms": "5"}],
            'faults[1]: ms is "5", and must be a whole number',
        ),
        ("CLIENT1.faults", [{"fault": "drop", "port": "ise-fix"}], "no such port here"),
        (
            "CLIENT1.faults",
            [{"fault": "drop"}] * 2,
            "faults[2]: port sim-fix already has a fault of this kind",
        ),
        ("CLIENT1.faults", [{"fault": "disconnect"}], "no connection to cut"),
        (
            "ABCD01.faults",
            [{"fault": "gap", "direction": "out"}],
            "on port pearl-ouch50, an outbound gap is not",
        ),
        ("CLNT01.faults", [{"fault": "duplicate", "as_new": True}], "no flag like FIX's PossResend"),
        ("FEED01.faults", [{"fault": "throttle", "per_s": 1}], "ITCH 5.0 takes no requests"),
        ("CLTADC.faults", [{"fault": "reject"}], "FIX drop copy takes no orders"),
        ("CLTADC.outcomes", [FILL], "is for a port that takes orders"),
        ("CLIENT1.outcomes", [{"outcome": "fill"}], "give a symbol, a quantity or both"),
        (
            "CLIENT1.outcomes",
            [FILL | {"outcome": "filled"}],
            'outcome is "filled", and must be one of fill, ',
        ),
        ("CLIENT1.outcomes", [FILL | {"outcome": "fill-in-pieces"}], "pieces is missing"),
        ("CLIENT1.outcomes", [FILL | {"outcome": "no-answer", "after_ms": 5}], "has no key 'after_ms'"),
        ("CLIENT1.outcomes", [FILL | {"outcome": "partial-fill", "filled": 101}], "would leave none"),
        ("CLIENT1.outcomes", [FILL, FILL | {"symbol": "IBM"}], "outcomes[2]: no order can pick it"),
        ("CLIENT1.outcomes", [FILL] * 101, "has 101 entries, and may have 100"),
        ("ABCD01.outcomes", [FILL | {"symbol": "FILL"}], 'symbol = "FILL": is not listed on PEARL or ISE'),
    ],
)
def test_what_could_not_work_is_refused_with_the_cause(load_with, key, entries, said):
    with pytest.raises(ConfigError, match=re.escape(said)):
        load_with({f"logins.{key}": entries})
