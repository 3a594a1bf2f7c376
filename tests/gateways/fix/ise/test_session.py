"""The session and header, message types, and what becomes of tags that are missing or not listed."""

from datetime import UTC, date, datetime

import pytest

from exchange.commands import SetClock
from tests.support.fix_samples import NOW, framed
from tests.support.ise_client import SERIES, ise_fix


def test_the_smallest_logon_and_order_are_accepted(make_rig):
    series = {
        "underlying": "AAPL",
        "expiry": date(2027, 1, 15),
        "type": "call",
        "strike": "200",
        "ticks": "penny",
    }
    rig = make_rig({"venues.ISE.instruments": [series], "members.MAKER1.primary_in": None})
    rig.clock.ns = int(datetime(2026, 12, 21, 14, 30, 1, tzinfo=UTC).timestamp()) * 10**9
    rig.restart()
    client = rig.fix("ABCD01")

    client.wire.send(framed("35=A|34=1|49=ABCD01|52=20261221-14:30:00.000|56=ISE|98=0|108=30"))
    client.wire.send(
        framed(
            "35=D|34=2|49=ABCD01|52=20261221-14:30:01.000|56=ISE|11=O1|55=AAPL|541=20270115|201=1|202=200"
            "|54=1|38=10|40=2|44=1.25|77=O|204=0|60=20261221-14:30:01.000"
        )
    )

    assert client.read().raw == framed("35=A|49=ISE|56=ABCD01|34=1|52=20261221-14:30:01.000|98=0|108=30")
    client.expect("35=8|150=0|39=0|11=O1|55=AAPL|541=20270115|201=1|202=200|38=10|44=1.25|151=10|167=OPT")


def test_a_logon_needs_neither_a_password_nor_an_encrypt_method(rig):
    client = rig.fix("ABCD01")
    client.send("A", "108=30")
    client.expect("35=A|49=ISE|56=ABCD01|98=0|108=30")


def test_a_logon_can_reset_the_numbers(alpha):
    alpha.logout()
    alpha.next_out = 1
    assert alpha.connect().logon("141=Y").logon_reply[34] == "1"


def test_only_fix_4_2_is_spoken(rig):
    client = rig.fix("ABCD01", version="FIX.4.4")
    client.send("A", "98=0|108=30")
    client.expect("35=5", "speaks FIX.4.2")


@pytest.mark.parametrize(
    ("venue", "comp_id", "own", "other"), [("ise", "ISE", "Y", "H"), ("gemx", "GMNI", "H", "Y")]
)
def test_each_exchange_has_its_own_codes(rig, venue, comp_id, own, other):
    client = ise_fix(rig, venue=venue)
    assert client.rest("A", 1, 10, "1.00", f"207={own}")[49] == comp_id
    client.buy("B", 10, "1.00", f"207={other}")
    client.expect("150=8|103=0", "SecurityExchange (207)")


def test_sender_sub_id_names_the_firm_and_comes_back(alpha):
    assert alpha.rest("A", 1, 10, "1.00", "").get(57) is None
    alpha.send("D", "50=ABCE|" + alpha.order_text("B", 1, 10, "1.00"))
    alpha.expect("150=0|57=ABCE")

    alpha.kill("ABCE")

    assert [(each[35], each.get(11)) for each in alpha.drain()] == [("UDB", None), ("8", "B"), ("UDC", None)]


def test_a_firm_that_is_not_the_logins_is_rejected(alpha):
    alpha.send("D", "50=WXYZ|" + alpha.order_text("A", 1, 10, "1.00"))
    alpha.expect("150=8|103=0", "SenderSubID (50) 'WXYZ'")


@pytest.mark.parametrize("decimals", ["", ".123", ".123456", ".123456789"])
def test_transact_time_may_have_any_precision(alpha, decimals):
    alpha.rest("A", 1, 10, "1.00", f"60=20261221-15:00:00{decimals}")


def test_transact_time_follows_the_markets_clock_and_sending_time_does_not(rig, alpha):
    rig.submit(SetClock(int(datetime(2027, 3, 1, 16, 45, tzinfo=UTC).timestamp()) * 10**9, None))
    alpha.buy("A", 10, "1.00")
    alpha.buy("B", 0, "1.00")
    alpha.kill()

    stamped = [(each[35], each[52], each[60]) for each in alpha.drain() if 60 in each]

    assert stamped == [(kind, NOW, "20270301-16:45:00.000") for kind in ("8", "8", "8", "UDC")]


@pytest.mark.parametrize("kind", ["ZZ", "q", "*"])
def test_an_invalid_message_type_gets_a_session_reject(alpha, kind):
    alpha.send(kind, "11=A")
    alpha.expect(f"35=3|45=2|372={kind}|373=11")


@pytest.mark.parametrize(
    ("kind", "text", "name"),
    [
        ("AB", "11=M|54=B|555=2|600=AAPL|624=1|600=AAPL|624=2|38=1|40=2|44=-0.50", "M"),
        ("AC", "11=N|41=M|54=B|555=2|600=AAPL|624=1|600=AAPL|624=2", "N"),
        ("As", "548=X|552=2|11=A|54=B|11=B|54=C|555=1|600=AAPL", "X"),
        ("J", "70=ALLOC|71=0|78=2|79=A|80=1|79=B|80=1", None),
        ("H", "11=A|55=AAPL|54=1", "A"),
        ("S", "117=Q|55=AAPL", None),
        ("UDC", "1772=1|1324=R|1671=1|1691=ABCD|1693=59", None),
    ],
)
def test_multi_leg_allocation_and_other_messages_are_unsupported(alpha, kind, text, name):
    alpha.send(kind, text)
    assert alpha.expect(f"35=j|45=2|372={kind}|380=3", f"MsgType {kind}").get(379) == name


