"""Quote Update on a bulk port."""

import re
import subprocess
import sys

import pytest

from exchange.commands import SetHalt, SetReferencePrices
from tests.support import ROOT
from tests.support.boe_client import BUY, SELL, bid, boe, offer

ACK = "QuoteUpdateAcknowledgment"
SYMBOL = "AAPL350119C00100000"


def results(client, *entries, **terms):
    client.quote("Q", *entries, **terms)
    return client.expect(ACK, reason=" ").results


def resting(rig, venue="EDGX"):
    rig.settle()
    book = rig.board.floor.venues[venue].books[SYMBOL]
    return sorted((order.side.value, order.working // 10_000, order.leaves) for order in book)


def away_offer(rig, cents, venue="EDGX"):
    rig.submit(SetReferencePrices(venue, SYMBOL, {"away_ask": cents * 10_000, "away_ask_size": 100}))


@pytest.mark.parametrize("short", [False, True])
def test_each_entry_enters_changes_cuts_or_deletes_one_side(rig, maker, short):
    maker.quote("Q1", bid("1.00", 10), offer("1.10", 10), short=short)
    first = maker.expect(ACK, QuoteUpdateID="Q1", reason=" ", results="AA", unit=0, sequence=0)
    maker.quote("Q2", bid("1.01", 10), offer("1.10", 4), short=short)
    second = maker.expect(ACK, results="LR")

    assert [each.OrderID for each in second.quotes] == [each.OrderID for each in first.quotes] == [1, 2]
    assert resting(rig) == [("buy", 101, 10), ("sell", 110, 4)]
    assert results(maker, bid("1.01", 10), short=short) == "L"
    assert results(maker, bid("0", 10), offer("1.10", 0), bid("0", 0), short=short) == "UUO"
    assert (resting(rig), maker.drain()) == ([], [])


def test_a_result_says_whether_the_quote_set_or_joined_the_nbbo(rig, maker, alpha):
    alpha.rest("A", BUY, 5, "1.00")
    alpha.rest("B", BUY, 5, "1.00", Symbol="000002")
    maker.quote("Q", bid("1.00", 5), offer("1.10", 5), bid("0.90", 5, "000002"), offer("0", 0, "000002"))

    assert [each.SubLiquidityIndicator for each in maker.expect(ACK).quotes] == ["J", "S", "N", " "]


def test_a_fill_carries_the_id_of_the_latest_update(maker, alpha):
    maker.quote("Q1", bid("1.00", 10), firm="123B")
    maker.quote("Q2", bid("1.00", 8), firm="123B")
    order_id = maker.drain()[0].quotes[0].OrderID
    alpha.rest("S", SELL, 3, "1.00")

    maker.expect(
        "QuoteExecution",
        unit=1,
        sequence=1,
        QuoteUpdateID="Q2",
        OrderID=order_id,
        Symbol="000001",
        ClearingFirm="123B",
        LastShares=3,
        LastPx="1.00",
        LeavesQty=5,
        Side=BUY,
        ContraTrader="ABCD",
        ContraCapacity="C",
        BaseLiquidityIndicator="A",
    )
    alpha.expect("OrderExecution", ContraTrader="123B", ContraCapacity="M")


def test_a_book_only_quote_is_acknowledged_before_its_trades(maker, alpha):
    alpha.rest("S", SELL, 3, "1.05")
    assert results(maker, bid("1.05", 2), posting="B") == "D"
    maker.expect("QuoteExecution", LastShares=2, LeavesQty=0, BaseLiquidityIndicator="R")
    assert results(maker, bid("1.00", 2), posting="B") == "A"

    assert results(maker, bid("1.05", 2), posting="B") == "d"
    maker.expect("QuoteExecution", LastShares=1, LeavesQty=1)


def test_an_ioc_quote_trades_what_it_can_and_the_rest_is_cancelled(rig, maker, alpha):
    alpha.rest("S", SELL, 3, "1.05")

    assert results(maker, bid("1.05", 5), posting="I") == "I"
    maker.expect("QuoteExecution", LastShares=3)
    maker.expect("QuoteCancelled", reason="N", Subreason=" ", unit=0)
    assert resting(rig) == []


@pytest.mark.parametrize(("venue", "reason", "working"), [("EDGX", "Q", "1.04"), ("BZX", "K", "1.05")])
def test_a_quote_that_slides_is_told_where_it_rests_and_where_it_moves(rig, venue, reason, working):
    maker = boe(rig, "123A01", f"{venue.lower()}-boe-bulk").login()
    away_offer(rig, 105, venue)

    assert results(maker, bid("1.06", 5)) == "A"
    maker.expect("QuoteRestated", reason=reason, WorkingPrice=working, LeavesQty=5, Side=BUY, sequence=1)
    away_offer(rig, 120, venue)
    maker.expect("QuoteRestated", reason=reason, WorkingPrice="1.05", sequence=2)


@pytest.mark.parametrize(
    ("price", "posting", "letter"),
    [
        ("1.05", "R", "P"),
        ("1.05", "N", "P"),
        ("1.20", "P", "p"),
        ("1.001", "P", "p"),
        ("-1.00", "P", "p"),
        ("922337203685477", "P", "p"),
        ("-922337203685477", "P", "p"),
    ],
)
def test_a_refused_entry_takes_the_quote_that_it_would_replace_and_no_other(
    rig, maker, price, posting, letter
):
    away_offer(rig, 105)
    assert results(maker, bid("1.00", 5)) == "A"

    assert results(maker, bid(price, 5), offer("1.50", 5), posting=posting) == letter + "A"
    assert resting(rig) == [("sell", 150, 5)]
    assert rig.notes()[-1].startswith("quote 1: ")


def test_an_unknown_symbol_fails_alone_and_in_its_place(maker):
    entries = bid("1.00", 5, "NONE"), bid("1.00", 5), offer("1.10", 5, "\xff" * 6), offer("1.10", 5)

    assert results(maker, *entries) == "SASA"
    assert results(maker, entries[0]) == "S"


@pytest.mark.parametrize(
    ("entries", "terms", "letter", "words"),
    [
        ([], {}, "L", "QuoteCnt 0"),
        ([bid("1.01", 1)] * 21, {}, "L", "QuoteCnt 21 is not from 1 to 20"),
        ([bid("1.01", 1), ("000001", "B", "O", "1.00", 1)], {}, "s", "Side 'B' of quote 2"),
        ([bid("1.01", 1, open_close="X")], {}, "o", "OpenClose 'X'"),
        ([bid("1.01", 25_001)], {}, "x", "OrderQty 25001"),
        ([bid("1.01", 1), bid("1.00", 1, "000005")], {}, "R", "AAPL, SPY"),
        ([bid("1.01", 1)] * 2, {"posting": "I"}, "P", "takes one quote"),
        ([bid("1.01", 1)], {"posting": "X"}, "P", "PostingInstruction 'X'"),
        ([bid("1.01", 1)], {"capacity": "F"}, "c", "Capacity 'F'"),
        ([bid("1.01", 1)], {"send_time": 0}, "t", "SendTime is 0"),
        ([bid("1.01", 1)], {"session": "A"}, "E", "SessionEligibility 'A'"),
        ([bid("1.01", 1)], {"firm": "456A", "account": "123A"}, "C", "ClearingFirm '456A'"),
        ([bid("1.01", 1)], {"account": "456A"}, "C", "ClearingAccount '456A'"),
        ([bid("1.01", 1)], {"name": "A,B"}, "Q", "QuoteUpdateID 'A,B'"),
    ],
)
def test_a_bad_field_rejects_the_whole_update_and_changes_nothing(rig, maker, entries, terms, letter, words):
    assert results(maker, bid("1.00", 5)) == "A"
    name = terms.get("name", "BAD")
    maker.quote(name, *entries, **{key: value for key, value in terms.items() if key != "name"})

    maker.expect("QuoteUpdateRejected", QuoteUpdateID=name, reason=letter)
    assert words in rig.notes()[-1]
    assert resting(rig) == [("buy", 100, 5)]


def test_only_a_market_maker_may_quote(rig):
    broker = boe(rig, port="edgx-boe-bulk").login()
    broker.quote("Q", bid("1.00", 5))

    broker.expect("QuoteUpdateRejected", reason="F")


def test_self_match_prevention_cancels_a_quote_as_the_login_says(make_rig):
    rig = make_rig({"logins.123A01.self_trade": "cancel-oldest"})
    maker, order_port = (boe(rig, "123A01", port).login() for port in ("edgx-boe-bulk", "edgx-boe"))
    assert results(maker, bid("1.00", 5)) == "A"
    order_port.rest("S", SELL, 1, "1.00", Capacity="F")

    maker.expect("QuoteCancelled", QuoteUpdateID="Q", reason="V", Side=BUY)


def test_quotes_that_are_kept_through_a_restart_still_report_under_their_update(make_rig):
    rig = make_rig({"logins.123A01.purge_on_disconnect": False})
    maker = boe(rig, "123A01", "edgx-boe-bulk").login()
    assert results(maker, bid("1.00", 5)) == "A"
    rig.restart(snapshot=True)
    boe(rig).login().rest("S", SELL, 1, "1.00")

    assert [(each.QuoteUpdateID, each.LeavesQty) for each in maker.connect().login().replayed] == [("Q", 4)]
    assert results(maker, bid("1.00", 2)) == "R"


def test_a_halt_cancels_quotes_and_refuses_new_ones(rig, maker):
    assert results(maker, bid("1.00", 5)) == "A"
    rig.submit(SetHalt("EDGX", SYMBOL, True))

    maker.expect("QuoteCancelled", reason="H")
    assert results(maker, bid("1.00", 5), bid("1.00", 5, "000002")) == "aA"


def test_outside_its_appointments_a_market_maker_may_post_but_not_take(make_rig):
    maker = boe(make_rig({"members.MAKER2.appointed_in": ["SPY"]}), "456A01", "edgx-boe-bulk").login()

    assert results(maker, bid("1.00", 5), posting="B") == "r"
    assert results(maker, bid("1.00", 5), account="") == "A"


def test_the_example_in_the_manual_enters_a_quote(exchange):
    script = re.search(r"```python\n(.*?)```", (ROOT / "docs" / "boe.md").read_text(), re.DOTALL)[1]
    command = [sys.executable, "-c", script.replace("9843", str(exchange.port("edgx-boe-bulk")))]
    ran = subprocess.run(command, capture_output=True, text=True, timeout=30, check=False)

    assert (ran.stderr, ran.stdout) == ("", "b'A'\n")
