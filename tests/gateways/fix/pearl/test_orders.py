"""A New Order Single's tags, and the reports that follow. AAPL's prior close is 100, and PENNY's 1."""

import pytest

from exchange.commands import AwayBehaviour, Kill, Phase, SetPhase
from exchange.terms import Interest
from tests.support.fix_client import fields
from tests.support.pearl_client import pearl_fix

MIDPOINT, PRIMARY = "40=P|18=M", "40=P|18=R"


def fills(client):
    return [(each[11], int(each[32]), each[31]) for each in client.drain() if 32 in each]


def test_a_trade_has_one_id_and_each_side_its_own_execution(alpha, maker):
    maker.rest("X", 2, 100, "100")
    alpha.rest("A", 1, 300, "100.05")

    taken = alpha.expect("150=1|39=1|32=100|31=100.00|14=100|151=200|9730=R")
    made = maker.expect("150=2|39=2|32=100|31=100.00|14=100|151=0|9730=A")

    assert taken[1003] == made[1003]
    assert taken[17] != made[17]


def test_reports_repeat_what_the_order_said(alpha):
    said = "1=ACCOUNT-16-CHARS|528=R|59=5|76=PO|111=200|8020=100|5700=LOC1|7699=z|9481=Y|9303=N|9400=P|9479=Y"

    report = alpha.rest("A", 5, 1000, "100.1", f"{said}|114=N|7928=FN|7947=M|9478=0.25|9482=Y")

    assert report.items() >= set(fields(f"{said}|9528=R|54=5|44=100.1|40=2"))


@pytest.mark.parametrize(
    ("more", "displayed", "routing"),
    [
        ("", "Y", "O"),
        (MIDPOINT, "N", "N"),
        ("110=200", "N", "N"),
        ("110=200|59=3", "Y", "N"),
        ("76=PO", "Y", "N"),
        ("18=f", "Y", "N"),
    ],
)
def test_reports_fill_in_the_defaults(alpha, away, more, displayed, routing):
    away("99", "101")
    alpha.buy("A", 300, "100", more)
    alpha.expect(f"150=0|9479={displayed}|9303={routing}|9400=P|9481=N|9483=N|9485=N")


@pytest.mark.parametrize(
    ("more", "filled", "is_cancelled"),
    [
        ("59=R", 200, False),
        ("59=5", 200, False),
        ("111=0|8020=0|110=0|211=0|9478=-1", 200, False),
        ("59=3", 200, True),
        ("59=4", 0, True),
        ("40=1|44=|59=3", 200, True),
        ("76=PO|7947=N", 0, True),
        ("110=200|59=3", 0, True),
        ("110=200|9110=2|59=3", 200, True),
    ],
)
def test_an_instruction_is_honoured(alpha, maker, more, filled, is_cancelled):
    for name in "XY":
        maker.rest(name, 2, 100, "100")

    alpha.rest("A", 1, 300, "100", more)

    last = alpha.drain()[-1]
    assert (int(last[14]), last[150] == "4") == (filled, is_cancelled)


def test_a_hidden_order_trades_after_a_displayed_one(alpha, maker):
    alpha.rest("HIDDEN", 1, 100, "100", "9479=N")
    alpha.rest("SHOWN", 1, 100, "100", "111=0")
    maker.sell("X", 200, "100")

    assert fills(alpha) == [("SHOWN", 100, "100.00"), ("HIDDEN", 100, "100.00")]


REFUSED = [
    ("55=NONE", 1, "NONE"),
    (f"11={'x' * 21}", 0, "ClOrdID (11)"),
    ("11=A B", 0, "ClOrdID (11) 'A B'"),
    ("115=WXYZ", 0, "OnBehalfOfCompID (115) 'WXYZ'"),
    ("116=DESK1", 0, "OnBehalfOfSubID (116) 'DESK1'"),
    (f"1={'x' * 17}", 0, "Account (1)"),
    ("5700=LOCATE", 0, "LocateAccount (5700)"),
    ("7699=AB", 0, "PurgeGroup (7699) 'AB'"),
    ("7699=*", 0, "PurgeGroup (7699) '*'"),
    ("38=0", 0, "quantity 0"),
    ("38=1.5", 0, "OrderQty (38) '1.5'"),
    ("44=", 0, "needs a Price (44)"),
    ("44=100.001", 0, "100.001"),
    ("40=1", 0, "a market order cannot have the Price (44)"),
    ("40=P", 0, "needs ExecInst (18)"),
    (f"{MIDPOINT}|44=", 0, "a pegged order needs a Price (44)"),
    ("18=M", 0, "ExecInst (18) 'M' needs OrdType (40) P"),
    ("18=f M", 0, "ExecInst (18) takes one value"),
    (f"{MIDPOINT}|9479=Y", 0, "midpoint"),
    (f"{MIDPOINT}|9303=O", 0, "rout"),
    ("211=0.01", 0, "offset"),
    ("59=6", 0, "needs an ExpireTime (126)"),
    ("126=20261221-16:00:00", 0, "needs TimeInForce (59) 6"),
    ("59=6|126=20260231-16:00:00", 0, "not a time of the calendar"),
    ("59=6|126=99991231-16:00:00", 0, "not a time today"),
    ("59=6|126=20261221-15:00:00.999", 0, "expir"),
    ("110=1", 0, "MinQty (110) 1 must be above 1"),
    ("110=200|9479=Y", 0, "DisplayIndicator (9479)"),
    ("111=150", 0, "round lot"),
    ("111=100|9479=N", 0, "displayed"),
    ("111=100|8020=100", 0, "range"),
    ("8020=100", 0, "DisplayRange (8020) 100 needs a MaxFloor (111)"),
    ("111=100|8020=-100", 0, "DisplayRange (8020) '-100'"),
    ("9478=0.0000001", 0, "TradingCollarDollarValue (9478)"),
    ("7928=FM", 0, "SelfTradeProtection (7928) 'FM'"),
    ("54=5|114=Y", 0, "LocateReqd (114) 'Y'"),
    ("9400=PAC", 0, "RoutingStrategy (9400) 'PAC' is not offered"),
    ("9483=Y", 0, "(9483) 'Y' is not offered"),
    ("9485=Y", 0, "(9485) 'Y' is not offered"),
    ("44=110", 0, "110.00"),
]


