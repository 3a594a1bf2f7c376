"""A bulk message's results, and its quotes' ids and priority."""

import pytest

from exchange.events import BulkAnswered
from tests.support.cboe_trading import CANCEL_BACK, POST_ONLY, SINGLE, CboeDesk


def test_one_message_enters_changes_and_deletes_and_is_answered_first(cboe):
    assert cboe.bulk(("buy", 10, "0.90"), ("sell", 10, "1.10")).outcomes == ["new", "new"]

    answer = cboe.bulk(("buy", 10, "0.95"), ("sell", 0, "1.10"))

    assert (answer.outcomes, cboe.resting()) == (["changed", "deleted"], answer.tickets[:1])
    assert isinstance(answer.events[0], BulkAnswered)


@pytest.mark.parametrize(("size", "at"), [(0, "1.00"), (10, None)])
def test_no_size_or_no_price_deletes(cboe, size, at):
    cboe.bid(10, at="1.00")

    assert [cboe.bid(size, at).outcome for _ in range(2)] == ["deleted", "nothing-to-delete"]
    assert cboe.resting() == []


def test_there_is_one_quote_for_each_session_identifier_series_and_side(cboe):
    senders = {}, {"session": "other"}, {"by": "PMM", "session": "CMM"}, {"symbol": "AAPL"}

    assert [cboe.bid(10, at="1.00", **each).outcome for each in senders] == ["new"] * 4
    assert [cboe.bid(10, at="0.99", **each).outcome for each in senders] == ["changed"] * 4


@pytest.mark.parametrize(("size", "outcome"), [(9, "reduced"), (10, "changed"), (11, "changed")])
def test_only_less_size_keeps_the_time(cboe, size, outcome):
    cboe.bid(10, at="1.00")
    other = cboe.bid(size, at="1.00", by="PMM")
    again = cboe.bid(size, at="1.00")

    assert (again.outcome, again.leaves) == (outcome, size)
    assert cboe.sell(1, at="1.00").fills == [(again if outcome == "reduced" else other, 1)]


def test_an_entrys_size_is_what_is_open_whatever_has_traded(cboe):
    cboe.bid(10, at="1.00")
    cboe.sell(4, at="1.00")
    smaller = cboe.bid(5, at="1.00")
    assert (smaller.outcome, smaller.leaves) == ("reduced", 5)

    larger = cboe.bid(8, at="1.00")
    assert (larger.outcome, larger.leaves) == ("changed", 8)


def test_an_adjusted_quote_that_loses_size_stays_where_it_is(cboe):
    cboe.away(ask="1.00")
    cboe.bid(10, at="1.03", **SINGLE)
    smaller = cboe.bid(5, at="1.03", **SINGLE)

    assert (smaller.ranked_at, cboe.away(ask=None).moves) == ("0.99", [(smaller, "1.00")])


@pytest.mark.parametrize("posting", [POST_ONLY, CANCEL_BACK, {"tif": "ioc"}])
def test_a_quote_keeps_its_id_until_its_posting_instruction_changes(cboe, posting):
    updates = [cboe.bid(10, at="1.00"), cboe.bid(5, at="1.00"), cboe.bid(20, at="0.99")]
    order = cboe.buy(1, at="0.50")
    updates.append(cboe.bid(5, at="0.99", **posting))

    assert ([each.result.order.id for each in updates], order.events[0].order.id) == ([1, 1, 1, 3], 2)


def test_a_quote_that_was_filled_is_followed_by_a_new_one(cboe):
    cboe.bid(10, at="1.00")
    cboe.sell(10, at="1.00")
    again = cboe.bid(10, at="1.00")

    assert (again.outcome, again.result.order.id) == ("new", 3)


def test_a_result_says_whether_a_fill_or_a_cancel_follows(cboe):
    cboe.sell(4, at="1.00")
    entries = cboe.bid(10, at="0.99"), cboe.bid(10, at="1.00"), cboe.bid(10, at="1.00", tif="ioc")

    assert [each.result.has_news for each in entries] == [False, True, True]


@pytest.mark.parametrize(
    ("size", "at", "reason"),
    [
        (10, "1.06", "fat-finger"),
        (10, "0.995", "price"),
        (1_000_000, "0.99", "quantity"),
        (10, "1.00", "cancel-back"),
    ],
)
def test_a_refused_entry_cancels_the_quote_that_it_would_have_replaced_and_no_other(cboe, size, at, reason):
    cboe.away(ask="1.00")
    cboe.bid(10, at="0.98")
    answer = cboe.bulk(("buy", size, at), ("sell", 10, "1.10"), **CANCEL_BACK)

    assert (answer.outcomes, answer.results[0].refused.reason) == (["refused", "new"], reason)
    assert cboe.resting() == answer.tickets[1:]


def test_an_unknown_series_is_refused_alone(cboe):
    assert cboe.bulk(("buy", 1, "1.00", "NONE"), ("buy", 1, "1.00")).outcomes == ["refused", "new"]


def test_a_market_that_moves_up_does_not_meet_its_own_old_offer(cboe):
    cboe.bulk(("buy", 10, "0.90"), ("sell", 10, "0.92"))
    answer = cboe.bulk(("buy", 10, "1.00"), ("sell", 10, "1.02"))

    assert (answer.fills, [each.ranked_at for each in answer.tickets]) == ([], ["1.00", "1.02"])


def test_an_offer_that_is_sent_again_lets_no_adjusted_bid_slip_past(cboe):
    cboe.offer(10, at="1.00")
    order = cboe.buy(10, at="1.05", **POST_ONLY, **SINGLE)

    assert (cboe.offer(10, at="1.00").moves, order.ranked_at) == ([], "0.99")


def test_of_two_entries_for_one_quote_the_later_stands(cboe):
    answer = cboe.bulk(("buy", 10, "0.90"), ("buy", 10, "0.95"), ("buy", 4, "0.95"))

    assert (answer.outcomes, cboe.resting()) == (["new", "changed", "reduced"], answer.tickets[2:])


@pytest.mark.parametrize(("count", "refused"), [(0, True), (20, False), (21, True)])
def test_a_message_holds_up_to_20_entries(desk, count, refused):
    standing = desk.bid(10, at="0.90")
    answer = desk.bulk(*[("buy", 10, "1.00")] * count)

    assert (answer.refused is not None, desk.resting() == [standing]) == (refused, refused)


def test_the_number_of_entries_is_a_parameter(venue):
    refusal = CboeDesk(venue, bulk_entries=2).bulk(*[("buy", 10, "1.00")] * 3).refusal

    assert refusal.text == "a bulk message holds 1 to 2 entries, and this has 3"


def test_a_message_for_two_underlyings_changes_nothing(desk):
    standing = desk.bid(10, at="0.90")
    refusal = desk.bulk(("buy", 10, "1.00"), ("buy", 10, "1.00", "AAPL")).refusal

    assert refusal.text == "a bulk message is for one underlying, and this has AAPL, SPY"
    assert desk.resting() == [standing]


def test_quotes_end_with_the_day(cboe):
    bid = cboe.bid(10, at="1.00")

    assert cboe.next_day().cancels == [(bid, 10, "expired")]
    assert cboe.bid(10, at="1.00").outcome == "new"
