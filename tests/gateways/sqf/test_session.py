"""Logins, subscriptions, the trading day and restarts."""

import pytest

from tests.support.sqf_market import (
    BACKUP,
    CLASSES,
    SCHEDULE,
    halt,
    kill,
    next_day,
    pick,
    resting,
    set_away_offer,
    set_phase,
)

QUOTE = 1, 10, "1.00", "1.10", 10
BOTH_SIDES = ["123A buy 10 at 1.00", "123A sell 10 at 1.10"]
KEEPS_QUOTES = {"logins.123A01.purge_on_disconnect": False}


def events(client):
    return "".join(each.event for each in client.drain("AS"))


def test_the_day_begins_with_the_directory_permissions_multipliers_and_events(rig):
    told = rig.sqf().login(1).drain()

    assert [each.kind for each in told] == ["AS", *["AD"] * 12, *["AP"] * 9, *["AM"] * 3, *["AS"] * 3]
    assert set(pick(told, "sequenced seconds")) == {(True, 10 * 3600)}
    assert pick([told[0], *told[-3:]], "event version sub_version") == [(each, 9, 0) for each in "OSBQ"]


def test_the_directory_describes_each_series(rig):
    listed = rig.sqf().login(1).drain("AD")

    assert pick([listed[0], listed[7], listed[10]], "instrument root underlying option_type strike mpv") == [
        (1, "AAPL", "AAPL", "C", "100.00", "P"),
        (8, "SPY", "SPY", "P", "105.00", "E"),
        (11, "IBM", "IBM", "C", "105.00", "S"),
    ]
    assert set(pick(listed, "expiration closing tradable")) == {(35 * 512 + 32 + 19, "N", "Y")}


def test_permissions_cover_every_class_and_multipliers_the_permitted(make_rig):
    told = make_rig({"members.MAKER2.appointed_in": ["SPY"]}).sqf("456A01").login(1).drain("AP", "AM")

    assert pick(told, "badge underlying permitted multiplier") == [
        ("456A", "AAPL", "N", None),
        ("456A", "SPY", "Y", None),
        ("456A", "IBM", "N", None),
        (None, "SPY", None, 1),
    ]


def test_a_schedule_gives_each_event_at_its_time_and_quotes_are_taken_from_b_to_n(make_rig):
    rig = make_rig(SCHEDULE)
    maker, seen = rig.sqf().login(1), []

    for _minute in range(4):
        seen.append((events(maker), maker.block(QUOTE).statuses))
        for _ in range(2):
            rig.wait(30, step_s=30)
            maker.wire.send(b"\0\1R")

    assert seen == [("O", "R"), ("SB", " "), ("Q", " "), ("NL", "R")]


def test_the_day_ends_with_its_last_events_and_the_next_starts_clean(rig, maker):
    maker.quote(*QUOTE)
    maker.purge("SPY")
    maker.subscribe("")
    maker.drain()

    next_day(rig)

    assert [(kind, body[10:11]) for kind, body in maker.read_to_end()] == [
        *((b"S", code) for code in (b"N", b"L", b"E", b"C")),
        (b"Z", b""),
    ]
    assert (resting(rig), len(maker.connect().login(1).drain("AP"))) == ([], 9)
    assert maker.block(QUOTE, (5, *QUOTE[1:])).sequences == [1, 1]


def test_a_halt_and_its_end_are_sequenced_and_a_new_day_repeats_a_standing_halt(rig, maker):
    for halted in (True, False, True):
        halt(rig, halted)
    assert pick(maker.drain(), "instrument state sequenced") == [(1, state, True) for state in "HTH"]

    next_day(rig)

    assert pick(maker.connect().login(1).drain("AH"), "instrument state") == [(1, "H")]


def test_a_login_that_sets_a_heartbeat_timeout_is_dropped_and_purged_after_it(rig):
    maker = rig.sqf().login(timeout_ms=2000)
    maker.quote(*QUOTE)

    rig.wait(2.9)
    assert resting(rig) == BOTH_SIDES

    rig.wait(0.3)
    assert (maker.read_to_end(), resting(rig)) == ([], [])


def test_a_replay_holds_the_sequenced_messages_alone(rig, maker, rival):
    first = maker.next_in
    maker.quote(*QUOTE)
    rival.sweep(1, "B", 1, "1.00")
    maker.sweep(2, "B", 1, "1.00")
    maker.sweep(99, "B", 1, "1.00")
    maker.purge()
    maker.re_enter()
    maker.set_limits()
    maker.wire.close()

    assert [each.kind for each in maker.connect().login(first).drain()] == ["NE", "SA", "NS", "SR", "AJ"]


@pytest.mark.parametrize(
    ("letters", "kinds"),
    [
        ("", ""),
        ("F", "AJ"),
        ("H", "AH"),
        ("A", "NA"),
        ("Z", "ND NU"),
        ("E", "NR"),
        ("Q", "NE"),
        ("O", "NS"),
        ("O Q", "NE NS"),
        ("UMfIhqeoL", ""),
    ],
)
def test_a_subscription_replaces_the_last_and_each_letter_brings_its_own(rig, maker, rival, letters, kinds):
    maker.subscribe("FHAZEQO")
    assert pick([maker.subscribe(letters)], "status sequenced") == [(" ", False)]

    maker.set_limits()
    maker.quote(*QUOTE)
    rival.sweep(1, "B", 1, "1.00")
    maker.sweep(2, "B", 1, "1.00")
    set_away_offer(rig, 100)
    maker.quote(*QUOTE)
    maker.purge("AAPL")
    maker.re_enter("AAPL")
    halt(rig)
    set_phase(rig, "pre-open")

    assert sorted(each.kind for each in maker.drain()) == kinds.split()


