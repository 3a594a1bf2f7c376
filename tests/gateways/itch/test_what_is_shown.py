"""What each thing that happens on a venue looks like on its feed."""

import struct
from datetime import datetime
from functools import partial
from zoneinfo import ZoneInfo

import pytest

from exchange import commands
from exchange.commands import Phase
from exchange.terms import Instructions, Routing, Side, TimeInForce
from tests.support import ouch_client as ouch
from tests.support.itch_client import ItchBook, ItchClient, decode
from tests.support.ouch_client import HUNDRED, TEN, u32
from tests.support.pearl_client import pearl_fix
from tests.support.soup_client import SoupClient

HOUR_NS = 3600 * 10**9
CENT = 100
MAX_FLOOR, PRICE_TYPE = 5, 6


def subscribed(rig, port="sim-itch"):
    return ItchClient(rig, port).login()


def set_clock(rig, day, hour):
    moment = datetime(2026, 12, day, hour, tzinfo=ZoneInfo("America/New_York"))
    rig.submit(commands.SetClock(int(moment.timestamp()) * 10**9, None))


def quote(rig, **cents):
    prices = {name: 100_000_000 + 10_000 * each for name, each in cents.items()}
    rig.submit(commands.SetReferencePrices("PEARL", "AAPL", prices))
    rig.settle()


@pytest.fixture
def sim(rig):
    return rig.ouch().login(), subscribed(rig)


@pytest.fixture
def pearl(rig):
    return rig.ouch("ABCD01", "pearl-ouch50").login(), subscribed(rig, "pearl-itch")


@pytest.mark.parametrize("port", ["sim-itch", "pearl-itch"])
def test_a_day_opens_with_its_directory_and_then_its_hours(rig, port):
    messages = [decode(each) for each in ItchClient(rig, port).login(1).drain()]

    assert "".join(each.kind for each in messages) == "S" + "RHY" * 5 + "SS"
    assert [each.event for each in messages if each.kind == "S"] == ["O", "S", "Q"]
    assert [each.brief for each in messages[1:4]] == [
        ("R", "AAPL", 100),
        ("H", "AAPL", "T", ""),
        ("Y", "AAPL", "0"),
    ]
    assert {each.time for each in messages} == {10 * HOUR_NS}


def test_an_order_that_trades_and_rests_has_the_numbers_that_ouch_gave(sim):
    client, feed = sim
    bid = client.rest(1, "B", 100, TEN)
    offer = client.rest(2, "T", 300, TEN)
    match = client.expect("E").match

    assert feed.news() == [
        ("A", bid.order_id, "B", 100, "AAPL", TEN),
        ("E", bid.order_id, 100, match),
        ("A", offer.order_id, "S", 200, "AAPL", TEN),
    ]


def test_an_attributable_order_names_its_firm(sim):
    client, feed = sim
    order = client.rest(1, display="A")

    assert feed.news() == [("F", order.order_id, "B", 100, "AAPL", TEN, "OCHA")]


@pytest.mark.parametrize(("indicator", "names"), [("N", ()), ("Y", ("ABCD",)), ("R", ("RTAL",))])
def test_pearls_fix_says_under_which_name_an_order_shows_and_a_replace_keeps_that(rig, indicator, names):
    feed, client = subscribed(rig, "pearl-itch"), pearl_fix(rig, "ABCD01")
    order = int(client.rest("A", 1, 200, "100", f"9482={indicator}")[37])
    assert feed.news() == [("F" if names else "A", order, "B", 200, "AAPL", HUNDRED, *names)]

    client.send("G", f"57=TEST|115=ABCD|11=B|41=A|55=AAPL|54=1|38=100|44=100|60={client.now()}")
    client.expect("150=5")
    assert feed.news() == [("X", order, 100)]


@pytest.mark.parametrize(("display", "kind"), [("Y", "A"), ("P", "A"), ("A", "F"), ("L", "F")])
def test_ouch_42_says_by_its_display_whether_the_firm_is_named(rig, display, kind):
    feed, client = subscribed(rig), SoupClient(partial(rig.connect, "sim-ouch42"), "CLNT01").login()
    order = struct.pack(">c14scI8sII4s", b"O", b"ONE".ljust(14), b"B", 100, b"AAPL    ", TEN, 99_999, b"OCHA")
    client.send_raw(order + display.encode() + b"AN" + bytes(4) + b"NN")

    assert [each[0] for each in feed.news()] == [kind]


