import pytest

FIX, OUCH = "/api/sessions/sim-fix/CLIENT1", "/api/sessions/sim-ouch50/CLNT01"


def test_staff_see_every_session_and_a_member_its_own(exchange):
    def seen_by(user):
        return {each["login"] for each in exchange.api("GET", "/api/sessions", user=user)}

    assert seen_by("staff") >= {"CLIENT1", "CLIENT2", "CLIENT3", "CLNT01", "CLNT02", "TW42", "TW44"}
    assert (seen_by("clnt01"), seen_by("clear1")) == ({"CLNT01", "OCHADC"}, set())


def test_a_fix_session_shows_both_numbers(exchange):
    client = exchange.fix().logon()
    client.buy("A", 100, "10")
    client.expect("35=8")

    assert exchange.api("GET", FIX) == {
        "port": "sim-fix",
        "login": "CLIENT1",
        "protocol": "fix",
        "venue": "SIM",
        "member": "CLIENT1",
        "connected": True,
        "next_inbound": 3,
        "next_outbound": 3,
        "open_orders": 1,
    }


def test_an_ouch_session_has_only_an_outbound_number_which_cannot_be_set(exchange):
    status, answer = exchange.call("PUT", OUCH, {"next_outbound": 9})

    assert status == 400
    assert "cannot be set" in answer["error"]
    shown = exchange.api("GET", OUCH)
    assert (shown["connected"], shown["next_inbound"], shown["next_outbound"]) == (False, None, 2)


@pytest.mark.parametrize(
    ("body", "inbound", "outbound"),
    [
        ({"next_inbound": 1, "next_outbound": 1}, 1, 1),
        ({"next_inbound": 1}, 1, 3),
        ({"next_outbound": 500}, 3, 500),
        ({"next_inbound": 10**15, "next_outbound": None}, 10**15, 3),
    ],
)
def test_the_next_logon_goes_by_the_numbers_that_staff_set(exchange, body, inbound, outbound):
    client = exchange.fix().logon()
    client.logout()

    answer = exchange.api("PUT", FIX, body)

    assert (answer["next_inbound"], answer["next_outbound"]) == (inbound, outbound)
    client.next_out = inbound
    assert client.connect().logon().logon_reply[34] == str(outbound)
    assert client.drain() == []


def test_numbers_set_while_connected_apply_at_once(exchange):
    client = exchange.fix().logon()

    exchange.api("PUT", FIX, {"next_inbound": 20, "next_outbound": 30})

    client.send("1", "112=A", number=20)
    client.expect("35=0|34=30|112=A")


@pytest.mark.parametrize(
    ("body", "cause"),
    [
        ({}, "give next_inbound, next_outbound or both"),
        ({"next_inbound": 0}, "next_inbound is 0"),
        ({"next_inbound": 5, "next_outbound": "5"}, 'next_outbound is "5"'),
        ({"next_outbound": 10**15 + 1}, "from 1 to"),
    ],
)
def test_bad_numbers_are_refused_whole(exchange, body, cause):
    status, answer = exchange.call("PUT", FIX, body)

    assert status == 400
    assert cause in answer["error"]
    assert exchange.api("GET", FIX)["next_inbound"] == 1


@pytest.mark.parametrize(("method", "leaf"), [("GET", ""), ("PUT", ""), ("POST", "/disconnect")])
def test_a_login_on_the_wrong_port_is_a_404(exchange, method, leaf):
    status, answer = exchange.call(method, f"/api/sessions/echo/CLIENT1{leaf}", {"next_inbound": 1})

    assert status == 404
    assert "no login 'CLIENT1' on a port 'echo'" in answer["error"]


def test_a_disconnect_logs_a_fix_client_out(exchange):
    client = exchange.fix().logon()

    exchange.api("POST", f"{FIX}/disconnect")

    client.expect("35=5|58=staff ended the connection")
    client.send("5")
    assert client.read() is None


def test_a_disconnect_closes_an_ouch_connection_and_its_session_goes_on(exchange):
    client = exchange.ouch().login()
    client.rest(1)

    answer = exchange.api("POST", f"{OUCH}/disconnect")

    assert (answer["connected"], answer["open_orders"]) == (False, 1)
    assert client.read_to_end() == []
    assert client.connect().login(session=client.session).next_in == 3
