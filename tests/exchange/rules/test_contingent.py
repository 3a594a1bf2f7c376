"""What a change in the book costs while orders wait for a size."""

from unittest.mock import patch

from exchange.rules import contingent
from tests.support.pearl_trading import PearlDesk

IN_TOTAL = {"hidden": True, "minimum_in_total": True}


def test_only_orders_that_the_other_side_is_large_enough_for_are_tried():
    pearl = PearlDesk()
    pearl.sell(100, at="10.00", hidden=True)
    for _ in range(50):
        pearl.buy(1000, at="10.00", minimum_quantity=500, **IN_TOTAL)
    small = pearl.buy(200, at="10.00", minimum_quantity=200, **IN_TOTAL)

    with patch.object(contingent, "is_met", wraps=contingent.is_met) as is_met:
        pearl.buy(100, at="9.90")
        assert not is_met.called
        sale = pearl.sell(100, at="10.00", hidden=True)

    assert {pearl.ticket(call.args[2]) for call in is_met.call_args_list} == {small}
    assert (small.leaves, sale.leaves) == (0, 0)


def test_an_order_is_met_by_more_orders_than_are_worth_counting():
    pearl, count = PearlDesk(), 2 * contingent.MAKERS_PER_TRIAL
    block = pearl.buy(100 * count, at="10.00", minimum_quantity=100 * count, **IN_TOTAL)

    for _ in range(count):
        assert block.leaves == 100 * count
        pearl.sell(100, at="10.00", hidden=True)

    assert block.leaves == 0
