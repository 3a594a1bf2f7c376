import pytest

from tests.support.ouch_client import TEN, appendage, cancel, modify


@pytest.fixture
def part_filled(client, other):
    """Order 1 buys 500, and 100 have traded."""
    client.rest(1, quantity=500)
    other.sell(1, 100, TEN)
    client.expect("E")


@pytest.mark.parametrize(("size", "removed"), [(0, 400), (50, 400), (100, 400), (300, 200), (499, 1)])
def test_a_cancel_gives_the_intended_size_with_fills_counted_in(client, other, part_filled, size, removed):
    client.send_raw(cancel(1, size))
    client.expect("C", ref=1, quantity=removed, reason="U")

    other.sell(2, 1000, TEN)

    assert sum(each.quantity for each in client.drain()) == 400 - removed


@pytest.mark.parametrize(("size", "left"), [(0, 0), (100, 0), (300, 200), (500, 400)])
def test_a_modify_reports_what_is_open(client, other, part_filled, size, left):
    client.send_raw(modify(1, "B", size))
    client.expect("M", ref=1, side="B", quantity=left)

    other.sell(2, 1000, TEN)

    assert sum(each.quantity for each in client.drain()) == left


@pytest.mark.parametrize(
    "message",
    [
        cancel(1, 500),
        cancel(1, 2**32 - 1),
        cancel(2),
        modify(1, "B", 501),
        modify(1, "S", 300),
        modify(1, "?", 300),
        modify(1, "B", 300, {25: b"?"}),
        modify(2, "B", 300),
    ],
    ids=bytes.hex,
)
def test_a_request_that_cannot_be_met_changes_nothing_and_gets_no_answer(client, other, part_filled, message):
    client.send_raw(message)
    other.sell(2, 1000, TEN)

    assert client.summary() == [("E", 1, 400)]


def test_a_login_cannot_cancel_anothers_order(client, other):
    client.rest(1)
    other.send_raw(cancel(1))

    assert (other.drain(), client.drain()) == ([], [])


@pytest.mark.parametrize("message", [cancel(1, 60), modify(1, "T", 60)], ids=["cancel", "modify"])
def test_a_smaller_order_keeps_its_place_and_its_number(client, other, message):
    client.rest(1, "S")
    client.rest(2, "S")
    client.send_raw(message)
    client.read()

    other.buy(1, 70, TEN)

    assert client.summary() == [("E", 1, 60), ("E", 2, 10)]


@pytest.mark.parametrize(("old", "new"), ["ST", "SE", "ET", "TS", "TE", "ES"])
def test_a_sale_may_take_any_marking(client, old, new):
    client.rest(1, old)
    client.send_raw(modify(1, new, 100))

    client.expect("M", side=new, quantity=100)


@pytest.mark.parametrize(
    ("channel", "tail"), [(b"\0", b""), (b"\7", appendage({28: b"\7", 25: b"Y", 26: b"LOCA"}))]
)
def test_a_locate_is_echoed_only_on_a_channel(client, channel, tail):
    client.rest(1, "S", options={28: channel})
    client.send_raw(modify(1, "T", 100, {28: channel, 25: b"Y", 26: b"LOCA"}))

    client.expect("M", tail=tail)
