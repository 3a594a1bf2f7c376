import pytest

from exchange.commands import Kill, SetHalt
from exchange.terms import Interest
from tests.support.ouch_client import MARKET, TEN
from tests.support.ouch_v42_client import IOC, SYSTEM_HOURS, Ouch42Client, cancel, enter
from tests.support.soup_client import packet


@pytest.mark.parametrize(
    ("sent", "accepted"),
    [
        ({"firm": ""}, {"firm": "OCHA"}),
        ({"capacity": "R"}, {"capacity": "R"}),
        ({"capacity": "?"}, {"capacity": "O"}),
        ({"tif": 100_000}, {"tif": SYSTEM_HOURS}),
        ({"price": 1_999_999_900}, {"price": 1_999_999_900}),
        ({"price": 2_000_000_000}, {"price": MARKET}),
        ({"price": 0xFFFFFFFF}, {"price": MARKET}),
        ({"iso": "y"}, {"iso": "y"}),
        *(({"display": each}, {"display": each}) for each in "YANPL"),
        ({"minimum": 1}, {"minimum": 1, "display": "Y"}),
        ({"minimum": 50}, {"minimum": 50, "display": "N"}),
        *(({"customer": each}, {"shares": 100}) for each in ("N", "")),
    ],
    ids=str,
)
def test_an_order_is_accepted_as_it_will_work(client, sent, accepted):
    client.enter("ONE", **sent)

    client.expect("A", token="ONE", state="L", **accepted)


@pytest.mark.parametrize(
    ("terms", "code", "cause"),
    [
        ({"side": "X"}, "O", "Side 'X'"),
        ({"shares": 0}, "O", "Shares 0"),
        ({"shares": 1_000_000}, "Z", "Shares 1000000"),
        ({"stock": "A B"}, "S", "symbol 'A B'"),
        ({"price": 0}, "X", "price 0"),
        ({"price": 1_999_999_901}, "X", "price 199999.9901"),
        ({"tif": 30}, "O", "TimeInForce 30"),
        ({"tif": 99_996}, "O", "Extended Trading Close"),
        ({"firm": "OCHB"}, "L", "Firm 'OCHB'"),
        *(({"display": each}, "D", f"Display '{each}'") for each in "MWImnBZ"),
        *(({"display": each}, "V", f"Display '{each}'") for each in "OTQ"),
        ({"display": "P", "tif": IOC}, "O", "post only"),
        ({"iso": "?"}, "O", "ISO '?'"),
        ({"minimum": 101}, "N", "minimum quantity 101"),
        ({"cross": "O"}, "R", "CrossType 'O'"),
        ({"customer": "R"}, "V", "CustomerType 'R'"),
        ({"customer": "?"}, "O", "CustomerType '?'"),
    ],
    ids=str,
)
def test_an_invalid_order_is_rejected_with_its_letter_and_uses_up_its_token(rig, client, terms, code, cause):
    client.enter("ONE", **terms)

    client.expect("J", token="ONE", reason=code)
    assert cause in rig.notes()[-1]
    client.enter("ONE")
    assert client.drain() == []


@pytest.mark.parametrize(
    ("command", "code"),
    [(SetHalt("SIM", "AAPL", True), "H"), (Kill("SIM", ("OCHA",), Interest.BOTH, "staff"), "L")],
)
def test_a_halt_or_a_kill_rejects_an_order(rig, client, command, code):
    rig.submit(command)
    client.enter("ONE")

    client.expect("J", reason=code)


def test_a_token_is_all_14_bytes_in_their_case(client):
    tokens = "ab", "AB", " ab", "a b", "", "fourteen bytes"

    assert [client.rest(each).order_id for each in tokens] == [1, 2, 3, 4, 5, 6]


def test_a_token_that_cannot_be_printed_is_rejected(client):
    client.enter("A\0\xff")

    client.expect("J", token="A\0\xff", reason="O")


