import pytest
from msgspec import structs

from tests.support.markets import write_market
from venuesim.configuration import ConfigError, load

HEADER = "symbol,prior_close,round_lot\n"
PLAIN = HEADER + "BRK.A,1234.50,1000\nPENNY,,\n"


@pytest.fixture
def read(tmp_path):
    """The instruments of a CSV file's contents, or of a list in the TOML."""

    def read_it(source):
        path = write_market(tmp_path, {"venues.SIM.instruments": source} if isinstance(source, list) else {})
        if not isinstance(source, list):
            (tmp_path / "equities.csv").write_bytes(source if isinstance(source, bytes) else source.encode())
        return [structs.astuple(each)[:3] for each in load(path).market.venues["SIM"].instruments.values()]

    return read_it


@pytest.mark.parametrize(
    "source",
    [
        PLAIN,
        PLAIN.encode("utf-8-sig"),
        PLAIN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
        "Symbol;Prior Close;Round Lot\nBRK.A;1.234,50;1000\nPENNY;;",
        'Our list\n\nround-lot, SYMBOL, prior_close\n"1,000", BRK.A ,"$1,234.50"\n,,\n# cheap\n,PENNY\n',
        "symbol,prior_close,round_lot,\nBRK.A,1234.5,1000.00,\nsymbol,prior_close,round_lot,\nPENNY\n\x1a",
        [{"symbol": "BRK.A", "prior_close": 1234.5, "round_lot": 1000}, {"symbol": "PENNY"}],
    ],
    ids=["plain", "marked", "unicode text", "european", "typed", "joined", "toml"],
)
def test_instruments_read_the_same_however_they_were_saved(read, source):
    assert read(source) == [("BRK.A", 1000, 1_234_500_000), ("PENNY", 100, None)]


def test_a_small_price_in_the_toml_needs_no_quotes(read):
    assert read([{"symbol": "DUST", "prior_close": 0.00005}]) == [("DUST", 100, 50)]


@pytest.mark.parametrize(
    ("source", "words"),
    [
        ("AAPL,1,100", "has no header. Begin it with a line such as: symbol,prior_close,round_lot"),
        ("symbol,prior_clos", 'line 1, column 2 = "prior_clos": unknown column. Did you mean prior_close?'),
        ("symbol,Symbol", 'line 1, column 1 = "symbol": is a heading twice'),
        (HEADER + "A,1,100,x", 'line 2, column 4 = "x": has no heading'),
        (HEADER + "A\n\nA", 'line 4, symbol = "A": is listed twice. Remove one'),
        (HEADER + "A B", 'line 2, symbol = "A B": must be 1 to 32 ASCII characters without spaces'),
        (HEADER + ",1", 'line 2, symbol = "": must be 1 to 32'),
        (HEADER + "A,1,100\nTotal,1,100", 'line 3, symbol = "Total": does not look like a symbol'),
        (HEADER + "A,1,100\n```", 'line 3, symbol = "```": does not look like a symbol'),
        (HEADER + "A;1;100", 'line 2, symbol = "A;1;100": does not look like a symbol'),
        (HEADER + 'A,"1,234"', 'line 2, prior_close = "1,234": could have decimals or thousands'),
        ("symbol;prior_close\nA;1.234", 'line 2, prior_close = "1.234": could have decimals or thousands'),
        *(
            (f"{HEADER}A,{cell}", f'line 2, prior_close = "{cell}": must be a price above 0')
            for cell in ("0", "-1", "NaN", "1E+02", "200000", "0.0000001")
        ),
        *(
            (f"{HEADER}A,1,{cell}", f'line 2, round_lot = "{cell}": must be a whole number from 1')
            for cell in ("0", "1.5", "1000001")
        ),
    ],
)
def test_an_error_in_a_csv_file_names_the_line_the_column_and_the_value(read, tmp_path, source, words):
    with pytest.raises(ConfigError) as caught:
        read(source)
    assert str(caught.value).startswith(f"{tmp_path / 'equities.csv'}: {words}")


def test_an_error_in_a_list_names_the_entry(read):
    with pytest.raises(ConfigError, match=r"instruments\[2\]\.lot: unknown key"):
        read([{"symbol": "A"}, {"symbol": "B", "lot": 1}])


def test_a_missing_file_is_named_with_the_key_that_asks_for_it(tmp_path):
    with pytest.raises(ConfigError, match=r'venues\.SIM\.instruments = "gone\.csv": .*cannot be read'):
        load(write_market(tmp_path, {"venues.SIM.instruments": "gone.csv"}))
