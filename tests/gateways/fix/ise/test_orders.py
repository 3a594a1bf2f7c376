"""New Order Single: each of its instructions, and its rejects."""

from datetime import date

import pytest

from exchange.commands import AwayBehaviour, Phase, SetClock, SetHalt, SetPhase
from tests.support.ise_client import MARKET_MAKER, PUT, ise_fix
from tests.support.markets import self_trade_on

FIRST = "AAPL350119C00100000"


def fills(client):
    return [(each[11], each[32], each[9730]) for each in client.drain() if each[150] in "12"]


def test_a_trade_is_reported_to_the_maker_and_the_taker(alpha, bravo):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    bravo.rest("B", 2, 4, "0.90")
    alpha.expect(f"150=1|39=1|37={order_id}|11=A|32=4|31=1.00|14=4|151=6|6=1.00|9730=1")
    bravo.expect("150=2|39=2|11=B|32=4|31=1.00|14=4|151=0|6=1.00|44=0.90|9730=2")


def test_a_put_does_not_trade_with_a_call(alpha, bravo):
    alpha.rest("A", 1, 10, "1.00")
    assert bravo.rest("B", 2, 10, "1.00", PUT)[201] == "0"
    assert bravo.drain() == []


def test_reports_repeat_the_orders_fields(alpha, bravo):
    echoed = "1=ACCOUNT123|76=99999|439=00792|440=AB12|59=6|432=20270104|111=5|1083=1|8020=2|77=C|204=8"
    alpha.buy("A" * 30, 10, "1.00", f"{echoed}|58=THIRTEEN CHRS")
    assert 58 not in alpha.expect(f"150=0|40=2|44=1.00|{echoed}")
    bravo.sell("B", 1, "1.00")
    alpha.expect(f"150=1|{echoed}")


@pytest.mark.parametrize(("capacity", "share"), [("0", 10), ("1", 5), ("2", 5), ("4", 5), ("8", 5)])
def test_only_a_customer_has_priority(alpha, bravo, capacity, share):
    alpha.rest("FIRM", 1, 10, "1.00", "204=1")
    alpha.rest("LATER", 1, 10, "1.00", f"204={capacity}|440=MM01")
    bravo.sell("S", 10, "1.00")
    assert ("LATER", str(share), "1") in fills(alpha)


def test_capacity_5_is_for_this_exchanges_market_makers(rig, alpha):
    ise_fix(rig, "123A01").rest("A", 1, 10, "1.00", MARKET_MAKER)
    alpha.buy("A", 10, "1.00", MARKET_MAKER)
    alpha.expect("150=8|103=0", "not a market maker")


@pytest.mark.parametrize(
    ("more", "code", "words"),
    [
        ("11=" + "A" * 31, 0, "ClOrdID (11)"),
        ("38=0", 13, "INVALID VOLUME"),
        ("38=1000000", 13, "INVALID VOLUME"),
        ("38=10.0", 13, "not digits"),
        ("38=-1", 13, "not digits"),
        ("44=0", 0, "INVALID LIMIT PRICE"),
        ("44=100000", 0, "99999.99"),
        ("44=3.01", 0, "tick"),
        ("44=1.000000000", 0, "longer than 10"),
        ("40=1", 0, "Price (44) does not go with"),
        ("40=3|99=1", 0, "Price (44) does not go with"),
        ("99=1", 0, "StopPx (99) does not go with"),
        ("40=4|99=1|59=3", 0, "a stop order must be"),
        ("432=20270104", 0, "no other order has one"),
        ("59=6|432=20261218", 0, "before the trade date"),
        ("59=6|432=20270231", 0, "not a day of the calendar"),
        ("59=2", 0, "has opened"),
        ("204=7", 0, "joint back office"),
        ("18=f G|59=3", 0, "takes one value"),
        ("18=G", 0, "all-or-none"),
        ("18=f|847=FIND", 0, "cannot be routable"),
        ("18=f|40=1|44=", 0, "cannot be a market order"),
        ("18=f|40=4|99=1", 0, "cannot be a stop"),
        ("18=f|111=5", 0, "cannot be a reserve"),
        ("18=f|59=4", 0, "cannot be fill or kill"),
        ("847=POST|59=1", 0, "add liquidity only"),
        ("847=POST|40=1|44=", 0, "add liquidity only"),
        ("111=0", 0, "above 0 and below 10"),
        ("111=10", 0, "above 0 and below 10"),
        ("111=5|8020=5", 0, "DisplayRange (8020)"),
        ("111=5|8020=0", 0, "DisplayRange (8020)"),
        ("8020=2", 0, "needs a MaxFloor"),
        ("1083=1", 0, "needs a MaxFloor"),
        ("1=ELEVENCHARS", 0, "Account (1)"),
        ("58=FOURTEEN CHARS", 0, "Text (58)"),
        ("76=0", 0, "ExecBroker (76)"),
        ("76=100000", 0, "ExecBroker (76)"),
        ("76=GS", 0, "ExecBroker (76)"),
        ("439=123456", 0, "ClearingFirm (439)"),
        ("439=GS", 0, "ClearingFirm (439)"),
        ("440=FIVE5", 0, "ClearingAccount (440)"),
        ("9373=P", 0, "New Order Cross"),
        ("9370=1", 0, "needs an AuctionType"),
        ("9370=1|9373=P|9210=R", 11, "RFPID (9210)"),
        ("9373=X", 11, "FLEX"),
        ("9379=3000", 11, "FLEX"),
        ("9211=B", 11, "PRISM"),
        ("9204=40", 11, "BrokerPCT (9204)"),
        ("9043=1", 11, "StepUpPriceType (9043)"),
        ("9203=C", 11, "ExposureFlag (9203)"),
        ("79=MM1", 11, "FEATURE NOT SUPPORTED: AllocAccount (79)"),
        ("110=5", 11, "MinQty (110)"),
    ],
)
def test_an_order_is_rejected_with_its_cause(alpha, more, code, words):
    alpha.buy("A", 10, "1.00", more)
    alpha.expect(f"35=8|150=8|39=8|103={code}|14=0|151=0", words)


