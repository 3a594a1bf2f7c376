"""Cancels and replaces."""

import pytest

from tests.support.ise_client import PUT, SERIES


@pytest.mark.parametrize("more", ["", SERIES, "54=2", "38=3", "207=H|167=FUT"])
def test_a_cancel_takes_the_whole_order(alpha, more):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    alpha.cancel("A", "B", more)
    alpha.expect(f"35=8|150=4|39=4|37={order_id}|11=B|41=A|38=10|151=0")


@pytest.mark.parametrize(("more", "missing"), [("11=", 11), ("41=", 41), ("60=", 60), ("55=AAPL", 541)])
def test_a_cancel_needs_its_names_its_time_and_all_of_a_series_or_none(alpha, more, missing):
    alpha.cancel("A", "B", more)
    alpha.expect("35=j|372=F|380=5", f"({missing}) is required")


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (f"{SERIES}|{PUT}", "CANCEL SYMBOL MISMATCH"),
        (f"{SERIES}|55=NONE", "CANCEL SYMBOL MISMATCH"),
        ("11=" + "B" * 31, "longer than 30"),
    ],
)
def test_a_cancel_is_rejected_with_its_cause(alpha, more, words):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    alpha.cancel("A", "B", more)
    alpha.expect(f"35=9|37={order_id}|41=A|39=0|434=1|102=2", words)


def test_a_cancel_in_another_firms_name_is_rejected(alpha):
    alpha.rest("A", 1, 10, "1.00")
    alpha.send("F", f"50=ABCE|11=B|41=A|60={alpha.now()}")
    alpha.expect("35=9|57=ABCE|102=2", "belongs to ABCD")


@pytest.mark.parametrize(
    ("name", "answer", "words"),
    [
        ("NONE", "37=Unknown|39=8|102=1", "TARGET NOT FOUND"),
        ("FILLED", "39=2|102=0", "TARGET FILLED"),
        ("CANCELLED", "39=4|102=2", "TARGET CANCELLED"),
        ("REPLACED", "39=0|102=2", "its name is now NEWER"),
    ],
)
def test_a_request_for_an_order_that_is_not_open_is_rejected(alpha, bravo, name, answer, words):
    bravo.rest("S", 2, 10, "1.00")
    alpha.buy("FILLED", 10, "1.00")
    alpha.buy("CANCELLED", 10, "1.00", "59=3")
    alpha.buy("REPLACED", 10, "1.00")
    alpha.replace("REPLACED", "NEWER", 1, 5, "1.00")
    alpha.drain()

    alpha.cancel(name, "F")
    alpha.replace(name, "G", 1, 20, "1.00")

    alpha.expect(f"35=9|11=F|41={name}|434=1|{answer}", words)
    alpha.expect(f"35=9|11=G|41={name}|434=2|{answer}", words)


def test_a_replace_keeps_the_order_id(alpha):
    order_id = alpha.rest("A", 1, 10, "1.00")[37]
    alpha.replace("A", "B", 1, 20, "1.01", f"37={order_id}|77=C|207=Y")
    alpha.expect(f"35=8|150=5|39=5|37={order_id}|11=B|41=A|38=20|151=20|44=1.01|77=C")


def test_a_replace_inherits_some_fields_and_drops_the_rest(alpha):
    kept = "1=ACCT|59=1|76=123|440=AB12|111=5"
    alpha.rest("A", 1, 10, "1.00", f"{kept}|439=792|1083=1|8020=2")
    alpha.rest("ISO", 1, 10, "1.00", "18=f")

    alpha.replace("A", "B", 1, 10, "1.01")
    alpha.replace("ISO", "C", 1, 10, "1.01")

    assert alpha.expect(f"150=5|{kept}").keys().isdisjoint({439, 1083, 8020})
    assert 18 not in alpha.expect("150=5|11=C")


def test_a_replace_overrides_what_it_would_inherit(alpha):
    alpha.rest("A", 1, 10, "1.00", "1=OLD|76=1|440=OLD1|111=5")
    alpha.replace("A", "B", 1, 10, "1.00", "1=NEW|76=2|440=NEW1|111=4")
    alpha.replace("B", "C", 1, 10, "1.00")
    alpha.expect("150=5|11=B")
    alpha.expect("150=5|11=C|1=NEW|76=2|440=NEW1|111=4")


def test_a_market_makers_clearing_account_need_not_be_sent_again(alpha):
    alpha.rest("A", 1, 10, "1.00", "204=4|440=MM01")
    alpha.replace("A", "B", 1, 5, "1.00", "204=4")
    alpha.expect("150=5|440=MM01")


