"""The keys that options venues, their members and their logins add."""

import re
from datetime import time

import pytest
import trustme

from exchange.market import Parameters, RateLimit, RiskLimits, Schedule
from tests.support.markets import write_market
from venuesim.configuration import ConfigError, default_config, load

HOURS = {"pre_open": "07:30", "open": "09:30", "close": "16:00"}


def test_the_default_options_market_is_the_published_one():
    config = load(default_config())
    members = config.market.members

    assert {each.offset: (each.protocol, each.venue) for each in config.ports.values()}.items() >= {
        (base + at, (protocol, venue))
        for base, venue in ((20, "ISE"), (30, "GEMX"))
        for at, protocol in enumerate(("fix-ise", "otto", "sqf"), 1)
    }
    for venue in ("ISE", "GEMX"):
        first = next(iter(config.market.venues[venue].instruments.values()))
        assert (first.symbol, first.series.id, first.series.ticks) == ("AAPL350119C00100000", 1, "penny")
        assert config.market.venues[venue].schedule is None
    assert members["ALPHA"].kill_venues == {"ABCD": ("ISE", "GEMX")}
    assert members["MAKER1"].kill_venues == dict.fromkeys(("123A", "123B", "123C"), ("ISE", "GEMX"))
    assert [name for name, each in members.items() if each.is_appointed("IBM")] == ["MAKER1", "MAKER2"]
    assert {each.risk for each in members.values()} == {None}


