"""The keys that Pearl's and Cboe's venues, their members and their logins add."""

from datetime import time

import pytest

from exchange.market import Buffer, Protection, Schedule
from venuesim.configuration import ConfigError, default_config, load

HOURS = {"pre_open": "03:30", "early": "04:00", "open": "09:30", "close": "16:00", "late_close": "20:00"}
DIME = {"amount": "0.10", "percent": 2}
ON_BOE = {"member": "ALPHA", "ports": ["edgx-boe"], "password": "secret"}


def test_the_default_market_has_the_published_ports_and_bravos_protection():
    config = load(default_config())
    members = config.market.members

    ports = {each.offset: (each.protocol, each.venue, each.comp_id) for each in config.ports.values()}
    assert ports[11] == ("fix-pearl", "PEARL", "MIAX")
    assert ports[12][:2] == ("ouch50", "PEARL")
    assert (ports[41], ports[51]) == (("fix-cboe", "EDGX", "EDGX"), ("fix-cboe", "BZX", "BATS"))
    for first, venue in ((42, "EDGX"), (52, "BZX")):
        for offset, protocol in enumerate(("boe", "boe-bulk", "boe-purge"), first):
            assert ports[offset][:2] == (protocol, venue)
    assert {name: each.protections for name, each in members.items() if each.protections} == {
        "BRAVO": {"WXYZ": Protection(50_000, 10_000_000)}
    }
    assert {(each.sub_id, each.messages_per_s) for each in config.logins.values()} == {("0001", None)}
    assert {each.schedule for each in config.market.venues.values()} == {None}


def test_an_identifiers_protection_outranks_its_members(load_with):
    own = {"123b": {"amount": 0, "percent": "2.5%"}}
    changes = {"members.MAKER1.protection": DIME, "members.MAKER1.identifier_protections": own}

    assert load_with(changes).market.members["MAKER1"].protections == {
        "123A": Protection(100_000, 2_000_000),
        "123B": Protection(0, 2_500_000),
        "123C": Protection(100_000, 2_000_000),
    }


@pytest.mark.parametrize("amount", ["0.10", "$0.10", ".1", "0,10", 0.1])
def test_a_logins_protection_is_on_its_pearl_ports_alone(load_with, amount):
    seats = load_with({"logins.ABCD01.protection": DIME | {"amount": amount}}).market.sessions

    assert {name: seat.protection for name, seat in seats.items() if seat.protection} == {
        "pearl-fix/ABCD01": Protection(100_000, 2_000_000),
        "pearl-ouch50/ABCD01": Protection(100_000, 2_000_000),
    }


def test_pearl_takes_its_hours_its_collar_and_its_protection(load_with):
    given = {"collar_minimum": 0, "collar_percents": [20, 7.5, "1"], "collar_breaks": [10, "99.50"]}
    changes = {"venues.PEARL.parameters": given | {"protection": DIME}, "venues.PEARL.schedule": HOURS}
    pearl = load_with(changes).market.venues["PEARL"]

    assert pearl.schedule == Schedule(time(3, 30), time(9, 30), time(16), time(4), time(20))
    assert pearl.parameters.collar_minimum == 0
    assert pearl.parameters.collar_percents == (20_000_000, 7_500_000, 1_000_000)
    assert pearl.parameters.collar_breaks == (10_000_000, 99_500_000)
    assert pearl.parameters.protection == Protection(100_000, 2_000_000)


def test_a_classs_buffer_takes_what_it_leaves_out_from_the_venues(load_with):
    given = {
        "fat_finger": {"percent": 8},
        "class_fat_fingers": {"spy": {"maximum": "0.50"}},
        "market_width": {"minimum": 1},
        "bulk_entries": 5,
        "cancel_on_halt": False,
    }
    read = load_with({"venues.EDGX.parameters": given}).market.venues["EDGX"].parameters

    assert read.fat_finger == Buffer(8_000_000, 50_000, 1_000_000)
    assert read.class_fat_fingers == {"SPY": Buffer(8_000_000, 50_000, 500_000)}
    assert read.market_width == Buffer(100_000_000, 1_000_000, 10_000_000)
    assert (read.bulk_entries, read.cancel_on_halt) == (5, False)


def test_a_boe_login_has_its_own_attributes_and_may_have_a_long_name(load_with):
    attributes = {
        "sub_id": "B2",
        "messages_per_s": 50,
        "max_order_size": 7,
        "max_open_orders": 3,
        "cancel_on_disconnect": True,
        "keep_good_till_on_disconnect": True,
        "may_reset_firm_risk": True,
        "reports_reprices": False,
    }
    table = ON_BOE | attributes | {"self_trade": "cancel-smallest"}
    login = load_with({"logins.SECOND-DESK": table}).logins["SECOND-DESK"]

    assert {key: getattr(login, key) for key in attributes} == attributes
    assert login.self_trade.action == "cancel-smallest"