def test_a_replace_cannot_change_the_routing_strategy(alpha, bravo):
    bravo.rest("S", 2, 10, "1.05")
    alpha.rest("A", 1, 10, "1.00", "847=POST")
    alpha.replace("A", "B", 1, 10, "1.05", "847=DNR|9373=B|9370=1")
    assert [each[150] for each in alpha.drain()] == ["5"]


@pytest.mark.parametrize(
    ("old", "new", "answers"),
    [
        ("59=0", "59=1", ["5"]),
        ("59=1", "59=0", ["5"]),
        ("59=0", "59=3", ["5", "4"]),
        ("59=1", "59=3", ["5", "4"]),
        ("59=6|432=20270104", "432=20270105", ["5"]),
    ],
)
def test_the_permitted_changes_of_time_in_force(alpha, old, new, answers):
    alpha.rest("A", 1, 10, "1.00", old)
    alpha.replace("A", "B", 1, 10, "1.00", new)
    assert [each[150] for each in alpha.drain()] == answers


@pytest.mark.parametrize(
    ("more", "words"),
    [
        (PUT, "DON'T REPLACE SYMBOL"),
        ("54=2", "CANCEL BUY SELL MISMATCH"),
        ("204=1", "CANCEL ORIGIN MISMATCH"),
        ("59=4", "CANCEL TIF MISMATCH"),
        ("59=2", "CANCEL TIF MISMATCH"),
        ("59=6|432=20270104", "CANCEL TIF MISMATCH"),
        ("38=0", "CANCEL BAD LEAVES VOLUME"),
        ("37=999", "OrderID (37)"),
        ("18=G|59=3", "all-or-none"),
        ("44=3.01", "tick"),
        ("207=H", "SecurityExchange (207)"),
        ("79=MM1", "preferencing"),
        ("9043=1", "New Order Cross"),
    ],
)
def test_a_replace_is_rejected_with_its_cause_and_the_order_stays(alpha, more, words):
    alpha.rest("A", 1, 10, "1.00")
    alpha.replace("A", "B", 1, 10, "1.00", more)
    alpha.expect("35=9|11=B|41=A|39=0|434=2|102=2", words)
    alpha.cancel("A", "C")
    alpha.expect("150=4|38=10|44=1.00")


def test_a_gtd_orders_replace_needs_the_date_again(alpha):
    alpha.rest("A", 1, 10, "1.00", "59=6|432=20270104")
    alpha.replace("A", "B", 1, 5, "1.00")
    alpha.expect("35=j|379=B|380=5", "ExpireDate (432)")


@pytest.mark.parametrize(
    ("more", "first"), [("38=5", "B"), ("59=1", "B"), ("1=ACCT", "B"), ("38=11", "LATER")]
)
def test_only_a_larger_size_loses_time_at_the_same_price(alpha, bravo, more, first):
    alpha.rest("A", 1, 10, "1.00")
    alpha.rest("LATER", 1, 10, "1.00")
    alpha.replace("A", "B", 1, 10, "1.00", more)
    alpha.expect("150=5")
    bravo.sell("S", 1, "1.00")
    alpha.expect(f"150=1|11={first}")


def test_a_limit_order_can_become_a_market_order(alpha, bravo):
    bravo.rest("S", 2, 10, "1.05")
    alpha.rest("A", 1, 10, "1.00")
    alpha.replace("A", "B", 1, 10)
    assert 44 not in alpha.expect("150=5|40=1")
    alpha.expect("150=2|11=B|31=1.05")


@pytest.mark.parametrize(
    ("size", "answer"), [(8, "150=5|39=1|38=8|151=2"), (6, "150=4|38=10|151=0"), (5, "150=4|38=10|151=0")]
)
def test_a_new_size_counts_the_fills(alpha, bravo, size, answer):
    bravo.rest("S", 2, 6, "1.00")
    alpha.rest("A", 1, 10, "1.00")
    alpha.expect("150=1")
    alpha.replace("A", "B", 1, size, "1.00")
    alpha.expect(f"11=B|41=A|14=6|{answer}")


@pytest.mark.parametrize(("stop", "traded"), [("1.05", ["C"]), ("1.20", [])])
def test_an_elected_stop_is_armed_again_only_by_a_new_stop_price(alpha, bravo, stop, traded):
    alpha.rest("A", 1, 10, "1.00", "40=4|99=1.05")
    for price in ("1.05", "1.01"):
        bravo.sell(f"S{price}", 1, price)
        bravo.buy(f"B{price}", 1, price)

    alpha.replace("A", "C", 1, 5, "1.00", f"40=4|99={stop}")
    alpha.expect("150=5")
    bravo.sell("S", 1, "1.00")

    assert [each[11] for each in alpha.drain()] == traded
