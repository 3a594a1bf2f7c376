"""The blocking shell and the control API's client, over real sockets."""

import dataclasses
import re
import subprocess
import sys
from decimal import Decimal

import pytest
import trustme

from tests.support import ROOT
from tests.support.cores import SERIES
from tests.support.markets import write_market
from tests.support.process import PATIENCE_S, free_port_base, run, wait_until
from venuesim.clients import ApiError, ClientError, Exchange, Quote


@pytest.fixture
def market(exchange):
    return Exchange(port_base=exchange.base)


def test_reports_can_be_taken_in_any_order(market):
    with market.connect("SIM", "CLNT01") as client:
        first, second = client.buy("AAPL", 100, "10"), client.sell("AAPL", 100, "10")

        assert client.wait("fill", second).side == "sell"
        assert client.wait("fill", first).side == "buy"
        assert client.wait("accepted").order is first
        assert [each.order for each in client.drain()] == [second]


def test_a_wait_that_fails_says_why(market):
    with market.connect("sim-fix") as client:
        with pytest.raises(ClientError, match=r"cannot come: it has ended\. The last was rejected .*: .*0"):
            client.wait("fill", client.buy("AAPL", 0, "10"))
        with pytest.raises(
            ClientError, match=r"waited 0\.01 s for a report of kind fill\. The last was rejected"
        ):
            client.wait("fill", timeout_s=0.01)
        market.api().disconnect("sim-fix", "CLIENT1")
        with pytest.raises(ClientError, match="but the exchange logged us out"):
            client.wait("fill")


def test_heartbeats_keep_an_idle_client_up(market, exchange):
    client = market.client("sim-ouch42")
    client.core.heartbeat_s = 0.01

    def heartbeats():
        journal = run("journal", "--data", exchange.data, "--port", "sim-ouch42", "--heartbeats")
        return journal.stdout.count("ClientHeartbeat")

    with client:
        wait_until(lambda: heartbeats() > 1, "it has sent two")

        assert client.is_connected


def test_an_order_that_never_left_goes_with_the_next_connection(market):
    with market.connect("sim-fix") as client:
        with client.using() as core:
            order = core.buy("AAPL", 100, "10")
            client.disconnect()
        assert market.api().book("SIM", "AAPL")["bids"] == []

        assert client.connect().wait("accepted").order is order


def test_gaps_of_thousands_in_both_directions_are_recovered(market):
    with market.connect("sim-fix") as client:
        orders = [client.buy("AAPL", 100, "10") for _ in range(3)]
        client.wait("accepted", orders[-1])
        client.logout()
        market.api().set_numbers("sim-fix", "CLIENT1", next_outbound=5000)
        client.core.next_out += 5000
        client.connect()
        client.cancel(orders[0])

        assert client.wait("cancelled").order is orders[0]
        assert market.api().book("SIM", "AAPL")["bids"][0]["orders"] == 2


def test_a_burst_of_thousands_is_all_answered(market):
    with market.connect("sim-ouch42") as client:
        with client.using() as core:
            for _ in range(3000):
                last = core.buy("AAPL", 1, "10")
        client.wait("accepted", last, PATIENCE_S)

        assert {order.status for order in client.orders} == {"open"}


@pytest.mark.parametrize("port", ["sim-fix", "sim-ouch50", "edgx-boe"])
def test_a_second_connection_is_refused_and_the_first_goes_on(market, port):
    with market.connect(port) as first:
        with pytest.raises(ClientError, match=r"connected already|already logged in"):
            market.connect(port)

        assert first.wait(order=first.buy(SERIES if "boe" in port else "AAPL", 1, "1")).kind == "accepted"


def test_a_kill_and_its_re_entry_are_noticed_on_each_protocol(market):
    api = market.api()
    with (
        market.connect("ise-fix", "123A01") as fix,
        market.connect("ise-otto", "123A01") as otto,
        market.connect("ise-sqf", "123A01") as sqf,
    ):
        api.kill("ISE", "123A")
        assert [each.wait("killed").identifier for each in (fix, otto, sqf)] == ["123A"] * 3
        sqf.quote(Quote(SERIES, "1.00", 1))
        assert "kill" in sqf.wait("rejected").text

        api.re_enter("ISE", "123A")
        for each in (fix, otto, sqf):
            each.wait("re-entered")
        assert (fix.blocked, otto.blocked, sqf.blocked) == (set(), set(), set())
        assert [each["kind"] for each in market.api("maker1").notices() if each["venue"] == "ISE"] == [
            "kill",
            "re-entry",
        ]


def test_the_api_takes_decimals_and_gives_the_exchanges_refusals(market):
    api = market.api()

    assert api.set_market("SIM", "BRK/B", away_bid=Decimal("9.99"))["away_bid"] == "9.99"
    assert (api.halt("SIM", "AAPL")["halted"], api.resume("SIM", "AAPL")["halted"]) == (True, False)
    with pytest.raises(ApiError, match="GET /api/venues/SIM/instruments/AAPL/book: ") as refusal:
        market.api("alpha").book("SIM", "AAPL")
    assert refusal.value.status == 403
    with pytest.raises(ClientError, match="refused"):
        Exchange(port_base=free_port_base()).api().reset()


def test_tls_and_fix_passwords_come_from_the_configuration(start_exchange, tmp_path):
    changes = {
        "server.tls": True,
        "server.certificate": "certificate.pem",
        "server.private_key": "key.pem",
        "ports.sim-fix.tls": True,
        **{f"logins.{login}.password": "hush" for login in ("CLIENT1", "CLIENT3")},
    }
    config = write_market(tmp_path, changes)
    issued = trustme.CA().issue_cert("127.0.0.1")
    issued.cert_chain_pems[0].write_to_path(tmp_path / "certificate.pem")
    issued.private_key_pem.write_to_path(tmp_path / "key.pem")
    market = Exchange(config, port_base=start_exchange("--config", config).base)

    for login in ("CLIENT1", "CLIENT3"):
        with market.connect("sim-fix", login) as client:
            client.wait("accepted", client.buy("AAPL", 100, "10"))
    assert market.api().book("SIM", "AAPL")["bids"][0]["displayed"] == 200
    client = market.client("sim-fix")
    client.core.account = dataclasses.replace(client.core.account, password="guess")
    with pytest.raises(ClientError, match=r"refused the logon: .*Password"):
        client.connect()


def test_the_examples_in_the_manual_print_what_it_says(exchange):
    page = (ROOT / "docs/clients.md").read_text()
    examples = re.findall(r"```python\n(.*?)```\s+```text\n(.*?)```", page, re.DOTALL)
    assert len(examples) == page.count("```python")
    script = "".join(code for code, _ in examples).replace(
        "Exchange()", f"Exchange(port_base={exchange.base})"
    )

    ran = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, timeout=PATIENCE_S)

    assert (ran.stderr, ran.stdout) == ("", "".join(output for _, output in examples))
