"""Crosses, Block orders and responses. A rig's first auction has the id 1."""

import pytest

from exchange.commands import Phase, SetPhase
from exchange.terms import Exposure
from tests.support.ise_client import MARKET_MAKER, ise_fix


def outcome(rig, client):
    """After the auction's time: each fill as (name, size, price, liquidity), and each cancel's name."""
    rig.wait(0.1)
    reports = [each for each in client.drain() if each[150] != "0"]
    return [
        (each[11], int(each[32]), each[31], int(each[9730])) if 9730 in each else each[11] for each in reports
    ]


@pytest.mark.parametrize(
    ("kind", "size", "liquidity"),
    [("P", 1, 37), ("F", 50, 35), ("S", 500, 39), ("C", 1, 42), ("Q", 1000, 41)],
)
def test_each_cross_trades_at_its_minimum_size_and_not_below(rig, alpha, kind, size, liquidity):
    alpha.cross("SMALL", kind, 1, size - 1, "3.01")
    alpha.expect("150=8|103=13|548=SMALL|11=SMALL-A|54=1")
    alpha.expect("150=8|103=13|548=SMALL|11=SMALL-C|54=2")

    alpha.cross("X", kind, 1, size, "3.01")

    alpha.expect(f"150=0|548=X|9373={kind}|11=X-A|54=1")
    alpha.expect(f"150=0|548=X|9373={kind}|11=X-C|54=2")
    assert sorted(outcome(rig, alpha)) == [(name, size, "3.01", liquidity) for name in ("X-A", "X-C")]


@pytest.mark.parametrize(
    "sides",
    [
        "54=2|11=A|204=0|77=O|1=ONE|54=1|11=C|204=1|77=C|439=7",
        "11=A|54=2|204=0|77=O|1=ONE|11=C|439=7|77=C|204=1|54=1",
        "54=2|11=A|9861=OLD|204=0|77=O|1=ONE|7901=OLD|54=1|11=C|44444=x|204=1|77=C|439=7",
    ],
    ids=["side first", "name first", "among unlisted tags"],
)
def test_whichever_tag_follows_the_count_starts_each_side(alpha, sides):
    both = alpha.cross_text("X", "P", 1, 10, "1.00").partition("|552=")[0]
    alpha.send("s", f"{both}|552=2|{sides}")
    assert 439 not in alpha.expect("150=0|11=A|54=2|204=0|77=O|1=ONE")
    assert 1 not in alpha.expect("150=0|11=C|54=1|204=1|77=C|439=7")


@pytest.mark.parametrize(
    ("sides", "answer"),
    [
        ("552=1|54=1|11=A|204=0|77=O", "35=j|379=X|380=0"),
        ("552=0", "35=j|379=X|380=0"),
        ("", "35=j|379=X|380=5"),
        ("552=2|54=1|11=A|204=0|77=O", "35=3|371=552"),
        ("552=2|54=1|11=A|11=B|54=2", "35=3|371=11"),
        ("58=OUTSIDE|552=0", "35=3|371=58|373=2"),
    ],
)
def test_a_cross_needs_exactly_two_sides(alpha, sides, answer):
    alpha.send("s", alpha.cross_text("X", "P", 1, 10, "1.00").partition("552=")[0] + sides)
    alpha.expect(answer)


@pytest.mark.parametrize(
    ("changes", "missing"),
    [
        *(({"more": f"{tag}="}, tag) for tag in (548, 9373, 55, 541, 201, 202, 38, 44, 40, 60)),
        *(({"contra": f"{tag}="}, tag) for tag in (11, 204, 77)),
        ({"more": "9373=|549=P"}, 9373),
        ({"more": "9044=0.95"}, 9043),
        ({"more": "9043=2"}, 9044),
        ({"contra": "204=4"}, 440),
    ],
)
def test_a_missing_field_gets_a_business_reject(alpha, changes, missing):
    alpha.cross("X", "P", 1, 10, "1.00", **changes)
    alpha.expect("35=j|372=s|380=5", f"({missing}) is required")


