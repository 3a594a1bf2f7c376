"""New orders: their terms, their fills, and each cause of a reject."""

from datetime import date

import pytest

from exchange.commands import Phase, SetHalt, SetPhase
from tests.support.cboe_client import BOOK_ONLY, MARKET_MAKER, NATIVE, cboe_fix

FIRST = "AAPL350119C00100000"


def test_a_series_has_two_names_and_each_order_keeps_its_own(alpha, bravo):
    assert 200 not in alpha.rest("A", 1, 10, "1.00", NATIVE)
    bravo.rest("B", 2, 10, "1.00")
    alpha.expect("150=2|55=000001")
    bravo.expect("150=2|55=AAPL|200=203501|205=19|201=1|202=100")


@pytest.mark.parametrize(("number", "symbol"), [(12, "000012"), (999_999, "999999"), (1_000_000, "A04C92")])
def test_cboes_symbol_is_the_series_id(make_rig, number, symbol):
    series = {"underlying": "AAPL", "expiry": date(2027, 1, 5), "type": "put", "strike": "7.5"}
    client = cboe_fix(make_rig({"venues.EDGX.instruments": [series | {"id": number, "ticks": "penny"}]}))
    client.rest("A", 1, 10, "1.00", f"{NATIVE}|55={symbol}")
    client.rest("B", 2, 10, "1.00", "200=202701|205=5|201=0|202=7.500")
    client.expect("150=2|11=A")


@pytest.mark.parametrize(
    "series",
    [
        *("55=NONE", "55=aapl", "205=20", "205=019", "200=213501", "200=203513", "200=2035", "200=", "201="),
        *("202=101", "202=100.0001", "202=-100", "200=|205=|201=|202="),
        *(f"{NATIVE}|55={symbol}" for symbol in ("1", "000099", "A00001", "00000\xb2")),
    ],
)
def test_an_unknown_series_is_rejected(alpha, series):
    alpha.buy("A", 10, "1.00", series)
    alpha.expect("150=8|39=8|11=A|37=NONE|103=1", "Y: ")