def test_each_refusal_gives_its_cause(rig, alpha):
    for more, code, cause in REFUSED:
        alpha.buy("A", 1000, "100", more)
        alpha.expect(f"35=8|150=8|39=8|37=0|103={code}", cause)
        assert cause in rig.notes()[-1]


def test_a_closed_venue_and_a_kill_refuse_an_order(rig, alpha):
    rig.submit(Kill("PEARL", ("ABCE",), Interest.ORDERS, "staff"))
    alpha.buy("A", 100, "100", "115=ABCE")
    alpha.expect("150=8|103=0", "kill")
    rig.submit(SetPhase("PEARL", None, Phase.CLOSED))
    alpha.buy("B", 100, "100")
    alpha.expect("150=8|103=2")


def test_a_clordid_is_a_duplicate_only_while_its_order_is_open(alpha):
    first = alpha.rest("A", 1, 100, "100")
    alpha.buy("A", 100, "100")
    alpha.expect("150=8|103=6")
    alpha.cancel("A", "B")
    alpha.expect("150=4")

    assert alpha.rest("A", 1, 100, "100")[37] != first[37]


def test_an_order_expires_at_the_whole_second_of_its_time(rig, alpha):
    alpha.rest("A", 1, 100, "100", "59=6|126=20261221-15:00:02.900")
    rig.wait(1.9)
    assert alpha.drain() == []

    rig.wait(0.2)

    alpha.expect("150=4|39=4|11=A|126=20261221-15:00:02.900")
    alpha.cancel("A", "B")
    alpha.expect("35=9|39=4|102=0")


def test_a_replenishment_follows_its_fill_and_gives_the_new_display(alpha, maker):
    assert alpha.rest("A", 1, 10_000, "100", "111=1000")[1138] == "1000"
    ids = set()
    for leaves in (9000, 8000):
        maker.sell(f"X{leaves}", 400, "100")
        maker.sell(f"Y{leaves}", 600, "100")
        alpha.expect("150=1|32=400")
        alpha.expect("150=1|32=600")
        ids.add(alpha.expect(f"150=D|39=1|378=6|1138=1000|111=1000|38=10000|151={leaves}")[198])

    assert len(ids) == 2


def test_random_displays_are_round_lots_within_the_range(alpha, maker):
    shown = [alpha.rest("A", 1, 100_000, "100", "111=300|8020=100")[1138]]
    for number in range(30):
        maker.sell(f"X{number}", shown[-1], "100")
        alpha.expect(f"150=1|32={shown[-1]}")
        shown.append(alpha.expect("150=D|378=6")[1138])

    assert set(shown) == {"200", "300", "400"}


@pytest.mark.parametrize(
    ("collar", "expected"), [("", []), ("0", []), ("0.17", [("S", 10, "0.84"), ("S", 10, "0.83")])]
)
def test_a_custom_collar_replaces_the_default(alpha, maker, collar, expected):
    maker.rest("X", 1, 10, "0.83", symbol="PENNY")
    maker.rest("Y", 1, 10, "0.84", symbol="PENNY")

    alpha.rest("S", 2, 20, "0.80", f"9478={collar}", "PENNY")

    if not expected:
        alpha.expect("150=4|14=0", "collar 0.85")
    assert fills(alpha) == expected


def test_a_slid_order_is_restated_with_its_working_price(alpha, away):
    away("99.90", "100.02")
    alpha.rest("A", 1, 100, "100.05", "9303=N|7947=M")
    alpha.expect("150=D|39=0|378=3|44=100.05|9690=100.02|9484=Y|151=100")

    away("99.90", "100.04")

    alpha.expect("150=D|378=3|9690=100.04")


