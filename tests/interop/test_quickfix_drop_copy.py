"""QuickFIX validates each dialect's drop copy, busts and corrections included. A Reject fails a test."""

import pytest

from tests.support import reference
from tests.support.boe_client import boe
from tests.support.cboe_client import cboe_fix
from tests.support.control import sqf
from tests.support.drop_client import COMP_IDS
from tests.support.ise_client import ise_fix
from tests.support.ouch_client import HUNDRED, u32
from tests.support.ouch_v42_client import Ouch42Client
from tests.support.pearl_client import pearl_fix
from tests.support.process import run
from tests.support.quickfix import timestamp
from tests.support.ticket import order_on, place


@pytest.fixture
def log_on(exchange, quickfix, tmp_path):
    """With the stock dictionary on SIM, and elsewhere with the one that the venue's order port exports."""

    def log_on(login, venue, dialect=None, version="FIX.4.2", **settings):
        if dialect is None:
            dictionary = reference(f"fix-acceptance/{version.replace('.', '')}.xml")
        else:
            run("dictionary", dialect, "--output", dictionary := tmp_path / "dialect.xml").check_returncode()
        where = {"TargetCompID": COMP_IDS[venue], "SocketConnectPort": exchange.port(f"{venue}-drop")}
        named = {"BeginString": version, "SenderCompID": login, "DataDictionary": dictionary}
        return quickfix(exchange, "CLIENT1", **where, **named, **settings)

    return log_on


def correct_and_bust(exchange, venue, trade_id=1):
    exchange.api("POST", f"/api/venues/{venue}/trades/{trade_id}/correct", {"quantity": 1})
    exchange.api("POST", f"/api/venues/{venue}/trades/{trade_id}/bust")


def expect_all(client, *messages):
    for each in messages:
        client.expect(each)
    client.expect_nothing_more()


def test_fix_4_2_on_the_order_port_and_its_copy(exchange, quickfix, log_on):
    trader, copy = quickfix(exchange, "CLIENT1"), log_on("CLTADC", "sim")
    trader.send(f"35=D|11=A|21=1|55=AAPL|54=1|38=100|40=2|44=10|47=A|60={timestamp()}")
    trader.expect("150=0")
    place(exchange, order_on("SIM", "AAPL", 40, "10"), "client1", side="sell")
    correct_and_bust(exchange, "SIM")

    expect_all(trader, "150=1", "20=2", "20=1")
    expect_all(copy, "150=0|11=A", "150=0|116=ticket", "150=1|376=1", "150=2", "20=2", "20=2", "20=1", "20=1")


def test_fix_4_4_on_the_order_port_and_a_copy_of_ouch(exchange, quickfix, log_on):
    trader = quickfix(exchange, "CLIENT3")
    exchange.ouch().login().rest(1, "T", 100, HUNDRED)
    Ouch42Client(exchange).login().rest("TOKEN", "S", 100, HUNDRED, display="N")
    trader.send(f"35=D|11=A|55=AAPL|54=1|38=200|40=1|60={timestamp()}")
    expect_all(trader, "150=0", "150=F", "150=F")
    correct_and_bust(exchange, "SIM")

    expect_all(trader, "150=G", "150=H")
    expect_all(log_on("OCHADC", "sim", version="FIX.4.4"), "150=F|11=1", "150=F|11=TOKEN", "150=G", "150=H")


def test_pearl_with_a_resend(exchange, log_on):
    copy = log_on("ABCDDC", "pearl", "pearl")
    exchange.ouch("ABCD01", "pearl-ouch50").login().rest(1, "B", 500, HUNDRED, options={5: u32(100)})
    copy.expect("150=0|9687=MEO-ALPHA")
    copy.logout()
    pearl_fix(exchange).rest("A", 2, 100, "100", "116=DSK1")
    correct_and_bust(exchange, "PEARL")

    copy.logon()
    amended = [f"35=UCC|20={kind}|9688=ABCD01|43=Y" for kind in "2211"]
    expect_all(copy, "150=0|9687=FOI-ALPHA|43=Y", "150=1", "150=2|129=DSK1", "150=D|378=6", *amended)


def test_ise(exchange, log_on):
    copy = log_on("123ADC", "ise", "ise")
    sqf(exchange, "123A01").quote(1, 10, "1.00", "1.10", 10)
    exchange.otto("123A01").login().only().rest("OTTO", "S", 4, "1.00", firm="123B", cmta=5)
    ise_fix(exchange, "123A01").rest("FIX", 1, 2, "1.10")
    correct_and_bust(exchange, "ISE")

    fills = "150=1|116=ise-sqf", "150=2|11=OTTO", "150=1|116=ise-sqf", "150=2|11=FIX"
    expect_all(copy, *fills, *(f"20={kind}" for kind in "101011"))


def test_cboe(exchange, log_on):
    copy = log_on("123ADC", "edgx", "cboe", HeaderFields="50=0001|57=TEST")
    boe(exchange, "123A01", "edgx-boe-bulk").login().rest("BOE", "2", 2, "1.10", RoutingInst="P")
    cboe_fix(exchange, "123A01").rest("FIX", 1, 2, "1.10")
    correct_and_bust(exchange, "EDGX")

    amended = [f"35=UCC|20={kind}|9689=0001" for kind in "2211"]
    expect_all(copy, "150=2|11=BOE|9617=00", "150=2|11=FIX", *amended)
