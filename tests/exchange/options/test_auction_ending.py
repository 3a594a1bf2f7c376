"""Who trades, and at what price, when an auction's time is up. The agency order always buys."""

import pytest

improvement = pytest.mark.parametrize("kind", ["pim", "facilitation"])


@improvement
def test_without_competition_the_initiator_takes_all(ise, kind):
    cross = ise.cross(kind, 100, at="1.00")
    end = ise.wait()

    assert (end.traded, end.prices) == ({cross.agency: 100, cross.contra: 100}, {"1.00"})


@improvement
def test_better_prices_fill_first_from_responses_and_the_book(ise, kind):
    cross = ise.cross(kind, 100, at="1.00")
    good, best = ise.respond(cross, 80, at="0.99"), ise.respond(cross, 30, at="0.97")
    resting = ise.sell(20, at="0.98")
    end = ise.wait()

    assert end.trades == [(best, 30, "0.97"), (resting, 20, "0.98"), (good, 50, "0.99")]
    assert end.cancels == [(cross.contra, 100, "auction-over"), (good, 30, "auction-over")]


@improvement
def test_at_the_cross_price_customers_come_first_then_40_percent_then_pro_rata(ise, kind):
    resting = ise.sell(25, at="1.00")
    cross = ise.cross(kind, 100, at="1.00")
    large, customer = (
        ise.respond(cross, 75, at="1.00"),
        ise.respond(cross, 20, at="1.00", capacity="customer"),
    )

    assert ise.wait().fills == [(customer, 20), (cross.contra, 40), (large, 30), (resting, 10)]


@improvement
def test_the_initiator_takes_what_the_others_leave(ise, kind):
    cross = ise.cross(kind, 100, at="1.00")
    response = ise.respond(cross, 10, at="1.00")

    assert ise.wait().fills == [(cross.contra, 40), (response, 10), (cross.contra, 50)]


@pytest.mark.parametrize(
    ("size", "percent", "share"), [(100, 25, 25), (100, 0, 0), (9, None, 3), (2, None, 1)]
)
def test_the_initiators_share_is_as_asked_rounded_down_to_no_less_than_one(ise, size, percent, share):
    pim = ise.cross("pim", size, at="1.00", percent=percent)
    response = ise.respond(pim, size, at="1.00")
    traded = ise.wait().traded

    assert (traded.get(pim.contra, 0), traded[response]) == (share, size - share)


def test_a_response_larger_than_the_auction_gains_nothing_by_it(ise):
    pim = ise.cross("pim", 10, at="1.00", percent=0)
    a, b = ise.respond(pim, 10, at="1.00"), ise.respond(pim, 1000, at="1.00")

    assert ise.wait().fills == [(a, 5), (b, 5)]


def test_a_reserve_trades_its_hidden_size_after_the_responses_and_then_refills(ise):
    reserve = ise.sell(100, at="1.00", show=5)
    pim = ise.cross("pim", 50, at="1.00")
    response = ise.respond(pim, 10, at="1.00")

    assert ise.wait().fills == [(pim.contra, 20), (response, 10), (reserve, 5), (reserve, 15)]
    assert reserve.displayed == 5


def test_a_response_priced_through_the_best_bid_trades_at_that_bid(ise):
    ise.away(bid="0.95")
    response = ise.respond(ise.cross("pim", 10, at="1.00"), 10, at="0.50")

    assert ise.wait().trades == [(response, 10, "0.95")]


@pytest.mark.parametrize("moves", [{"ask": "0.90"}, {"bid": "1.10"}], ids=str)
def test_the_cross_price_stands_though_the_away_market_moves(ise, moves):
    ise.respond(ise.cross("pim", 10, at="1.00"), 5, at="1.00")
    ise.away(**moves)

    assert ise.wait().prices == {"1.00"}


@pytest.mark.parametrize("limit", ["0.95", "0.98", None])
def test_auto_match_matches_a_better_response_size_for_size(ise, limit):
    pim = ise.cross("pim", 10, at="1.00", auto_match=limit)
    response = ise.respond(pim, 1, at="0.98")

    assert ise.wait().trades == [(response, 1, "0.98"), (pim.contra, 1, "0.98"), (pim.contra, 8, "1.00")]


@improvement
def test_auto_match_stops_at_its_limit(ise, kind):
    cross = ise.cross(kind, 100, at="1.00", auto_match="0.98")
    beyond, within = ise.respond(cross, 10, at="0.97"), ise.respond(cross, 20, at="0.98")

    assert ise.wait().trades[:3] == [(beyond, 10, "0.97"), (within, 20, "0.98"), (cross.contra, 20, "0.98")]


