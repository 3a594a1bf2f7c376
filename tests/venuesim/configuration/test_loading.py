from datetime import UTC, time
from zoneinfo import ZoneInfo

import pytest
from msgspec import structs

from tests.support.markets import write_market
from venuesim.configuration import ConfigError, default_config, load

DEFAULT = default_config().read_text()


@pytest.fixture
def load_bytes(tmp_path):
    def load_it(data):
        write_market(tmp_path).write_bytes(data)
        return load(tmp_path / "market.toml")

    return load_it


def test_the_default_market_is_the_published_one():
    config = load(default_config())

    assert (config.host, config.port_base) == ("127.0.0.1", 9800)
    assert {each.offset: each.protocol for each in config.ports.values()}.items() >= {
        (1, "fix"),
        (2, "ouch50"),
        (9, "fix-echo"),
    }
    assert {name: (each.identifiers, each.fix_version) for name, each in config.logins.items()}.items() >= {
        ("CLIENT1", (("CLTA",), "4.2")),
        ("CLIENT2", (("CLTB",), "4.2")),
        ("CLIENT3", (("CLTC",), "4.4")),
        ("CLNT01", (("OCHA",), None)),
        ("CLNT02", (("OCHB",), None)),
        ("TW42", ((), "4.2")),
        ("TW44", ((), "4.4")),
    }
    assert [structs.astuple(each)[:3] for each in config.market.venues["SIM"].instruments.values()] == [
        *((symbol, 100, 100_000_000) for symbol in ("AAPL", "MSFT", "IBM", "SPY")),
        ("PENNY", 100, 1_000_000),
    ]
    assert config.market.members["MAKER1"].groups == {"ALL123": ("123A", "123B", "123C")}
    assert {each.password for each in config.users.values()} == {"secret"}


def test_the_settings_that_the_default_file_shows_in_comments_work(load_bytes):
    head, login, tail = DEFAULT.partition("[logins.CLIENT1]")
    shown, second, rest = tail.partition("[logins.CLIENT2]")
    config = load_bytes((head + login + shown.replace("\n# ", "\n") + second + rest).encode())

    assert (config.logins["CLIENT1"].silence_s, config.logins["CLIENT1"].ignored_tags) == (600, {5001})


