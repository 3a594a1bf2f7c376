"""The two structures that keep their place in the orders themselves, against plain lists."""

import dataclasses
import sys
from random import Random

from exchange.books.time_queue import TimeQueue
from exchange.orders.order import Order
from exchange.orders.roster import Roster
from exchange.terms import Side, TimeInForce


def order(number):
    return Order(number, "s", number, "SIM", "A", "AAPL", Side.BUY, 100, 1, TimeInForce.DAY, None, b"", 100)


def test_a_queue_and_a_roster_hold_what_a_list_does():
    random, queue, roster, wanted = Random(1), TimeQueue(), Roster(), []
    for number in range(2000):
        roll = random.random()
        if roll < 0.4 or len(wanted) < 2 * (roll > 0.85) or not wanted:
            wanted.append(new := order(number))
            queue.append(new)
            roster.add(new)
        elif roll <= 0.85:
            gone = wanted.pop(random.randrange(len(wanted)))
            queue.remove(gone)
            roster.remove(gone)
            assert number < 1000 or roster.find(gone.id) is None
        else:
            moved = wanted.pop(random.randrange(len(wanted)))
            at = random.randrange(len(wanted))
            wanted.insert(at + 1, moved)
            queue.move_behind(moved, wanted[at])

        assert (list(queue), len(queue), bool(queue)) == (wanted, len(wanted), bool(wanted))
        assert sorted(each.id for each in roster) == sorted(each.id for each in wanted)
        # Not before, so that the index by id is first made from a roster in use.
        assert number < 1000 or all(roster.find(each.id) is each for each in wanted)


def test_a_copy_of_an_order_stands_in_no_queue():
    queue, orders = TimeQueue(), [order(number) for number in range(3)]
    for each in orders:
        queue.append(each)

    copy = dataclasses.replace(orders[1])

    assert (copy, copy.ahead, copy.behind) == (orders[1], None, None)


def test_a_queue_that_is_dropped_lets_go_of_its_orders_however_many():
    queue, first = TimeQueue(), order(0)
    alone = sys.getrefcount(first)
    queue.append(first)
    for number in range(1, 200_000):
        queue.append(order(number))

    del queue

    assert sys.getrefcount(first) == alone
