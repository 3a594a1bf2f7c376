"""The house's settings: for all venues, and for each."""

from collections.abc import Collection
from typing import Any

from msgspec import Struct

from gateways.house.settings import Liquidity, Manner
from venuesim.configuration.schema import LiquidityTable, MannerTable
from venuesim.configuration.tables import Place, read_table


def build_liquidity(place: Place, values: object, venues: Collection[str]) -> Liquidity:
    table = read_table(place, values, LiquidityTable)
    own = {
        name: read_table(place / "venues" / key, table.venues[key], MannerTable)
        for name, key in (place / "venues").choose_keys(table.venues, venues, "venue").items()
    }
    keys, manners = Manner.__struct_fields__, {}
    for name in venues:
        override = own.get(name, MannerTable())
        if override.enabled is not False:
            manners[name] = Manner(**_given(table, keys) | _given(override, keys))
    return Liquidity(venues=manners, **_given(table, ("enabled", "rate", "volatility")))


def _given(table: Struct, keys: tuple[str, ...]) -> dict[str, Any]:
    return {key: value for key in keys if (value := getattr(table, key)) is not None}
