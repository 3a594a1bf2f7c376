"""The worked examples of SR-PEARL-2021-09 and SR-PEARL-2024-17, and of sliding."""

from tests.support.pearl_floor import refills


def test_a_random_reserve_shows_800_and_then_1200_and_always_round_lots_from_600_to_1400(stock):
    pearl = stock("100.00")
    (accepted,) = pearl.buy("1", 10_000, "100.00", "111=1000|8020=400")
    assert (accepted[1138], pearl.sizes()) == ("800", [("1", 800, 9200)])

    reports = pearl.sell("2", 800)
    assert (pearl.fills(reports, "1"), refills(reports)) == ([("1", 800, "100.00")], [1200])
    assert pearl.sizes() == [("1", 1200, 8000)]

    shown = 1200
    for name in "3456":
        (shown,) = refills(pearl.sell(name, shown))
        assert shown in range(600, 1401, 100)


def test_a_fixed_reserve_shows_600_and_then_refills_to_1000(stock):
    pearl = stock("100.00")
    pearl.buy("1", 10_000, "100.00", "111=1000")
    assert pearl.sizes() == [("1", 1000, 9000)]

    assert (refills(pearl.sell("2", 400)), pearl.sizes()) == ([], [("1", 600, 9000)])
    assert (refills(pearl.sell("3", 600)), pearl.sizes()) == ([1000], [("1", 1000, 8000)])


def test_the_last_50_show_after_100_trade_from_the_display_and_50_from_the_reserve(stock):
    pearl = stock("100.00")
    pearl.buy("1", 200, "100.00", "111=100")

    reports = pearl.sell("2", 150)

    assert pearl.fills(reports, "1") == [("1", 100, "100.00"), ("1", 50, "100.00")]
    assert (refills(reports), pearl.sizes()) == ([50], [("1", 50, 0)])


def test_both_displays_trade_before_the_reserve(stock):
    pearl = stock("30.50")
    pearl.buy("1", 6000, "30.50", "111=1000")
    pearl.buy("2", 600, "30.50")

    reports = pearl.sell("3", 2000, "30.50")

    assert pearl.fills(reports, "1", "2") == [("1", 1000, "30.50"), ("2", 600, "30.50"), ("1", 400, "30.50")]
    assert (refills(reports), pearl.sizes()) == ([1000], [("1", 1000, 3600)])


def thinly_traded(stock):
    pearl = stock("1.00")
    pearl.buy("1", 10, "0.83")
    pearl.buy("2", 10, "0.84")
    assert pearl.prices() == [("0.84", "0.84"), ("0.83", "0.83")]
    return pearl


def test_the_default_collar_cancels_a_sale_that_would_trade_at_84_cents(stock):
    pearl = thinly_traded(stock)

    accepted, cancelled = pearl.sell("3", 20, "0.80")

    assert (accepted[150], cancelled[150], cancelled[14]) == ("0", "4", "0")
    assert cancelled[58] == (
        "buy at 1.16 is above the collar 1.15 (prior close 1.00 plus 0.15)"
        if pearl.mirrored
        else "sell at 0.84 is below the collar 0.85 (prior close 1.00 less 0.15)"
    )
    assert pearl.sizes() == [("2", 10, 0), ("1", 10, 0)]


def test_a_collar_of_17_cents_lets_it_trade_at_84_and_83(stock):
    pearl = thinly_traded(stock)

    reports = pearl.sell("3", 20, "0.80", "9478=0.17")

    assert pearl.fills(reports, "1", "2") == [("2", 10, "0.84"), ("1", 10, "0.83")]
    assert (pearl.fills(reports, "3"), pearl.sizes()) == ([("3", 10, "0.84"), ("3", 10, "0.83")], [])


def test_price_protection_of_5_cents_and_10_percent_rejects_it_whatever_its_collar(stock):
    pearl = thinly_traded(stock)

    (rejected,) = pearl.sell("3", 20, "0.80", "9478=0.17", by="WXYZ01")

    assert rejected[150] == "8"
    assert f"the price protection limit {pearl.price('0.90')} (prior close 1.00" in rejected[58]
    assert pearl.sizes() == [("2", 10, 0), ("1", 10, 0)]


def test_a_buy_that_would_lock_works_at_the_offer_and_shows_there_once_the_offer_backs_off(stock):
    pearl = stock("10.00")
    pearl.away("10.10", "10.12")

    _, repriced = pearl.buy("1", 100, "10.12", "9303=N")
    assert (repriced[378], pearl.price(repriced[9690]), pearl.prices()) == (
        "3",
        "10.12",
        [("10.12", "10.11")],
    )

    pearl.away("10.10", "10.13")
    assert pearl.prices() == [("10.12", "10.12")]
