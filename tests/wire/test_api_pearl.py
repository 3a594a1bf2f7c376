"""PEARL through the control API: its inputs, its books, and the ticket's orders there."""

import pytest

from tests.support.control import advance
from tests.support.ticket import ORDERS, blotter, columns, news, order_on, place

AAPL = "/api/venues/PEARL/instruments/AAPL"
MARKET = f"{AAPL}/market"
AWAY = {"away_bid": "100.10", "away_ask": "100.12"}
BUY = order_on("PEARL", "AAPL", 100, "100.12")
SELL = BUY | {"side": "sell"}
PRICES = ("price", "ranked_price", "shown_price")


def side(exchange, name, user="staff"):
    return [tuple(level.values()) for level in exchange.api("GET", f"{AAPL}/depth", user=user)[name]]


def test_the_reference_is_the_last_sale_or_else_the_prior_close(exchange):
    def reference(**changes):
        return columns([exchange.api("PUT", MARKET, changes)], "reference_price", "reference_source")[0]

    assert reference() == ("100.00", "prior close")
    assert reference(last_sale="101") == ("101.00", "last sale")
    assert reference(last_sale=None, prior_close=None) == (None, None)


def test_odd_lots_and_hidden_orders_make_no_protected_quote(exchange):
    def protected():
        market = exchange.api("GET", f"{AAPL}/depth", user="bravo")["market"]
        return market["protected_bid"], market["protected_ask"]

    exchange.api("PUT", MARKET, {"away_bid": "99.90"})
    place(exchange, BUY, hidden=True)
    place(exchange, BUY, quantity=60, price="100.05")
    assert protected() == ("99.90", None)

    place(exchange, BUY, quantity=40, price="100.00")
    assert protected() == ("100.00", None)


@pytest.mark.parametrize(
    ("order", "name", "limit", "locking", "back"),
    [(BUY, "bids", "100.15", "100.12", "100.11"), (SELL, "asks", "100.07", "100.10", "100.11")],
)
def test_staff_see_a_slid_order_where_it_ranks_and_members_where_it_shows(
    exchange, order, name, limit, locking, back
):
    exchange.api("PUT", MARKET, AWAY)
    slid = place(exchange, order, quantity=500, price=limit, max_floor=200)
    place(exchange, order, price=back)
    place(exchange, order, price=back, hidden=True)

    assert columns([slid], *PRICES, "displayed", "hidden") == [(limit, locking, back, 200, 300)]
    assert locking in slid["why"]
    assert side(exchange, name) == [(locking, 200, 300, 1), (back, 100, 100, 2)]
    assert side(exchange, name, "bravo") == [(back, 300, 2)]
    assert exchange.api("GET", f"{AAPL}/depth?levels=1", user="bravo")[name][0]["displayed"] == 300


def test_a_reserve_that_parts_from_its_display_counts_at_its_own_price(exchange):
    exchange.api("PUT", MARKET, AWAY)
    place(exchange, BUY, quantity=500, price="100.11", max_floor=200)

    exchange.api("PUT", MARKET, {"away_bid": "100.00", "away_ask": "100.08"})

    assert side(exchange, "bids") == [("100.11", 200, 0, 1), ("100.08", 0, 300, 1)]
    assert side(exchange, "bids", "bravo") == [("100.11", 200, 1)]
    listed = exchange.api("GET", f"{AAPL}/orders")
    assert columns(listed, "ranked_price", "reserve_price") == [("100.11", "100.08")]


def test_routed_shares_are_in_no_book_and_a_cancel_waits_for_them(exchange):
    exchange.api("PUT", MARKET, AWAY | {"away_behaviour": "hold"})
    order = place(exchange, BUY, quantity=300, routing="once")

    assert columns([order], "leaves", "routed", "displayed") == [(300, 100, 200)]
    assert [level[1] for level in side(exchange, "bids")] == [200]
    cancelling = exchange.api("DELETE", f"{ORDERS}/{order['client_id']}", user="alpha")
    assert columns([cancelling], "status", "place", "routed") == [("open", "routed", 100)]
    assert side(exchange, "bids") == []

    exchange.api("PUT", MARKET, {"away_behaviour": "fill"})
    advance(exchange, 1000)
    assert blotter(exchange, "status", "filled", "leaves") == [("cancelled", 100, 0)]


def test_a_cancel_is_too_late_when_the_away_market_fills_all(exchange):
    exchange.api("PUT", MARKET, AWAY | {"away_behaviour": "hold"})
    name = place(exchange, BUY, routing="once")["client_id"]
    exchange.api("DELETE", f"{ORDERS}/{name}", user="alpha")

    exchange.api("PUT", MARKET, {"away_behaviour": "fill"})
    advance(exchange, 1000)

    assert blotter(exchange, "status", "detail") == [("filled", "100 at 100.12 at the away market")]
    assert [name for name, _ in news(exchange)][-3:] == ["CancelPending", "Filled", "CancelTooLate"]


def test_a_peg_is_hidden_and_idle_until_it_has_a_price(exchange):
    peg = place(exchange, BUY, peg="midpoint")
    assert columns([peg], "place", "ranked_price") == [("idle", None)]
    assert columns(exchange.api("GET", f"{AAPL}/orders"), "place", "why") == [("idle", peg["why"])]

    exchange.api("PUT", MARKET, AWAY)
    place(exchange, BUY, peg="primary", peg_offset="-0.02", hidden=False)

    assert blotter(exchange, "ranked_price", "displayed", "hidden") == [
        ("100.08", 100, 0),
        ("100.11", 0, 100),
    ]


