"""The two days in format1/data: `python -m tests.formats.make_journal FOLDER`.

Release 0.1.0 wrote the stored ones. Never make them again: a new format gets a folder of its own.
"""

import shutil
import sys
from pathlib import Path
from tempfile import TemporaryDirectory

from tests.formats.stored import CALL, PUT, StoredRig
from tests.support import ouch_client
from tests.support.boe_client import bid, boe, offer
from tests.support.cboe_client import cboe_fix
from tests.support.ise_client import ise_fix
from tests.support.ouch_v42_client import Ouch42Client
from tests.support.pearl_client import pearl_fix


def first_day(rig):
    """Leaves two GTC orders, a block, a group and a subscription to notices. The day order expires."""
    rig.restart(rig.tables())
    rig.fix().logon().buy("DAY", 100, "5")
    ise_fix(rig).rest("G1", 1, 5, "0.50", "59=1")
    cboe_fix(rig).rest("G2", 1, 7, "0.40", "59=1")
    rig.api("PUT", "/groups", {"name": "DESK", "identifiers": ["ABCD", "ABCE"]}, "alpha")
    rig.api("PUT", "/notices/subscription", {"enabled": True}, "clear1")
    rig.api("POST", "/kill-switch", {"venue": "GEMX", "identifier": "ABCE", "interest": "orders"}, "alpha")
    rig.api("POST", "/next-day")


def sim(rig):
    fix, ouch = rig.fix().logon(), rig.ouch().login()
    fix.buy("A", 1000, "10", "111=200")
    fix.replace("A", "A2", 1, 900, "10", "111=200")
    fix.buy("B", 100, "9")
    fix.cancel("B", "B2", 1)
    fix.buy("C", 100, "9", "18=G")  # all or none, which SIM does not offer
    rig.settle()
    ouch.rest(1, "S", 100, 120_000)
    ouch.send_raw(ouch_client.mass_cancel(2))
    ouch.sell(3, 150, 100_000)  # trade 1
    ouch.sell(4, 30, 100_000)  # trade 2
    ouch.sell(5, 500, 110_000, display="N")
    ouch.send_raw(ouch_client.modify(5, "S", 400))
    ouch.send_raw(ouch_client.disable(6))
    rig.settle()
    Ouch42Client(rig).login().rest("T1", "S", 100, 130_000)
    fix.buy("D", 101, "99", symbol="MSFT")  # trade 3, by the market's rule for this size
    rig.settle()
    rig.api("POST", "/venues/SIM/trades/1/correct", {"price": "10.01"})
    rig.api("POST", "/venues/SIM/trades/2/bust")
    rig.api("POST", "/venues/SIM/instruments/IBM/halt")


def pearl(rig):
    for symbol in ("AAPL", "MSFT", "IBM"):
        rig.set_market("PEARL", symbol, away_bid="99.90", away_ask="100.10")
    rig.set_market("PEARL", "MSFT", luld_lower="95", luld_upper="105", short_sale_test=True)
    rig.set_market("PEARL", "IBM", away_behaviour="hold")
    pearl_fix(rig).rest("R", 2, 1000, "100.50", "111=300")
    rig.ticket("PEARL", "AAPL", "buy", 300, "101", peg="midpoint")
    rig.ticket("PEARL", "MSFT", "buy", 100, "100.20", sliding="repeatedly")
    rig.ticket("PEARL", "IBM", "buy", 100, "100.10", routing="once")


def ise(rig):
    maker, broker = rig.sqf().login(), rig.otto().login().only()
    maker.set_limits(volume=500)
    maker.purge("AAPL")
    maker.re_enter("AAPL")
    maker.quote(1, 10, "1.00", "1.20", 10)
    broker.sell("S", 4, "1.00")  # trade 4
    broker.cross("X", "P", "B", 60, "2.00", instrument=2)
    rig.settle()
    rig.ticket("ISE", CALL, "buy", 2, "1.60", stop_price="1.50")
    rig.api("PUT", "/sessions/ise-fix/ABCD01", {"next_inbound": 40, "next_outbound": 70})

    rig.otto(venue="gemx").login().rest("K", "B", 3, "0.80")
    rig.api("PUT", f"/venues/GEMX/instruments/{PUT}/phase", {"phase": "pre-open"})
    rig.api("POST", "/kill-switch", {"venue": "GEMX", "identifier": "123B", "interest": "both"})
    rig.api("POST", "/re-entry", {"venue": "GEMX", "identifier": "123B", "caller": "Ann Lee"})


def cboe(rig):
    boe(rig, "123A01", "edgx-boe-bulk").login().quote("Q", bid("1.00", 10), offer("1.30", 20))
    purger = boe(rig, port="edgx-boe-purge").login()
    purger.purge("FSL", groups=(7, 8), ClearingFirm="ABCD", MassCancelID="P")
    purger.reset_risk("R", "C", "ABCD", group=8)
    boe(rig, port="bzx-boe").login().rest("Z", "2", 9, "1.40")


def main(target):
    with TemporaryDirectory() as folder:
        rig = StoredRig(Path(folder), changes={"server.seed": 1})
        first_day(rig)
        rig.api("PUT", "/clock", {"time": "2026-12-22T11:00:00"})
        for venue in (sim, pearl, ise, cboe):
            venue(rig)
        rig.api("POST", "/clock/advance", {"milliseconds": 1000})
        rig.board.day.write_snapshot(rig.clock.ns)
        for path in rig.data.glob("day-*"):
            shutil.copy(path, target)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
