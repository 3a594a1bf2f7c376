"""Cancels and replaces."""

import pytest

from exchange.commands import AwayBehaviour


def test_a_cancel_names_its_order_by_either_id(alpha):
    alpha.rest("A", 1, 100, "100")
    order_id = alpha.rest("B", 1, 100, "100", "115=ABCE")[37]

    alpha.cancel("A", "C", "38=7|54=2")
    alpha.cancel("", "D", f"37={order_id}|115=ABCE")

    alpha.expect("150=4|39=4|11=C|41=A|54=1|38=100|151=0")
    alpha.expect(f"150=4|11=D|41=B|37={order_id}")


@pytest.mark.parametrize(
    ("more", "answer", "cause"),
    [
        ("37=1", "35=9|37=1|39=0|102=2|434=1", "not both"),
        ("41=", "35=j|380=5", "OrigClOrdID (41) or OrderID (37)"),
        ("41=NONE", "35=9|37=0|41=NONE|39=8|102=1", "no order NONE"),
        ("41=|37=2", "35=9|37=0|39=8|102=1", "OrderID (37) '2'"),
        ("41=|37=x", "35=9|37=0|39=8|102=1", "OrderID (37) 'x'"),
        ("55=IBM", "35=9|39=0|102=2", "Symbol (55) is 'IBM'"),
        ("115=ABCE", "35=9|39=0|102=2", "OnBehalfOfCompID (115) is ABCE"),
        ("11=A", "35=9|39=0|102=2", "already has the id A"),
    ],
)
def test_a_refused_cancel_leaves_the_order_open(alpha, maker, more, answer, cause):
    assert (alpha.rest("A", 1, 100, "100")[37], maker.rest("X", 1, 100, "99")[37]) == ("1", "2")

    alpha.cancel("A", "B", more)

    alpha.expect(answer, cause)
    alpha.cancel("A", "C")
    alpha.expect("150=4")


@pytest.mark.parametrize("more", ["", "41=|37=1"])
def test_a_cancel_that_loses_to_a_fill_is_too_late(alpha, maker, more):
    alpha.rest("A", 1, 100, "100")
    maker.sell("X", 100, "100")
    alpha.cancel("A", "B", more)

    alpha.expect("150=2|11=A|37=1")
    alpha.expect("35=9|11=B|37=1|39=2|102=0|434=1")


@pytest.mark.parametrize(
    ("behaviour", "answers"),
    [
        (AwayBehaviour.FADE, ["150=4|39=4|11=B|41=A"]),
        (AwayBehaviour.FILL, ["150=2|11=A|9730=X", "35=9|50=TEST|128=ABCD|11=B|41=A|39=2|102=0"]),
    ],
)
def test_a_routed_orders_cancel_is_pending_until_it_is_back(rig, alpha, away, behaviour, answers):
    away("99.90", "100.02", behaviour=AwayBehaviour.HOLD)
    alpha.rest("A", 1, 100, "100.02")
    alpha.replace("A", "G", 1, 200, "100.02")
    alpha.expect("35=9|39=0|102=3|434=2")
    alpha.cancel("A", "B")
    alpha.expect("150=6|39=6|11=B|41=A|151=100")
    alpha.cancel("A", "C")
    alpha.expect("35=9|39=6|102=3|434=1")

    away("99.90", "100.02", behaviour=behaviour)
    rig.wait(0.1)

    for answer in answers:
        alpha.expect(answer)
    assert alpha.drain() == []


def test_a_cancel_of_a_partly_routed_order_ends_with_one_cancel(rig, alpha, away):
    away("99.90", "100.02", behaviour=AwayBehaviour.HOLD)
    alpha.rest("A", 1, 300, "100.02")
    alpha.drain()
    alpha.cancel("A", "B")
    alpha.expect("150=6|11=B")

    away("99.90", "100.02", behaviour=AwayBehaviour.FILL)
    rig.wait(0.1)

    alpha.expect("150=1|11=A|32=100")
    alpha.expect("150=4|11=B|41=A|38=300|14=100")
    assert alpha.drain() == []


def test_the_id_of_a_pending_cancel_is_not_free_for_a_new_order(alpha, away):
    away("99.90", "100.02", behaviour=AwayBehaviour.HOLD)
    alpha.rest("A", 1, 300, "100.02")
    alpha.cancel("A", "B")
    alpha.drain()

    alpha.buy("B", 100, "99")

    alpha.expect("150=8|11=B|103=6", "whose cancel is pending")


