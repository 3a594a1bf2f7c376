"""What has gone wrong in other FIX engines."""

import pytest

from gateways.outbox import MEMORY_BYTES


def resting(rig):
    rig.settle()
    return sorted(rig.board.floor.blotters["sim-fix/CLIENT1"].live)


def test_when_both_sides_have_a_gap_the_clients_request_is_served_at_once(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    client.drain()
    client.logout()

    client.next_out = 9
    client.connect().logon()
    client.expect("35=2|7=5|16=0")
    client.send("2", "7=2|16=2")

    client.expect("35=8|34=2|43=Y|11=A")
    assert not client.wire.has_data()


@pytest.mark.parametrize("idle_s", [0.8, 0.9, 1.0, 1.1, 1.3])
def test_a_reset_that_races_a_heartbeat_is_answered_with_number_one(rig, idle_s):
    for _ in range(5):
        client = rig.fix().logon("141=Y", heartbeat_s=1)
        assert (client.logon_reply[34], client.logon_reply[141]) == ("1", "Y")
        rig.wait(idle_s)
        rig.clock.ns += 100_000_000
        rig.board.submit(rig.board.tick)
        client.wire.close()


@pytest.mark.parametrize(
    ("number", "more", "cause"),
    [(7, "", "needs MsgSeqNum 1, not 7"), (1, "789=3", "needs NextExpectedMsgSeqNum (789) 1, not 3")],
)
def test_a_reset_with_a_wrong_number_leaves_the_stored_numbers_untouched(rig, number, more, cause):
    client = rig.fix("CLIENT3").logon()
    client.logout()

    client.connect().send("A", f"98=0|108=30|141=Y|{more}", number)
    client.expect("35=5", cause)

    assert client.read() is None
    assert client.connect().logon().logon_reply[34] == "3"
    assert client.drain() == []


def test_a_logon_number_too_low_is_refused_with_both_numbers(rig):
    rig.fix().logon().logout()

    forgetful = rig.fix()
    forgetful.send("A", "98=0|108=30")

    forgetful.expect_logout("expecting 3 but received 1")


def test_a_logout_reply_is_counted_so_the_next_logon_needs_no_resend(rig):
    client = rig.fix().logon()
    rig.board.submit(lambda: rig.board.dismiss_all("closing time"))
    client.expect_logout("closing time")

    assert client.connect().logon().drain() == []


def test_a_busy_client_that_answers_a_test_request_with_orders_only_stays_up(rig):
    client = rig.fix().logon(heartbeat_s=10)
    rig.wait(12)
    client.expect("35=0")
    client.expect("35=1")

    for name in "ABCDEF":
        client.buy(name, 100, "10")
        rig.wait(8)

    assert [message[11] for message in client.drain()] == list("ABCDEF")


def test_no_gap_state_outlives_the_socket_and_no_order_is_applied_twice(rig):
    client = rig.fix().logon()
    client.next_out = 3
    for name in "BCD":
        client.buy(name, 100, "10")
    client.expect("35=2|7=2")
    client.wire.close()

    client.connect().logon().expect("35=2|7=2|16=0")
    for number, name in enumerate("ABCD", 2):
        client.send("D", f"43=Y|122={client.now()}|" + client.order_text(name, 1, 100, "10"), number)

    assert [(report[11], report[150]) for report in client.drain()] == [(name, "0") for name in "ABCD"]
    assert resting(rig) == list("ABCD")


def test_live_traffic_in_a_resend_follows_it_and_other_sessions_keep_moving(rig):
    client, other = rig.fix().logon(), rig.fix("CLIENT2").logon()
    client.buy("A", 100, "10")
    client.ask_status_often("A", 49_999)
    assert len(client.skim(50_000)) == 50_000

    client.send("2", "7=2|16=0")
    other.sell("B", 100, "10")
    other.expect("150=0")
    other.expect("150=2")
    assert rig.board.sessions["sim-fix/CLIENT1"].conversation.outbox, "the replay is still under way"

    *replay, fill = client.skim(50_001)
    assert [(int(each["34"]), each["43"]) for each in replay] == [(n, "Y") for n in range(2, 50_002)]
    assert (fill["34"], fill["150"], fill.get("43")) == ("50002", "2", None)


@pytest.mark.parametrize(("limit", "value"), [("MAX_HELD_MESSAGES", 20), ("MAX_HELD_BYTES", 2500)])
def test_an_endless_gap_ends_in_a_logout_with_the_cause(rig, monkeypatch, limit, value):
    monkeypatch.setattr(f"gateways.fix.gap.{limit}", value)
    client = rig.fix().logon()
    client.next_out += 1

    for number in range(30):
        client.buy(f"A{number}", 100, "10")

    client.expect("35=2|7=2")
    client.expect("35=5", "message 2 was asked for and never came")
    assert rig.board.sessions["sim-fix/CLIENT1"].conversation._gap.held == {}
    assert resting(rig) == []


def test_a_delimiter_in_a_data_field_gives_one_message_wherever_it_is_split(rig):
    client, data = rig.fix("TW42").logon(), "a\x0110=000\x018=FIX.4.2\x019=5\x01"
    text = f"320=R|95={len(data)}|96={data}"

    for cut in range(1, len(client.encode("d", text, number=100))):
        message = client.encode("d", text)
        client.wire.send(message[:cut])
        rig.settle()
        client.wire.send(message[cut:])
        client.expect(f"35=d|{text}")

    assert client.drain() == []


def test_one_bad_message_in_a_read_is_dropped_and_the_next_is_held(rig):
    client = rig.fix().logon()
    first, second, third = (client.encode("D", client.order_text(name, 1, 100, "10")) for name in "ABC")

    client.wire.send(first + second[:-4] + b"999\x01" + third)

    client.expect("35=8|11=A")
    client.expect("35=2|7=3|16=0")
    assert resting(rig) == ["A"]
    client.wire.send(second)
    assert [report[11] for report in client.drain()] == ["B", "C"]


@pytest.mark.parametrize(
    ("spelling", "price"), [("23", "23.00"), ("23.", "23.00"), ("023.00", "23.00"), (".23", "0.23")]
)
def test_number_spellings_that_fix_allows_are_prices(rig, spelling, price):
    client = rig.fix().logon()
    client.buy("A", 100, spelling)
    client.sell("B", 100)

    assert client.drain()[-1][31] == price


@pytest.mark.parametrize(
    "spelling", ["1e2", "NaN", "1_0", " 5", "5 ", "5\n", "+5", "inf", "1,5", ".", "\xb2"]
)
@pytest.mark.parametrize("learned", [False, True])
def test_number_spellings_that_only_python_allows_are_rejected(rig, spelling, learned):
    client = rig.fix().logon()
    if learned:
        client.buy("A", 100, "10")
        client.expect("150=0")

    client.buy("B", 100, spelling)

    client.expect("35=3|371=44|373=6", "not a decimal number")


def test_a_slow_consumer_costs_bounded_memory_is_cut_off_and_recovers_every_fill(rig):
    slow, other = rig.fix().logon(heartbeat_s=0), rig.fix("CLIENT2").logon(heartbeat_s=0)
    slow.buy("A", 1000, "10", f"1={'x' * 1500}")
    slow.expect("150=0")
    session = rig.board.sessions["sim-fix/CLIENT1"]

    slow.wire.stall()
    for number in range(1000):
        other.sell(f"B{number}", 1, "10")
    assert sum(report[150] == "2" for report in other.drain()) == 1000
    in_outbox = sum(len(item) for item in session.conversation.outbox._items if isinstance(item, bytes))
    assert in_outbox + slow.wire.transport.get_write_buffer_size() < 3 * MEMORY_BYTES < 1000 * 1500

    rig.wait(29.5)
    assert not slow.wire.ended
    rig.wait(1)
    assert slow.wire.ended
    assert "it has read nothing for 30 s" in rig.notes()[-1]
    assert [int(report[14]) for report in slow.recover()] == list(range(1001))


def test_a_fill_that_races_a_cancel_carries_the_orders_id_and_the_cancel_is_too_late(rig):
    client, other = rig.fix().logon(), rig.fix("CLIENT2").logon()
    client.buy("A", 100, "10")
    order_id = client.expect("150=0")[37]

    other.sell("B", 100, "10")
    client.cancel("A", "A2", 1)

    client.expect(f"35=8|150=2|11=A|37={order_id}")
    client.expect(f"35=9|11=A2|41=A|37={order_id}|39=2|102=0|434=1", "too late")


@pytest.mark.parametrize(
    ("quantity", "state", "still_trades"), [(80, "39=1|38=80|151=20", "20"), (50, "39=2|38=60|151=0", "0")]
)
@pytest.mark.parametrize("login", ["CLIENT1", "CLIENT3"])
def test_a_replace_after_a_fill_counts_the_fill_and_is_never_negative(
    rig, login, quantity, state, still_trades
):
    client, other = rig.fix(login).logon(), rig.fix("CLIENT2").logon()
    client.buy("A", 100, "10")
    other.sell("B", 60, "10")
    client.drain()

    client.replace("A", "A2", 1, quantity, "10")

    client.expect(f"150=5|11=A2|41=A|14=60|{state}")
    other.sell("C", 100, "10", "59=3")
    assert other.drain()[-1][14] == still_trades


def test_no_request_goes_unanswered(rig):
    client = rig.fix().logon()
    client.buy("A", 100, "10")
    client.expect("150=0")

    client.cancel("NOBODY", "B", 1)
    client.replace("A", "C", 2, 100, "10")

    client.expect("35=9|11=B|41=NOBODY|37=NONE|39=8|102=1|434=1", "no order NOBODY")
    client.expect("35=9|11=C|41=A|39=0|102=2|434=2", "Side (54)")


@pytest.mark.parametrize(("asked", "left"), [(True, []), (False, ["A", "B", "C"])])
def test_cancel_on_disconnect_clears_the_book_and_the_cancels_wait_for_the_client(make_rig, asked, left):
    rig = make_rig({"logins.CLIENT1.cancel_on_disconnect": asked})
    client = rig.fix().logon()
    for name in "ABC":
        client.buy(name, 100, "10")

    client.wire.close()

    assert resting(rig) == left
    cancels = [(report[11], report[150], report[58]) for report in client.recover()[3:]]
    assert cancels == [(name, "4", "cancel on disconnect") for name in "ABC" if asked]


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_restart_gives_the_same_book_reports_and_sequence_numbers(rig, snapshot):
    client = rig.fix().logon()
    client.buy("A", 60, "10")
    client.buy("B", 100, "9")
    client.sell("C", 100, "10", "59=3")
    before = client.drain()

    rig.restart(snapshot=snapshot)

    after = client.recover()
    assert [report[150] for report in after] == ["0", "0", "0", "2", "1", "4"]
    assert [report.lasting for report in after] == [report.lasting for report in before]
    assert client.logon_reply[34] == "9"
    assert resting(rig) == ["B"]
