"""A market maker's thresholds, and the count of purges that kills its quotes."""

import pytest

from tests.support.sqf_market import CLASSES, allow_re_entry, next_day, pick, resting, set_phase

CALL, PUT, OTHER_CALL, SPY = 1, 2, 3, 5
BOUGHT, SOLD = ("B", "1.00"), ("S", "1.10")


def quote_all(maker, size=100):
    reply = maker.block(*((each, size, "1.00", "1.10", size, "R") for each in (CALL, PUT, OTHER_CALL, SPY)))
    assert reply.valid == 4


def trade(rival, instrument, how, contracts):
    """`how` is what the quoting market maker does."""
    side, price = how
    rival.sweep(instrument, side, contracts, price)
    assert pick(rival.drain("NS"), "type contracts") == [("E", contracts)]


def purged(maker):
    return pick(maker.drain("NU"), "underlying reason")


def test_limits_are_answered_and_then_told_back_in_a_sequenced_notification(maker):
    values = {"interval": 30_000, "percentage": 1, "volume": 2, "delta": 3, "vega": 4}

    assert pick([maker.set_limits("SPY", **values)], "status sequenced") == [(" ", False)]
    maker.expect("AJ", badge="123A", type="S", underlying="SPY", sequenced=True, **values)


@pytest.mark.parametrize(
    ("terms", "status", "why"),
    [
        ({"interval": 99}, "H", "Interval 99"),
        ({"interval": 30_001}, "H", "Interval 30001"),
        ({"percentage": 0}, "H", "Percentage"),
        ({"volume": 0}, "H", "CumQty"),
        ({"delta": 0}, "H", "Delta"),
        ({"vega": 0}, "H", "Vega"),
        ({"instruments": "O"}, "H", "InstrumentType"),
        ({"instruments": "C"}, "B", "complex"),
        ({"underlying": "*"}, "B", "one Underlying"),
        ({"underlying": "MSFT"}, "B", "MSFT"),
    ],
)
def test_bad_limits_are_refused_with_the_field_named(rig, maker, terms, status, why):
    assert maker.set_limits(**terms).status == status
    assert why in rig.notes()[-1]
    assert maker.drain() == []


@pytest.mark.parametrize(
    ("threshold", "up_to_it", "past_it"),
    [
        ("volume", [(CALL, BOUGHT, 4), (CALL, SOLD, 3), (PUT, SOLD, 3)], (OTHER_CALL, BOUGHT)),
        ("percentage", [(CALL, BOUGHT, 9), (OTHER_CALL, SOLD, 5), (PUT, SOLD, 6)], (CALL, BOUGHT)),
        ("delta", [(CALL, BOUGHT, 9), (PUT, BOUGHT, 8), (PUT, SOLD, 9)], (CALL, BOUGHT)),
        ("delta", [(CALL, SOLD, 9), (CALL, BOUGHT, 8), (PUT, BOUGHT, 9)], (PUT, BOUGHT)),
        ("vega", [(CALL, BOUGHT, 9), (PUT, SOLD, 8), (PUT, BOUGHT, 9)], (CALL, BOUGHT)),
        ("vega", [(CALL, SOLD, 9), (PUT, BOUGHT, 8), (PUT, SOLD, 9)], (CALL, SOLD)),
    ],
)
def test_a_threshold_purges_the_class_once_exceeded_and_not_when_reached(
    rig, maker, rival, threshold, up_to_it, past_it
):
    maker.set_limits(**{threshold: 10})
    quote_all(maker)
    for each in up_to_it:
        trade(rival, *each)
    assert purged(maker) == []

    trade(rival, *past_it, 1)

    assert pick(maker.drain(), "kind reason message_id") == [("NE", None, "BLOCK"), ("NU", "S", "")]
    assert [len(resting(rig, each)) for each in (CALL, PUT, OTHER_CALL, SPY)] == [0, 0, 0, 2]
    assert any(f"its {threshold} reached 11 within 1000 ms" in note for note in rig.notes())


