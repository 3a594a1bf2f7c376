"""The default market, with changes."""

import json
import tomllib

from venuesim.configuration import default_config

PORTS = {
    "sim-fix": 1,
    "sim-ouch50": 2,
    "sim-ouch42": 3,
    "sim-itch": 4,
    "pearl-itch": 14,
    "echo": 9,
    "pearl-fix": 11,
    "pearl-ouch50": 12,
    "ise-fix": 21,
    "ise-otto": 22,
    "ise-sqf": 23,
    "gemx-fix": 31,
    "gemx-otto": 32,
    "gemx-sqf": 33,
    "edgx-fix": 41,
    "edgx-boe": 42,
    "edgx-boe-bulk": 43,
    "edgx-boe-purge": 44,
    "bzx-fix": 51,
    "bzx-boe": 52,
    "bzx-boe-bulk": 53,
    "bzx-boe-purge": 54,
}
for _tens, _venue in enumerate(("sim", "pearl", "ise", "gemx", "edgx", "bzx")):
    PORTS |= {f"{_venue}-md": 10 * _tens + 5, f"{_venue}-drop": 10 * _tens + 6}
FIX_LOGINS = {
    "CLIENT1": ("sim-fix", "SIM", "FIX.4.2"),
    "CLIENT2": ("sim-fix", "SIM", "FIX.4.2"),
    "CLIENT3": ("sim-fix", "SIM", "FIX.4.4"),
    **dict.fromkeys(("ABCD01", "WXYZ01", "123A01", "456A01"), ("ise-fix", "ISE", "FIX.4.2")),
    "TW42": ("echo", "ISLD", "FIX.4.2"),
    "TW44": ("echo", "ISLD", "FIX.4.4"),
}


def self_trade_on(port, login, action):
    """Changes that keep the login to this port, since Cboe's do not offer every action."""
    return {f"logins.{login}.ports": [port], f"logins.{login}.self_trade": action}


def write_market(folder, changes=None):
    """Changes go by dotted key, as in {"logins.CLIENT1.cancel_on_disconnect": True}. None removes a key."""
    folder.mkdir(parents=True, exist_ok=True)
    for source in default_config().parent.glob("*.csv"):
        (folder / source.name).write_bytes(source.read_bytes())
    document = tomllib.loads(default_config().read_text())
    for dotted, value in (changes or {}).items():
        *parents, key = dotted.split(".")
        table = document
        for parent in parents:
            table = table.setdefault(parent, {})
        if value is None:
            del table[key]
        else:
            table[key] = value
    path = folder / "market.toml"
    path.write_text("".join(f"{key} = {_toml(value)}\n" for key, value in document.items()))
    return path


def _toml(value):
    if isinstance(value, dict):
        return "{" + ", ".join(f"{json.dumps(key)} = {_toml(each)}" for key, each in value.items()) + "}"
    if isinstance(value, list):
        return "[" + ", ".join(map(_toml, value)) + "]"
    return value.isoformat() if hasattr(value, "isoformat") else json.dumps(value)
