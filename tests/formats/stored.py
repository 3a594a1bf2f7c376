"""A rig on the stored market, with a clock that stands where the stored days were made."""

import json
import shutil
import tomllib
from pathlib import Path
from random import Random

from tests.support.rig import Rig
from tests.support.staff import Staff

FORMAT_1 = Path(__file__).with_name("format1")
MARKET = FORMAT_1 / "market" / "market.toml"
CALL, PUT = "AAPL350119C00100000", "AAPL350119P00100000"


class StoredRig(Rig):
    def __init__(self, folder, days=(), changes=None):
        """`days` are the names of the stored files to start from."""
        shutil.copytree(MARKET.parent, folder / "config")
        (folder / "data").mkdir()
        for name in days:
            shutil.copy(FORMAT_1 / "data" / name, folder / "data")
        super().__init__(folder, self.tables() | (changes or {}))

    @staticmethod
    def tables():
        return tomllib.loads(MARKET.read_text())

    def api(self, method, path, body=None, user="staff"):
        staff = Staff(self, Random(0), ())
        answer = staff.call(method, path, body, user)
        assert answer is not None, f"{method} {path} was refused: {staff.last_refusal}"
        return json.loads(answer)

    def ticket(self, venue, symbol, side, quantity, price, **terms):
        order = {"venue": venue, "symbol": symbol, "side": side, "quantity": quantity, "price": price}
        return self.api("POST", "/ticket/orders", order | terms, "alpha")

    def set_market(self, venue, symbol, **prices):
        self.api("PUT", f"/venues/{venue}/instruments/{symbol}/market", prices)