def test_each_cause_of_a_reject_is_named_with_its_letter(alpha):
    for more, code, words in [
        (f"11={'A' * 21}", 0, "A: ClOrdID (11) 'AAAAAAAAAAAAAAAAAAAAA' is not 1 to 20"),
        *((f"11={name}", 0, "A: ClOrdID (11)") for name in ("A,B", "A;B", "A@B", 'A"B', "~A", "A B", "\xe9")),
        ("167=FUT", 0, "A: SecurityType (167) 'FUT'"),
        ("54=5", 0, "A: Side (54) '5' is not one of 1, 2"),
        ("38=1.5", 0, "A: OrderQty (38) '1.5' is not a number of contracts"),
        ("38=0", 3, "M: OrderQty (38) 0"),
        ("38=25001", 3, "M: OrderQty (38) 25001 is not from 1 to this port's 25,000"),
        ("40=P", 0, "A: OrdType (40) 'P'"),
        ("40=1", 0, "A: Price (44) 1.00 does not go with OrdType (40) 1"),
        ("44=", 0, "A: Price (44) is required with OrdType (40) 2"),
        ("44=3.01", 0, "A: price 3.01"),
        ("40=4", 0, "A: StopPx (99) is required"),
        ("99=1", 0, "A: StopPx (99) 1.00 does not go"),
        ("40=4|99=1|59=3", 0, "stop"),
        ("47=L", 0, "A: OrderCapacity (47) 'L'"),
        ("47=M", 0, "not a market maker"),
        ("77=", 0, "A: OpenClose (77) is required"),
        ("77=N", 0, "A: OpenClose (77) 'N' is not one of O, C"),
        ("59=5", 0, "A: TimeInForce (59) '5'"),
        ("59=7", 0, "at the close are not offered"),
        ("59=6", 0, "A: TimeInForce (59) 6 and ExpireTime (126) need each other"),
        ("126=20270104-21:00:00", 0, "need each other"),
        ("59=6|126=20261221-14:59:00", 0, "A: ExpireTime (126) has passed"),
        ("59=6|126=20270231-21:00:00", 0, "not in the calendar"),
        ("59=6|126=99991231-21:00:00", 0, "after the year 2262"),
        ("18=6", 0, "A: ExecInst (18) '6'"),
        ("18=f", 0, "A: ExecInst (18) f cannot be routable"),
        ("18=f|9400=DIRC|100=W", 0, "R: RoutStrategy (9400) DIRC"),
        ("9303=Q", 0, "A: RoutingInst (9303) 'Q'"),
        ("9303=RX", 0, "only L or S"),
        ("9303=BS", 0, "the Step-Up auction is not offered"),
        ("9400=FAST", 0, "A: RoutStrategy (9400) 'FAST'"),
        ("9400=DIRC", 0, "DIRC and ExDestination (100) need each other"),
        ("9400=DIRC|100=Q", 0, "A: ExDestination (100) 'Q'"),
        ("9350=RTF", 0, "A: RoutDeliveryMethod (9350) RTF needs"),
        ("9479=Q", 0, "A: DisplayIndicator (9479) 'Q'"),
        ("9479=S", 0, "A: DisplayIndicator (9479) 'S' is not one of V, P, m, R"),
        ("111=5|8020=5", 0, "A: DisplayRange (8020) 5 is not below MaxFloor (111) 5"),
        ("111=-1", 0, "A: MaxFloor (111) '-1'"),
        ("7928=N", 0, "A: PreventMatch (7928) 'N'"),
        ("7699=0", 0, "A: CustomGroupID (7699) 0 is not from 1 to 65535"),
        ("7699=65536", 0, "A: CustomGroupID (7699) 65536"),
        ("7692=Q", 0, "A: RiskReset (7692) 'Q'"),
        (f"1={'A' * 17}", 0, "A: Account (1)"),
        ("440=ABCDE", 0, "A: ClearingAccount (440)"),
        ("439=X", 0, "A: ClearingFirm (439) 'X'"),
        ("116=TOOLONG", 0, "A: OnBehalfOfSubID (116)"),
        ("9732=C", 0, "needs a ClientID (109)"),
        ("7933=NONE", 0, "A: RoutingFirmID (7933) 'NONE'"),
        ("1462=123A", 0, "directed orders are not offered"),
        ("9370=A1", 0, "A: AuctionID (9370) 'A1': auctions are not offered"),
        ("22017=A", 0, "A: SessionEligibility (22017) 'A'"),
    ]:
        alpha.buy("A", 10, "1.00", more)
        alpha.expect(f"150=8|103={code}", words)


@pytest.mark.parametrize(("more", "field"), [("18=G", "ExecInst (18)"), ("9303=RL", "RoutingInst (9303)")])
def test_bzx_has_neither_all_or_none_nor_a_step_up_letter(rig, alpha, more, field):
    alpha.rest("A", 1, 10, "1.00", more)
    client = cboe_fix(rig, venue="bzx")
    client.buy("A", 10, "1.00", more)
    client.expect("150=8|103=0", f"A: {field}")


def test_reports_repeat_the_orders_fields(alpha, bravo):
    repeated = "1=ACCT|47=U|77=C|439=551|440=SUB1|7933=WXYZ|9324=DATA|22017=R|111=5|8020=2|59=6"
    alpha.rest("A", 1, 10, "1.00", f"{repeated}|126=20270104-21:00:00.25|9732=Z|109=CLNT|9400=ROUT|9350=RTF")
    bravo.sell("B", 1, "1.00")
    alpha.expect(f"150=1|{repeated}|126=20270104-21:00:00.250")


def test_a_market_makers_account_is_one_of_its_identifiers(rig):
    maker = cboe_fix(rig, "123A01")
    for name, more in [("A", ""), ("B", "440=123B"), ("C", "77=N"), ("D", "47=N|440=AWAY")]:
        maker.rest(name, 1, 10, "1.00", f"{MARKET_MAKER}|{more}")
    maker.buy("E", 10, "1.00", f"{MARKET_MAKER}|440=456A")
    maker.expect("150=8|22058=L", "A: ClearingAccount (440) '456A'")