def test_at_the_price_where_auto_match_completes_the_order_the_initiator_has_its_share(ise):
    pim = ise.cross("pim", 10, at="1.00", auto_match=None)
    response = ise.respond(pim, 8, at="0.98")

    assert ise.wait().trades == [(pim.contra, 4, "0.98"), (response, 6, "0.98")]


def test_a_block_trades_at_the_one_price_that_fills_the_most(ise):
    block = ise.block(50, at="1.05")
    best, resting = ise.respond(block, 20, at="1.00"), ise.sell(20, at="1.02")
    larger, _ = ise.respond(block, 40, at="1.02"), ise.respond(block, 50, at="1.04")

    assert ise.wait().trades == [(best, 20, "1.02"), (larger, 20, "1.02"), (resting, 10, "1.02")]


def test_what_a_block_cannot_fill_is_cancelled(ise):
    block = ise.block(50, at="1.05")
    response = ise.respond(block, 20, at="1.00")
    end = ise.wait()

    assert (end.trades, end.cancels) == ([(response, 20, "1.00")], [(block, 30, "auction-over")])


@pytest.mark.parametrize("terms", [{"tif": "fok"}, {"all_or_none": True}], ids=str)
@pytest.mark.parametrize(("offered", "filled"), [(49, 0), (50, 50)])
def test_an_all_or_none_block_fills_whole_or_not_at_all(ise, terms, offered, filled):
    block = ise.block(50, at="1.00", **terms)
    ise.respond(block, offered, at="1.00")

    assert ise.wait().traded.get(block, 0) == filled


def test_a_block_takes_responses_that_cannot_trade_so_as_not_to_give_itself_away(ise):
    block = ise.block(50, at="1.00")
    responses = ise.respond(block, 50, at="1.00", side="buy"), ise.respond(block, 50, at="1.01")

    assert ise.wait().cancels == [(each, 50, "auction-over") for each in (block, *responses)]


@pytest.mark.parametrize("away", [{"ask": "0.99"}, {"bid": "1.01"}], ids=str)
def test_neither_side_of_a_block_trades_through_the_away_market(ise, away):
    ise.away(**away)
    ise.respond(ise.block(50, at="1.00"), 50, at="1.00")

    assert ise.wait().trades == []


def test_better_prices_take_a_solicitation_if_they_can_take_it_whole(ise):
    cross = ise.cross("solicitation", 500, at="1.00")
    a, b = ise.respond(cross, 300, at="0.98"), ise.sell(300, at="0.99")

    assert ise.wait().trades == [(a, 300, "0.98"), (b, 200, "0.99")]


def test_otherwise_the_solicited_cross_trades_whole(ise):
    cross = ise.cross("solicitation", 500, at="1.00")
    ise.respond(cross, 499, at="0.98")
    ise.respond(cross, 500, at="1.00", capacity="customer")

    assert ise.wait().trades == [(cross.contra, 500, "1.00")]


def test_with_a_priority_customer_resting_at_its_price_the_book_fills_a_solicitation(ise):
    firm, customer = ise.sell(600, at="1.00"), ise.sell(10, at="1.00", capacity="customer")
    cross = ise.cross("solicitation", 500, at="1.00")
    end = ise.wait()

    assert (end.fills, end.cancels) == ([(customer, 10), (firm, 490)], [(cross.contra, 500, "auction-over")])


@pytest.mark.parametrize(("side", "at"), [("sell", "1.00"), ("sell", "0.99"), ("buy", "1.00")])
def test_a_solicitation_is_cancelled_rather_than_trade_ahead_of_a_customer(ise, side, at):
    cross = ise.cross("solicitation", 500, at="1.00")
    ise.order(side, 10, at, capacity="customer")
    end = ise.wait()

    assert end.fills == []
    assert end.cancels == [(cross.agency, 500, "auction-over"), (cross.contra, 500, "auction-over")]


def test_auctions_that_run_together_end_in_turn_each_with_its_own_responses(ise):
    first, second = (ise.cross("facilitation", 50, at="1.00") for _ in range(2))
    resting, response = ise.sell(60, at="0.99"), ise.respond(second, 40, at="0.98")

    assert ise.wait().fills == [(resting, 50), (response, 40), (resting, 10)]
    assert first.agency.leaves == second.agency.leaves == 0