def test_a_hidden_order_shows_only_when_it_trades(sim):
    client, feed = sim
    client.rest(1, "S", 300, TEN, display="N")
    client.rest(2, "B", 100, TEN, tif="3")
    match = client.expect("E").match
    client.send_raw(ouch.cancel(1))

    assert feed.news() == [("P", 0, "B", 100, "AAPL", TEN, match)]


def test_a_refill_is_a_new_order_under_the_reference_that_ouch_reports(sim):
    client, feed = sim
    order = client.rest(1, "S", 1000, TEN, options={MAX_FLOOR: u32(200)})
    client.buy(2, 300, TEN)
    (restated,) = (each for each in client.drain() if each.kind == "R")
    reference = int.from_bytes(restated.tail[4:12])

    assert feed.news() == [
        ("A", order.order_id, "S", 200, "AAPL", TEN),
        ("E", order.order_id, 200, 1),
        ("P", 0, "B", 100, "AAPL", TEN, 2),
        ("A", reference, "S", 200, "AAPL", TEN),
    ]


def test_a_partial_cancel_a_replace_and_a_cancel(sim):
    client, feed = sim
    first = client.rest(1, "B", 500, TEN).order_id
    client.send_raw(ouch.cancel(1, 300))
    client.send_raw(ouch.replace(1, 2, 400, TEN + CENT))
    second = client.drain()[-1].order_id
    client.send_raw(ouch.cancel(2))

    assert feed.news()[1:] == [("X", first, 200), ("U", first, second, 400, TEN + CENT), ("D", second)]


def test_a_replace_that_trades_leaves_the_book_first(sim):
    client, feed = sim
    offer, bid = client.rest(1, "S", 100, TEN + CENT).order_id, client.rest(2, "B", 300, TEN).order_id
    client.send_raw(ouch.replace(2, 3, 300, TEN + CENT))
    new = client.expect("U").order_id

    assert feed.news()[2:] == [("D", bid), ("E", offer, 100, 1), ("A", new, "B", 200, "AAPL", TEN + CENT)]


def test_a_slid_order_shows_a_tick_back_and_trades_at_its_working_price(rig, pearl):
    client, feed = pearl
    quote(rig, away_ask=0)
    bid = client.rest(1, "B", 300, HUNDRED + 2 * CENT).order_id
    client.sell(2, 100, HUNDRED)
    assert feed.news() == [("A", bid, "B", 300, "AAPL", HUNDRED - CENT), ("C", bid, 100, 1, "Y", HUNDRED)]

    quote(rig, away_ask=5)

    assert feed.news() == [("U", bid, 3, 200, HUNDRED)]


def test_pegs_that_follow_a_jump_never_show_a_crossed_book(rig, pearl):
    client, feed = pearl
    quote(rig, away_bid=-1, away_ask=1)
    client.buy(1, 100, HUNDRED + 50 * CENT, options={PRICE_TYPE: b"R"})
    client.sell(2, 100, HUNDRED - 50 * CENT, options={PRICE_TYPE: b"R"})
    assert [each[0] for each in feed.news()] == ["A", "A"]

    quote(rig, away_bid=10, away_ask=12)

    assert [each[-1] for each in feed.news()] == [HUNDRED + 12 * CENT, HUNDRED + 10 * CENT]


def open_with_two_matches(rig, client, feed):
    quote(rig, away_bid=-1, away_ask=1)
    rig.submit(commands.SetPhase("PEARL", None, Phase.PRE_OPEN))
    client.buy(1, 300, HUNDRED)
    client.sell(2, 100, HUNDRED)
    client.sell(3, 150, HUNDRED)
    assert feed.news() == [("S", "M")]
    rig.submit(commands.SetPhase("PEARL", None, Phase.OPEN))


def test_an_opening_is_one_print_for_each_symbol(rig, pearl):
    open_with_two_matches(rig, *pearl)

    assert pearl[1].news() == [
        ("S", "Q"),
        *(("Q", 0, symbol, 0, 0, "O") for symbol in ("MSFT", "IBM", "SPY", "PENNY")),
        ("Q", 250, "AAPL", HUNDRED, 1, "O"),
        ("A", 1, "B", 50, "AAPL", HUNDRED),
    ]


def test_a_corrected_trade_is_broken_and_printed_again_and_a_busted_one_only_broken(rig, sim):
    client, feed = sim
    client.rest(1, "B", 500, TEN)
    client.rest(2, "S", 300, TEN)
    match = client.expect("E").match
    feed.drain()
    rig.submit(commands.AmendTrade("SIM", match, 200, 9_990_000))
    rig.submit(commands.AmendTrade("SIM", match, 0))

    assert feed.news() == [("B", match), ("P", 0, "B", 200, "AAPL", TEN - CENT, match), ("B", match)]