def test_a_replace_inherits_what_it_leaves_out(alpha):
    terms = "1=ACCT|59=6|126=20261221-16:00:00|76=PO|111=200|8020=100|528=P|5700=LOC1|7699=A"
    order_id = alpha.rest("A", 2, 1000, "101", f"{terms}|7928=FN|7947=M|9478=0.25")[37]

    alpha.replace("A", "B", 5, 2000, "100.50", "111=300")

    alpha.expect(f"150=5|39=5|11=B|41=A|37={order_id}|{terms}|54=5|38=2000|44=100.50|111=300")


def test_a_replace_may_repeat_the_whole_order(alpha):
    terms = "76=PO|111=200|8020=100|7928=FN|7947=D|9478=0.25|9303=N|9479=Y"
    alpha.rest("A", 1, 1000, "100", terms)

    alpha.send("G", f"{alpha.order_text('B', 1, 900, '100', terms)}|41=A")

    alpha.expect("150=5|38=900")


def test_a_replace_ignores_the_type_the_capacity_and_the_labels(alpha):
    alpha.rest("A", 1, 100, "100", "1=OLD")

    alpha.replace("A", "B", 1, 200, "100", "40=P|18=M|528=P|1=NEW")

    assert 18 not in alpha.expect("150=5|40=2|528=A|1=OLD")


def test_a_replace_cannot_change_anything_else(alpha):
    alpha.rest("A", 1, 1000, "100", "111=300|8020=100")

    for more, cause in [
        ("11=A", "already has the id A"),
        ("54=2", "side cannot change"),
        ("55=IBM", "Symbol (55)"),
        ("115=ABCE", "OnBehalfOfCompID (115)"),
        ("44=", "needs a Price (44)"),
        ("38=0", "quantity 0"),
        ("59=3", "TimeInForce (59)"),
        ("59=R", "not the time in force"),
        ("59=6|126=20261221-16:00:00", "not the time in force"),
        ("110=200", "not the minimum quantity"),
        ("111=0", "needs a MaxFloor (111)"),
        ("111=100", "not below the Max Floor"),
        ("114=Y", "LocateReqd (114)"),
        ("8020=200", "not the range"),
        ("9478=0.25", "not the collar"),
        ("7947=M", "not the sliding"),
        ("7928=FN", "not the self trade"),
        ("9303=N", "not the routing"),
        ("9479=N", "not the display"),
        ("76=PO", "not the post only"),
        ("211=0.01", "not the peg offset"),
        ("9483=Y", "(9483)"),
    ]:
        alpha.replace("A", "B", 1, 1000, "100", more)
        alpha.expect("35=9|41=A|39=0|102=2|434=2", cause)

    alpha.replace("A", "B", 1, 1000, "100")
    alpha.expect("150=5|111=300|8020=100")


@pytest.mark.parametrize(
    ("size", "more", "shown", "first"),
    [(900, "", 100, "B"), (1000, "111=200", 100, "B"), (1100, "111=200", 200, "LATER")],
)
def test_less_size_or_a_new_max_floor_keeps_the_time(alpha, maker, size, more, shown, first):
    alpha.rest("A", 1, 1000, "100", "111=100")
    alpha.rest("LATER", 1, 100, "100")
    alpha.replace("A", "B", 1, size, "100", more)
    alpha.expect(f"150=5|1138={shown}")

    maker.sell("X", 100, "100")

    alpha.expect(f"11={first}|32=100")


@pytest.mark.parametrize(("size", "answer"), [(80, "39=1|38=80|151=20"), (50, "39=2|38=60|151=0")])
def test_a_replace_counts_what_has_filled(alpha, maker, size, answer):
    alpha.rest("A", 1, 100, "100")
    maker.sell("X", 60, "100")
    alpha.expect("150=1")

    alpha.replace("A", "B", 1, size, "100")

    alpha.expect(f"150=5|14=60|{answer}")


def test_a_replaced_peg_is_restated_under_its_new_name(alpha, away):
    away("100.00", "100.10")
    alpha.rest("A", 1, 100, "100.02", "40=P|18=M")
    alpha.expect("150=D|9690=100.02")

    alpha.replace("A", "B", 1, 100, "101")

    alpha.expect("150=5|40=P|18=M")
    alpha.expect("150=D|11=B|9690=100.05")
