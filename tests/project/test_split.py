"""The two servers of docker/compose.split.yaml, run without Docker."""

import re

from tests.support import ROOT
from venuesim.clients import Exchange

COMPOSE = (ROOT / "docker/compose.split.yaml").read_text()
MARKETS = [ROOT / "examples/split" / name for name in re.findall(r"VENUESIM_CONFIG: /market/(\S+)", COMPOSE)]


def test_each_server_has_its_own_series_and_a_kill_covers_only_the_one_that_gets_it(start_exchange):
    markets = [Exchange(path, port_base=start_exchange("--config", path).base) for path in MARKETS]
    with markets[0].connect("ise-otto") as aapl, markets[1].connect("ise-fix") as spy:
        killed, spared = aapl.buy("AAPL350119C00100000", 1, "1"), spy.buy("SPY350119C00100000", 1, "1")
        aapl.wait("accepted", killed)
        spy.wait("accepted", spared)

        aapl.kill()
        aapl.wait("cancelled", killed)

        aapl.wait("rejected", aapl.buy("AAPL350119C00100000", 1, "1"))
        spy.wait("accepted", spy.buy("SPY350119P00100000", 1, "1"))
        assert spared.open == 1
