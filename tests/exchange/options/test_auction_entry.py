"""What starts an auction, what may answer it, and what ends it early."""

import pytest

from exchange.events import AuctionEnded, AuctionStarted
from exchange.terms import AuctionKind, Role
from tests.support.options_trading import OptionsDesk

CROSSES = ["pim", "facilitation", "solicitation"]
AT_ONCE = [("qcc", "firm"), ("customer-cross", "customer")]


def start(ise, kind, size=500, at="1.00"):
    if kind != "block":
        return ise.cross(kind, size, at)
    block = ise.block(size, at)
    block.agency = block
    return block


@pytest.mark.parametrize(
    ("kind", "minimum"),
    [("block", 50), ("facilitation", 50), ("solicitation", 500), ("pim", 1), ("qcc", 1000)],
)
def test_each_kind_has_a_minimum_size_which_is_a_parameter(kind, minimum):
    for desk, least in (OptionsDesk(), minimum), (OptionsDesk(**{f"{kind}_minimum": 7}), 7):
        assert [start(desk, kind, size).refused for size in (least - 1, least)] == ["quantity", None]


@pytest.mark.parametrize("kind", ["block", *CROSSES])
@pytest.mark.parametrize(("parameters", "length"), [({}, 100), ({"auction_ms": 3000}, 3000)])
def test_an_auction_runs_for_100_ms_unless_set_otherwise(kind, parameters, length):
    desk = OptionsDesk(**parameters)
    (started,) = start(desk, kind).of(AuctionStarted)

    assert desk.wait(length - 1).events == []
    assert [(each.auction_id, each.kind) for each in desk.wait(1).of(AuctionEnded)] == [
        (started.auction_id, kind)
    ]


def test_an_auctions_orders_and_responses_are_hidden_from_the_book(ise):
    ise.respond(ise.cross("pim", 10, at="1.00"), 10, at="0.99")

    assert (ise.resting(), ise.buy(10).fills, ise.sell(10).fills) == ([], [], [])


@pytest.mark.parametrize("kind", [*CROSSES, "qcc"])
@pytest.mark.parametrize(
    ("at", "refused"), [("0.94", "price"), ("0.95", None), ("1.05", None), ("1.06", "price")]
)
def test_a_cross_must_be_within_the_national_best_bid_and_offer(ise, kind, at, refused):
    ise.away(bid="0.95")
    ise.sell(1, at="1.05")

    assert ise.cross(kind, 1000, at).refused == refused


@pytest.mark.parametrize(("at", "refused"), [("1.04", None), ("1.06", "price")])
def test_an_intermarket_sweep_cross_need_only_be_within_this_venues_market(ise, at, refused):
    ise.away(ask="1.00")
    ise.sell(1, at="1.05")

    assert ise.cross("facilitation", 50, at, intermarket_sweep=True).refused == refused


def test_a_pim_must_improve_on_this_venues_best_price_on_its_own_side(ise):
    ise.buy(1, at="1.00")

    assert [ise.cross("pim", 5, at).refused for at in ("1.00", "1.01")] == ["price", None]


def test_one_pim_runs_at_a_time_in_a_series(desk):
    desk.cross("pim", 5, at="1.00")

    assert desk.cross("pim", 5, at="1.00").refused == "auction"
    assert not desk.cross("pim", 5, at="1.00", symbol="IBM").refused
    assert not desk.cross("facilitation", 50, at="1.00").refused
    desk.wait()
    assert not desk.cross("pim", 5, at="1.00").refused


@pytest.mark.parametrize("kind", [*CROSSES, "qcc"])
@pytest.mark.parametrize("side", ["agency", "contra"])
def test_a_market_maker_may_only_be_a_pims_contra_side_or_in_a_qcc(desk, kind, side):
    allowed = kind == "qcc" or (kind, side) == ("pim", "contra")
    cross = desk.cross(kind, 1000, at="1.00", by="CMM", **{side: "market-maker"})

    assert cross.refused == (None if allowed else "capacity")


@pytest.mark.parametrize(
    ("kind", "terms", "refused"),
    [
        ("pim", {"percent": 41}, "auction"),
        ("solicitation", {"percent": 1}, "auction"),
        ("pim", {"auto_match": "1.01"}, "price"),
        ("solicitation", {"auto_match": "0.99"}, "price"),
        ("qcc", {"auto_match": None}, "price"),
        ("customer-cross", {}, "capacity"),
    ],
    ids=str,
)
def test_a_cross_with_terms_that_its_kind_lacks_is_refused(ise, kind, terms, refused):
    assert ise.cross(kind, 1000, at="1.00", **terms).refused == refused


@pytest.mark.parametrize(
    ("terms", "refused"),
    [({"tif": "day"}, "time-in-force"), ({"at": None}, "price"), ({"routing": "once"}, "auction")],
)
def test_a_block_is_an_immediate_limit_order_that_does_not_route(desk, terms, refused):
    assert desk.block(50, **{"at": "1.00", **terms}).refused == refused