def test_an_opening_is_printed_again_without_each_match_that_staff_amend(rig, pearl):
    open_with_two_matches(rig, *pearl)
    pearl[1].drain()
    for match, shares in ((2, 0), (1, 40), (1, 0)):
        rig.submit(commands.AmendTrade("PEARL", match, shares))

    assert pearl[1].news() == [
        *(("B", 1), ("Q", 100, "AAPL", HUNDRED, 1, "O")),
        *(("B", 1), ("Q", 0, "AAPL", HUNDRED, 1, "O"), ("P", 0, "B", 40, "AAPL", HUNDRED, 10**12 + 1)),
        ("B", 10**12 + 1),
    ]


def test_shares_that_are_routed_away_are_neither_shown_nor_printed(rig, pearl):
    quote(rig, away_ask=0)
    terms = Side.BUY, 300, 100_000_000, TimeInForce.DAY, Instructions(routing=Routing.ONCE)
    rig.submit(commands.EnterOrder("ticket/ALPHA", "R", "PEARL", "ABCD", "AAPL", *terms))
    assert pearl[1].news() == [("A", 1, "B", 200, "AAPL", HUNDRED - CENT)]

    rig.wait(0.1)

    assert pearl[1].news() == [("U", 1, 2, 200, HUNDRED)]


def test_a_self_trade_cut_takes_shares_off_and_prints_nothing(make_rig):
    rig = make_rig({"logins.CLNT01.self_trade": "decrement"})
    client, feed = rig.ouch().login(), subscribed(rig)
    order = client.rest(1, "B", 500, TEN)
    client.sell(2, 200, TEN)

    assert feed.news()[1:] == [("X", order.order_id, 200)]


def test_halts_the_short_sale_test_and_the_close(rig, pearl):
    for command in (
        commands.SetHalt("PEARL", "IBM", True),
        commands.SetHalt("SIM", "SPY", True),
        commands.SetHalt("PEARL", "IBM", False),
        commands.SetReferencePrices("PEARL", "IBM", {}, None, True),
        commands.SetPhase("PEARL", "SPY", Phase.CLOSED),
        commands.SetPhase("PEARL", None, Phase.CLOSED),
    ):
        rig.submit(command)

    assert pearl[1].news()[:6] == [
        ("H", "IBM", "H", ""),
        ("H", "IBM", "T", ""),
        ("Y", "IBM", "1"),
        ("H", "SPY", "H", ""),
        ("S", "M"),
        ("S", "E"),
    ]


def test_a_symbol_is_listed_on_first_use_unless_it_is_too_long(rig, sim):
    client, feed = sim
    rig.fix().logon().buy("LONG", 100, "10", symbol="NINECHARS")
    order = client.rest(1, symbol="NEW")
    messages = [decode(each) for each in feed.drain()]

    assert [(each.kind, each.locate, each.symbol) for each in messages] == [
        (kind, 6, "NEW") for kind in "RHYA"
    ]
    assert messages[-1].ref == order.order_id
    assert "the feed leaves out NINECHARS: an ITCH symbol has at most 8 characters" in rig.notes()


def test_symbols_past_the_last_locate_are_left_out_and_still_trade(rig, monkeypatch):
    monkeypatch.setattr("gateways.itch.directory.MAX_STOCKS", 6)
    client, feed = rig.ouch().login(), ItchClient(rig).login(1)
    for ref, (symbol, side) in enumerate((("SIXTH", "B"), ("SEVENTH", "B"), ("SEVENTH", "S")), 1):
        client.rest(ref, side, symbol=symbol)

    client.expect("E")
    assert ItchBook(feed.drain()).displayed() == {("SIXTH", "B", TEN): [100]}
    assert any(each.startswith("the feed leaves out SEVENTH: ITCH can number") for each in rig.notes())


def test_time_waits_for_a_clock_that_was_set_back_and_counts_on_past_midnight(rig, sim):
    client, feed = sim
    for ref, (day, hour) in enumerate(((21, 9), (21, 23), (22, 1), (28, 0), (29, 23), (30, 22), (31, 1)), 1):
        set_clock(rig, day, hour)
        client.rest(ref)

    hours = [decode(each).time / HOUR_NS for each in feed.drain()]
    assert hours == [10, 23, 25, 48, 71, *[(2**48 - 1) / HOUR_NS] * 2]
