"""No request may raise out of a turn, go unanswered, or draw an answer that the edition does not allow."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from exchange.commands import AllowReEntry, SetReferencePrices
from tests.support.fix_samples import NOW, edited, framed, with_header
from tests.support.ise_client import SERIES, ise_fix, merged

ORDER = f"{SERIES}|54=1|38=60|40=2|44=1.00|77=O|204=0|60={NOW}"
CROSS = f"548=X|{SERIES}|38=1000|40=2|44=1.02|60={NOW}"
SIDES = "552=2|54=1|11=#|204=0|77=O|1=ACCT|54=2|11=#C|204=1|77=C|76=5"
# A # stands for a new name, a @ for that of an open order, and a $ for the latest auction's id.
REQUESTS = [
    f"35=D|11=#|{ORDER}",
    f"35=D|50=ABCE|115=X|11=#|{ORDER}|59=6|432=20270104|111=5|1083=1|8020=2|1=ACCT|76=5|439=7|440=AB12",
    f"35=D|11=#|{merged(ORDER, '54=2|38=7|59=3|18=G')}",
    f"35=D|11=#|{merged(ORDER, '40=4|99=1.00')}",
    f"35=D|11=#|{merged(ORDER, '44=1.10|847=SRCH')}",
    f"35=D|11=#|{ORDER}|847=POST|18=f",
    f"35=D|11=#|{ORDER}|9373=B|59=3|9203=G M|76=5|439=7",
    f"35=D|11=#|{merged(ORDER, '54=2')}|9370=$|9373=F",
    f"35=G|41=@|11=#|{ORDER}",
    f"35=G|41=@|11=#|{merged(ORDER, '38=5|40=4|99=1.00')}",
    f"35=G|41=@|11=#|{merged(ORDER, '54=2|44=0.99')}",
    f"35=F|41=@|11=#|60={NOW}|{SERIES}",
    f"35=s|9373=P|{CROSS}|9043=2|9044=0.95|9204=10|{SIDES}",
    f"35=s|9373=F|{CROSS}|9043=1|{SIDES}",
    f"35=s|9373=Q|{CROSS}|9811=0.5|{SIDES}",
    "35=UDA|1770=K|1772=1|1324=D|1671=1|1691=ABCE|1693=59",
    "35=UDA|1770=K|1772=1|1324=D|1671=2|1691=ABCD|1693=59|1691=P|1693=55",
    "35=AB|11=#|555=2|600=A|600=B",
]
SESSION_TYPES = [f"35={kind}" for kind in "012345A"]
NUMBERS = [
    "0",
    "-1",
    "-0",
    "01",
    ".5",
    "5.",
    "9" * 18,
    "-" + "9" * 18,
    "9" * 19,
    "9" * 30,
    "9" * 5000,
    "\xb2",
]
TAGS = """0 1 11 18 37 38 40 41 44 50 54 58 59 76 77 95 96 99 110 111 204 207 354 355 432 439 548 552 847 1083
    1324 1671 1691 1693 1772 8020 9043 9044 9203 9204 9370 9373"""
WORDS = [
    "",
    " ",
    "f G",
    "E H",
    "%b",
    "=",
    "\0",
    "\xe9",
    "00000101",
    "20270231",
    "99991231",
    "FIND",
    "x" * 3000,
]

values = st.sampled_from([*"123456BCDFGPQRSXf", *NUMBERS, *WORDS])
actions = st.sampled_from(["change", "change", "add", "add", "drop", "repeat", "swap"])
edits = st.lists(st.tuples(actions, st.integers(0, 40), st.sampled_from(TAGS.split()), values), max_size=2)
requests = st.lists(st.tuples(st.sampled_from(REQUESTS), edits, st.integers(0, 9)), min_size=5, max_size=15)


def filled_in(rig, text, number, pick):
    floor = rig.board.floor
    live = list(floor.blotters["ise-fix/ABCD01"].live)[-10:] or ["NONE"]
    text = text.replace("#", f"N{number}").replace("$", str(floor.last_auction_id))
    return text.replace("@", live[pick % len(live)])


def test_no_request_raises_out_of_a_turn_or_goes_unanswered(rig, alpha):
    @settings(max_examples=150)
    @given(requests)
    def survives(inputs):
        rig.submit(AllowReEntry("ISE", ("ABCD", "ABCE"), "staff"))
        rig.submit(SetReferencePrices("ISE", "AAPL350119C00100000", {"away_ask": 1_050_000}))
        for text, changes, pick in inputs:
            number = alpha.next_out
            text = edited(filled_in(rig, text, number, pick), changes)
            if text.partition("|")[0] in SESSION_TYPES:
                continue
            alpha.wire.send(framed(with_header(text, "ABCD01", "ISE", number).replace(NOW, alpha.now())))
            rig.settle()
            # A garbled message is dropped, and uses no number.
            alpha.next_out = rig.board.sessions["ise-fix/ABCD01"].next_in
            if alpha.next_out > number and not alpha.drain():
                assert "has been used today" in rig.notes()[-1]
        rig.wait(0.1)
        alpha.drain()

    survives()
    rig.restart()
    assert alpha.connect().logon().drain() == []


@pytest.mark.parametrize("tag", [38, 44, 76, 99, 111, 202, 439, 8020, 9044, 9204, 9370])
def test_an_extreme_number_is_answered_and_the_day_still_replays(rig, tag):
    client = ise_fix(rig)
    companions = {99: "40=4", 8020: f"111={'9' * 18}", 9044: "9043=2", 9370: "9373=P"}.get(tag, "")
    for number, value in enumerate(NUMBERS):
        more = f"{companions}|{tag}={value}"
        client.rest(f"A{number}", 1, 10, "0.50")
        client.replace(f"A{number}", f"G{number}", 1, 10, "0.50", more)
        client.buy(f"D{number}", 10, "0.50", more)
        client.cross(f"X{number}", "F", 1, 50, "900", more)
        assert len(client.drain()) >= 3

    rig.restart()

    assert client.connect().logon().drain() == []
