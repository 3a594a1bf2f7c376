"""DisplayIndicator, and how working and display prices are reported."""

import pytest

from tests.support.cboe_client import BOOK_ONLY, CANCEL_BACK, MULTIPLE_ADJUST, POST_ONLY, cboe_fix


def moves(client):
    told = client.drain()
    assert all((each[150], each[378], each[44]) == ("D", "6", "1.10") for each in told)
    return [each[9690] for each in told]


@pytest.mark.parametrize(
    ("venue", "indicator", "working"),
    [
        *(("edgx", letter, "1.04") for letter in ("", "V", "P", "m")),
        *(("bzx", letter, "1.05") for letter in ("", "V", "S", "M")),
        ("bzx", "P", "1.04"),
    ],
)
def test_the_acknowledgement_gives_the_limit_and_both_prices(rig, away_offer, venue, indicator, working):
    away_offer("1.05", venue=venue.upper())
    client = cboe_fix(rig, venue=venue)
    client.buy("A", 10, "1.10", f"{BOOK_ONLY}|9479={indicator}")
    client.expect(f"150=0|44=1.10|9690={working}|9691=1.04")
    assert client.drain() == []


def test_an_order_at_its_limit_has_it_for_both_prices_and_one_that_does_not_rest_has_neither(alpha):
    resting, filled = alpha.rest("A", 1, 10, "1.00"), alpha.rest("B", 2, 10, "1.00")
    assert (resting[9690], resting[9691]) == ("1.00", "1.00")
    assert filled.keys().isdisjoint((9690, 9691, 9730))


def test_the_acknowledgement_says_whether_the_order_set_the_nbbo(alpha, away_offer):
    away_offer("1.20")
    orders = [
        ("SETS", 1, "1.00"),
        ("JOINS", 1, "1.00"),
        ("BEHIND", 1, "0.99"),
        ("AWAY", 2, "1.20"),
        ("IN", 2, "1.19"),
    ]
    assert [alpha.rest(name, side, 10, price)[9730] for name, side, price in orders] == [
        "AS",
        "A",
        "A",
        "A",
        "AS",
    ]


@pytest.mark.parametrize(("more", "prices"), [("", ["1.05"]), (MULTIPLE_ADJUST, ["1.07", "1.10"])])
def test_each_later_move_is_restated(alpha, away_offer, more, prices):
    away_offer("1.05")
    alpha.rest("A", 1, 10, "1.10", f"{BOOK_ONLY}|{more}")
    away_offer("1.08")
    away_offer("1.20")
    assert moves(alpha) == prices


def test_a_login_can_do_without_the_restatements(make_rig):
    client = cboe_fix(make_rig({"logins.ABCD01.reports_reprices": False}))
    client.rest("S", 2, 10, "1.05")
    assert client.rest("A", 1, 10, "1.10", POST_ONLY)[9690] == "1.04"
    client.cancel("S", "C")
    assert [each[150] for each in client.drain()] == ["4"]
    client.sell("T", 1, "1.00")
    assert client.drain()[-1][31] == "1.05"


def test_a_replace_reports_its_new_prices(alpha, away_offer):
    away_offer("1.05")
    alpha.rest("A", 1, 10, "1.00", BOOK_ONLY)
    alpha.replace("A", "B", 10, "1.10")
    alpha.expect("150=5|44=1.10|9690=1.04|9691=1.04")
    assert alpha.drain() == []


def test_an_all_or_none_order_is_shown_at_its_working_price(alpha, away_offer):
    away_offer("1.00")
    alpha.buy("A", 10, "1.05", f"{BOOK_ONLY}|18=G")
    alpha.expect("150=0|9690=1.00|9691=1.00|9730=A")


def test_cancel_back_rejects_an_order_that_can_neither_trade_nor_rest(alpha, away_offer):
    away_offer("1.05")
    alpha.buy("A", 10, "1.05", f"{BOOK_ONLY}|{CANCEL_BACK}")
    alpha.expect("150=8|103=0", "L: ")


def test_cancel_back_cancels_what_is_left_after_a_trade(alpha, bravo, away_offer):
    away_offer("1.05")
    bravo.rest("S", 2, 4, "1.04")
    alpha.rest("A", 1, 10, "1.05", f"{BOOK_ONLY}|{CANCEL_BACK}")
    alpha.expect("150=1|32=4")
    alpha.expect("150=4|14=4", "L: ")


def test_a_post_only_order_with_cancel_back_never_takes(alpha, bravo):
    bravo.rest("S", 2, 4, "1.00")
    alpha.buy("A", 10, "1.05", f"{POST_ONLY}|{CANCEL_BACK}")
    alpha.expect("150=8", "W: ")


def test_bzx_can_slide_a_lock_and_refuse_a_cross(rig, away_offer):
    away_offer("1.05", venue="BZX")
    client = cboe_fix(rig, venue="bzx")
    assert client.rest("A", 1, 10, "1.05", f"{BOOK_ONLY}|9479=L")[9691] == "1.04"
    client.buy("B", 10, "1.06", f"{BOOK_ONLY}|9479=L")
    assert client.drain()[-1][58].startswith("L: ")


@pytest.mark.parametrize(("indicator", "letter"), [("", "N: "), ("N", "X: ")])
def test_no_rescrape_changes_the_letter_that_ends_an_ioc(rig, indicator, letter):
    client = cboe_fix(rig, venue="bzx")
    client.rest("A", 1, 10, "1.00", f"59=3|9479={indicator}")
    client.expect("150=4", letter)


@pytest.mark.parametrize("more", ["59=0", f"59=3|{BOOK_ONLY}"])
def test_no_rescrape_needs_a_routable_ioc(rig, more):
    client = cboe_fix(rig, venue="bzx")
    client.buy("A", 10, "1.00", f"9479=N|{more}")
    client.expect("150=8", "A: DisplayIndicator (9479) N is only for a routable IOC")