def test_percentages_are_of_each_quotes_own_size(maker, rival):
    maker.set_limits(percentage=100)
    maker.block((CALL, 10, "1.00", None, 0), (PUT, 1000, "1.00", None, 0))
    trade(rival, CALL, BOUGHT, 5)
    trade(rival, PUT, BOUGHT, 500)
    assert purged(maker) == []

    trade(rival, PUT, BOUGHT, 1)

    assert purged(maker) == [("AAPL", "S")]


@pytest.mark.parametrize(
    "trades",
    [
        [(CALL, BOUGHT, 2)] * 3,
        [(CALL, SOLD, 2)] * 3,
        [(CALL, SOLD, 1)] * 3 + [(CALL, BOUGHT, 6), (OTHER_CALL, BOUGHT, 3)],
    ],
)
def test_thirds_and_sixths_that_make_exactly_100_percent_do_not_pass_it(maker, rival, trades):
    maker.set_limits(percentage=100)
    quote_all(maker, size=6)

    for each in trades:
        trade(rival, *each)

    assert purged(maker) == []


@pytest.mark.parametrize(("gap_s", "purges"), [(0.499, 1), (0.5, 0)])
def test_a_fill_counts_until_it_is_as_old_as_the_window(rig, maker, rival, gap_s, purges):
    maker.set_limits(interval=500, volume=10)
    quote_all(maker)
    trade(rival, CALL, BOUGHT, 6)
    rig.wait(gap_s, step_s=gap_s)

    trade(rival, CALL, BOUGHT, 6)

    assert len(purged(maker)) == purges


def test_the_window_rolls_and_a_new_quote_does_not_clear_it(rig, maker, rival):
    maker.set_limits(interval=500, volume=10)
    for _ in range(4):
        rig.wait(0.3)
        quote_all(maker)
        trade(rival, CALL, BOUGHT, 5)
    assert purged(maker) == []

    trade(rival, CALL, BOUGHT, 1)

    assert purged(maker) == [("AAPL", "S")]


def test_the_class_stays_barred_until_re_entry_and_then_counts_from_0(rig, maker, rival):
    maker.set_limits(interval=30_000, volume=10)
    quote_all(maker)
    trade(rival, CALL, BOUGHT, 60)
    rig.wait(1)
    assert (purged(maker), maker.block((PUT, 1, "1.00", "1.10", 1)).statuses) == ([("AAPL", "S")], "I")

    maker.re_enter("AAPL")
    maker.quote(CALL, 100, "1.00", "1.10", 100)
    trade(rival, CALL, BOUGHT, 10)

    assert purged(maker) == []


def test_a_quote_whose_own_trade_passes_a_threshold_stops_the_rest_of_its_block(rig, maker, rival):
    maker.set_limits(volume=10)
    rival.block((CALL, 0, None, "1.00", 11), (PUT, 0, None, "1.00", 11))

    assert maker.block((CALL, 20, "1.00", None, 0), (PUT, 20, "1.00", None, 0)).statuses == " I"
    assert (resting(rig, CALL), resting(rig, PUT)) == ([], ["456A sell 11 at 1.00"])


def test_other_classes_badges_venues_and_sweeps_do_not_count(rig, maker, rival):
    maker.set_limits(volume=1)
    maker.quote(SPY, 10, "1.00", None, 0)
    maker.quote(CALL, 10, "1.00", None, 0, badge="123B")
    rival.quote(PUT, 10, "1.00", None, 0)
    on_gemx = rig.sqf(venue="gemx").login()
    quote_all(on_gemx)

    trade(rival, SPY, BOUGHT, 5)
    trade(rival, CALL, BOUGHT, 5)
    trade(rig.sqf("456A01", "gemx").login(), CALL, BOUGHT, 5)
    maker.sweep(PUT, "B", 5, "1.00")

    assert ([each.kind for each in maker.drain()], purged(on_gemx)) == (["AJ", "NE", "NE", "NS"], [])


@pytest.mark.parametrize("snapshot", [False, True])
def test_limits_and_their_counts_outlast_a_restart(make_rig, snapshot):
    rig = make_rig({"logins.123A01.purge_on_disconnect": False})
    maker, rival = rig.sqf().login(), rig.sqf("456A01").login()
    maker.set_limits(percentage=10)
    quote_all(maker)
    trade(rival, CALL, BOUGHT, 10)

    rig.restart(snapshot=snapshot)
    maker.connect().login()
    trade(rival.connect().login(), CALL, BOUGHT, 1)

    assert purged(maker) == [("AAPL", "S")]


