"""A port's limits."""

import pytest

from tests.support.cboe_client import cboe_fix


@pytest.fixture
def limited(make_rig):
    def start(**settings):
        rig = make_rig({f"logins.ABCD01.{key}": value for key, value in settings.items()})
        return rig, cboe_fix(rig)

    return start


def test_an_order_can_be_as_large_as_the_login_allows(limited):
    _, client = limited(max_order_size=999_999)
    client.rest("A", 1, 999_999, "1.00")
    client.buy("B", 1_000_000, "1.00")
    client.expect("150=8|103=3", "M: ")


def test_open_orders_are_limited(limited):
    _, client = limited(max_open_orders=2)
    client.rest("A", 1, 10, "1.00")
    client.rest("B", 1, 10, "1.00")
    client.buy("C", 10, "1.00")
    client.expect("150=8|103=3", "o: this port has reached its limit of 2 open orders")
    client.replace("A", "A2", 5, "1.00")
    client.cancel("B", "B2")
    client.buy("C", 10, "1.00")
    assert [each[150] for each in client.drain()] == ["5", "4", "0"]


def test_beyond_the_rate_orders_are_rejected_replaces_cancel_and_cancels_work(limited):
    rig, client = limited(messages_per_s=3)
    for name in "ABC":
        client.rest(name, 1, 10, "1.00")
    rig.wait(0.9)

    client.buy("D", 10, "1.00")
    client.replace("A", "A2", 5, "1.00")
    client.cancel("B", "B2")
    client.mass_cancel("A")

    client.expect("150=8|11=D", "K: more than this port's 3 messages in a second")
    client.expect("150=4|11=A2|41=A", "K: ")
    client.expect("150=4|11=B2", "U: ")
    client.expect("150=4|11=C", "U: ")
    rig.wait(0.1)
    client.rest("D", 1, 10, "1.00")


def test_identical_mass_cancels_are_limited_to_ten_a_second(limited):
    rig, client = limited(messages_per_s=5000)
    for number in range(10):
        client.mass_cancel("AS", f"7695=P{number}")
        client.expect("150=M")
    client.mass_cancel("AS")
    client.expect("35=9", "K: more than 10 identical")
    client.mass_cancel("AS", "55=AAPL")
    client.expect("150=M")
    rig.wait(1)
    client.mass_cancel("AS")
    client.expect("150=M")


@pytest.mark.parametrize(("settings", "second"), [({"messages_per_s": 5000}, "8"), ({}, "0")])
def test_a_reset_that_repeats_within_100_ms_is_ignored(limited, settings, second):
    rig, client = limited(**settings)
    answers = []
    for name, pause_s in [("A", 0), ("B", 0), ("C", 0.1)]:
        rig.wait(pause_s)
        client.mass_cancel("FSL", "115=ABCD")
        client.buy(name, 10, "1.00", "7692=E")
        answers.append(client.drain()[-1][150])
    assert answers == ["0", second, "0"]


def test_there_is_no_rate_limit_unless_the_login_sets_one(alpha):
    for _ in range(11):
        alpha.mass_cancel("AS")
        alpha.expect("150=M|7696=0")
