"""The order desk, in both versions. A pair of values is for 4.2 and for 4.4."""

from functools import partial

import pytest

from exchange.commands import AllowReEntry, Kill, SetHalt
from exchange.terms import Interest


@pytest.fixture(params=["CLIENT1", "CLIENT3"], ids=["4.2", "4.4"])
def login(request):
    return request.param


@pytest.fixture
def either(login):
    return lambda in_42, in_44: in_42 if login == "CLIENT1" else in_44


@pytest.fixture
def client(rig, login):
    return rig.fix(login).logon()


@pytest.fixture
def other(rig):
    return rig.fix("CLIENT2").logon()


@pytest.fixture
def order_a(client):
    """The OrderID of A, which rests to buy 100 at 10."""
    client.buy("A", 100, "10")
    return client.expect("150=0")[37]


def changed(client, changes):
    """The text of the order A with these fields changed. An empty value takes one out."""
    given = dict(each.split("=") for each in f"{client.order_text('A', 1, 100, '10')}{changes}".split("|"))
    return "|".join(f"{tag}={value}" for tag, value in given.items() if value)


def test_a_new_order_is_acknowledged_with_its_terms(client, either):
    terms = "1=ACC|59=0|" + either("47=A|76=BRK|109=C1", "526=S1|528=A")
    client.buy("A", 100, "10.5", terms)

    client.expect(f"35=8|150=0|39=0|11=A|55=AAPL|54=1|38=100|40=2|44=10.5|14=0|151=100|6=0|{terms}")


def test_fills_give_the_last_the_total_and_the_average(client, other, either):
    other.sell("X", 100, "10")
    other.sell("Y", 200, "10.01")

    client.buy("A", 300, "11")

    reports = [
        client.expect("150=0"),
        client.expect("39=1|32=100|31=10.00|14=100|151=200|6=10.00|" + either("150=1|20=0", "150=F|851=2")),
        client.expect("39=2|32=200|31=10.01|14=300|151=0|6=10.006667|" + either("150=2", "150=F")),
    ]
    assert len({report[37] for report in reports}) == 1
    assert len({report[17] for report in reports + other.drain()}) == 7


@pytest.mark.parametrize(
    ("changes", "filled", "ending"),
    [
        ("59=0", 60, None),
        ("54=1|18=1 5|111=100|15=USD|63=0|114=N|167=CS|58=hi", 60, None),
        ("59=3", 60, "immediate or cancel"),
        ("59=4", 0, "fill or kill"),
        ("59=4|38=60.0", 60, None),
        ("40=1|44=", 60, "a market order never rests"),
        ("40=1|44=0", 60, "a market order never rests"),
        ("18=6", 0, "post only"),
        ("18=6|44=9.99", 0, None),
        ("110=61|59=3", 0, "immediate or cancel"),
        ("110=60", 60, None),
    ],
)
def test_an_instruction_is_honoured(client, other, changes, filled, ending):
    other.sell("X", 60, "10")

    client.send("D", changed(client, changes))

    first, *_ = reports = client.drain()
    assert (first[150], int(reports[-1][14])) == ("0", filled)
    assert (reports[-1][39] == "4") == bool(ending)
    assert (ending or "") in reports[-1].get(58, "")


def test_a_hidden_order_trades_after_a_displayed_one(client):
    client.buy("HIDDEN", 100, "10", "111=0")
    client.buy("SHOWN", 100, "10")
    client.sell("X", 200, "10")

    assert [each[11] for each in client.drain() if each[39] == "2"] == ["SHOWN", "HIDDEN", "X"]


def test_a_reserve_trades_after_all_that_is_displayed_and_refills_without_a_report(client, other):
    client.buy("RESERVE", 6000, "30.50", "111=1000")
    client.buy("SHOWN", 600, "30.50")
    other.sell("X", 2000, "30.50")
    other.sell("Y", 1100, "30.50")

    reports = client.drain()[2:]

    assert [(each[11], each[32], each.get(111)) for each in reports] == [
        ("RESERVE", "1000", "1000"),
        ("SHOWN", "600", None),
        ("RESERVE", "400", "1000"),
        ("RESERVE", "1000", "1000"),
        ("RESERVE", "100", "1000"),
    ]


@pytest.mark.parametrize(
    ("size", "floor", "first"),
    [
        (1000, "111=200", "B"),
        (900, "111=100", "B"),
        (100, "111=100", "B"),
        (1100, "111=100", "LATER"),
        (900, "", "LATER"),
    ],
)
def test_a_reserve_order_keeps_its_time_with_a_new_floor_or_less_size(client, other, size, floor, first):
    client.buy("A", 1000, "10", "111=100")
    client.buy("LATER", 100, "10")
    client.replace("A", "B", 1, size, "10", floor)
    assert [each[150] for each in client.drain()] == ["0", "0", "5"]

    other.sell("X", 100, "10")

    client.expect(f"11={first}|32=100")


@pytest.mark.parametrize("side", ["2", "5", "6"])
def test_every_marking_of_a_sale_sells(client, order_a, side):
    client.send("D", client.order_text("B", side, 100, "10"))

    assert [(each[54], each[39]) for each in client.drain()] == [(side, "0"), ("1", "2"), (side, "2")]