@pytest.mark.parametrize("letters", ["R", "Qx", "Q\0"])
def test_an_unknown_letter_is_refused_and_the_old_set_stands(rig, maker, letters):
    assert maker.subscribe(letters).status == "H"

    halt(rig)
    maker.expect("AH")


@pytest.mark.parametrize(("letters", "kinds"), [("", set()), ("U", {"AP"}), ("M", {"AM"})])
def test_a_logins_setting_holds_from_the_start_of_day(make_rig, letters, kinds):
    maker = make_rig({"logins.123A01.sqf_subscriptions": letters}).sqf().login(1)

    assert {each.kind for each in maker.drain()} == {"AS", "AD"} | kinds


def test_each_subscribed_login_that_may_use_a_badge_hears_of_it_and_replies_go_to_the_sender(make_rig):
    rig = make_rig(BACKUP)
    maker, backup, rival = (rig.sqf(name).login() for name in ("123A01", "123A02", "456A01"))
    on_gemx = rig.sqf(venue="gemx").login()
    backup.subscribe("QO")

    maker.quote(*QUOTE)
    maker.quote(2, *QUOTE[1:], badge="123C")
    rival.sweep(1, "B", 1, "1.00")
    rival.sweep(2, "B", 1, "1.00")
    maker.sweep(3, "B", 1, "1.00")
    backup.purge("AAPL")

    assert pick(backup.drain(), "kind badge") == [("NE", "123A"), ("NS", "123A")]
    assert pick(maker.drain(), "kind badge") == [
        ("NE", "123A"),
        ("NE", "123C"),
        ("NS", "123A"),
        ("NU", "123A"),
    ]
    assert (set(pick(rival.drain(), "badge")), on_gemx.drain()) == ({("456A",)}, [])


def test_two_logins_share_one_badges_quote_and_opening_sweep(make_rig):
    rig = make_rig(BACKUP)
    maker, backup = rig.sqf().login(), rig.sqf("123A02").login()
    set_phase(rig, "pre-open")
    maker.quote(1, 1, "0.50", "2.00", 1)
    maker.sweep(1, "S", 5, "0.90")

    backup.quote(*QUOTE)
    backup.sweep(1, "S", 6, "0.90")

    assert resting(rig) == [BOTH_SIDES[0], "123A buy 6 at 0.90", BOTH_SIDES[1]]
    assert backup.block(QUOTE, badge="123C").status == "A"


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_keeps_the_stream_quotes_bars_kills_sequences_and_subscriptions(make_rig, snapshot):
    rig = make_rig(KEEPS_QUOTES)
    maker = rig.sqf().login(1)
    maker.subscribe("Q")
    maker.quote(*QUOTE, message_id="BEFORE")
    maker.purge("SPY")
    kill(rig, "123B")
    stream = [each.raw for each in maker.drain()]

    rig.restart(snapshot=snapshot)

    assert [each.raw for each in maker.connect().login(1).drain()] == stream
    rig.sqf("456A01").login().sweep(1, "B", 1, "1.00")
    maker.purge("IBM")
    assert pick(maker.drain(), "kind message_id") == [("NE", "BEFORE")]
    assert pick([maker.block(QUOTE, (5, *QUOTE[1:]))], "statuses sequences") == [
        (" I", [3, 0])
    ]  # the kill was 2
    assert maker.block(QUOTE, badge="123B").status == "K"


def test_a_crash_counts_as_a_disconnect(rig, maker):
    maker.quote(*QUOTE)

    rig.restart()

    assert (resting(rig), maker.connect().login().block(QUOTE).statuses) == ([], "I")


def test_a_restart_purges_nothing_for_a_login_that_never_quoted(make_rig):
    rig = make_rig(BACKUP | KEEPS_QUOTES)
    rig.sqf().login().quote(*QUOTE)

    rig.restart()

    assert resting(rig) == BOTH_SIDES


def test_a_restart_that_adds_series_lists_them_and_only_the_new_classes(make_rig):
    def market(*names):
        call = {"expiry": "2035-01-19", "type": "call", "ticks": "penny"}
        series = [{**call, "id": n, "underlying": name, "strike": n} for n, name in enumerate(names, 1)]
        return {"venues.ISE.instruments": series}

    rig = make_rig(market(*CLASSES))
    rival = rig.sqf("456A01").login()

    rig.restart(market(*CLASSES, "AAPL", "MSFT"))

    told = rival.connect().login(rival.next_in).drain()
    assert pick(told, "kind underlying") == [("AD", "AAPL"), ("AD", "MSFT"), ("AP", "MSFT"), ("AM", "MSFT")]


def test_over_real_sockets_a_quote_trades_and_a_dropped_connection_purges_it(exchange):
    maker, rival = exchange.sqf().login(timeout_ms=60_000), exchange.sqf("456A01").login()
    maker.block(*[QUOTE] * 200, kind="Qm")
    rival.sweep(1, "S", 4, "1.10")
    maker.expect("NE", message_id="Q200", side="S", contracts=4)

    maker.wire.send(b"\0\1O")
    maker.read_to_end()

    assert exchange.book("AAPL350119C00100000", "ISE") == {"bids": [], "asks": []}
