"""The console and the order ports under TLS."""

import ssl

import pytest
import trustme

from tests.support.api_calls import ask, basic, sign_in
from tests.support.markets import write_market
from tests.support.ouch_client import TEN, OuchClient
from tests.support.process import Exchange, TcpWire, run, wait_until
from tests.support.soup_client import login_packet, packet

TLS_PORTS = ("sim-fix", "sim-ouch50")
SETTINGS = {
    "server.tls": True,
    "server.certificate": "certificate.pem",
    "server.private_key": "key.pem",
    **{f"ports.{name}.tls": True for name in TLS_PORTS},
}


class TlsExchange(Exchange):
    def __init__(self, folder, changes=None):
        authority = trustme.CA()
        self.config = write_market(folder / "config", SETTINGS | (changes or {}))
        issued = authority.issue_cert("127.0.0.1")
        issued.cert_chain_pems[0].write_to_path(self.config.with_name("certificate.pem"))
        issued.private_key_pem.write_to_path(self.config.with_name("key.pem"))
        self.trust = ssl.SSLContext(ssl.PROTOCOL_TLS_CLIENT)
        authority.configure_trust(self.trust)
        super().__init__(folder, "--config", self.config)

    def connect(self, port):
        wire = super().connect(port)
        if port in TLS_PORTS:
            # So that a close without TLS's own goodbye is an error.
            wire.socket = self.trust.wrap_socket(wire.socket, False, True, False, "127.0.0.1")
            wire.send, wire.close = wire.socket.sendall, wire.socket.close
        return wire

    def call(self, method, path, body=None, user="staff"):
        answer = ask(self, method, path, body, basic(user), self.trust)
        return answer.status, answer.json


@pytest.fixture
def start_secure(tmp_path):
    started = []

    def start(changes=None):
        started.append(TlsExchange(tmp_path, changes))
        return started[-1].start()

    yield start
    for each in started:
        each.hang_up()
        each.kill()


@pytest.fixture
def secure(start_secure):
    return start_secure()


def assert_stops_quietly(exchange):
    exchange.hang_up()
    assert exchange.stop() == 0
    assert "Traceback" not in exchange.log


def test_the_console_is_served_with_a_secure_cookie(secure):
    assert f"https://127.0.0.1:{secure.base}/" in secure.log
    assert ask(secure, "GET", "/", tls=secure.trust).status == 200
    assert "Secure" in sign_in(secure, "alpha", tls=secure.trust).headers["Set-Cookie"].split("; ")


def test_fix_soupbintcp_and_the_ticket_trade_and_close_cleanly(secure):
    fix, ouch = secure.fix().logon(), secure.ouch().login()
    ouch.rest(1, "B", 100, TEN)

    fix.sell("A", 60, "10")
    assert [each[150] for each in fix.drain()] == ["0", "2"]
    order = {"venue": "SIM", "symbol": "AAPL", "side": "sell", "quantity": 40}
    assert secure.api("POST", "/api/ticket/orders", order, "alpha")["status"] == "filled"
    assert ouch.summary() == [("E", 1, 60), ("E", 1, 40)]

    fix.logout()
    ouch.wire.send(packet(b"O"))
    assert ouch.read_to_end() == []
    assert_stops_quietly(secure)


def test_a_burst_and_its_answers_arrive_whole(secure):
    fix = secure.fix().logon()

    fix.ask_status_often("A", 5000)

    assert [int(each["34"]) for each in fix.skim(5000)] == list(range(2, 5002))


def test_a_refused_login_is_told_before_the_close(secure):
    ouch = secure.ouch()
    ouch.wire.send(login_packet("CLNT01", "wrong"))

    assert ouch.read_to_end() == [(b"J", b"A")]


@pytest.mark.parametrize("goodbye", [True, False])
def test_a_client_that_leaves_has_its_orders_cancelled(start_secure, goodbye):
    secure = start_secure({"logins.CLNT01.cancel_on_disconnect": True})
    ouch = secure.ouch().login()
    ouch.rest(1)

    if goodbye:
        ouch.wire.socket.unwrap()
    ouch.wire.close()

    wait_until(lambda: not secure.book()["bids"], "the order is cancelled")
    assert_stops_quietly(secure)


def test_a_stop_takes_leave_of_a_client(secure):
    fix = secure.fix().logon()

    secure.process.terminate()

    fix.expect_logout("shutting down")
    assert secure.process.wait(30) == 0


def test_a_plain_client_on_a_tls_port_harms_no_one(secure):
    trader = secure.fix().logon()
    silent = Exchange.connect(secure, "sim-fix")
    plain = OuchClient(lambda: Exchange.connect(secure, "sim-ouch50"), "CLNT01")
    browser = TcpWire(secure.base)

    plain.wire.send(login_packet("CLNT01"))
    browser.send(b"GET /api/health HTTP/1.1\r\nHost: localhost\r\n\r\n")

    for wire in (plain.wire, browser):
        # At most a TLS alert comes before the close.
        assert b"".join(iter(wire.recv, b""))[:1] in (b"", b"\x15")
        wire.close()
    trader.buy("A", 100, "10")
    trader.expect("35=8|150=0")
    trader.logout()
    assert (secure.stop(), silent.recv()) == (0, b"")
    assert [each for each in ("Traceback", "secret", "session=sim-ouch50") if each in secure.log] == []


def test_each_port_has_its_own_setting(start_secure):
    secure = start_secure({"server.tls": False})

    assert "Secure" not in sign_in(secure, "alpha").headers["Set-Cookie"].split("; ")
    assert [secure.fix(each).logon().logon_reply[56] for each in ("CLIENT1", "TW42")] == ["CLIENT1", "TW42"]
    assert run("health", "--config", secure.config, "--port-base", secure.base).stdout == "ok\n"


def test_health_trusts_the_configured_certificate_and_no_other(secure, tmp_path):
    configs = secure.config, TlsExchange(tmp_path / "other").config

    own, other = (run("health", "--config", each, "--port-base", secure.base) for each in configs)

    assert (own.returncode, own.stdout) == (0, "ok\n")
    assert (other.returncode, "certificate verify failed" in other.stderr) == (1, True)