@pytest.mark.parametrize(
    "data",
    [
        *(DEFAULT.encode(each) for each in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32")),
        *(DEFAULT.replace("\n", each).encode() for each in ("\r\n", "\r")),
        ("# caf\xe9\n" + DEFAULT).encode("cp1252"),
        DEFAULT.replace("offset =", "Offset =").replace('"fix"', '"FIX"').encode(),
        DEFAULT.replace('"4.2"', "4.2").replace('"4.4"', '"FIX.4.4"').encode(),
    ],
    ids=range(9),
)
def test_the_way_a_file_is_saved_or_spelt_does_not_matter(load_bytes, data):
    assert load_bytes(data) == load(default_config())


@pytest.mark.parametrize(
    ("given", "meant"),
    [
        ("7:30", time(7, 30, tzinfo=UTC)),
        (time(17), time(17, tzinfo=UTC)),
        ("17:00 America/New_York", time(17, tzinfo=ZoneInfo("America/New_York"))),
    ],
)
def test_a_daily_reset_is_in_utc_unless_it_names_a_zone(tmp_path, given, meant):
    read = load(write_market(tmp_path, {"logins.CLIENT1.daily_reset": given})).logins["CLIENT1"].daily_reset

    assert (read, read.tzinfo) == (meant, meant.tzinfo)


@pytest.mark.parametrize(
    ("key", "value", "rest"),
    [
        ("sever", {}, ": unknown key. Did you mean server?"),
        ("logins.CLIENT1.cancel_on_disconect", True, ": unknown key. Did you mean cancel_on_disconnect?"),
        ("server.zzz", 1, ": unknown key. Choose from: host, port_base, fsync"),
        ("server.HOST", "x", ": is given twice"),
        ("server", 5, " = 5: must be a table"),
        ("server.port_base", 0, " = 0: must be a port from 1 to 65535"),
        ("server.port_base", "9800", ' = "9800": must be a port from 1 to 65535, without the quotes'),
        ("server.fsync", "true", ' = "true": must be true or false, without the quotes'),
        ("venues.SIM.rules", None, ': is missing. Add it, as the name of a rulebook, such as "sim"'),
        ("venues.SIM.rules", "simm", ' = "simm": there is no such rulebook. Did you mean sim?'),
        ("ports.a/b", {}, ": a name must be 1 to 64 letters"),
        ("ports.echo.offset", 0, " = 0: must be a whole number from 1 to 65534; 0 is the control API"),
        ("ports.echo.offset", 1, " = 1: is also port sim-fix's. Change one"),
        ("ports.echo.offset", 60000, " = 60000: makes a port above 65535. Lower it"),
        ("ports.echo.protocol", "ouch5", ' = "ouch5": there is no such protocol. Did you mean ouch50?'),
        ("ports.echo.venue", "SIM", ": a fix-echo port has none"),
        ("ports.echo.comp_id", "A B", ' = "A B": must be 1 to 64 ASCII characters without spaces'),
        ("ports.sim-fix.venue", None, ": a fix port needs one"),
        ("ports.sim-fix.venue", "SIN", ' = "SIN": there is no such venue. Did you mean SIM?'),
        ("ports.sim-ouch50.comp_id", "X", ' = "X": only a FIX port has one. Remove it'),
        ("members.BRAVO.identifiers", "WXYZ", ' = "WXYZ": must be a list of names in quotes'),
        ("members.BRAVO.identifiers", ["wxyz1"], ' = "wxyz1": must be 1 to 4 capital letters or digits'),
        ("members.BRAVO.identifiers", ["ABCD"], ' = "ABCD": already belongs to ALPHA. Remove one'),
        ("members.BRAVO.groups.G", [], ": is empty. List at least one identifier"),
        ("members.BRAVO.groups.G", ["ABCD"], ' = "ABCD": there is no such identifier of BRAVO'),
        ("members.BRAVO.clearing_member", "CLEAR", ' = "CLEAR": there is no such member. Did you mean CLEAR'),
        ("logins.CLIENT1.ports", [], ": is empty. List at least one port"),
        ("logins.CLIENT1.ports", ["simfix"], ' = "simfix": there is no such port. Did you mean sim-fix?'),
        ("logins.CLIENT1.member", None, ": is missing. A login that trades needs one"),
        ("logins.CLIENT1.member", "CLEAR1", ' = "CLEAR1": has no identifier to trade under'),
        ("logins.CLIENT1.identifiers", ["CLTB"], ' = "CLTB": there is no such identifier of CLIENT1'),
        ("logins.CLIENT1.fix_version", None, ': is missing. Add it, as "4.2" or "4.4"'),
        ("logins.CLIENT1.fix_version", "4.3", ' = "4.3": must be "4.2" or "4.4"'),
        ("logins.CLIENT1.self_trade", "yes", ' = "yes": must be one of cancel-newest, cancel-oldest'),
        ("logins.CLIENT1.self_trade_level", "member", ' = "member": does nothing without self_trade'),
        ("logins.CLIENT1.silence_s", -1, " = -1: must be a number of seconds, above 0"),
        ("logins.CLIENT1.daily_reset", "17:00 Mars/Base", ' = "17:00 Mars/Base": must be a time'),
        ("logins.CLIENT1.daily_reset", 1700, " = 1700: must be a time"),
        ("logins.CLIENT1.ignored_tags", [55], " = 55: is one that requests cannot do without. Remove it"),
        ("logins.CLNT01.reset_on_logon", True, ": applies to FIX, and this login has no FIX port"),
        ("logins.CLNT01.password", None, ": SoupBinTCP needs one of 1 to 10 ASCII characters"),
        (
            "logins.TOOLONG",
            {"ports": ["sim-ouch50"], "member": "ALPHA"},
            ": a SoupBinTCP username has at most 6",
        ),
        (
            "logins.clnt01",
            {"ports": ["sim-ouch50"], "member": "ALPHA", "password": "x"},
            ": SoupBinTCP cannot tell this name from CLNT01",
        ),
        ("users.bob", {"password": "x"}, ': needs either member = "NAME" or staff = true'),
    ],
)
def test_an_error_names_the_file_the_key_the_value_and_the_remedy(tmp_path, key, value, rest):
    path = write_market(tmp_path, {key: value})

    with pytest.raises(ConfigError) as caught:
        load(path)
    assert str(caught.value).startswith(f"{path}: {key}{rest}")


@pytest.mark.parametrize(
    "changes",
    [
        {"logins.CLNT01.password": "hunter2 hunter2"},
        {"users.staff.password": ["hunter2"]},
        {"users.staff.pasword": "hunter2"},
        {"users": [{"password": "hunter2"}]},
        {"users.staff": [{"password": "hunter2"}]},
    ],
)
def test_an_error_never_shows_a_password(tmp_path, changes):
    with pytest.raises(ConfigError) as caught:
        load(write_market(tmp_path, changes))
    assert "hunter2" not in str(caught.value)


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "ports: is missing"),
        (b"\n[ports\n", "is not valid TOML: .*line 2"),
        (b"a =", "is not valid TOML"),
        ("a =\xa01".encode(), "line 1.*no-break space"),
        ("\na = \u201cx\u201d".encode(), "line 2.*left double quotation mark"),
        (b'ports = {}\nserver.host = "caf\xe9"', "server.host = .*Save the file as UTF-8"),
        (b"PK\3\4", "is not a text file"),
        pytest.param(b"a = " + b"[" * 100_000, "nests|not valid TOML", id="deep"),
    ],
)
def test_a_file_that_cannot_be_read_says_why(load_bytes, data, words):
    with pytest.raises(ConfigError, match=rf"market\.toml: .*({words})"):
        load_bytes(data)