@pytest.mark.parametrize(
    ("changes", "codes", "cause"),
    [
        ("40=3|99=9", (0, 11), "OrdType (40) '3' is not offered"),
        ("59=1", (0, 11), "TimeInForce (59) '1' is not offered"),
        ("18=6 G", (0, 11), "ExecInst (18) 'G' is not offered"),
        ("111=10", (0, 99), "Max Floor of 10 is not in round lots"),
        ("99=9", (0, 11), "StopPx (99) is not offered"),
        ("65=WI", (0, 11), "SymbolSfx (65) is not offered"),
        ("5001=x", (0, 11), "tag 5001 is not offered: leave it out, or add it to the login's ignored_tags"),
        ("15=EUR", (0, 11), "Currency (15) 'EUR'"),
        ("63=1", (0, 11), "SettlType (63) '1'"),
        ("114=Y", (0, 11), "LocateReqd (114) 'Y'"),
        ("167=OPT", (0, 11), "SecurityType (167) 'OPT'"),
        ("54=8", (0, 99), "Side (54) '8' is not offered"),
        ("44=", (0, 99), "needs a Price (44)"),
        ("40=1", (0, 99), "a market order cannot have the Price (44) '10'"),
        ("44=0", (0, 99), "price 0.00 is not from"),
        ("44=-1", (0, 99), "price -1.00 is not from"),
        ("44=10.00001", (0, 99), "more than 4 decimals"),
        ("44=10.0000001", (0, 99), "Price (44) '10.0000001'"),
        ("18=6|59=3", (0, 99), "post only needs an order that can rest"),
        (f"11={'x' * 65}", (0, 99), "longer than 64 characters"),
        (f"1={'x' * 2048}", (0, 99), "more than 2048 bytes"),
        ("38=", (0, 13), "OrderQty (38) is missing"),
        ("38=0", (0, 13), "quantity 0 is not from 1"),
        ("38=-5", (0, 13), "'-5' is not a whole number"),
        ("38=1.5", (0, 13), "'1.5' is not a whole number"),
        ("110=101", (0, 13), "minimum quantity 101"),
        ("55=caf\xe9", (1, 1), "ASCII characters"),
    ],
    ids=lambda value: str(value)[:12],
)
def test_an_order_that_cannot_be_honoured_is_refused_with_its_cause(client, either, changes, codes, cause):
    client.send("D", changed(client, changes))

    client.expect(f"35=8|150=8|39=8|37=NONE|14=0|151=0|103={either(*codes)}", cause)
    assert client.drain() == []


def test_ignored_tags_are_neither_acted_on_nor_repeated(make_rig, login):
    client = make_rig({f"logins.{login}.ignored_tags": [18, 115, 5001]}).fix(login).logon()

    client.send("D", "115=HUB|" + client.order_text("A", 1, 100, "10", "18=G|5001=x"))

    assert not {18, 5001} & client.expect("150=0|128=HUB").keys()


def test_an_order_cannot_name_another_members_identifier(client):
    client.send("D", "115=CLTB|" + client.order_text("A", 1, 100, "10"))

    client.expect("150=8", "'CLTB' is not one of this login's identifiers")


@pytest.mark.parametrize("first", ["59=0", "59=3", "59=1"], ids=["open", "done", "refused"])
def test_an_id_is_used_once_a_day(client, first):
    client.buy("A", 100, "10", first)
    client.drain()

    client.buy("A", 100, "10")

    client.expect("150=8|103=6", "already been used")


def test_a_cancel_is_reported_under_its_own_id(client, order_a):
    client.cancel("A", "B", 1)

    client.expect(f"35=8|150=4|39=4|11=B|41=A|37={order_a}|38=100|14=0|151=0")


def test_a_session_cannot_cancel_anothers_order(client, other, order_a):
    other.cancel("A", "B", 1)

    other.expect("35=9|102=1|37=NONE")
    assert client.drain() == []


def test_a_replace_keeps_the_order_id_and_later_reports_have_the_new_terms(client, other, either, order_a):
    client.replace("A", "B", 1, 150, "11")
    client.expect(f"150=5|39={either(5, 0)}|11=B|41=A|37={order_a}|38=150|44=11|151=150")

    other.sell("X", 150, "11")

    client.expect(f"39=2|11=B|37={order_a}|44=11|32=150")


@pytest.mark.parametrize(("quantity", "first"), [(50, "A2"), (150, "B")])
def test_a_replace_keeps_its_place_only_for_less_size(client, other, order_a, quantity, first):
    client.buy("B", 100, "10")
    client.replace("A", "A2", 1, quantity, "10")
    client.drain()

    other.sell("X", 10, "10")

    client.expect(f"11={first}|32=10")


