"""Sequence numbers across connections, restarts, resets and days."""

from datetime import UTC, datetime

import pytest

HOUR_S = 3600


def numbers(rig):
    rig.settle()
    session = rig.board.sessions["sim-fix/CLIENT1"]
    return session.next_in, session.next_number


def go_to(rig, moment):
    rig.clock.ns = int(datetime.fromisoformat(moment).timestamp()) * 10**9
    rig.board.submit(rig.board.tick)
    rig.settle()


def visit(rig):
    """Leaves both numbers at 3."""
    rig.fix().logon("141=Y").logout()


@pytest.fixture
def daily(make_rig):
    return make_rig({"logins.CLIENT1.daily_reset": "17:00 America/New_York"})


@pytest.mark.parametrize("snapshot", [False, True])
def test_numbers_survive_a_restart_even_where_the_last_message_had_no_answer(rig, snapshot):
    client = rig.fix().logon()
    client.send("0")
    client.send("0")
    rig.settle()

    rig.restart(snapshot=snapshot)

    assert client.connect().logon().logon_reply[34] == "2"
    assert client.drain() == []


def test_an_order_that_a_crash_caught_in_the_queue_is_asked_for_again(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")

    rig.restart()

    client.connect().logon().expect("35=2|7=2")


@pytest.mark.parametrize("snapshot", [False, True])
def test_after_a_reset_a_resend_gives_only_the_new_numbers_messages(rig, snapshot):
    old = rig.fix().logon()
    for name in "ABC":
        old.buy(name, 100, "10")
    old.wire.close()
    client = rig.fix().logon("141=Y")
    client.cancel("B", "D", 1)
    client.drain()

    rig.restart(snapshot=snapshot)

    assert [(report[34], report[41]) for report in client.recover()] == [("2", "B")]


def test_a_login_can_reset_at_each_logon(make_rig):
    rig = make_rig({"logins.CLIENT1.reset_on_logon": True})
    visit(rig)

    assert rig.fix().logon().logon_reply[34] == "1"


def test_the_next_day_expires_orders_logs_out_and_starts_from_one(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    client.expect("150=0")

    rig.board.submit(rig.board.next_day)

    client.expect("150=C|39=C|11=A|151=0")
    client.expect_logout("the day has ended")
    rig.restart()
    tomorrow = rig.fix().logon()
    tomorrow.buy("A", 100, "10")
    tomorrow.expect("34=2|150=0")


def test_the_daily_reset_logs_out_and_keeps_the_orders(daily):
    client = daily.fix().logon(heartbeat_s=0)
    client.buy("A", 100, "10")
    client.expect("150=0")
    go_to(daily, "2026-12-21T21:59:59Z")
    assert not client.wire.has_data()

    go_to(daily, "2026-12-21T22:00:00Z")

    client.expect_logout("the daily reset")
    again = daily.fix().logon()
    again.cancel("A", "B", 1)
    again.expect("34=2|150=4")


@pytest.mark.parametrize("snapshot", [False, True])
@pytest.mark.parametrize(("down_h", "wanted"), [(6, (3, 3)), (8, (1, 1)), (24 * 5, (1, 1))])
def test_a_daily_reset_that_falls_while_the_server_is_down_happens_at_the_start(
    daily, down_h, wanted, snapshot
):
    visit(daily)
    daily.clock.ns += down_h * HOUR_S * 10**9

    daily.restart(snapshot=snapshot)

    assert numbers(daily) == wanted


def test_a_restart_does_not_repeat_the_daily_reset(daily):
    go_to(daily, "2026-12-21T22:00:00Z")
    daily.fix().logon().logout()

    daily.restart()

    assert numbers(daily) == (3, 3)


@pytest.mark.parametrize(
    ("at", "before", "due", "later"),
    [
        ("17:00", "2027-03-13T22:00:00Z", "2027-03-14T21:00:00Z", "2027-03-14T22:00:00Z"),
        ("17:00", "2027-11-06T21:00:00Z", "2027-11-07T22:00:00Z", "2027-11-08T21:00:00Z"),
        ("02:30", "2027-03-13T07:30:00Z", "2027-03-14T07:30:00Z", "2027-03-15T06:00:00Z"),
        ("01:30", "2027-11-06T05:30:00Z", "2027-11-07T05:30:00Z", "2027-11-07T06:30:00Z"),
    ],
    ids=["a short day", "a long day", "a time that never comes", "a time that comes twice"],
)
def test_the_daily_reset_happens_once_when_the_clocks_change(make_rig, at, before, due, later):
    rig = make_rig({"logins.CLIENT1.daily_reset": f"{at} America/New_York"})
    go_to(rig, before)
    visit(rig)

    go_to(rig, datetime.fromtimestamp(datetime.fromisoformat(due).timestamp() - 1, UTC).isoformat())
    assert numbers(rig) == (3, 3)
    go_to(rig, due)
    assert numbers(rig) == (1, 1)
    visit(rig)
    go_to(rig, later)
    assert numbers(rig) == (3, 3)