@pytest.mark.parametrize(
    ("kind", "changes", "words"),
    [
        ("P", {"more": "548=" + "X" * 21}, "CrossID (548)"),
        ("P", {"more": "40=1"}, "needs OrdType (40) 2"),
        ("P", {"more": "40=3"}, "needs OrdType (40) 2"),
        ("P", {"more": "59=2"}, "never rests"),
        ("P", {"more": "59=6"}, "never rests"),
        ("P", {"more": "44=1.005"}, "tick"),
        ("P", {"more": "44=1.11"}, "above the best offer"),
        ("P", {"more": "44=0.90"}, "must improve"),
        ("P", {"more": "9043=1|9044=0"}, "does not go with StepUpPriceType"),
        ("P", {"more": "9043=2|9044=1.01"}, "does not reach"),
        ("P", {"more": "9204=41"}, "0 to 40%"),
        ("P", {"more": "9379=3000"}, "FLEX"),
        ("P", {"more": "9811=0.05"}, "PriceDelta (9811)"),
        ("P", {"contra": "54=1"}, "same Side"),
        ("P", {"contra": "11=X-A"}, "both sides have the id"),
        ("P", {"contra": "79=MM1"}, "preferencing"),
        ("P", {"contra": "207=H"}, "SecurityExchange (207)"),
        ("P", {"agency": "204=7"}, "joint back office"),
        ("P", {"agency": MARKET_MAKER}, "cannot be a market maker's"),
        ("F", {"contra": MARKET_MAKER}, "cannot be a market maker's"),
        ("S", {"more": "9043=2|9044=1.00"}, "StepUpPriceType (9043)"),
        ("Q", {"more": "9204=0"}, "BrokerPCT (9204)"),
        ("C", {"contra": "204=8"}, "Priority Customer on both sides"),
        ("B", {}, "New Order Single"),
        ("X", {}, "FLEX"),
    ],
)
def test_both_sides_are_rejected_with_the_cause(rig, bravo, kind, changes, words):
    bravo.rest("BID", 1, 1, "0.90")
    bravo.rest("OFFER", 2, 1, "1.10")
    maker = ise_fix(rig, "123A01")

    maker.cross("X", kind, 1, 1000, "1.00", **changes)

    assert maker.expect("150=8", words)[17] != maker.expect("150=8", words)[17]


def test_a_cross_waits_for_the_opening(rig, alpha):
    rig.submit(SetPhase("ISE", None, Phase.PRE_OPEN))
    alpha.cross("X", "C", 1, 10, "1.00")
    alpha.expect("150=8|103=0", "INVALID TIME FOR ACCEPTANCE")


def test_a_single_orders_instructions_are_ignored_on_a_cross(alpha):
    alpha.cross("X", "P", 1, 10, "1.00", "111=5|99=1|9370=7|9203=H|432=20270104")
    assert alpha.expect("150=0").keys().isdisjoint({111, 99, 9370, 432})


@pytest.mark.parametrize(
    ("kind", "more", "echo"),
    [
        ("P", "59=4", "59=3"),
        ("S", "59=4", "59=4"),
        ("S", "59=3|18=G", "18=G"),
        ("Q", "59=3|9811=-0.05", "59=3"),
    ],
)
def test_a_cross_takes_the_times_in_force_of_its_kind(alpha, kind, more, echo):
    alpha.cross("X", kind, 1, 1000, "1.00", more)
    alpha.expect(f"150=0|{echo}")


def test_an_intermarket_sweep_cross_may_be_outside_the_away_market(alpha, away_offer):
    away_offer("0.95")
    alpha.cross("X", "F", 1, 50, "1.00")
    alpha.cross("Y", "F", 1, 50, "1.00", "18=f")
    assert [each[150] for each in alpha.drain()] == ["8", "8", "0", "0"]


def test_a_solicitation_between_customers_is_a_customer_cross(alpha):
    alpha.cross("X", "S", 1, 500, "1.00", contra="204=0")
    assert [each.get(9730) for each in alpha.drain()] == [None, None, "42", "42"]


@pytest.mark.parametrize(("kind", "size", "liquidity"), [("P", 10, 38), ("F", 50, 36), ("S", 500, 40)])
def test_a_better_response_trades_and_its_rest_is_cancelled(rig, alpha, bravo, kind, size, liquidity):
    alpha.cross("X", kind, 1, size, "1.00")
    bravo.respond("R", 1, kind, 2, size + 5, "0.98")
    bravo.expect(f"150=0|9370=1|9373={kind}")

    assert outcome(rig, bravo) == [("R", size, "0.98", liquidity), "R"]
    assert outcome(rig, alpha) == [("X-A", size, "0.98", liquidity - 1), "X-C"]


@pytest.mark.parametrize(
    ("more", "contra"),
    [
        ("9043=2|9044=0.95", [(1, "0.98"), (8, "1.00")]),
        ("9043=1", [(1, "0.98"), (8, "1.00")]),
        ("9043=2|9044=0.99", [(9, "1.00")]),
        ("", [(9, "1.00")]),
    ],
)
def test_auto_match_matches_a_response_within_its_limit(rig, alpha, bravo, more, contra):
    alpha.cross("X", "P", 1, 10, "1.00", more)
    bravo.respond("R", 1, "P", 2, 1, "0.98")
    traded = {}
    for _, size, price, _ in (each for each in outcome(rig, alpha) if each[0] == "X-C"):
        traded[price] = traded.get(price, 0) + size
    assert [(size, price) for price, size in traded.items()] == contra


@pytest.mark.parametrize(("more", "responder"), [("", 60), ("9204=10", 90), ("9204=0", 100)])
def test_broker_pct_sets_the_initiators_share(rig, alpha, bravo, more, responder):
    alpha.cross("X", "F", 1, 100, "1.00", more)
    bravo.respond("R", 1, "F", 2, 100, "1.00")
    assert outcome(rig, bravo)[0] == ("R", responder, "1.00", 36)