@pytest.mark.parametrize(
    ("key", "value", "rest"),
    [
        ("members.BRAVO.protection", {"amount": 0, "percent": "0"}, ": would refuse every order"),
        ("members.BRAVO.protection", {"amount": 1}, ".percent: is missing. Add it, as a percentage"),
        ("members.BRAVO.protection.amount", "-0.05", ' = "-0.05": must be a price from 0 to'),
        ("members.BRAVO.protection.amount", "1,234", ' = "1,234": could have decimals or thousands'),
        ("members.BRAVO.protection.amount", True, " = true: must be an amount in dollars"),
        ("members.BRAVO.protection.percent", 1001, ' = "1001": must be a percentage from 0 to 1000'),
        ("members.BRAVO.protection.percent", "1e1", ' = "1e1": must be a percentage'),
        ("members.CLEAR1.protection", DIME, ": does nothing without identifiers"),
        ("members.BRAVO.identifier_protections", {"ABCD": DIME}, ' = "ABCD": there is no such identifier'),
        ("members.BRAVO.identifier_protections", {"WXYZ": DIME, "wxyz": DIME}, ".wxyz: is given twice"),
        ("members.BRAVO.identifier_protections", {"WXYZ": 5}, ".WXYZ = 5: must be a table"),
        ("logins.ABCD01.protection", {"amount": 0, "percent": 0}, ": would refuse every order"),
        ("logins.CLIENT1.protection", DIME, ": applies to a venue with Limit Order Price Protection"),
        ("venues.PEARL.parameters.collar_percents", [10, 5], " = [10, 5]: must be three percentages"),
        ("venues.PEARL.parameters.collar_breaks", [50, 25], " = [50, 25]: must have the lower price first"),
        ("venues.PEARL.schedule", HOURS | {"early": "9:45"}, ": must have early before open"),
        ("venues.PEARL.schedule", HOURS | {"late_close": "8:00"}, ": must have close before late_close"),
        ("venues.EDGX.schedule", HOURS, ".early: does not apply to edgx, which has no early hours"),
        ("venues.SIM.parameters.route_delay_ms", 5, ": is not read by the rules of sim. Remove it"),
        ("venues.PEARL.parameters.auction_ms", 5, ": is not read by the rules of pearl. They read route_"),
        ("venues.ISE.parameters.cancel_on_halt", False, ": is not read by the rules of ise"),
        ("venues.BZX.parameters.protection", DIME, ": is not read by the rules of bzx"),
        ("venues.EDGX.parameters.bulk_entries", 0, " = 0: must be a whole number from 1"),
        (
            "venues.EDGX.parameters.fat_finger",
            {"minimum": 2},
            ": has its minimum 2.00 above its maximum 1.00",
        ),
        ("venues.BZX.parameters.class_fat_fingers", {"SPX": {}}, ' = "SPX": there is no such class on this'),
        ("ports.sim-fix.venue", "PEARL", ' = "PEARL": fix needs a venue whose rules are sim. For pearl,'),
        ("ports.pearl-fix.venue", "SIM", ' = "SIM": fix-pearl needs a venue whose rules are pearl'),
        ("ports.ise-sqf.venue", "EDGX", ' = "EDGX": sqf needs a venue whose rules are ise'),
        ("ports.bzx-boe-bulk.venue", "ISE", ' = "ISE": boe-bulk needs a venue whose rules are edgx or bzx'),
        ("ports.bzx-fix.venue", "GEMX", ' = "GEMX": fix-cboe needs a venue whose rules are edgx or bzx'),
        ("logins.TWIN", ON_BOE, ": has Username ABCD and SessionSubID 0001 on edgx-boe, as ABCD01 has"),
        ("logins.TWIN", ON_BOE | {"password": "elevenchars"}, ".password: BOE needs one of 1 to 10"),
        ("logins.ABCD01.sub_id", 1, " = 1: must be 1 to 4 letters or digits in quotes"),
        ("logins.ABCD01.sub_id", "00001", ' = "00001": must be 1 to 4 letters or digits'),
        ("logins.ABCD01.sub_id", "001\n", ' = "001\\n": must be 1 to 4 letters or digits'),
        ("logins.ABCD01.max_order_size", 0, " = 0: must be a whole number from 1 to 999999"),
        ("logins.ABCD01.keep_good_till_on_disconnect", 1, " = 1: must be true or false"),
        (
            "logins.OTHER",
            ON_BOE | {"keep_good_till_on_disconnect": True},
            ".keep_good_till_on_disconnect: does nothing without cancel_on_disconnect",
        ),
        ("logins.CLIENT1.messages_per_s", 5, ": applies to Cboe FIX or BOE, and this login has no"),
        ("logins.ABCD01.self_trade", "decrement", ' = "decrement": is not offered on port edgx-fix'),
        ("logins.ABCD01.self_trade", "cancel-smallest", ' = "cancel-smallest": is not offered on port pearl'),
        (
            "logins.OTHER",
            ON_BOE | {"self_trade": "cancel-both", "self_trade_level": "parent"},
            '.self_trade_level = "parent": is not offered on port edgx-boe. Choose from identifier, member',
        ),
    ],
)
def test_a_setting_that_cannot_be_honoured_is_refused_with_its_remedy(load_with, tmp_path, key, value, rest):
    with pytest.raises(ConfigError) as caught:
        load_with({key: value})
    assert str(caught.value).startswith(f"{tmp_path / 'market.toml'}: {key}{rest}")


def test_an_instrument_that_a_venues_ports_cannot_name_is_refused(load_with):
    long = {"venues.LONG": {"rules": "pearl", "instruments": [{"symbol": "NINECHARS"}]}}
    with pytest.raises(ConfigError, match="lists NINECHARS, and an OUCH symbol has at most 8"):
        load_with(long | {"ports.pearl-ouch50.venue": "LONG"})
    both = load_with(long | {"ports.pearl-ouch50.venue": "LONG", "ports.pearl-fix.venue": "LONG"})
    assert list(both.market.venues["LONG"].instruments) == ["NINECHARS"]