def test_a_re_price_says_whether_the_order_is_first_to_join_the_best_price(alpha, away):
    away("100.01", "100.02")
    for name, role in [("A", "F"), ("B", "N")]:
        alpha.rest(name, 1, 100, "100.02", "9303=N")
        alpha.expect(f"150=D|9690=100.02|9484={role}")


@pytest.mark.parametrize(
    ("sliding", "price", "kind"),
    [("D", "100.03", "D"), ("C", "100.02", "D"), ("C", "100.03", "4"), ("N", "100.02", "4")],
)
def test_an_order_may_ask_to_be_cancelled_instead_of_slid(alpha, away, sliding, price, kind):
    away("99.90", "100.02")
    alpha.rest("A", 1, 100, price, f"9303=N|7947={sliding}")
    alpha.expect(f"150={kind}")


@pytest.mark.parametrize(
    ("side", "limit", "more", "first", "then"),
    [
        (1, "101", MIDPOINT, "9690=100.005|9484=N", "9690=100.06"),
        (1, "101", f"{PRIMARY}|211=-0.01", "9690=99.99", "9690=100.01"),
        (2, "99", f"{PRIMARY}|211=0.01", "9690=100.02", "9690=100.11"),
    ],
)
def test_a_peg_is_restated_as_it_moves(alpha, away, side, limit, more, first, then):
    away("100.00", "100.01")
    alpha.rest("A", side, 100, limit, more)
    alpha.expect(f"150=D|378=3|{first}")

    away("100.02", "100.10")

    alpha.expect(f"150=D|378=3|{then}")


@pytest.mark.parametrize(("peg", "working"), [("M", "100.00"), ("m", None), ("R", "100.00"), ("r", None)])
def test_a_lower_case_peg_has_no_price_while_the_market_is_locked(alpha, away, peg, working):
    away("99.90", "100.02")
    alpha.rest("A", 1, 100, "101", f"40=P|18={peg}")
    alpha.expect("150=D")

    away("100.00", "100.00")

    assert alpha.expect("150=D|378=3").get(9690) == working


def test_an_order_routes_unless_it_says_otherwise(rig, alpha, away):
    away("99.90", "100.02")
    alpha.rest("A", 1, 100, "100.02")
    rig.wait(0.1)

    alpha.expect("150=2|32=100|31=100.02|9730=X|382=1|375=XNAS")


@pytest.mark.parametrize(("routing", "expected"), [("O", []), ("R", [("A", 100, "100.00")])])
def test_only_a_reroutable_order_leaves_the_book_for_an_away_quote(rig, alpha, away, routing, expected):
    alpha.rest("A", 1, 100, "100", f"9303={routing}")

    away("99.90", "100.00", behaviour=AwayBehaviour.FILL)
    rig.wait(0.1)

    assert fills(alpha) == expected


def test_a_sweep_trades_through_the_away_quote(alpha, maker, away):
    maker.rest("X", 2, 100, "100.05")
    away("99.90", "100.02")
    alpha.rest("A", 1, 100, "100.05", "18=f|59=3")

    alpha.expect("150=2|31=100.05|9730=R")


def test_an_opening_fill_is_marked(rig, alpha, maker, away):
    rig.submit(SetPhase("PEARL", None, Phase.PRE_OPEN))
    away("99.90", "100.10")
    alpha.rest("A", 1, 100, "100.05", "59=R")
    maker.rest("X", 2, 100, "99.95", "59=R")

    rig.submit(SetPhase("PEARL", None, Phase.OPEN))

    alpha.expect("150=2|31=100.00|9730=O")


@pytest.mark.parametrize(
    ("old", "new", "expected"),
    [
        ("7928=MN", "7928=MN", [("NEW", "4")]),
        ("7928=OM", "7928=OM", [("OLD", "4")]),
        ("7928=MB", "7928=MB", [("NEW", "4"), ("OLD", "4")]),
        ("7928=FN", "7928=FN|115=ABCE", [("NEW", "4")]),
        ("7928=PN", "7928=PN|115=ABCE", [("NEW", "4")]),
        ("7928=MN", "7928=MN|115=ABCE", [("NEW", "2"), ("OLD", "1")]),
        ("7928=MN1", "7928=MN1", [("NEW", "4")]),
        ("7928=MN1", "7928=MN2", [("NEW", "2"), ("OLD", "1")]),
    ],
)
def test_self_trade_protection_has_a_level_an_action_and_a_group(alpha, old, new, expected):
    alpha.rest("OLD", 1, 300, "100", old)
    alpha.rest("NEW", 2, 100, "100", new)

    assert sorted((each[11], each[150]) for each in alpha.drain()) == expected


def test_a_decrement_is_a_restatement_and_the_logins_setting_is_the_default(make_rig):
    client = pearl_fix(
        make_rig({"logins.ABCD01.self_trade": "decrement", "logins.ABCD01.ports": ["pearl-fix"]})
    )
    client.rest("OLD", 1, 300, "100")
    client.rest("NEW", 2, 100, "100")

    client.expect("11=OLD|150=D|39=0|378=5|38=200|151=200")
    client.expect("11=NEW|150=4")
