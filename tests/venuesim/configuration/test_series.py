from datetime import date

import pytest

from tests.support.markets import write_market
from venuesim.configuration import ConfigError, load

HEADER = "underlying,expiry,type,strike,ticks,id\n"
CALL = {
    "underlying": "SPY",
    "expiry": date(2035, 1, 19),
    "type": "call",
    "strike": 1050,
    "ticks": "penny-all",
}
PUT = {
    "underlying": "IBM",
    "expiry": "2035-03-09",
    "type": "P",
    "strike": 7.125,
    "ticks": "standard",
    "id": 9,
}


@pytest.fixture
def read(tmp_path):
    """ISE's series by symbol, from a CSV file's contents or from a list in the TOML."""

    def read_it(source):
        path = write_market(
            tmp_path, {"venues.ISE.instruments": source if isinstance(source, list) else "own.csv"}
        )
        (tmp_path / "own.csv").write_text(str(source))
        return {symbol: each.series for symbol, each in load(path).market.venues["ISE"].instruments.items()}

    return read_it


def expiring(*dates):
    return HEADER + "".join(f'SPY,"{each}",call,{strike},penny\n' for strike, each in enumerate(dates, 1))


@pytest.mark.parametrize(
    "source",
    [
        HEADER + "SPY,2035-01-19,call,1050,penny-all\nIBM,2035-03-09,put,7.125,standard,9",
        'ID,Type,Underlying,Strike,Expiry,Ticks\n,C,spy,"$1,050.00",1/19/2035,Penny-All\n9,Put,ibm,7.125,3/9/2035,STANDARD',
        HEADER.replace(",", ";") + "SPY;19.01.2035;c;1.050,00;penny-all\nIBM;09.03.2035;p;7,1250;standard;9",
        [CALL, PUT],
    ],
    ids=["plain", "american", "european", "toml"],
)
def test_series_read_the_same_however_they_were_saved(read, source):
    assert [(symbol, each.id, each.class_id, each.ticks) for symbol, each in read(source).items()] == [
        ("SPY350119C01050000", 1, 1, "penny-all"),
        ("IBM350309P00007125", 9, 2, "standard"),
    ]


@pytest.mark.parametrize(
    "text",
    [
        *("2035-01-19", "2035/1/19", "20350119", "350119", "1/19/2035", "19/01/2035", "1/19/35", "19.1.35"),
        *("19-Jan-35", "19JAN35", "Jan 19 '35", "January 19th, 2035", "Friday, 19 January 2035"),
        *("2035-01-19 00:00:00", "2035-01-19T00:00:00Z", "1/19/2035 12:00 AM"),
    ],
)
def test_an_expiry_can_be_spelt_in_any_way_that_has_one_meaning(read, text):
    assert list(read(expiring(text))) == ["SPY350119C00001000"]


def test_beside_a_months_name_the_day_comes_first(read):
    assert list(read(expiring("15-Jan-27"))) == ["SPY270115C00001000"]


@pytest.mark.parametrize(
    ("dates", "first"),
    [
        (("3/9/2035", "1/19/2035"), date(2035, 3, 9)),
        (("3/9/2035", "19/01/2035"), date(2035, 9, 3)),
        (("290119", "350119"), date(2029, 1, 19)),
    ],
)
def test_a_column_shows_the_order_of_its_own_dates(read, dates, first):
    assert next(iter(read(expiring(*dates)).values())).expiry == first


@pytest.mark.parametrize(
    ("dates", "meanings"),
    [
        (["3/9/2035"], "2035-03-09 or 2035-09-03"),
        (["3/9/2035", "2035-01-19"], "2035-03-09 or 2035-09-03"),
        (["3/9/2035", "1/19/2035", "19/1/2035"], "2035-03-09 or 2035-09-03"),
        (["30/01/19"], "2019-01-30 or 2030-01-19"),
    ],
)
def test_an_expiry_with_two_meanings_is_never_guessed(read, dates, meanings):
    with pytest.raises(ConfigError, match=f'line 2, expiry = "{dates[0]}": could be {meanings}. Write'):
        read(expiring(*dates))


@pytest.mark.parametrize(
    "text",
    [
        "",
        "2035-02-30",
        "1999-01-15",
        "2100-01-15",
        "Jan-35",
        "2035-01-19 16:00",
        "soon",
        "1/19/035",
        "9" * 50,
        "1:19:35",
    ],
)
def test_what_is_not_a_date_of_this_century_is_refused(read, text):
    with pytest.raises(ConfigError, match=f'line 2, expiry = "{text}": must be a date from 2000 to 2099'):
        read(expiring(text))


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ("SPY,49328,call,1,penny", "line 2, expiry = .*a spreadsheet's day number: format it as a date"),
        ("BRK.B,2035-01-19,call,1,penny", 'line 2, underlying = "BRK.B": must be 1 to 6 letters or digits'),
        ("SPY,2035-01-19,cal,1,penny", 'type = "cal": there is no such type. Did you mean call?'),
        ("SPY,2035-01-19,call,1.0001,penny", 'strike = "1.0001": must have at most 3 decimals'),
        (
            "SPY,2035-01-19,call,100000,penny",
            'strike = "100000": must be a price above 0 and at most 99999.99',
        ),
        ("SPY,2035-01-19,call,1,nickel", 'ticks = "nickel": there is no such tick schedule'),
        ("SPY,2035-01-19,call,1,penny,4294967296", "id = .*from 1 to 4294967295"),
        ("SPY,2035-01-19,c,1,penny\nSPY,2035-01-19,p,1,standard", "line 3, ticks = .*differs from penny"),
        ("SPY,2035-01-19,c,1,penny\nSPY,2035-01-19,p,1,penny,1", 'line 3, id = "1": repeats the id 1'),
        ("SPY,2035-01-19,c,1,penny\nspy,1/19/35,call,1.00,penny", '"SPY350119C00001000": is listed twice'),
    ],
)
def test_an_error_in_a_series_names_the_line_the_column_and_the_value(read, rows, words):
    with pytest.raises(ConfigError, match=rf"own\.csv: .*{words}"):
        read(HEADER + rows)


def test_a_missing_column_or_key_says_what_belongs_there(read):
    with pytest.raises(
        ConfigError, match=r"has no column ticks\. Add it, with one of penny-all, penny, standard"
    ):
        read("underlying,expiry,type,strike\n")
    with pytest.raises(ConfigError, match=r"instruments\[1\].expiry: is missing. Add it, as a date"):
        read([{"underlying": "SPY"}])