def test_the_largest_size_and_price_are_accepted(alpha):
    alpha.rest("A", 2, 999_999, "99999.99", "55=SPY")


@pytest.mark.parametrize(
    ("command", "more", "code", "words"),
    [
        (SetPhase("ISE", None, Phase.CLOSED), "", 2, "NOT OPEN FOR TRADING"),
        (SetHalt("ISE", FIRST, True), "", 2, "NOT OPEN FOR TRADING"),
        (SetPhase("ISE", None, Phase.PRE_OPEN), "59=3", 0, "INVALID TIME FOR ACCEPTANCE"),
        (SetPhase("ISE", None, Phase.PRE_OPEN), "59=4", 0, "INVALID TIME FOR ACCEPTANCE"),
        (SetPhase("ISE", None, Phase.PRE_OPEN), "847=POST", 0, "INVALID TIME FOR ACCEPTANCE"),
        (SetClock(None, date(2035, 1, 22)), "", 1, "UNKNOWN SYMBOL"),
    ],
)
def test_an_order_at_the_wrong_time_is_rejected(rig, alpha, command, more, code, words):
    rig.submit(command)
    alpha.buy("A", 10, "1.00", more)
    alpha.expect(f"150=8|103={code}", words)


@pytest.mark.parametrize(("more", "traded"), [("59=3", 4), ("40=1|44=", 4), ("59=4", 0), ("59=3|18=G", 0)])
def test_what_cannot_rest_is_cancelled_with_its_own_id_in_41(alpha, bravo, more, traded):
    bravo.rest("S", 2, 4, "1.00")
    alpha.rest("A", 1, 10, "1.00", more)
    if traded:
        alpha.expect("150=1")
    alpha.expect(f"150=4|39=4|11=A|41=A|14={traded}|151=0")


@pytest.mark.parametrize("more", ["59=4", "59=3|18=G"])
def test_all_or_none_trades_when_all_of_it_can(alpha, bravo, more):
    bravo.rest("S", 2, 10, "1.00")
    alpha.rest("A", 1, 10, "1.00", more)
    alpha.expect("150=2|32=10")


def test_an_opening_order_trades_at_the_opening_and_no_later(rig, alpha, bravo):
    rig.submit(SetPhase("ISE", None, Phase.PRE_OPEN))
    alpha.rest("A", 1, 10, "1.00", "59=2")
    bravo.rest("S", 2, 4, "1.00")
    rig.submit(SetPhase("ISE", None, Phase.OPEN))
    alpha.expect("150=1|32=4|9730=6")
    alpha.expect("150=4|14=4")


@pytest.mark.parametrize("stop", ["40=3|44=|99=1.05", "40=4|99=1.05"])
def test_a_stop_waits_for_a_trade_at_its_price(alpha, bravo, stop):
    bravo.rest("S", 2, 20, "1.05")
    alpha.rest("A", 1, 10, "1.05", stop)
    assert alpha.drain() == []
    bravo.buy("B", 1, "1.05")
    alpha.expect("150=2|32=10|31=1.05|99=1.05|9730=2")


def test_hidden_size_trades_behind_shown_size(alpha, bravo):
    alpha.rest("RESERVE", 1, 10, "1.00", "111=3")
    alpha.rest("PLAIN", 1, 2, "1.00")
    bravo.sell("S", 7, "1.00")
    assert fills(alpha) == [("RESERVE", "3", "1"), ("PLAIN", "2", "1"), ("RESERVE", "2", "5")]


