"""Prices are whole millionths of a dollar, never floats."""

import re
from functools import lru_cache

DECIMALS = 6
DOLLAR: int = 10**DECIMALS
CENT = DOLLAR // 100
PERCENT = DOLLAR  # a percentage has as many decimals as a price

_DECIMAL = re.compile(r"(-?)(?=\.?[0-9])([0-9]{0,30})(?:\.([0-9]{0,30}))?")


def parse_price(text: str) -> int:
    """Read plain decimal digits. Python's other spellings, such as 1e2 or 1_0, are no prices."""
    match = _DECIMAL.fullmatch(text)
    if match is None:
        raise ValueError("is not a decimal number")
    sign, dollars, fraction = match[1], match[2], (match[3] or "").rstrip("0")
    if len(fraction) > DECIMALS:
        raise ValueError(f"has more than {DECIMALS} decimals")
    return int(sign + dollars + fraction.ljust(DECIMALS, "0"))


def average_price(notional: int, filled: int) -> int:
    """To the nearest millionth, with a half rounded up."""
    return (2 * notional + filled) // (2 * filled)


@lru_cache(maxsize=4096)
def format_price(price: int) -> str:
    """Write at least cents, and as many more decimals as the price has."""
    dollars, fraction = divmod(abs(price), DOLLAR)
    decimals = f"{fraction:0{DECIMALS}}".rstrip("0")
    return f"{'-' if price < 0 else ''}{dollars}.{decimals:0<2}"
