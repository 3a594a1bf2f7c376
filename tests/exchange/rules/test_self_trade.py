import pytest


@pytest.mark.parametrize(
    ("action", "size", "off_own", "off_incoming", "traded"),
    [
        ("cancel-newest", 300, 0, 300, 0),
        ("cancel-oldest", 300, 200, 0, 300),
        ("cancel-oldest", 50, 200, 0, 50),
        ("cancel-both", 50, 200, 50, 0),
        ("decrement", 300, 200, 200, 100),
        ("decrement", 200, 200, 200, 0),
        ("decrement", 50, 50, 50, 0),
    ],
)
def test_the_action_of_the_incoming_order_decides(sim, action, size, off_own, off_incoming, traded):
    own = sim.sell(200, at="10", self_trade="cancel-both")
    other = sim.sell(500, at="10", by="WXYZ")
    order = sim.buy(size, at="10", self_trade=action)

    cuts = [(own, off_own, "self-trade"), (order, off_incoming, "self-trade")]
    assert order.cancels == [cut for cut in cuts if cut[1]]
    assert (own.leaves, order.leaves, other.leaves) == (200 - off_own, 0, 500 - traded)


@pytest.mark.parametrize(
    ("level", "protected"),
    [("identifier", ["ABCD"]), ("member", ["ABCD", "ABCE"]), ("parent", ["ABCD", "ABCE", "SIST"])],
)
def test_the_level_of_the_incoming_order_says_who_is_one_party(sim, level, protected):
    offers = {
        name: sim.sell(100, at="10", by=name, self_trade="cancel-newest")
        for name in ("ABCD", "ABCE", "SIST", "WXYZ")
    }
    order = sim.buy(400, at="10", self_trade="cancel-oldest", level=level)

    assert order.cancels == [(offers[name], 100, "self-trade") for name in protected]
    assert order.fills == [(offer, 100) for name, offer in offers.items() if name not in protected]


@pytest.mark.parametrize(
    ("resting", "incoming", "trades"),
    [
        ({}, {}, True),
        ({"self_trade": "decrement"}, {}, True),
        ({}, {"self_trade": "decrement"}, True),
        ({"self_trade": "decrement", "group": "A"}, {"self_trade": "decrement", "group": "B"}, True),
        ({"self_trade": "decrement", "group": "A"}, {"self_trade": "decrement"}, True),
        ({"self_trade": "decrement", "group": "A"}, {"self_trade": "decrement", "group": "A"}, False),
    ],
)
def test_both_orders_must_ask_for_it_in_the_same_group(sim, resting, incoming, trades):
    own = sim.sell(100, at="10", **resting)

    assert sim.buy(100, at="10", **incoming).fills == ([(own, 100)] if trades else [])


def test_fills_ahead_of_the_own_order_stand(sim):
    other = sim.sell(100, at="10", by="WXYZ")
    sim.sell(100, at="10", self_trade="cancel-newest")
    order = sim.buy(300, at="10", self_trade="cancel-newest")

    assert (order.fills, order.cancels) == ([(other, 100)], [(order, 200, "self-trade")])


@pytest.mark.parametrize(
    ("action", "size"),
    [("cancel-newest", 200), ("cancel-both", 200), ("decrement", 200), ("cancel-oldest", 201)],
)
def test_fill_or_kill_that_prevention_would_cut_short_changes_nothing(sim, action, size):
    own, other = sim.sell(100, at="10", self_trade=action), sim.sell(200, at="10", by="WXYZ")
    order = sim.buy(size, at="10", tif="fok", self_trade=action)

    assert (order.cancels, own.leaves, other.leaves) == ([(order, size, "unfilled")], 100, 200)


@pytest.mark.parametrize(("counts_prevented", "leaves"), [(False, 500), (True, 400)])
def test_a_replace_says_whether_its_total_includes_the_decrement(sim, counts_prevented, leaves):
    order = sim.buy(500, at="10", self_trade="decrement")
    sim.sell(100, at="10", self_trade="decrement")
    order.replace(quantity=500, counts_prevented=counts_prevented)

    assert order.leaves == leaves
