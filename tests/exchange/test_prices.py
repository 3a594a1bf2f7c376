import pytest

from exchange.prices import format_price, parse_price


@pytest.mark.parametrize(
    ("text", "millionths", "written"),
    [
        ("23", 23_000_000, "23.00"),
        ("23.", 23_000_000, "23.00"),
        ("023.500000000", 23_500_000, "23.50"),
        (".000001", 1, "0.000001"),
        ("-0.125", -125_000, "-0.125"),
        ("0", 0, "0.00"),
    ],
)
def test_a_price_is_read_and_written_exactly(text, millionths, written):
    assert (parse_price(text), format_price(millionths)) == (millionths, written)


@pytest.mark.parametrize("text", ["", ".", "-", "1e2", "NaN", "1_0", " 5", "5\n", "+5", "\u0665"])
def test_other_spellings_are_no_prices(text):
    with pytest.raises(ValueError, match="not a decimal number"):
        parse_price(text)


def test_a_price_is_never_rounded():
    with pytest.raises(ValueError, match="more than 6 decimals"):
        parse_price("1.0000001")
