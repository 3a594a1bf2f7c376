"""FIX where the socket or the process matters."""

import socket

from tests.support.process import wait_until

SESSION = "/api/sessions/sim-fix/CLIENT1"


def is_connected(exchange):
    return exchange.api("GET", SESSION)["connected"]


def test_a_reset_that_races_a_heartbeat_is_always_answered_with_number_one(exchange):
    for round_number in range(200):
        client = exchange.fix().logon("141=Y", heartbeat_s=1)
        assert (client.logon_reply[34], client.logon_reply[141]) == ("1", "Y")
        if round_number == 100:
            assert client.read()[35] in ("0", "1")
        # The answer is on its way as the socket closes.
        client.send("1", "112=T")
        client.wire.close()


def test_after_a_logon_number_too_low_staff_can_set_either_number(exchange):
    exchange.fix().logon().logout()
    forgetful = exchange.fix()
    forgetful.send("A", "98=0|108=30")
    forgetful.expect("35=5|34=3", "expecting 3 but received 1")

    exchange.api("PUT", SESSION, {"next_inbound": 1})
    client = exchange.fix().logon()
    assert client.logon_reply[34] == "4"
    client.logout()

    exchange.api("PUT", SESSION, {"next_outbound": 1})
    assert client.connect().logon().logon_reply[34] == "1"
    assert client.drain() == []


def test_numbers_that_staff_skip_are_filled_over_in_a_resend(exchange):
    client = exchange.fix().logon()
    exchange.api("PUT", SESSION, {"next_outbound": 500})
    client.buy("A", 100, "10")
    client.expect("34=500")

    client.send("2", "7=2|16=0")

    client.expect("35=4|34=2|123=Y|36=500")
    client.expect("35=8|34=500|43=Y")


def test_a_client_that_closes_only_its_sending_half_gets_every_answer(exchange):
    client = exchange.fix().logon()
    client.ask_status_often("A", 3000)

    client.wire.socket.shutdown(socket.SHUT_WR)

    assert [int(each["34"]) for each in client.skim(3000)] == list(range(2, 3002))
    assert client.read() is None


def test_a_refusal_reaches_a_client_that_has_sent_more_behind_its_logon(exchange):
    client = exchange.fix()
    client.send("A", "98=1|108=30")
    client.ask_status_often("A", 3000)

    client.expect("35=5", "EncryptMethod (98)")


def test_a_slow_consumer_is_cut_off_alone_and_recovers_every_fill(start_exchange):
    exchange = start_exchange(changes={"logins.CLIENT1.stall_s": 2})
    slow, other = exchange.fix().logon(), exchange.fix("CLIENT2").logon()
    slow.wire.socket.setsockopt(socket.SOL_SOCKET, socket.SO_RCVBUF, 65536)
    slow.buy("A", 1000, "10", f"1={'x' * 1500}")
    slow.expect("150=0")

    for number in range(1000):
        other.sell(f"B{number}", 1, "10")
        assert other.skim(2)[1]["150"] == "2"

    wait_until(lambda: not is_connected(exchange), "the slow consumer is cut off")
    assert "it has read nothing for 2 s" in exchange.log
    slow.connect().logon().send("2", "7=3|16=1002")
    assert [int(each["14"]) for each in slow.skim(1000)] == list(range(1, 1001))


def test_a_restart_after_kill_9_gives_the_same_book_reports_and_sequence_numbers(start_exchange):
    exchange = start_exchange()
    client = exchange.fix().logon()
    client.buy("A", 60, "10")
    client.buy("B", 100, "9")
    client.sell("C", 100, "10", "59=3")
    before = client.drain()

    exchange.kill()
    exchange.start()

    assert exchange.book() == {
        "bids": [{"price": "9.00", "displayed": 100, "hidden": 0, "orders": 1}],
        "asks": [],
    }
    after = client.recover()
    assert [report[150] for report in after] == ["0", "0", "0", "2", "1", "4"]
    assert [report.lasting for report in after] == [report.lasting for report in before]
    assert client.logon_reply[34] == "9"


def test_a_clean_stop_logs_out_and_counts_the_reply(start_exchange):
    exchange = start_exchange()
    client = exchange.fix().logon()

    exchange.process.terminate()
    client.expect_logout("shutting down")
    assert exchange.process.wait() == 0

    exchange.start()
    assert client.connect().logon().drain() == []
