"""The house's table, a file to play, and what a drop copy copies."""

import pytest

from venuesim.configuration import ConfigError, default_config, load
from venuesim.configuration.tape import load_tape, summarise

HEADER = "time,symbol,venue,bid,bid_size,trade_price\n"
CALL = "AAPL350119C00100000"


@pytest.fixture(scope="module")
def market():
    return load(default_config()).market


@pytest.fixture
def read(tmp_path, market):
    def read(text, encoding="utf-8"):
        (path := tmp_path / "tape.csv").write_text(text, encoding=encoding)
        return load_tape(path, market)

    return read


@pytest.mark.parametrize(
    ("changes", "said"),
    [
        ({"liquidity.spread": 0.02}, "liquidity.spread = 0.02: must be a whole number of ticks"),
        ({"liquidity.rate": 0}, "liquidity.rate = 0: must be a number of moves a second"),
        ({"liquidity.dept": 1}, "liquidity.dept: unknown key. Did you mean depth?"),
        ({"liquidity.venues.PERL.size": 1}, "no such venue. Did you mean PEARL?"),
        ({"liquidity.venues.SIM.volatility": 1}, "liquidity.venues.SIM.volatility: unknown key"),
        ({"members.(house).identifiers": ["HOUS"]}, "a name must be 1 to 64 letters"),
        ({"members.CLEAR1.identifiers": ["hmkr"]}, "must be 1 to 4 capital letters or digits"),
        ({"users.alpha.member": "(house)"}, "there is no such member"),
        ({"logins.CLTADC.copies": "trades"}, 'must be "fills" or "orders"'),
        ({"logins.CLIENT1.copies": "orders"}, "drop copy"),
    ],
)
def test_a_bad_setting_is_named(load_with, changes, said):
    with pytest.raises(ConfigError) as error:
        load_with(changes)
    assert said in str(error.value)


def test_a_drop_copy_gets_fills_unless_it_asks_for_orders(load_with):
    logins = load_with({"logins.ABCDDC.copies": None}).logins

    assert [logins[name].copies_orders for name in ("CLTADC", "OCHADC", "ABCDDC")] == [True, False, False]


@pytest.mark.parametrize(
    ("first", "second"),
    [
        ("0", "1.5"),
        ("9:30", "09:30:01.500"),
        ("11:59:59 AM", "12:00:00.5 pm"),
        ("2026-12-21T23:59:59Z", "2026-12-21T19:00:00.5-05:00"),
        ("12/31/2026 23:59:59", "1/1/2027 0:00:00.500"),
        ("20261221-14:30:00.000", "20261221-14:30:01.500"),
        ("1797863400", "1797863401.5"),
        ("1797863400000", "1797863401500"),
        ("1797863400000000000", "1797863401500000000"),
    ],
)
def test_times_in_any_usual_form_give_the_same_gap(read, first, second):
    tape = read(f"{HEADER}{first},IBM,,10\n{second},IBM,,11\n")

    assert [row.time_ns for row in tape.rows] == [0, 1_500_000_000]


def test_a_symbol_that_no_venue_lists_is_named(read, market):
    tape = read(f"{HEADER}0,IBM,,10\n2,APPL,,,,11\n")

    assert summarise(tape, market) == "quotes 1, trades 1, books 3, seconds 2.000; listed on first use: APPL"


def test_a_file_from_a_european_spreadsheet_reads_as_a_clean_one(read):
    saved = "My quotes\r\n\r\nTime;Symbol;Bid;Bid Size\r\n09:30:00,25;aapl;1.234,50;1\u00a0300\r\n;;;\r\n"
    [row] = read(saved, "utf-16").rows

    assert (row.symbol, row.venues, row.quote) == ("AAPL", ("SIM", "PEARL"), ((1_234_500_000, 1300), None))


@pytest.mark.parametrize(
    ("rows", "said"),
    [
        ("", "has no rows under its header"),
        ("2,IBM,,10\n1,IBM,,10", "line 3, time: is earlier than the row above"),
        ("1,IBM,,10\n9:30,IBM,,10", "is a time of day, and the first row has a number"),
        ("30:00.5,IBM,,10", 'line 2, time = "30:00.5": must be a time such as'),
        (",IBM,,10", 'line 2, time = "": must be a time'),
        ("1,IBM,NYSE,10", "there is no such venue"),
        ("1,IBN,PEARL,10", "is not listed on PEARL. Did you mean IBM?"),
        ("1,AAPL350119C00101000,,10", "is not listed on SIM or PEARL or ISE"),
        ("1,IBM,,10.001", 'line 2, bid = "10.001": must be a multiple of 0.01 for IBM'),
        (f"1,{CALL},,3.01", "must be a multiple of 0.05"),
        (f"1,{CALL},,,,3.015", 'trade_price = "3.015": must be a multiple of 0.01'),
        ("1,IBM,,,100", "has no bid beside it"),
        ("1,IBM,,10,1000000", "must be a whole number from 1 to 999999"),
        ("1,IBM", "has no bid, ask or trade_price"),
    ],
)
def test_a_bad_row_is_named_with_its_cause(read, rows, said):
    with pytest.raises(ConfigError) as error:
        read(HEADER + rows)
    assert said in str(error.value)