@pytest.mark.parametrize("more", ["59=0", "59=1", "59=3", "59=6|432=20270104"])
def test_a_response_lasts_as_long_as_the_auction_whatever_its_time_in_force(rig, alpha, bravo, more):
    alpha.cross("X", "S", 1, 500, "1.00")
    bravo.respond("R", 1, "S", 2, 5, "1.00", more)
    assert [each[150] for each in bravo.drain()] == ["0"]
    rig.wait(0.1)
    bravo.expect("150=4|11=R|41=R")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("9370=2", "no auction 2"),
        ("201=0", "no auction 1"),
        ("9373=P", "is a facilitation"),
        ("54=1", "own side"),
        ("44=1.01", "worse than the auction's"),
        ("111=2", "reserve"),
        ("59=4", "fill or kill"),
    ],
)
def test_a_response_is_rejected_with_its_cause(alpha, bravo, more, words):
    alpha.cross("X", "F", 1, 50, "1.00")
    bravo.respond("R", 1, "F", 2, 5, "1.00", more)
    bravo.expect("150=8|103=0", words)


def test_a_response_can_be_replaced_and_cancelled(rig, alpha, bravo):
    alpha.cross("X", "F", 1, 50, "1.00")
    bravo.respond("R", 1, "F", 2, 5, "0.99")
    bravo.respond("GONE", 1, "F", 2, 5, "0.97")
    bravo.replace("R", "R2", 2, 7, "0.98", "204=1")
    bravo.cancel("GONE", "C")
    assert outcome(rig, bravo) == ["R2", "C", ("R2", 7, "0.98", 36)]


@pytest.mark.parametrize(("kind", "answers"), [("P", ["9"]), ("F", ["8", "8"]), ("S", ["8", "8"])])
def test_a_cancel_ends_any_auction_but_a_pim(alpha, kind, answers):
    alpha.cross("X", kind, 1, 500, "1.00")
    alpha.drain()
    alpha.cancel("X-A", "C")
    assert [each[35] for each in alpha.drain()] == answers


@pytest.mark.parametrize(("name", "side", "capacity"), [("X-A", 1, 0), ("X-C", 2, 1)])
def test_neither_side_of_a_cross_can_be_replaced(alpha, name, side, capacity):
    alpha.cross("X", "F", 1, 50, "1.00")
    alpha.drain()
    alpha.replace(name, "B", side, 50, "0.99", f"204={capacity}")
    alpha.expect("35=9|434=2|102=2", "cannot be replaced")


@pytest.mark.parametrize(
    ("more", "size", "result"),
    [
        ("59=3", 30, [("B", 30, "0.98", 32), "B"]),
        ("59=4", 30, ["B"]),
        ("59=3|18=G", 30, ["B"]),
        ("59=4", 50, [("B", 50, "0.98", 32)]),
    ],
)
def test_a_block_order_trades_with_its_responses(rig, alpha, bravo, more, size, result):
    alpha.rest("B", 1, 50, "1.00", f"9373=B|{more}")
    bravo.respond("R", 1, "B", 2, size, "0.98")
    assert outcome(rig, alpha) == result
    assert outcome(rig, bravo) == ["R" if result == ["B"] else ("R", size, "0.98", 33)]


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("38=49", "minimum of 50"),
        ("59=0", "must be immediate"),
        ("40=1|44=", "needs a limit price"),
        ("9203=E C", "stand alone"),
        ("9203=H I", "stand alone"),
    ],
)
def test_a_block_order_is_rejected_with_its_cause(alpha, more, words):
    alpha.buy("B", 50, "1.00", f"9373=B|59=3|{more}")
    alpha.expect("150=8", words)


def test_a_block_order_can_be_cancelled_and_not_replaced(alpha):
    alpha.rest("B", 1, 50, "1.00", "9373=B|59=3")
    alpha.replace("B", "G", 1, 60, "1.00")
    alpha.expect("35=9|102=2", "cannot be replaced")
    alpha.cancel("B", "F")
    alpha.expect("150=4|11=F")


@pytest.mark.parametrize(
    ("flags", "exposure"),
    [
        ("", Exposure()),
        ("H", Exposure(side=False, price=False, quantity=False)),
        ("I Q", Exposure(price=False)),
        ("C P", Exposure(side=False, quantity=False, identifier=True)),
        ("G", Exposure(give_up=12)),
        ("M", Exposure(clearing_firm=34)),
        ("E", Exposure(identifier=True, give_up=12, clearing_firm=34)),
    ],
)
def test_exposure_flags_choose_what_a_blocks_announcement_tells(rig, alpha, flags, exposure):
    alpha.rest("B", 1, 50, "1.00", f"9373=B|59=3|76=12|439=34|9203={flags}")
    assert rig.board.floor.blotters["ise-fix/ABCD01"].live["B"].terms.exposure == exposure