def test_a_clordid_is_a_duplicate_only_while_its_order_is_open(alpha):
    alpha.rest("A", 1, 10, "1.00")
    alpha.buy("A", 10, "1.00")
    alpha.expect("150=8|103=6", "D: ")
    alpha.cancel("A", "B")
    alpha.expect("150=4")
    alpha.rest("A", 1, 10, "1.00")
    alpha.rest("B", 1, 10, "1.00")


def test_a_fill_gives_its_liquidity_its_other_side_and_its_fees(rig, alpha):
    maker = cboe_fix(rig, "123A01")
    maker.rest("M", 2, 10, "1.00", MARKET_MAKER)
    alpha.rest("A", 1, 4, "1.05")

    added = maker.expect("150=1|39=1|32=4|31=1.00|14=4|151=6|6=1.00|9730=A|337=ABCD|7694=C|9882=PM|5937=P")
    removed = alpha.expect(
        "150=2|39=2|44=1.05|31=1.00|9730=R|382=1|337=123A|7694=M|9882=PC|5937=X|75=20261221"
    )

    assert (added[17], removed[17]) == ("000000002", "000000001")
    # One firm clears them both.
    assert added[375] == removed[375]
    assert added[375].isdigit()


def test_a_joint_back_office_is_told_from_a_firm_and_bzx_has_no_marketing_fee(rig):
    alpha, bravo = (cboe_fix(rig, login, "bzx") for login in ("ABCD01", "WXYZ01"))
    alpha.rest("A", 1, 10, "1.00", "55=IBM|47=J")
    bravo.rest("B", 2, 10, "1.00", "55=IBM|47=F")
    alpha.expect("150=2|9882=NJ|7694=F")
    assert 5937 not in bravo.expect("150=2|9882=NF|7694=J")


@pytest.mark.parametrize(("more", "market"), [("", "CBOE"), ("9303=RS", "CBOE"), ("9400=DIRC|100=X", "PHLX")])
def test_an_order_routes_unless_it_says_otherwise(rig, alpha, away_offer, more, market):
    away_offer("1.00")
    assert 9690 not in alpha.rest("A", 1, 10, "1.00", more)
    rig.wait(0.1)
    assert 337 not in alpha.expect(f"150=2|9730=X|375={market}|9882=RP")


def test_a_book_only_sweep_trades_through_the_away_market(alpha, bravo, away_offer):
    bravo.rest("S", 2, 10, "1.05")
    away_offer("1.00")
    alpha.rest("A", 1, 10, "1.05", f"{BOOK_ONLY}|18=f|59=3")
    alpha.expect("150=2|31=1.05|18=f")


def test_a_market_order_counts_as_ioc(alpha, bravo):
    bravo.rest("S", 2, 4, "1.00")
    bravo.rest("B", 1, 4, "0.95")
    alpha.buy("A", 10, more="59=1")
    assert 44 not in alpha.expect("150=0|59=3")
    alpha.expect("150=1|32=4")
    assert 41 not in alpha.expect("150=4|11=A|38=10|14=4", "N: ")


def test_orders_wait_for_the_opening_and_trade_in_it(rig, alpha):
    rig.submit(SetPhase("EDGX", None, Phase.PRE_OPEN))
    alpha.rest("LIMIT", 2, 10, "1.00", "59=2")
    assert alpha.rest("MARKET", 1, 10, None)[59] == "0"
    rig.submit(SetPhase("EDGX", None, Phase.OPEN))
    assert [(each[150], each[9730], each[9882]) for each in alpha.drain()] == [("2", "C", "OO")] * 2


@pytest.mark.parametrize(
    ("more", "reports"), [(f"{BOOK_ONLY}|59=3", "04"), ("59=3", "014"), (BOOK_ONLY, "01"), ("59=4", "04")]
)
def test_a_minimum_holds_only_for_a_book_only_ioc(alpha, bravo, more, reports):
    bravo.rest("S", 2, 4, "1.00")
    alpha.buy("A", 10, "1.00", f"110=5|{more}")
    assert "".join(each[150] for each in alpha.drain()) == reports


