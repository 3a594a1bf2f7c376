"""Replace, Cancel and Mass Cancel, for orders in the book."""

import pytest

from exchange.commands import SetHalt
from tests.support.otto_scenes import SERIES, expect_refusal, join, told

SECOND_LOGIN = {"logins.ABCD02": {"member": "ALPHA", "ports": ["ise-otto"], "password": "secret"}}


def test_a_replace_reports_the_new_terms_and_those_that_carry_over(client):
    kept = {"instrument": 5, "iso": "I", "alo": "Y", "capacity": "P", "position": 0}
    first = client.rest("1", "S", cust_acct="OLD", **kept)

    new = {"quantity": 20, "price": "1.10", "cust_acct": "NEW", "protection": "N"}
    client.replace("1", "2", **new)

    client.expect("r", original="1", cl_ord_id="2", original_order_id=first.order_id, side="S", **kept, **new)


def test_each_replace_gives_an_order_id_that_later_reports_carry(client, other):
    first = client.rest("1").order_id
    client.replace("1", "2", quantity=9)
    second = client.expect("r", original_order_id=first).order_id
    client.replace("2", "3", price="1.01")
    third = client.expect("r", original_order_id=second).order_id

    sale = other.rest("4", "S", 1).order_id
    client.cancel("3")

    assert len({first, second, third, sale}) == 4
    assert told(client, "cl_ord_id", "order_id") == [("e", "3", third), ("c", "3", third)]


def test_trade_details_carry_the_replaced_account_and_the_original_clearing_data(rig, other):
    client = rig.otto().login()
    other.rest("1", "S", price="1.01")
    client.rest("2", cmta=123, cust_acct="OLD")

    client.replace("2", "3", price="1.01", cust_acct="NEW")

    assert told(client, "cmta", "cust_acct") == [("r", "NEW"), ("e",), ("t", 123, "NEW")]


@pytest.mark.parametrize(("quantity", "first"), [(9, "REPLACED"), (10, "REPLACED"), (11, "SECOND")])
def test_more_size_loses_priority(client, other, quantity, first):
    client.rest("FIRST")
    client.rest("SECOND")
    client.replace("FIRST", "REPLACED", quantity)

    other.sell("1", 1)

    assert told(client, "cl_ord_id") == [("r", "REPLACED"), ("e", first)]


@pytest.mark.parametrize(("terms", "order_type"), [({"tif": "I"}, "L"), ({"price": None}, "M")])
def test_a_replace_can_make_an_order_immediate(client, terms, order_type):
    client.rest("1")

    client.replace("1", "2", **terms)

    client.expect("r", order_type=order_type, tif=terms.get("tif", "D"))
    client.expect("c", cl_ord_id="2", reason="I")


@pytest.mark.parametrize(
    ("total", "news"),
    [(80, [("r", "2", 20), ("e", "2", 20)]), *((total, [("c", "1", "U")]) for total in (60, 50, 0))],
)
def test_a_replace_after_a_fill_counts_the_fill(client, other, total, news):
    client.rest("1", quantity=100)
    other.sell("1", 60)

    client.replace("1", "2", total)
    other.sell("2", 100)

    assert told(client, "cl_ord_id", "quantity", "reason") == [("e", "1", 60), *news]


@pytest.mark.parametrize(
    ("terms", "code"),
    [
        ({"quantity": 1_000_000}, 13),
        ({"price": "1.005"}, 14),
        ({"order_type": "M"}, 14),
        ({"tif": "G"}, 16),
        ({"order_type": "S"}, 20),
        ({"protection": "X"}, 29),
    ],
    ids=str,
)
def test_a_replace_with_invalid_terms_cancels_the_original(client, terms, code):
    client.rest("1")

    client.replace("1", "2", **terms)

    client.expect("j", request="R", cl_ord_id="2", code=code)
    client.expect("c", cl_ord_id="1", reason="Z")


@pytest.mark.parametrize(("name", "code"), [("2", 104), ("", 39)])
def test_a_replace_that_fails_for_a_halt_or_its_id_leaves_the_original(rig, client, name, code):
    client.rest("1")
    rig.submit(SetHalt("ISE", SERIES, True))

    client.replace("1", name, 5)
    client.cancel("1")

    assert told(client, "code", "reason") == [("j", code), ("c", "U")]


def test_a_cancel_removes_the_whole_order(client, other):
    order_id = client.rest("1", instrument=5).order_id

    client.cancel("1")
    other.rest("2", "S", instrument=5)

    client.expect("c", firm="ABCD", instrument=5, order_id=order_id, cl_ord_id="1", reason="U")
    assert client.drain() == other.drain() == []


