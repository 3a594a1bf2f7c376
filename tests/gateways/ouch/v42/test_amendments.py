import pytest

from exchange.commands import SetHalt
from tests.support.ouch_client import TEN
from tests.support.ouch_v42_client import IOC, SYSTEM_HOURS, Ouch42Client, cancel, modify, replace


def test_a_replace_gives_a_new_order_and_carries_the_rest_over(client):
    old = client.rest("ONE", "T", stock="MSFT", capacity="P")

    client.send_raw(replace("ONE", "TWO", 300, TEN + 100, SYSTEM_HOURS, display="A", iso="Y"))

    new = client.expect("U", token="TWO", previous="ONE", shares=300, price=TEN + 100, tif=SYSTEM_HOURS)
    assert (new.side, new.stock, new.firm, new.capacity) == ("T", "MSFT", "OCHA", "P")
    assert (new.display, new.iso, new.order_id) == ("A", "Y", old.order_id + 1)


@pytest.mark.parametrize(
    ("request_", "answer", "first"),
    [
        (replace("ONE", "NEW", 100), ("U", "NEW", 100), "TWO"),
        (modify("ONE", "S", 201), ("M", "ONE", 201), "TWO"),
        (modify("ONE", "T", 200), ("M", "ONE", 200), "ONE"),
        (modify("ONE", "S", 150), ("M", "ONE", 150), "ONE"),
        (cancel("ONE", 150), ("C", "ONE", 50), "ONE"),
    ],
)
def test_only_a_replace_or_more_shares_lose_an_orders_place(client, other, request_, answer, first):
    client.rest("ONE", "S", 200)
    client.rest("TWO", "S", 200)

    client.send_raw(request_)
    other.enter("ONE", "B", 10)

    assert client.summary() == [answer, ("E", first, 10)]


@pytest.mark.parametrize(
    ("request_", "answer"),
    [
        (replace("ONE", "TWO", 600), ("U", "TWO", 500)),
        (replace("ONE", "TWO", 100), ("U", "TWO", 0)),
        (modify("ONE", "B", 600), ("M", "ONE", 500)),
        (modify("ONE", "B", 300), ("M", "ONE", 200)),
        (modify("ONE", "B", 50), ("M", "ONE", 0)),
        (cancel("ONE", 300), ("C", "ONE", 200)),
    ],
)
def test_shares_are_the_total_with_what_has_traded_and_a_repeat_does_no_harm(client, other, request_, answer):
    client.rest("ONE", shares=500)
    other.rest("ONE", "S", 100)

    client.send_raw(request_)
    client.send_raw(request_)

    answers = 2 if answer[0] == "M" and answer[2] else 1
    assert client.summary() == [("E", "ONE", 100), *[answer] * answers]


@pytest.mark.parametrize(
    ("request_", "shares"), [(replace("ONE", "NEW", 500), 400), (modify("ONE", "B", 500), 400)]
)
def test_the_total_also_counts_what_self_match_prevention_took(make_rig, request_, shares):
    client = Ouch42Client(make_rig({"logins.CLNT01.self_trade": "decrement"})).login()
    client.rest("ONE", shares=500)
    client.enter("TWO", "S", 100)
    client.drain()

    client.send_raw(request_)

    assert client.read().shares == shares


def test_a_replace_that_leaves_nothing_open_is_dead(client, other):
    client.rest("ONE", shares=500)
    other.rest("ONE", "S", 100)
    client.expect("E")

    client.send_raw(replace("ONE", "TWO", 100))

    client.expect("U", shares=0, state="D")


@pytest.mark.parametrize(
    ("existing", "token"), [("NONE", "NEW"), ("DEAD", "NEW"), ("ONE", "DEAD"), ("ONE", "ONE")]
)
def test_a_replace_of_no_open_order_or_under_a_used_token_gets_no_answer(client, existing, token):
    client.rest("ONE")
    client.rest("DEAD", tif=IOC)
    client.expect("C")

    client.send_raw(replace(existing, token, 200))

    assert client.drain() == []
    client.rest("NEW")


@pytest.mark.parametrize(
    "terms",
    [
        *({"shares": each} for each in (0, 1_000_000)),
        *({"price": 0}, {"tif": 30}, {"display": "Z"}, {"iso": "?"}, {"minimum": 101}),
        {"display": "P", "tif": IOC},
    ],
    ids=str,
)
def test_an_invalid_replace_cancels_the_order_and_leaves_the_token_free(rig, client, terms):
    client.rest("ONE")

    client.send_raw(replace("ONE", "TWO", **terms))

    client.expect("C", token="ONE", shares=100, reason="U")
    assert rig.notes()[-1].startswith("Replace TWO is invalid, so order ONE is cancelled: ")
    client.rest("TWO")


def test_a_replace_in_a_halt_is_rejected_and_uses_up_its_token(rig, client):
    client.rest("ONE")
    rig.submit(SetHalt("SIM", "AAPL", True))

    client.send_raw(replace("ONE", "TWO", 200))
    client.expect("J", token="TWO", reason="H")
    client.enter("TWO", stock="MSFT")
    client.send_raw(cancel("ONE"))

    assert client.summary() == [("C", "ONE", 100)]


def test_only_the_latest_token_names_the_order(client):
    client.rest("ONE")
    for request in replace("ONE", "TWO", 200), cancel("ONE"), modify("ONE", "B", 50), cancel("TWO"):
        client.send_raw(request)
    client.enter("ONE")

    assert client.summary() == [("U", "TWO", 200), ("C", "TWO", 200)]


@pytest.mark.parametrize(
    ("request_", "cause"),
    [
        (modify("ONE", "S", 100), "the side cannot change"),
        (modify("ONE", "S", 200), "the side cannot change"),
        (modify("ONE", "?", 100), "Side '?'"),
        (modify("ONE", "B", 0), "Shares 0"),
        (modify("ONE", "B", 1_000_000), "Shares 1000000"),
        (cancel("ONE", 100), "100 is not below"),
    ],
)
def test_a_forbidden_modify_or_an_idle_cancel_gets_a_note_and_no_answer(rig, client, request_, cause):
    client.rest("ONE")

    client.send_raw(request_)
    assert cause in rig.notes()[-1]
    client.send_raw(cancel("ONE"))

    assert client.summary() == [("C", "ONE", 100)]