def test_several_orders_can_add_up_to_the_minimum(alpha, bravo):
    for name in "ST":
        bravo.rest(name, 2, 3, "1.00")
    alpha.buy("A", 10, "1.00", f"110=5|{BOOK_ONLY}|59=3")
    assert [each[14] for each in alpha.drain()] == ["0", "3", "6", "6"]


def test_a_reserve_reload_is_restated_with_its_new_id(alpha, bravo):
    order_id = alpha.rest("A", 1, 20, "1.00", "111=5")[37]
    bravo.sell("S", 5, "1.00")
    alpha.expect("150=1|32=5")
    assert (
        alpha.expect(f"150=D|378=4|39=1|37={order_id}|151=15", "r: the reserve now shows 5")[198] != order_id
    )


@pytest.mark.parametrize("more", ["111=0", "111=10", "111=5|59=3"])
def test_a_max_floor_of_nothing_or_of_all_or_on_an_ioc_makes_no_reserve(alpha, bravo, more):
    bravo.rest("S", 2, 5, "1.00")
    alpha.rest("A", 1, 10, "1.00", more)
    bravo.sell("T", 1, "1.00")
    assert {each[150] for each in alpha.drain()} <= {"1", "4"}


def test_a_stop_is_elected_without_a_report(alpha, bravo):
    assert 9690 not in alpha.rest("A", 1, 10, "1.10", "40=4|99=1.05")
    bravo.rest("S", 2, 11, "1.05")
    bravo.buy("B", 1, "1.05")
    alpha.expect("150=2|99=1.05|44=1.10|31=1.05")


def test_a_halt_cancels_orders_and_rejects_new_ones(rig, alpha):
    alpha.rest("A", 1, 10, "1.00")
    rig.submit(SetHalt("EDGX", FIRST, True))
    alpha.buy("B", 10, "1.00", "59=3")
    alpha.expect("150=4|11=A", "H: ")
    alpha.expect("150=8|11=B", "H: ")


@pytest.mark.parametrize(
    ("resting", "incoming", "reports"),
    [
        ("NF", "NF", [("B", "4", "4", "0")]),
        ("NF", "OF", [("A", "4", "10", "0")]),
        ("NF", "BF", [("A", "4", "10", "0"), ("B", "4", "4", "0")]),
        ("NF", "SF", [("B", "4", "4", "0")]),
        ("DF", "DF", [("A", "D", "6", "6"), ("B", "4", "4", "0")]),
        ("dF", "dF", [("A", "D", "10", "6"), ("B", "4", "4", "0")]),
        ("NF", "DF", [("A", "4", "10", "0"), ("B", "4", "4", "0")]),
        ("NF1", "NF", [("B", "4", "4", "0")]),
    ],
)
def test_match_prevention_names_the_other_order_and_the_trade_prevented(alpha, resting, incoming, reports):
    ids = {"B": alpha.rest("A", 1, 10, "1.00", f"7928={resting}")[37]}
    ids["A"] = alpha.rest("B", 2, 4, "1.00", f"7928={incoming}|115=ABCE")[37]

    told = alpha.drain()

    assert sorted((each[11], each[150], each[38], each[151]) for each in told) == reports
    for each in told:
        assert (each[58][0], each[198], each[32], each[31]) == ("V", ids[each[11]], "4", "1.00")
        assert each.get(378) == ("5" if each[150] == "D" else None)


@pytest.mark.parametrize(
    ("resting", "incoming"), [("NF", ""), ("NF", "NM"), ("NF1", "NF2"), ("NM", "NM|115=ABCE")]
)
def test_orders_whose_level_or_group_differs_trade(alpha, resting, incoming):
    alpha.rest("A", 1, 10, "1.00", f"7928={resting}")
    alpha.rest("B", 2, 10, "1.00", f"7928={incoming}")
    assert [each[150] for each in alpha.drain()] == ["2", "2"]


def test_a_login_can_prevent_matches_by_default(make_rig):
    client = cboe_fix(make_rig({"logins.ABCD01.self_trade": "cancel-oldest"}))
    client.rest("A", 1, 10, "1.00")
    client.rest("B", 2, 10, "1.00")
    client.expect("150=4|11=A", "V: ")