@pytest.mark.parametrize("name", ["UNKNOWN", "CANCELLED", "REPLACED", "REFUSED", "OTHER-FIRM", "OTHER-LOGIN"])
def test_only_an_open_order_of_the_firm_on_this_login_is_found(make_rig, name):
    rig = make_rig(SECOND_LOGIN)
    join(rig, "ABCD02").rest("OTHER-LOGIN")
    client = join(rig)
    client.rest("OTHER-FIRM", firm="ABCE")
    client.rest("CANCELLED")
    client.rest("REPLACED")
    client.cancel("CANCELLED")
    client.replace("REPLACED", "CURRENT")
    client.order("REFUSED", quantity=0)
    client.drain()

    client.cancel(name)
    expect_refusal(rig, client, "C", name, 108, f"no open order {name}")
    client.replace(name, "NEW")
    expect_refusal(rig, client, "R", "NEW", 108, f"no open order {name}")


def test_a_cancel_or_replace_that_loses_a_race_with_a_fill_is_too_late(client, other):
    client.rest("1")

    other.sell("1")
    client.cancel("1")
    client.replace("1", "2")

    assert told(client, "cl_ord_id", "code") == [("e", "1"), ("j", "1", 109), ("j", "2", 109)]


@pytest.mark.parametrize(
    ("request_fields", "cancelled"),
    [
        ({"scope": "F"}, [1, 2, 5]),
        ({"scope": "F", "instrument_type": "O"}, [1, 2, 5]),
        ({"scope": "P", "product": 1}, [1, 2]),
        ({"scope": "P", "underlying": "SPY"}, [5]),
        ({"scope": "P", "product": 1, "underlying": "SPY"}, [1, 2]),
        ({"scope": "P", "product": 3}, []),
        ({"scope": "I", "instrument": 2}, [2]),
        ({"scope": "I", "instrument": 2, "underlying": "AAPL"}, [2]),
    ],
    ids=str,
)
def test_a_mass_cancel_sends_each_cancel_and_then_the_count(client, request_fields, cancelled):
    for instrument in (1, 2, 5):
        client.rest(str(instrument), instrument=instrument)
    client.rest("OTHER-FIRM", firm="ABCE")

    client.mass_cancel("ALL", **request_fields)

    for instrument in cancelled:
        client.expect("c", instrument=instrument, reason="U")
    client.expect("u", firm="ABCD", request_id="ALL", canceled=len(cancelled), pending=0)
    client.rest("NOT-BLOCKED")


def test_a_mass_cancel_reaches_the_firms_other_logins_on_this_venue_only(make_rig):
    rig = make_rig(SECOND_LOGIN)
    client, colleague, on_gemx = join(rig), join(rig, "ABCD02"), join(rig, venue="gemx")
    colleague.rest("1")
    on_gemx.rest("1")

    client.mass_cancel("ALL")

    assert told(client, "canceled") == [("u", 1)]
    assert told(colleague, "reason") == [("c", "U")]
    assert on_gemx.drain() == []


@pytest.mark.parametrize(
    ("fields", "code", "cause"),
    [
        ({"firm": "WXYZ"}, 10, "FirmID 'WXYZ'"),
        ({"scope": "I", "instrument": 13}, 11, "InstrumentId 13"),
        ({"instrument_type": "C"}, 12, "InstrumentType 'C'"),
        ({"instrument_type": "S"}, 12, "InstrumentType 'S'"),
        ({"scope": "P", "product": 4}, 33, "no product 4"),
        ({"scope": "P", "underlying": "MSFT"}, 33, "no product 'MSFT'"),
        ({"scope": "P"}, 33, "no product ''"),
        ({"scope": "Z"}, 34, "Scope 'Z'"),
        ({"scope": "F", "product": 1}, 34, "ProductId 1"),
        ({"scope": "F", "instrument": 1}, 34, "InstrumentId 1"),
        ({"scope": "F", "underlying": "SPY"}, 34, "UnderlyingSymbol 'SPY'"),
        ({"scope": "P", "product": 1, "instrument": 1}, 34, "Scope 'P'"),
        ({"scope": "I", "product": 1, "instrument": 1}, 34, "Scope 'I'"),
        ({"scope": "I", "instrument": 1, "underlying": "SPY"}, 34, "UnderlyingSymbol 'SPY'"),
    ],
    ids=str,
)
def test_a_mass_cancel_that_is_unclear_cancels_nothing(rig, client, fields, code, cause):
    client.rest("1")

    client.mass_cancel("ALL", **fields)

    expect_refusal(rig, client, "U", "ALL", code, cause)