@pytest.mark.parametrize("tag", [11, 55, 541, 201, 202, 54, 38, 40, 60, 77, 204])
@pytest.mark.parametrize(("kind", "first"), [("D", ""), ("G", "41=OLD|")])
def test_a_missing_order_field_gets_a_business_reject(alpha, kind, first, tag):
    alpha.send(kind, first + alpha.order_text("A", 1, 10, "1.00", f"{tag}="))
    reject = alpha.expect(f"35=j|45=2|372={kind}|380=5", f"({tag}) is required")
    assert reject.get(379) == (None if tag == 11 else "A")


@pytest.mark.parametrize(
    ("more", "missing"),
    [
        ("44=", 44),
        ("40=4|44=|99=1", 44),
        ("40=3|44=", 99),
        ("40=4", 99),
        ("59=6", 432),
        ("204=4", 440),
        ("204=5", 440),
        ("9044=1", 9043),
    ],
)
def test_so_does_a_field_that_another_calls_for(alpha, more, missing):
    alpha.buy("A", 10, "1.00", more)
    alpha.expect("35=j|379=A|380=5", f"({missing}) is required")


@pytest.mark.parametrize(
    "series",
    [
        "55=NONE",
        "55=aapl",
        "541=20350120",
        "541=21350119",
        "541=20350231",
        "202=101",
        "202=100.0001",
        "202=-100",
    ],
)
def test_an_unknown_series_gets_a_business_reject_and_leaves_the_name_free(alpha, series):
    alpha.buy("A", 10, "1.00", series)
    alpha.expect("35=j|379=A|380=2", "UNKNOWN SYMBOL")
    alpha.rest("A", 1, 10, "1.00")


def test_a_strike_may_have_eight_decimals(alpha):
    alpha.rest("A", 1, 10, "1.00", "202=100.00000000")


def test_the_older_editions_expiry_tags_do_not_name_a_series(alpha):
    alpha.buy("A", 10, "1.00", "541=|200=203501|205=19")
    alpha.expect("35=j|380=5", "MaturityDate (541)")


@pytest.mark.parametrize(
    "field",
    ["54=5", "40=P", "59=5", "77=X", "201=2", "204=3", "204=6", "204=9", "18=6", "18=h", "847=X", "1083=3"],
)
def test_a_value_that_the_edition_lacks_gets_a_session_reject(alpha, field):
    alpha.buy("A", 10, "1.00", field)
    alpha.expect(f"35=3|371={field.partition('=')[0]}|373=5")


@pytest.mark.parametrize(
    "unlisted", ["21=1|167=FUT", "7901=ABPR|8601=1|9202=B", "548=X|9811=x|150=Z|37=9", "5001=x"]
)
def test_unlisted_tags_are_ignored(alpha, unlisted):
    plain, laden = alpha.rest("A", 1, 10, "1.00"), alpha.rest("B", 1, 10, "1.00", unlisted)
    assert {tag for tag in plain.keys() | laden.keys() if plain.get(tag) != laden.get(tag)} <= {
        9,
        10,
        11,
        17,
        34,
        37,
    }


def test_an_unlisted_tag_still_needs_a_value(alpha):
    alpha.wire.send(framed(f"35=F|49=ABCD01|56=ISE|34=2|52={NOW}|11=B|41=A|60={NOW}|5001="))
    alpha.expect("35=3|371=5001|373=4")


def test_a_logins_ignored_tags_count_as_absent_unless_they_are_required(make_rig):
    client = ise_fix(make_rig({"logins.ABCD01.ignored_tags": [79, 110, 59, 204, 34]}))
    assert 59 not in client.rest("A", 1, 10, "1.00", "79=MM1|110=5|59=3")
    assert client.drain() == []


@pytest.mark.parametrize("header", ["", "97=Y|"])
def test_a_repeated_clordid_is_dropped_in_silence(rig, alpha, header):
    alpha.rest("OPEN", 1, 10, "1.00")
    alpha.buy("REJECTED", 0, "1.00")
    alpha.cancel("NONE", "REFUSED")
    assert len(alpha.drain()) == 2

    for name in ("OPEN", "REJECTED", "REFUSED"):
        alpha.send("D", header + alpha.order_text(name, 1, 5, "1.00"))
        alpha.send("G", f"{header}41=OPEN|" + alpha.order_text(name, 1, 5, "1.00"))
        alpha.send("F", f"{header}41=OPEN|11={name}|{SERIES}|60={NOW}")
        alpha.cross("X", "P", 1, 10, "1.05", contra=f"11={name}")

    assert alpha.drain() == []
    assert sum("has been used today" in note for note in rig.notes()) == 12


def test_names_that_are_too_long_are_never_mistaken_for_repeats(alpha):
    for ending in "12":
        alpha.buy("A" * 70 + ending, 10, "1.00")
        alpha.expect("150=8", "longer than 30")
