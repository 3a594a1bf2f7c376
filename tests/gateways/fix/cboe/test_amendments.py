"""Cancels and replaces."""

import pytest

from exchange.commands import AwayBehaviour, SetReferencePrices
from tests.support.cboe_client import NATIVE, SERIES, cboe_fix


def first_to_trade(alpha, bravo):
    bravo.sell("PROBE", 1, "0.50")
    return alpha.drain()[-1][11]


@pytest.mark.parametrize("named", ["", "37={}", "41=|37={}", f"38=10|54=1|77=C|{SERIES}", NATIVE, "55=AAPL"])
def test_a_cancel_names_its_order_by_either_id_and_may_describe_it(alpha, named):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    alpha.cancel("A", "B", named.format(order_id))
    alpha.expect(f"150=4|39=4|11=B|41=A|37={order_id}|38=10|58=U: user request")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("38=9", "A: OrderQty (38) '9' is not the order's, 10"),
        ("54=2", "A: Side (54) '2'"),
        ("115=ABCE", "A: OnBehalfOfCompID (115) 'ABCE'"),
        ("37=99", "A: OrderID (37) '99'"),
        ("55=000002", "A: the series named is not the order's"),
        ("11=A", "D: "),
        ("11=A;", "A: ClOrdID (11)"),
    ],
)
def test_a_cancel_that_misdescribes_its_order_is_rejected(alpha, more, words):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    alpha.cancel("A", "B", more)
    alpha.expect(f"35=9|41=A|37={order_id}|39=0|434=1|102=2", words)


def test_an_unknown_order_gets_a_cancel_reject(alpha, bravo):
    theirs = bravo.rest("B", 1, 10, "1.00")[37]
    alpha.cancel("B", "C")
    alpha.expect("35=9|11=C|41=B|37=NONE|39=8|434=1|102=1", "O: ")
    alpha.replace("", "C", 10, "1.00", f"37={theirs}")
    alpha.expect("35=9|37=NONE|434=2|102=1", "O: ")


@pytest.mark.parametrize("missing", [11, 41, 60])
def test_a_cancel_without_an_id_or_a_time_gets_a_session_reject(alpha, missing):
    alpha.cancel("A", "B", f"{missing}=")
    alpha.expect(f"35=3|371={missing}|373=1")


def test_a_fill_that_beats_a_cancel_comes_first(alpha, bravo):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    bravo.sell("S", 10, "1.00")
    alpha.cancel("A", "B")
    alpha.expect("150=2|11=A")
    alpha.expect(f"35=9|11=B|41=A|37={order_id}|39=2|102=0", "J: ")


def test_only_the_latest_clordid_finds_an_order(alpha):
    alpha.rest("A", 1, 10, "1.00")
    alpha.replace("A", "B", 8, "1.00")
    alpha.expect("150=5|39=5|11=B|41=A|38=8|151=8")
    alpha.cancel("A", "C")
    alpha.expect("35=9|102=1|37=NONE", "O: order A is now called B")


def test_a_poss_resend_of_a_request_that_was_seen_is_ignored(rig, alpha):
    alpha.rest("A", 1, 10, "1.00")
    for _ in range(2):
        alpha.replace("A", "B", 8, "1.00", "97=Y")
    assert [each[150] for each in alpha.drain()] == ["5"]
    assert "it is a PossResend" in rig.notes()[-1]


@pytest.mark.parametrize(("size", "answer"), [(80, "39=1|38=80|151=20"), (60, "151=0"), (50, "151=0")])
def test_a_replace_counts_the_fills(alpha, bravo, size, answer):
    alpha.rest("A", 1, 100, "1.00")
    bravo.sell("S", 60, "1.00")
    alpha.expect("150=1")
    alpha.replace("A", "B", size, "1.00")
    alpha.expect(f"150=5|14=60|{answer}")


@pytest.mark.parametrize(
    ("size", "more", "first"), [(9, "", "A2"), (10, "111=4", "A2"), (10, "", "B"), (11, "", "B")]
)
def test_only_less_size_or_a_new_max_floor_keeps_the_time(alpha, bravo, size, more, first):
    alpha.rest("A", 1, 10, "1.00", "111=5")
    alpha.rest("B", 1, 10, "1.00")
    alpha.replace("A", "A2", size, "1.00", more)
    assert alpha.expect("150=5")[111] == ("4" if more else "5")
    assert first_to_trade(alpha, bravo) == first


@pytest.mark.parametrize(("size", "price", "answer"), [(9, "1.00", "8"), (10, "1.00", "9"), (9, "1.01", "9")])
def test_a_clordid_can_be_kept_only_to_lower_the_size(alpha, size, price, answer):
    alpha.rest("A", 1, 10, "1.00")
    alpha.replace("A", "A", size, price)
    alpha.expect(f"35={answer}|11=A|41=A", "" if answer == "8" else "D: ClOrdID (11) A can be kept only")


