import pytest

from tests.support.fix_client import fields


@pytest.fixture(params=["TW42", "TW44"])
def client(rig, request):
    return rig.fix(request.param).logon()


def test_an_order_comes_back_unchanged_with_its_flag(client):
    text = "97=Y|" + client.order_text("A", 1, 100, "010.", "453=2|448=X|448=Y|5001=\xe9")
    client.send("D", text)

    assert client.expect("35=D|49=ISLD").pairs[7:-1] == fields(text)


def test_a_resend_of_an_order_seen_since_the_logon_is_ignored(rig, client):
    again = "97=Y|" + client.order_text("A", 1, 100, "10")
    client.buy("A", 100, "10")
    client.send("D", again)
    assert len(client.drain()) == 1
    client.logout()

    client = rig.fix(client.sender).logon()
    client.send("D", again)

    client.expect("35=D|34=2|97=Y|11=A")


def test_any_other_application_message_gets_a_business_reject(client):
    client.cancel("A", "B", 1)

    client.expect("35=j|45=2|372=F|380=3")
