"""System events, the directory, halts and subscriptions."""

from datetime import time

import pytest

from exchange.commands import Phase, SetHalt, SetPhase
from tests.support.otto_client import decode
from tests.support.otto_scenes import SERIES, expect_refusal, join, set_time, told

SCHEDULE = {"venues.ISE.schedule": {"pre_open": "10:30", "open": "11:00", "close": "16:00"}}


def events(client):
    return "".join(each.event for each in client.drain() if each.kind == "z")


def listing(*ids):
    series = {"underlying": "AAPL", "expiry": "2035-01-19", "type": "call", "ticks": "penny"}
    return {"venues.ISE.instruments": [{"id": each, "strike": f"{each}.00", **series} for each in ids]}


def last_words(client):
    """Each message's event code or cancel reason until the connection closes, and the last packet."""
    *packets, last = client.read_to_end()
    return [
        (m.kind, m.event if m.kind == "z" else m.reason) for m in (decode(body) for _, body in packets)
    ], last


@pytest.mark.parametrize("venue", ["ise", "gemx"])
def test_the_day_starts_with_the_directory_between_system_events(rig, venue):
    client = rig.otto(venue=venue).login(sequence=1)

    client.expect("z", event="O", version=3, sub_version=0)
    directory = [("o", number) for number in range(1, 13)]
    assert told(client, "instrument", "event") == [*directory, ("z", "S"), ("z", "Q")]


@pytest.mark.parametrize(
    ("instrument", "product", "name", "option_type", "strike", "mpv"),
    [
        (1, 1, "AAPL", "C", "100.00", "P"),
        (8, 2, "SPY", "P", "105.00", "E"),
        (9, 3, "IBM", "C", "100.00", "S"),
    ],
)
def test_the_directory_describes_a_series(rig, instrument, product, name, option_type, strike, mpv):
    client = rig.otto().login(sequence=1 + instrument)

    own = {"instrument": instrument, "product": product, "underlying": name, "root": name, "mpv": mpv}
    usual = {"closing_type": "N", "tradable": "Y", "closing_only": "N", "contract_size": 100, "reserved": ""}
    client.expect("o", year=35, month=1, day=19, option_type=option_type, strike_price=strike, **own, **usual)


def test_the_schedule_gives_each_event_at_its_time(make_rig):
    rig = make_rig(SCHEDULE)

    rig.wait(7 * 3600, step_s=30)

    client = rig.otto().login(sequence=1)
    times = [(z.event, time(*divmod(z.time // (60 * 10**9), 60))) for z in client.drain() if z.kind == "z"]
    assert times == [("O", time(10)), ("S", time(10, 30)), ("Q", time(11)), ("N", time(16)), ("L", time(16))]


@pytest.mark.parametrize(
    ("phases", "codes"),
    [
        ("open", ""),
        ("closed closed", "NL"),
        ("pre-open open", "SQ"),
        ("closed open", "NLSQ"),
        ("closed pre-open open", "NLSQ"),
        ("pre-open closed", "SNL"),
    ],
)
def test_the_events_follow_the_venues_phases(rig, client, phases, codes):
    for phase in phases.split():
        rig.submit(SetPhase("ISE", None, Phase(phase)))

    assert events(client) == codes


def test_orders_wait_from_the_pre_open_and_expire_at_the_close(make_rig):
    rig = make_rig(SCHEDULE)
    client = join(rig)
    client.buy("EARLY")
    set_time(rig, 10, 30)
    client.buy("WAITS")
    set_time(rig, 16)

    news = [("j", 110), ("z", "S"), ("a",), ("z", "N"), ("z", "L"), ("c", "S")]
    assert told(client, "code", "event", "reason") == news


def test_the_day_ends_with_the_cancels_the_last_events_and_end_of_session(rig, client):
    client.rest("1")

    rig.board.submit(rig.board.next_day)

    assert last_words(client) == ([("z", "N"), ("z", "L"), ("c", "S"), ("z", "E"), ("z", "C")], (b"Z", b""))


def test_a_new_day_keeps_halts_and_blocks_and_forgets_ids_and_subscriptions(rig, client):
    client.rest("1", firm="ABCE")
    client.kill("STOP")
    rig.submit(SetHalt("ISE", "SPY350119C00100000", True))

    rig.board.submit(rig.board.next_day)
    rig.settle()

    client = rig.otto().login(sequence=1)
    assert client.kinds() == "z" + "o" * 12 + "izz"
    client.rest("1", firm="ABCE")
    client.buy("2")
    client.expect("j", code=105)


def test_a_halt_and_its_end_are_told_on_its_venue(rig):
    client, gemx = rig.otto().login(), rig.otto(venue="gemx").login()

    for halted in (True, True, False):
        rig.submit(SetHalt("ISE", "SPY350119C00100000", halted))

    assert told(client, "product", "instrument", "state") == [("i", 2, 5, "H"), ("i", 2, 5, "T")]
    assert gemx.drain() == []


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_series_added_in_mid_day_is_listed_once_and_trades(make_rig, snapshot):
    rig = make_rig(listing(5))
    seen = rig.otto().login().next_in

    for ids in [(3, 5), (3, 5), (1, 3, 5)]:
        rig.restart(listing(*ids), snapshot=snapshot)

    client = rig.otto().login(sequence=seen)
    assert told(client, "instrument", "strike_price") == [("o", 3, "3.00"), ("o", 1, "1.00")]
    client.rest("1", instrument=3)


def test_a_login_added_in_mid_day_is_brought_up_to_date(rig):
    rig.submit(SetHalt("ISE", SERIES, True))
    rig.settle()

    rig.restart({"logins.ABCD02": {"member": "ALPHA", "ports": ["ise-otto"], "password": "secret"}})

    assert rig.otto("ABCD02").login(sequence=1).kinds() == "z" + "o" * 12 + "izz"


def make_news(rig, client):
    """An auction, a trade and a halt."""
    client.cross("1")
    rig.wait(0.1)
    rig.submit(SetHalt("ISE", SERIES, True))
    return set(client.kinds()) - set("xe")


@pytest.mark.parametrize(
    ("letters", "kinds"), [("", ""), ("H", "i"), ("A", "n"), ("T", "t"), ("SsHAT", "int")]
)
def test_a_subscription_replaces_the_one_before(rig, letters, kinds):
    client = rig.otto().login().only("HT")

    client.subscribe("NEWS", letters)

    client.expect("f", firm="ABCD", request_id="NEWS")
    assert make_news(rig, client) == set(kinds)


def test_a_login_gets_every_notification_until_it_subscribes(rig):
    assert make_news(rig, rig.otto().login()) == set("int")


def test_the_logins_setting_picks_the_first_notifications(make_rig):
    rig = make_rig({"logins.ABCD01.otto_subscriptions": "H"})

    assert make_news(rig, rig.otto().login(sequence=1)) == set("zi")


def test_an_unknown_letter_leaves_the_subscription_as_it_was(rig, client):
    client.subscribe("NEWS", "Hx")

    expect_refusal(rig, client, "F", "NEWS", 136, "Subscription 'x'")
    assert make_news(rig, client) == set()


@pytest.mark.parametrize("snapshot", [False, True])
@pytest.mark.parametrize(("letters", "kinds"), [("", ""), ("AT", "nt")])
def test_a_subscription_outlasts_a_restart(rig, snapshot, letters, kinds):
    rig.otto().login().only(letters)

    rig.restart(snapshot=snapshot)

    assert make_news(rig, rig.otto().login()) == set(kinds)