def test_a_refill_is_among_the_tickets_messages_and_outlives_a_restart(start_exchange):
    exchange = start_exchange()
    place(exchange, BUY, quantity=1000, max_floor=300)
    place(exchange, SELL, "maker1", quantity=300)

    exchange.kill()
    exchange.start()

    assert news(exchange)[-1] == ("Refilled", "the display is refilled to 300")
    assert blotter(exchange, "status", "displayed", "hidden") == [("open", 300, 400)]


def test_the_collar_and_a_members_own_protection_as_the_filing_has_them(exchange):
    penny = order_on("PEARL", "PENNY", 10, "0.83")
    place(exchange, penny, "maker1")
    place(exchange, penny, "maker1", price="0.84")
    sale = penny | {"side": "sell", "quantity": 20, "price": "0.80"}

    stopped = place(exchange, sale)
    status, refused = exchange.call("POST", ORDERS, sale | {"collar": "0.17"}, "bravo")
    wider = place(exchange, sale, collar="0.17")

    assert (stopped["status"], "collar 0.85" in stopped["detail"]) == ("cancelled", True)
    assert (status, "0.90" in refused["error"]) == (400, True)
    assert columns([wider], "status", "average_price") == [("filled", "0.835")]


def test_an_open_order_shows_its_collar(exchange):
    assert place(exchange, BUY)["collar"] == "103.00"


def test_the_short_sale_test_holds_a_short_sale_above_the_bid_until_it_is_cleared(exchange):
    assert exchange.api("PUT", MARKET, AWAY | {"short_sale_test": True})["short_sale_test"] is True
    assert exchange.api("PUT", MARKET, {"last_sale": "100.11"})["short_sale_test"] is True

    short = place(exchange, BUY, side="sell-short", price="100.05", hidden=True)

    assert (short["ranked_price"], "short sale" in short["why"]) == ("100.11", True)
    assert exchange.api("PUT", MARKET, {"short_sale_test": None})["short_sale_test"] is False


def test_each_time_in_force_lasts_through_its_own_hours(exchange):
    def move(phase):
        assert exchange.api("PUT", "/api/venues/PEARL/phase", {"phase": phase}) == {"phase": phase}
        return dict(columns(exchange.api("GET", "/api/orders"), "time_in_force", "place"))

    move("pre-open")
    for time_in_force in ("day", "regular-hours", "extended"):
        place(exchange, BUY, time_in_force=time_in_force)

    assert move("early") == {"day": "book", "regular-hours": "waiting", "extended": "book"}
    assert move("open") == dict.fromkeys(("day", "regular-hours", "extended"), "book")
    assert move("late") == {"extended": "book"}
    assert move("closed") == {}


def test_a_schedule_moves_the_venue_through_its_five_phases(start_exchange):
    hours = {"pre_open": "03:30", "early": "04:00", "open": "09:30", "close": "16:00", "late_close": "20:00"}
    exchange = start_exchange(changes={"venues.PEARL.schedule": hours})
    exchange.api("PUT", "/api/clock", {"time": "2027-01-04T03:00:00"})

    phases = [
        advance(exchange, minutes * 60_000)["phases"]["PEARL"] for minutes in (1, 30, 30, 330, 390, 240)
    ]

    assert phases == ["closed", "pre-open", "early", "open", "late", "closed"]


def test_an_order_until_a_time_expires_on_the_markets_clock(exchange):
    exchange.api("PUT", "/api/clock", {"time": "2027-01-04T10:00:00"})
    place(exchange, BUY, time_in_force="gtt", expires="2027-01-04T11:00:00")

    advance(exchange, 50 * 60_000)
    assert blotter(exchange, "status") == [("open",)]
    advance(exchange, 10 * 60_000)
    assert blotter(exchange, "status") == [("expired",)]


@pytest.mark.parametrize(
    ("changes", "cause"),
    [
        ({"display_range": 100}, "display_range does nothing without max_floor"),
        ({"peg_offset": "0.01"}, "peg_offset does nothing without peg"),
        ({"minimum_in_total": True}, "minimum_in_total does nothing without minimum_quantity"),
        ({"peg": "market"}, 'peg is "market", and must be midpoint or primary'),
        ({"peg": "primary", "peg_offset": -1}, "peg_offset is -1"),
        ({"collar": "0"}, 'collar is "0"'),
        ({"post_only": 0}, "post_only is 0, and must be true or false"),
        ({"all_or_none": True}, "all_or_none is not offered on PEARL"),
        ({"sliding": "adjust-once"}, 'sliding is "adjust-once", and must be one of once,'),
        ({"routing": "when-crossed"}, "must be one of never, once, always on PEARL"),
        ({"time_in_force": "gtt"}, "expires is required with time_in_force gtt"),
        ({"expires": "2027-01-04T11:00:00"}, "expires does not go with time_in_force day"),
        ({"time_in_force": "gtt", "expires": "noon"}, 'expires is "noon"'),
        ({"quantity": 1000, "max_floor": 200, "display_range": 200}, "range"),
        ({"quantity": 1000, "max_floor": 200, "hidden": True}, "displayed"),
    ],
    ids=str,
)
def test_an_instruction_that_cannot_be_honoured_is_refused_with_its_cause(exchange, changes, cause):
    status, answer = exchange.call("POST", ORDERS, BUY | changes, "alpha")

    assert (status, blotter(exchange)) == (400, [])
    assert cause in answer["error"]