def test_limits_carry_into_the_next_day_and_are_told_before_it_starts(rig, maker):
    maker.set_limits(volume=7)

    next_day(rig)

    told = rig.sqf().login(1).drain("AJ", "AS")
    assert pick(told[:3], "event underlying volume") == [
        ("O", None, None),
        (None, "AAPL", 7),
        ("S", None, None),
    ]


class Desk:
    """MAKER1 with a count of purges, and a rival to trip its threshold."""

    def __init__(self, rig, venue):
        self.maker, self.rival = rig.sqf(venue=venue).login(), rig.sqf("456A01", venue).login()
        self.maker.set_limits(volume=1)

    def trip(self):
        """Returns the reasons of the purges that follow."""
        quote_all(self.maker)
        trade(self.rival, CALL, BOUGHT, 2)
        return "".join(reason for _, reason in purged(self.maker))

    def status(self):
        return self.maker.block((SPY, 1, "1.00", "1.10", 1, "R")).statuses


@pytest.fixture
def counted(make_rig):
    def counted(**risk):
        rig = make_rig({"members.MAKER1.risk": {"purges": 2, "purges_window_ms": 1000, **risk}})
        return rig, Desk(rig, "ise"), Desk(rig, "gemx")

    return counted


def test_the_set_number_of_purges_kills_quotes_in_every_class_until_staff_allow_re_entry(counted):
    rig, ise, _ = counted()

    assert (ise.trip(), ise.trip()) == ("S", "SKKK")
    assert (resting(rig, SPY), ise.status(), ise.maker.re_enter("*").status) == ([], "K", "K")

    allow_re_entry(rig)
    assert pick(ise.maker.drain("NR"), "underlying scope") == [(each, "K") for each in CLASSES]
    assert ise.trip() == "S"


def test_purges_further_apart_than_their_window_never_kill(counted):
    rig, ise, _ = counted()
    ise.trip()
    rig.wait(1)

    assert ise.trip() == "S"


def test_purges_that_the_market_maker_asks_for_do_not_count(counted):
    _, ise, _ = counted()
    ise.maker.purge("*")

    assert ise.trip() == "UUUS"


def test_each_venue_counts_and_kills_alone_unless_both_are_named(counted):
    _, ise, gemx = counted()

    assert (gemx.trip(), ise.trip(), ise.trip()) == ("S", "S", "SKKK")
    assert (ise.status(), gemx.status()) == ("K", " ")


def test_venues_named_together_share_the_count_the_kill_and_the_re_entry(counted):
    rig, ise, gemx = counted(venues=["ISE", "GEMX"])

    assert (gemx.trip(), ise.trip()) == ("S", "SKKK")
    assert purged(gemx.maker) == [(each, "K") for each in CLASSES]
    assert (resting(rig, SPY, "GEMX"), gemx.status()) == ([], "K")

    allow_re_entry(rig)
    assert (ise.status(), gemx.status()) == (" ", " ")


def test_the_kill_leaves_the_badges_orders_and_the_members_other_badges(counted):
    rig, ise, _ = counted(purges=1)
    rig.otto("123A01").login().rest("B1", "B", 3, "0.50", capacity="M")
    ise.maker.quote(CALL, 4, "0.40", None, 0, badge="123B")

    assert ise.trip() == "SKKK"
    assert resting(rig) == ["123A buy 3 at 0.50", "123B buy 4 at 0.40"]


def test_an_opening_that_passes_thresholds_in_two_classes_kills_once(counted):
    rig, ise, _ = counted(purges=1)
    ise.maker.set_limits("SPY", volume=1)
    set_phase(rig, "pre-open", None)
    quote_all(ise.maker)
    ise.rival.block((CALL, 0, None, "1.00", 2), (SPY, 0, None, "1.00", 2))

    set_phase(rig, "open", None)

    assert purged(ise.maker) == [("AAPL", "S"), *((each, "K") for each in CLASSES)]