@pytest.mark.parametrize("snapshot", [False, True])
def test_a_used_token_gets_no_answer_even_after_a_restart(rig, client, snapshot):
    client.rest("OPEN", "S", display="A", capacity="P", tif=SYSTEM_HOURS)
    client.enter("DEAD", price=TEN - 100, tif=IOC)
    client.enter("REFUSED", side="?")
    client.drain()
    rig.restart(snapshot=snapshot)

    client.connect().login()
    for token in ("OPEN", "DEAD", "REFUSED"):
        client.enter(token, stock="MSFT")
    client.send_raw(cancel("OPEN"))

    assert client.summary() == [("C", "OPEN", 100)]


def test_the_next_day_cancels_the_orders_and_frees_the_tokens(rig, client):
    client.rest("ONE")

    rig.board.submit(rig.board.next_day)

    client.expect("C", token="ONE", reason="T")
    client.expect("S", event="E")
    assert client.read_to_end() == [(b"Z", b"")]
    client.connect().login(sequence=1).expect("S", event="S")
    client.rest("ONE")


@pytest.mark.parametrize(("price", "tif"), [(TEN, IOC), (MARKET, SYSTEM_HOURS)])
def test_an_order_that_cannot_rest_trades_with_one_of_ouch_5_and_the_rest_is_cancelled(
    rig, client, price, tif
):
    seller = rig.ouch("CLNT02").login()
    seller.rest(1, "S", 60)

    client.rest("ONE", price=price, tif=tif)

    fill = client.expect("E", shares=60, price=TEN, liquidity="R")
    client.expect("C", shares=40, reason="I")
    seller.expect("E", quantity=60, liquidity="A", match=fill.match)


def test_a_hidden_order_trades_behind_a_displayed_one(client, other):
    client.rest("HIDDEN", display="N")
    client.rest("SHOWN")

    other.enter("ONE", "S", 200)

    assert [(each.token, each.liquidity) for each in client.drain()] == [("SHOWN", "A"), ("HIDDEN", "J")]


@pytest.mark.parametrize("display", "PL")
def test_a_post_only_order_that_would_take_is_cancelled(client, other, display):
    other.rest("ONE", "S")

    client.rest("ONE", display=display)

    client.expect("C", shares=100, reason="G")


def test_no_fill_is_below_the_minimum(client, other):
    client.rest("ONE", shares=500, minimum=150)

    other.enter("SMALL", "S", 149, tif=IOC)
    other.enter("ENOUGH", "S", 150, tif=IOC)

    assert client.summary() == [("E", "ONE", 150)]


def test_the_logins_setting_prevents_a_self_match(make_rig):
    client = Ouch42Client(make_rig({"logins.CLNT01.self_trade": "cancel-oldest"})).login()
    client.rest("OLD", shares=500)

    client.rest("NEW", "S")

    client.expect(
        "D", token="OLD", shares=500, reason="Q", prevented=100, price=TEN, liquidity="A", strategy="O"
    )


def test_trade_now_gets_a_note_and_no_answer(rig, client):
    client.rest("ONE")
    client.send_raw(b"N" + b"ONE".ljust(14))

    assert client.drain() == []
    assert rig.notes()[-1].startswith("no answer to Trade Now ONE")


@pytest.mark.parametrize(
    ("message", "cause"),
    [
        (b"", "no such message"),
        (b"Q", "no such message as type b'Q'"),
        (enter("TWO")[:47], "EnterOrder has 47 bytes and should have 49"),
        (cancel("ONE") + b"\0\0", "CancelOrder has 21 bytes and should have 19"),
    ],
)
def test_an_unknown_type_or_a_wrong_length_closes_the_connection_after_earlier_answers(
    rig, client, message, cause
):
    client.wire.send(packet(b"U", enter("ONE")) + packet(b"U", message))

    assert [payload[:1] for _, payload in client.read_to_end()] == [b"A"]
    assert cause in rig.notes()[-1]
