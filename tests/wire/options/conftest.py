import pytest

from tests.support.control import HOUR_MS, SLOW
from tests.support.markets import write_market
from tests.support.process import Exchange

BOTH = ["ISE", "GEMX"]
MORE_MEMBERS = {
    "ABC1": {
        "identifiers": ["ABC1", "ABC2", "ABC3"],
        "kill_venues": dict.fromkeys(("ABC1", "ABC2", "ABC3"), BOTH),
    },
    "ORDA": {
        "identifiers": ["ORDA", "ORDB"],
        "risk": {"orders": 2, "orders_window_ms": HOUR_MS, "venues": BOTH},
    },
    "CONA": {
        "identifiers": ["CONA"],
        "risk": {"contracts": 10, "contracts_window_ms": HOUR_MS, "action": "block"},
    },
    "PRGA": {
        "identifiers": ["PRGA", "PRGB"],
        "appointed_in": ["*"],
        "risk": {"orders": 1, "purges": 2, "purges_window_ms": HOUR_MS, "venues": BOTH},
    },
}
PORTS = [f"{venue}-{protocol}" for venue in ("ise", "gemx") for protocol in ("fix", "otto", "sqf")]


@pytest.fixture(scope="session")
def shared_exchange(tmp_path_factory):
    """The default market with slow timers, a member with three mnemonics, and members with risk limits."""
    changes, folder = dict(SLOW), tmp_path_factory.mktemp("options")
    for name, member in MORE_MEMBERS.items():
        changes[f"members.{name}"] = member
        changes[f"logins.{name}01"] = {"member": name, "ports": PORTS, "password": "secret"}
    running = Exchange(folder, "--config", write_market(folder / "config", changes)).start()
    yield running
    assert running.stop() == 0, running.log