@pytest.mark.parametrize(("kind", "response_to"), [("F", 1), ("G", 2)])
@pytest.mark.parametrize(
    ("changes", "codes", "cause"),
    [
        ("11=A", (2, 6), "already been used"),
        ("11=B|55=IBM", (2, 99), "Symbol (55) is 'IBM', and the order's is AAPL"),
        ("11=B|54=2", (2, 99), "Side (54) is '2'"),
        ("11=B|37=77", (2, 99), "OrderID (37) is '77'"),
    ],
)
def test_a_request_that_misdescribes_its_order_is_refused(
    client, either, order_a, kind, response_to, changes, codes, cause
):
    client.send(kind, changed(client, f"41=A|{changes}"))

    client.expect(f"35=9|41=A|37={order_a}|39=0|434={response_to}|102={either(*codes)}", cause)


def test_a_refused_replace_leaves_the_order_as_it_was(client, order_a):
    client.replace("A", "B", 1, 50, "11", "59=1")
    client.cancel("A", "C", 1)

    client.expect("35=9|11=B|434=2", "TimeInForce (59)")
    client.expect("150=4|41=A|38=100|44=10")


def test_a_request_must_use_the_orders_newest_id(client, order_a):
    client.replace("A", "B", 1, 50, "10")
    client.cancel("A", "C", 1)

    client.expect("150=5")
    client.expect("35=9|11=C", "its name is now B")


def test_status_follows_an_order_to_its_end_under_any_of_its_ids(client, other, either, order_a):
    ask = partial(client.send, "H", "11=A|55=AAPL|54=1|790=Q")
    other.sell("X", 40, "10")
    client.replace("A", "B", 1, 90, "10")
    client.drain()

    ask()
    client.cancel("B", "C", 1)
    ask()

    state = f"17=0|37={order_a}|38=90|14=40|6=10.00"
    client.expect(f"{state}|11=B|39=1|151=50|" + either("20=3|150=1", "150=I|790=Q"))
    client.expect("150=4")
    client.expect(f"{state}|11=A|39=4|151=0|" + either("20=3|150=4", "150=I|790=Q"))


def test_the_status_of_an_unknown_order_is_rejected(client):
    client.send("H", "11=A|55=AAPL|54=1")

    client.expect("35=8|11=A|37=NONE|39=8|103=5", "no order A")


@pytest.mark.parametrize("flag", ["97=Y", "43=Y|122=20261221-15:00:00"])
def test_a_request_sent_again_takes_effect_once(client, either, flag):
    order, again = client.order_text("A", 1, 100, "10"), "41=A|" + client.order_text("B", 1, 50, "10")
    for kind, text in [("D", order), ("G", again), ("F", "41=B|11=C|55=AAPL|54=1")]:
        client.send(kind, f"{flag}|{text}")
        client.send(kind, f"{flag}|{text}")

    reports = client.drain()

    assert [each[150] for each in reports[::2]] == ["0", "5", "4"]
    assert [(each[17], each[39], each[151]) for each in reports[1::2]] == [
        ("0", "0", "100"),
        ("0", "0", "50"),
        ("0", "4", "0"),
    ]


@pytest.mark.parametrize("kind", ["E", "R", "8", "U7"])
def test_another_message_type_gets_a_business_reject(client, kind):
    client.send(kind, "58=x")

    client.expect(f"35=j|45=2|372={kind}|380=3", f"does not take MsgType {kind}")


@pytest.mark.parametrize(
    ("action", "wanted"),
    [
        ("cancel-newest", [("B", "4", "0")]),
        ("cancel-oldest", [("A", "4", "0")]),
        ("cancel-both", [("A", "4", "0"), ("B", "4", "0")]),
        ("decrement", [("A", "D", "70"), ("B", "4", "0")]),
    ],
)
def test_self_trade_prevention_is_a_setting_of_the_login(make_rig, login, action, wanted):
    client = make_rig({f"logins.{login}.self_trade": action}).fix(login).logon()
    client.buy("A", 100, "10")
    client.sell("B", 30, "10")

    reports = client.drain()[2:]

    assert [(each[11], each[150], each[151]) for each in reports] == wanted
    assert all(each[14] == "0" and "self-trade prevention" in each[58] for each in reports)


def test_a_kill_cancels_and_blocks_until_re_entry(rig, client, either, order_a):
    identifiers = (either("CLTA", "CLTC"),)
    rig.submit(Kill("SIM", identifiers, Interest.BOTH, "staff"))
    client.buy("B", 100, "10")
    rig.submit(AllowReEntry("SIM", identifiers, "staff"))
    client.buy("C", 100, "10")

    assert 41 not in client.expect("11=A|150=4|39=4", "kill switch")
    client.expect(f"11=B|150=8|103={either(0, 99)}", "until staff allow re-entry")
    client.expect("11=C|150=0")


def test_a_halt_refuses_orders_and_replaces_but_not_cancels(rig, client, order_a):
    rig.submit(SetHalt("SIM", "AAPL", True))
    client.buy("B", 100, "10")
    client.replace("A", "C", 1, 50, "10")
    client.cancel("A", "D", 1)

    client.expect("11=B|150=8|103=2", "AAPL is halted")
    client.expect("35=9|11=C", "AAPL is halted")
    client.expect("11=D|150=4")