def test_every_setting_that_the_default_file_shows_in_a_comment_works(tmp_path):
    path = write_market(tmp_path)
    issued = trustme.CA().issue_cert("127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(tmp_path / "certificate.pem")
    issued.private_key_pem.write_to_path(tmp_path / "key.pem")
    path.write_text(re.sub(r"(?m)^# (?=\w+ = )", "", default_config().read_text()))
    config = load(path)

    assert config.market.venues["ISE"].schedule == Schedule(time(7, 30), time(9, 30), time(16))
    assert config.market.members["ALPHA"].risk == RiskLimits(RateLimit(500, 1000), venues=("ISE", "GEMX"))
    broker, maker = config.logins["ABCD01"], config.logins["123A01"]
    assert (broker.may_kill, broker.otto_subscriptions) == (False, "SHA")
    assert (maker.purge_on_disconnect, maker.sqf_subscriptions) == (False, "QOZE")


@pytest.mark.parametrize("given", ["9:30", "09:30", "9:30:00", time(9, 30)])
def test_a_time_of_day_needs_no_leading_zero_or_quotes(load_with, given):
    config = load_with({"venues.ISE.schedule": HOURS | {"open": given}})

    assert config.market.venues["ISE"].schedule.open == time(9, 30)


def test_parameters_belong_to_one_venue_and_zero_is_a_value(load_with):
    given = {"auction_ms": 500, "small_order": 0, "entitlement_percents": [50, 40, 0]}
    venues = load_with({"venues.ISE.parameters": given}).market.venues

    assert venues["ISE"].parameters == Parameters(500, small_order=0, entitlement_percents=(50, 40, 0))
    assert venues["GEMX"].parameters == Parameters(100, 50, 50, 500, 1, 1000, 40, (60, 40, 30), 5, 10)


def test_a_members_venues_and_classes_can_be_in_any_letter_case(load_with):
    risk = {"contracts": 9, "contracts_window_ms": 50, "purges": 2, "action": "Block", "venues": ["gemx"]}
    table = {
        "kill_venues": {"456a": ["ise", "gemx"]},
        "appointed_in": ["ibm"],
        "primary_in": ["Ibm"],
        "risk": risk,
    }
    member = load_with({f"members.MAKER2.{key}": each for key, each in table.items()}).market.members[
        "MAKER2"
    ]

    assert member.kill_venues == {"456A": ("ISE", "GEMX")}
    assert (member.appointed_in, member.primary_in) == (("IBM",), ("IBM",))
    assert member.risk == RiskLimits(None, RateLimit(9, 50), RateLimit(2, 1000), False, ("GEMX",))


@pytest.mark.parametrize(
    ("key", "value", "rest"),
    [
        ("server.seed", -1, " = -1: must be a whole number from 0"),
        ("venues.SIM.schedule", HOURS, ": does not apply to sim, which is open at any hour. Remove it"),
        ("venues.ISE.schedule", {"open": "09:30"}, ".pre_open: is missing"),
        (
            "venues.ISE.schedule",
            HOURS | {"close": "4:00"},
            ": must have open before close, on a 24-hour clock",
        ),
        *(
            ("venues.ISE.schedule", HOURS | {"open": each}, f'.open = "{each}": must be a time of day in New')
            for each in ("930", ":30", "25:00", "9:30 AM", "09:30Z", "09:30:00.5")
        ),
        ("venues.ISE.parameters.auction_ms", 0, " = 0: must be a whole number of milliseconds from 1"),
        ("venues.ISE.parameters.auction", 1, ": unknown key. Did you mean auction_ms?"),
        ("venues.ISE.parameters.initiator_percent", 101, " = 101: must be a whole number from 0 to 100"),
        ("venues.ISE.parameters.entitlement_percents", [60], " = [60]: must be three percentages"),
        ("ports.sim-fix.venue", "ISE", ' = "ISE": fix needs a venue that trades equities'),
        ("ports.sim-ouch50.venue", "ISE", ' = "ISE": ouch50 needs a venue that trades equities'),
        *(
            (f"ports.ise-{port}.venue", "SIM", f' = "SIM": {kind} needs a venue that trades options')
            for port, kind in (("fix", "fix-ise"), ("otto", "otto"), ("sqf", "sqf"))
        ),
        ("members.BRAVO.kill_venues", {"ABCD": ["ISE"]}, ' = "ABCD": there is no such identifier of BRAVO'),
        ("members.BRAVO.kill_venues.WXYZ", ["SIM"], ' = "SIM": there is no such options venue'),
        ("members.BRAVO.kill_venues", ["ISE"], ' = ["ISE"]: must be a table of lists'),
        (
            "members.MAKER2.appointed_in",
            ["APPL"],
            ' = "APPL": there is no such options class. Did you mean AAPL?',
        ),
        ("members.BRAVO.primary_in", ["IBM"], ' = "IBM": there is no such class in appointed_in'),
        ("members.MAKER2.primary_in", ["SPY"], ' = "SPY": has MAKER1 as its Primary Market Maker already'),
        ("members.BRAVO.risk", {}, ": sets no limit. Add orders, contracts or purges"),
        ("members.BRAVO.risk", {"orders": 0}, ".orders = 0: must be a whole number from 1"),
        ("members.BRAVO.risk", {"orders": 1, "contracts_window_ms": 5}, ".contracts_window_ms: does nothing"),
        ("members.BRAVO.risk", {"orders": 1, "action": "warn"}, '.action = "warn": there is no such action'),
        ("members.BRAVO.risk", {"orders": 1, "venues": ["SIM"]}, '.venues = "SIM": there is no such options'),
        ("logins.ABCD01.otto_subscriptions", "SX", ' = "SX": must be letters from SsHAT'),
        ("logins.123A01.sqf_subscriptions", "z", ' = "z": must be letters from'),
        ("logins.ABCD01.fix_version", "4.4", ": is not for this login's ports, which have one version"),
        ("logins.ABCD01.sqf_subscriptions", "Z", ": applies to SQF, and this login has no SQF port"),
        ("logins.CLIENT1.purge_on_disconnect", False, ": applies to SQF or BOE bulk"),
        ("logins.CLNT01.otto_subscriptions", "S", ": applies to OTTO"),
        ("logins.CLIENT1.may_kill", False, ": applies to ISE FIX or OTTO"),
    ],
)
def test_an_error_names_the_key_the_value_and_the_remedy(load_with, tmp_path, key, value, rest):
    with pytest.raises(ConfigError) as caught:
        load_with({key: value})
    assert str(caught.value).startswith(f"{tmp_path / 'market.toml'}: {key}{rest}")