def test_a_replace_cannot_turn_an_order_into_an_auctions(desk):
    order = desk.buy(50, at="1.00")

    assert order.replace(tif="ioc", role=Role.AGENCY, auction=AuctionKind.BLOCK).refused == "auction"
    assert desk.resting() == [order]


@pytest.mark.parametrize(
    ("terms", "refused"),
    [
        ({"side": "buy"}, "side"),
        ({"at": "1.01"}, "price"),
        ({"at": None}, "price"),
        ({"tif": "fok"}, "time-in-force"),
        ({"symbol": "AAPL"}, "auction"),
        ({"auction_id": 99}, "auction"),
        ({"show": 1}, "auction"),
    ],
    ids=str,
)
def test_a_response_must_fit_its_auction(ise, terms, refused):
    assert ise.respond(ise.cross("pim", 10, at="1.00"), 5, **{"at": "1.00", **terms}).refused == refused


def test_a_response_after_the_end_is_refused(desk):
    pim = desk.cross("pim", 10, at="1.00")
    desk.wait()

    assert desk.respond(pim, 5, at="1.00").refused == "auction"


def test_a_pims_orders_and_responses_cannot_be_cancelled(desk):
    pim = desk.cross("pim", 10, at="1.00")
    orders = pim.agency, pim.contra, desk.respond(pim, 5, at="1.00")

    assert [each.cancel().refused for each in orders] == ["not-permitted"] * 3


@pytest.mark.parametrize(
    ("change", "improves"),
    [({"quantity": 6}, True), ({"at": "0.98"}, True), ({"quantity": 4}, False), ({"at": "1.00"}, False)],
)
def test_a_pim_response_can_only_be_improved(ise, change, improves):
    response = ise.respond(ise.cross("pim", 10, at="1.00"), 5, at="0.99")

    assert response.replace(**change).refused == (None if improves else "not-permitted")


def test_of_a_cross_only_the_contra_sides_price_can_be_replaced(ise):
    pim = ise.cross("pim", 10, at="1.00")
    response = ise.respond(pim, 1, at="0.98")

    assert pim.agency.replace(at="1.01").refused == pim.contra.replace(quantity=9).refused == "not-permitted"
    assert (pim.contra.replace(at="1.01").refused, pim.contra.replace(at="0.98").refused) == ("price", None)
    assert ise.wait().trades[:2] == [(response, 1, "0.98"), (pim.contra, 1, "0.98")]


@pytest.mark.parametrize(
    ("kind", "side"),
    [("block", "agency"), *((kind, side) for kind in CROSSES[1:] for side in ("agency", "contra"))],
)
def test_cancelling_the_agency_or_contra_order_ends_any_other_auction_without_a_trade(desk, kind, side):
    auction = start(desk, kind)
    response = desk.respond(auction, 500, at="0.99")
    ended = getattr(auction, side).cancel()

    assert (len(ended.of(AuctionEnded)), ended.cancels[-1]) == (1, (response, 500, "auction-over"))
    assert (auction.agency.leaves, desk.wait().events) == (0, [])


def test_cancelling_a_response_does_not_end_the_auction(desk):
    cross = desk.cross("facilitation", 50, at="1.00")
    desk.respond(cross, 50, at="0.99").cancel()

    assert desk.wait().traded == {cross.agency: 50, cross.contra: 50}


@pytest.mark.parametrize("kind", CROSSES)
@pytest.mark.parametrize("stop", [OptionsDesk.halt, lambda desk: desk.phase("closed")], ids=["halt", "close"])
def test_a_halt_or_the_close_ends_every_auction_without_a_trade(desk, kind, stop):
    cross = desk.cross(kind, 500, at="1.00")
    orders = cross.agency, cross.contra, desk.respond(cross, 500, at="0.99")

    assert stop(desk).cancels == [(each, 500, "auction-over") for each in orders]
    assert desk.wait().events == []


@pytest.mark.parametrize(("kind", "contra"), [*AT_ONCE, ("solicitation", "customer")])
def test_a_qcc_or_a_cross_of_two_customers_trades_at_once_and_alone(ise, kind, contra):
    ise.sell(1000, at="1.00")
    cross = ise.cross(kind, 1000, at="1.00", contra=contra)

    assert (cross.trades, cross.of(AuctionStarted)) == ([(cross.contra, 1000, "1.00")], [])


@pytest.mark.parametrize(("kind", "contra"), AT_ONCE)
@pytest.mark.parametrize("side", ["buy", "sell"])
def test_neither_trades_ahead_of_a_resting_priority_customer(ise, kind, contra, side):
    ise.order(side, 1, "1.00", capacity="customer")

    assert ise.cross(kind, 1000, at="1.00", contra=contra).refused == "price"