@pytest.mark.parametrize(("when", "shown"), [("", 3), ("1083=2", 3), ("1083=1", 5)])
def test_display_when_says_when_a_reserve_refills(alpha, bravo, when, shown):
    alpha.rest("A", 1, 50, "1.00", f"111=5|{when}")
    bravo.sell("S1", 2, "1.00")
    bravo.sell("S2", 20, "1.00")
    assert fills(alpha)[1] == ("A", str(shown), "1")


def test_display_range_varies_each_refill_about_the_floor(alpha, bravo):
    alpha.rest("A", 1, 1000, "1.00", "111=5|8020=1")
    for number in range(40):
        bravo.sell(f"S{number}", 10, "1.00")
    assert {size for _, size, liquidity in fills(alpha) if liquidity == "1"} == {"4", "5", "6"}


def test_add_liquidity_only_steps_back_a_tick_and_reports_the_clients_price(alpha, bravo):
    bravo.rest("S", 2, 10, "1.00")
    assert alpha.rest("A", 1, 10, "1.05", "847=POST")[44] == "1.05"
    bravo.sell("T", 10, "0.90")
    alpha.expect("150=2|31=0.99|44=1.05|9730=1")


@pytest.mark.parametrize("strategy", ["", "847=DNR"])
def test_an_order_does_not_route_unless_it_asks(alpha, away_offer, strategy):
    away_offer("1.00")
    alpha.rest("A", 1, 10, "1.05", strategy)
    alpha.expect("150=4|14=0", "away market")


def test_an_intermarket_sweep_trades_through_the_away_market(alpha, bravo, away_offer):
    away_offer("1.00")
    bravo.rest("S", 2, 10, "1.05")
    alpha.rest("A", 1, 10, "1.05", "18=f")
    alpha.expect("150=2|31=1.05|18=f")


@pytest.mark.parametrize(("strategy", "again"), [("FIND", []), ("SRCH", [("A", "6", "10")])])
def test_find_routes_on_arrival_and_search_whenever_it_can(rig, alpha, away_offer, strategy, again):
    away_offer("1.00", 4)
    alpha.rest("A", 1, 10, "1.05", f"847={strategy}")
    rig.wait(0.1)
    alpha.expect("150=1|32=4|31=1.00|9730=10|30=C")

    away_offer("1.02")
    rig.wait(0.1)

    assert fills(alpha) == again


@pytest.fixture
def routed(alpha, away_offer):
    """Order A, of the second firm, is held by the away market, and its cancel C is pending."""
    away_offer("1.00", behaviour=AwayBehaviour.HOLD)
    alpha.send("D", "50=ABCE|" + alpha.order_text("A", 1, 10, "1.05", "847=FIND"))
    alpha.expect("150=0")
    alpha.cancel("A", "C")
    alpha.expect("35=8|150=6|39=6|11=C|41=A|151=10")


def test_a_routed_order_is_cancelled_when_it_comes_back(rig, alpha, away_offer, routed):
    away_offer("1.00", 4, AwayBehaviour.FILL)
    rig.wait(0.1)
    alpha.expect("150=1|11=A|32=4")
    alpha.expect("150=4|11=C|41=A|14=4")


def test_a_late_fill_makes_the_pending_cancel_too_late(rig, alpha, away_offer, routed):
    away_offer("1.00", 10, AwayBehaviour.FILL)
    rig.wait(0.1)
    alpha.expect("150=2|11=A|57=ABCE")
    alpha.expect("35=9|11=C|41=A|39=2|434=1|102=0|57=ABCE", "TARGET FILLED")


def test_a_pending_cancel_bars_other_requests(alpha, routed):
    alpha.cancel("A", "D")
    alpha.expect("35=9|39=6|434=1|102=3", "TARGET CANCEL PENDING")
    alpha.replace("A", "E", 1, 5, "1.05")
    alpha.expect("35=9|39=6|434=2|102=3")


def test_a_routed_order_cannot_be_replaced_even_down_to_its_fills(alpha, bravo, away_offer):
    away_offer("1.00", behaviour=AwayBehaviour.HOLD)
    bravo.rest("S", 2, 4, "1.00")
    alpha.rest("A", 1, 10, "1.05", "847=FIND")
    alpha.expect("150=1")
    alpha.replace("A", "B", 1, 4, "1.05")
    alpha.expect("35=9|39=1|434=2|102=3")


def test_self_trade_prevention_uses_only_the_editions_codes(make_rig):
    client = ise_fix(make_rig(self_trade_on("ise-fix", "ABCD01", "decrement")))
    client.rest("A", 1, 10, "1.00")
    client.rest("B", 2, 4, "1.00")
    reports = {(each[11], each[150], each[151], each.get(41), each.get(378)) for each in client.drain()}
    assert reports == {("A", "D", "6", None, None), ("B", "4", "0", "B", None)}
