import pytest


@pytest.fixture
def client(rig):
    client = rig.fix("CLIENT3").logon()
    client.buy("BUY", 100, "10")
    client.sell("SELL", 100, "11")
    client.send("D", client.order_text("SHORT", 5, 100, "11"))
    client.buy("IBM", 100, "10", symbol="IBM")
    client.drain()
    return client


@pytest.mark.parametrize(
    ("scope", "cancelled"),
    [
        ("530=7", ["BUY", "SELL", "SHORT", "IBM"]),
        ("530=7|54=1", ["BUY", "IBM"]),
        ("530=1|55=AAPL", ["BUY", "SELL", "SHORT"]),
        ("530=1|55=AAPL|54=2", ["SELL", "SHORT"]),
        ("530=1|55=AAPL|54=5", ["SHORT"]),
        ("530=1|55=MSFT", []),
    ],
)
def test_a_mass_cancel_is_answered_with_a_count_and_then_a_report_for_each_order(
    rig, client, scope, cancelled
):
    other = rig.fix().logon()
    other.buy("OTHER", 100, "10")

    client.send("q", f"11=M|{scope}")

    client.expect(f"35=r|11=M|{scope}|531={scope[4]}|533={len(cancelled)}")
    assert [(each[11], each[150]) for each in client.drain()] == [(name, "4") for name in cancelled]
    assert [each[150] for each in other.drain()] == ["0"]


@pytest.mark.parametrize(
    ("text", "code", "cause"),
    [
        ("11=M|530=3", 0, "MassCancelRequestType (530) '3' is not offered"),
        ("11=M|530=1", 1, "needs a Symbol (55)"),
        ("11=M|530=7|336=X", 0, "TradingSessionID (336) is not offered"),
        ("11=BUY|530=7", 0, "already been used"),
    ],
)
def test_a_refused_mass_cancel_cancels_nothing(client, text, code, cause):
    client.send("q", text)

    client.expect(f"35=r|531=0|532={code}", cause)
    assert client.drain() == []


def test_a_mass_cancel_sent_again_spares_the_orders_entered_since(client):
    client.send("q", "11=M|530=7")
    client.buy("LATER", 100, "10")
    client.drain()

    client.send("q", "97=Y|11=M|530=7")

    assert [(each[35], each[531]) for each in client.drain()] == [("r", "0")]


def test_a_mass_cancel_on_behalf_of_one_identifier_spares_the_others(make_rig):
    client = make_rig({"logins.CLIENT3.member": "ALPHA"}).fix("CLIENT3").logon()
    client.buy("DEFAULT", 100, "10")
    client.send("D", "115=ABCE|" + client.order_text("NAMED", 1, 100, "10"))
    client.drain()

    client.send("q", "115=ABCE|11=M|530=7")

    assert [each[11] for each in client.drain()] == ["M", "NAMED"]


def test_fix_42_has_no_mass_cancel(rig):
    client = rig.fix().logon()
    client.send("q", "11=M|530=7")

    client.expect("35=3|372=q|373=11")
