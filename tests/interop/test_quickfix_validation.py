"""Each kind of answer passes QuickFIX's dictionary validation. A Reject from it fails any test here."""

import pytest

from tests.support import reference
from tests.support.quickfix import timestamp

both_versions = pytest.mark.parametrize(
    "login", [pytest.param("CLIENT1", id="4.2"), pytest.param("CLIENT3", id="4.4")]
)


def order(name, side=1, quantity=100, terms="40=2|44=100", symbol="AAPL"):
    return f"11={name}|21=1|55={symbol}|54={side}|60={timestamp()}|38={quantity}|{terms}"


@pytest.mark.parametrize(("login", "status"), [("CLIENT1", "35=8|20=3"), ("CLIENT3", "35=8|150=I")])
def test_status_of_an_open_a_filled_and_an_unknown_order(exchange, quickfix, login, status):
    client = quickfix(exchange, login)
    client.send(f"35=D|{order('A', quantity=300)}")
    client.send(f"35=D|{order('B', side=2, terms='40=1')}")
    for _ in range(4):
        client.expect("35=8")

    for name, side in [("A", 1), ("B", 2), ("NONE", 1)]:
        client.send(f"35=H|11={name}|55=AAPL|54={side}")

    client.expect(f"{status}|11=A|39=1|14=100|151=200")
    client.expect(f"{status}|11=B|39=2|14=100|151=0")
    client.expect(f"{status}|11=NONE|39=8|103=5")


@both_versions
def test_rejected_orders(exchange, quickfix, login):
    client = quickfix(exchange, login)
    client.send(f"35=D|{order('A')}")
    client.expect("35=8|150=0")

    for name, refused in [
        ("A", order("A")),
        ("B", order("B", quantity=0)),
        ("C", order("C", terms="40=3|99=100")),
        ("D", order("D", terms="40=2|44=-1")),
        ("E", order("E", side=8)),
    ]:
        client.send(f"35=D|{refused}")
        client.expect(f"35=8|150=8|39=8|11={name}")


@both_versions
def test_rejected_cancels_and_replaces(exchange, quickfix, login):
    client = quickfix(exchange, login)
    client.send(f"35=D|{order('A')}")
    client.expect("35=8|150=0")
    client.send(f"35=D|{order('B', terms='40=2|44=100|59=3')}")
    client.expect("35=8|150=0")
    client.expect("35=8|150=4|11=B")

    client.send(f"35=F|41=NONE|11=C|55=AAPL|54=1|60={timestamp()}")
    client.expect("35=9|11=C|434=1|102=1")
    client.send(f"35=F|41=B|11=D|55=AAPL|54=1|60={timestamp()}")
    client.expect("35=9|11=D|434=1|102=0|39=4")
    client.send(f"35=G|41=A|{order('E', side=2)}")
    client.expect("35=9|11=E|434=2|39=0")
    client.send(f"35=G|41=A|{order('B')}")
    client.expect("35=9|11=B|434=2|39=0")


@both_versions
def test_session_and_business_rejects(exchange, quickfix, login):
    client = quickfix(exchange, login)

    client.send(f"35=D|{order('A', terms='40=2|44=1e2')}")
    client.expect("35=3|371=44|373=6")
    client.send("35=g|335=A|263=0")
    client.expect("35=j|372=g|380=3")


@both_versions
def test_self_trade_prevention_a_kill_and_a_shutdown(start_exchange, quickfix, login):
    exchange = start_exchange(changes={f"logins.{login}.self_trade": "decrement"})
    client = quickfix(exchange, login)
    client.send(f"35=D|{order('A', quantity=300)}")
    client.send(f"35=D|{order('B', side=2)}")
    reports = [client.expect("35=8") for _ in range(4)]
    assert {(each[11], each[150], each[151]) for each in reports[2:]} == {("A", "D", "200"), ("B", "4", "0")}

    identifier = {"CLIENT1": "CLTA", "CLIENT3": "CLTC"}[login]
    exchange.api("POST", "/api/kill-switch", {"venue": "SIM", "identifier": identifier, "interest": "both"})
    client.expect("35=8|150=4|11=A")
    client.send(f"35=D|{order('C')}")
    client.expect("35=8|150=8|11=C")

    assert exchange.stop() == 0
    client.expect("35=5")


def test_mass_cancel(exchange, quickfix):
    client = quickfix(exchange, "CLIENT3")
    for symbol in ("AAPL", "MSFT"):
        client.send(f"35=D|{order(symbol, symbol=symbol)}")
        client.expect("35=8|150=0")

    client.send(f"35=q|11=A|530=3|60={timestamp()}")
    client.expect("35=r|11=A|531=0")
    client.send(f"35=q|11=B|530=1|55=MSFT|54=1|60={timestamp()}")
    client.expect("35=r|11=B|531=1|533=1")
    client.expect("35=8|150=4|55=MSFT")
    client.send(f"35=q|11=C|530=7|60={timestamp()}")
    client.expect("35=r|11=C|531=7|533=1")
    client.expect("35=8|150=4|55=AAPL")


def test_a_password_sub_ids_and_a_repeating_group(start_exchange, quickfix):
    exchange = start_exchange(changes={"logins.CLIENT3.password": "hunter2"})
    client = quickfix(exchange, "CLIENT3", LogonFields="553=CLIENT3|554=hunter2", HeaderFields="50=DESK")
    parties = "453=2|448=FIRM|447=D|452=1|448=TRADER|447=D|452=11"

    client.send(f"35=D|{order('A')}|{parties}")

    client.expect("35=8|150=0|57=DESK|453=2")
    assert any(line.startswith("valid") and parties in line for line in client.transcript)


def test_quickfix_really_validates(exchange, quickfix, tmp_path):
    """A dictionary that asks for a field which our reports lack must draw a Reject."""
    start = "<message name='ExecutionReport' msgtype='8' msgcat='app'>"
    stricter = tmp_path / "stricter.xml"
    text = reference("fix-acceptance/FIX42.xml").read_text()
    stricter.write_text(text.replace(start, start + "<field name='Headline' required='Y'/>"))
    client = quickfix(exchange, "CLIENT1", DataDictionary=stricter)

    client.send(f"35=D|{order('A')}")

    with pytest.raises(AssertionError, match=r"(?s)QuickFIX rejected a message.*\|371=148\|"):
        client.expect("35=8")
    client.transcript.clear()
