"""No request may raise out of a turn, go unanswered, or draw an answer that the dialect does not allow."""

from random import Random

from exchange.commands import AwayBehaviour

ORDERS = [
    "",
    "59=3",
    "59=4|40=1|44=",
    "59=6|126=20261221-15:00:09",
    "111=200|8020=100|9478=0.25",
    "111=100|9303=R",
    "40=P|18=m",
    "40=P|18=R|211=-0.01",
    "76=PO|7947=M",
    "18=f|9479=N",
    "110=200|9110=2",
    "7928=MD",
    "7928=FB|9303=N|7947=C",
]
PRICES = ["99.98", "99.99", "100", "100.01", "100.02"]
NUMBER_TAGS = [38, 44, 110, 111, 211, 8020, 9478]
NUMBERS = ["0", "-1", "-0", "01", ".5", "5.", "9" * 12, "9" * 18, "-" + "9" * 18, "9" * 19, "9" * 30, "\xb2"]
OTHER_TAGS = [1, 11, 18, 37, 40, 41, 50, 54, 55, 57, 59, 76, 114, 115, 116, 126, 5700, 7699, 7928, 9303, 9479]
WORDS = [*"1256RPMNYf", "", " ", "f f", "%b", "=", "\0", "\xe9", "x" * 3000, "00000101-00:00:60"]


def test_every_request_is_answered_and_the_day_replays(rig, alpha, away):
    random, live = Random(5), rig.board.floor.blotters["pearl-fix/ABCD01"].live
    pick, kinds = random.choice, set()

    for number in range(1200):
        tag = pick(NUMBER_TAGS + OTHER_TAGS)
        name, spoilt = f"N{number}", pick(["", f"{tag}={pick(NUMBERS + WORDS)}"])
        order = pick(list(live.values())) if live and number % 2 else None
        if order is None:
            more = f"{pick(ORDERS)}|{spoilt}"
            alpha.send("D", alpha.order_text(name, pick("1125"), pick([50, 300, 900]), pick(PRICES), more))
        elif pick([True, False]):
            side = 1 if order.side == "buy" else 2
            alpha.replace(order.ref, name, side, pick([50, 300, 900]), pick(PRICES), spoilt)
        else:
            alpha.cancel(order.ref, name, pick(["", f"41=|37={order.id}|"]) + spoilt)
        answers = alpha.drain()
        assert answers, spoilt
        if number % 10 == 0:
            away(pick([None, *PRICES]), pick([None, *PRICES]), behaviour=pick(list(AwayBehaviour)))
            rig.wait(0.1)
        kinds |= {each.get(378, each.get(150)) + each[150] for each in answers + alpha.drain() if 150 in each}

    assert kinds == {"00", "11", "22", "44", "55", "66", "88", "3D", "5D", "6D"}
    rig.restart()
    assert alpha.connect().logon().drain() == []


def test_an_extreme_number_is_answered_and_the_day_still_replays(rig, alpha):
    for tag in NUMBER_TAGS:
        companions = {211: "40=P|18=R", 8020: f"111={'9' * 16}00"}.get(tag, "")
        for number, value in enumerate(NUMBERS):
            alpha.rest(f"A{tag}-{number}", 1, 1000, "99", "111=100")
            alpha.replace(f"A{tag}-{number}", f"G{tag}-{number}", 1, 1000, "99", f"{tag}={value}")
            alpha.buy(f"D{tag}-{number}", 1000, "99", f"{companions}|{tag}={value}")
            assert len(alpha.drain()) >= 2

    rig.restart()

    assert alpha.connect().logon().drain() == []