def test_a_replace_keeps_all_that_it_cannot_change(alpha):
    alpha.rest("A", 1, 10, "1.00", "1=ACCT|59=1|115=ABCE")
    alpha.replace("A", "B", 10, "1.01", "1=OTHER|18=G|59=3|47=F|77=C|55=IBM|54=1")
    assert 18 not in alpha.expect("150=5|44=1.01|1=ACCT|59=1|47=C|77=O|55=AAPL|128=ABCE")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        ("54=2", "A: Side (54) '2' is not the order's, '1'"),
        ("115=ABCE", "A: OnBehalfOfCompID (115)"),
        ("7933=", "A: RoutingFirmID (7933) '' is not the order's, 'WXYZ'"),
        ("44=", "A: Price (44) is required"),
        ("44=3.01", "A: price 3.01"),
        ("38=25001", "M: "),
        ("40=4|99=1.05", "A: OrdType (40) cannot change from 2 to 4"),
        ("99=1.05", "A: StopPx (99)"),
    ],
)
def test_a_rejected_replace_leaves_the_order_alone(alpha, bravo, more, words):
    alpha.rest("A", 1, 10, "1.00", "7933=WXYZ")
    alpha.replace("A", "B", 10, "1.00", f"7933=WXYZ|{more}")
    alpha.expect("35=9|11=B|41=A|39=0|434=2|102=2", words)
    assert first_to_trade(alpha, bravo) == "A"


def test_a_rejected_replace_can_cancel_the_order(alpha):
    alpha.rest("A", 1, 10, "1.00")
    alpha.replace("A", "B", 10, "3.01", "9619=Y")
    alpha.expect("35=9|434=2")
    assert 41 not in alpha.expect("150=4|11=A", "U: ")


def test_a_limit_order_can_become_a_market_order(alpha, bravo):
    bravo.rest("S", 2, 4, "1.05")
    alpha.rest("A", 1, 10, "1.00", "111=2")
    alpha.replace("A", "B", 10, "1.00", "40=1")
    assert 44 not in alpha.expect("150=5")
    alpha.expect("150=1|31=1.05")
    alpha.expect("150=4|11=B", "N: ")


def test_a_stop_keeps_its_price_unless_it_is_given_another(alpha):
    alpha.rest("A", 1, 10, None, "40=3|99=1.05")
    alpha.replace("A", "B", 10, "1.10", "40=4")
    alpha.expect("150=5|99=1.05|44=1.10")
    alpha.replace("B", "C", 10, "1.10", "99=1.06")
    alpha.expect("150=5|99=1.06")


def test_a_replace_does_not_arm_an_elected_stop_again(alpha, bravo):
    alpha.rest("A", 1, 10, "1.00", "40=4|99=1.05")
    bravo.rest("S", 2, 1, "1.05")
    bravo.buy("B", 1, "1.05")
    alpha.replace("A", "A2", 10, "1.01")
    alpha.expect("150=5|99=1.05|9690=1.01")


@pytest.mark.parametrize(("letters", "leaves"), [("DF", "8"), ("dF", "4")])
def test_a_replace_goes_by_the_order_qty_that_was_last_reported(alpha, letters, leaves):
    alpha.rest("A", 1, 10, "1.00", f"7928={letters}")
    alpha.sell("B", 4, "1.00", f"7928={letters}")
    alpha.drain()
    alpha.replace("A", "C", 8, "1.00")
    alpha.expect(f"150=5|38=8|151={leaves}")


def test_an_order_can_be_replaced_1295_times(rig):
    client = cboe_fix(rig)
    client.rest("0", 1, 10, "1.00")
    for number in range(1295):
        client.replace(number, number + 1, 10, "1.00")
    assert {each["150"] for each in client.skim(1295)} == {"5"}
    client.replace(1295, 1296, 10, "1.00")
    client.expect("35=9", "modified 1,295 times")


@pytest.mark.parametrize(
    ("behaviour", "answers"),
    [
        (AwayBehaviour.FILL, ["150=2|11=A", "35=9|11=B|41=A|39=2|102=0|128=ABCE"]),
        (AwayBehaviour.FADE, ["150=4|11=B"]),
    ],
)
def test_the_cancel_of_a_routed_order_is_answered_when_it_is_back(rig, alpha, away_offer, behaviour, answers):
    away_offer("1.00", behaviour=AwayBehaviour.HOLD)
    alpha.rest("A", 1, 10, "1.00", "115=ABCE")
    alpha.replace("A", "R", 9, "1.00")
    alpha.expect("35=9|102=3|39=0", "P: ")
    alpha.cancel("A", "B")
    alpha.cancel("A", "C")
    alpha.expect("35=9|11=C|102=3|39=6", "P: ")

    rig.submit(SetReferencePrices("EDGX", "AAPL350119C00100000", {}, behaviour))
    rig.wait(0.1)

    for answer in answers:
        alpha.expect(answer)
