"""No request may raise out of a turn, go unanswered, or draw an answer that the dialect does not allow."""

from hypothesis import given, settings
from hypothesis import strategies as st

from exchange.commands import ResetRisk, SetReferencePrices
from gateways.fix import codec
from gateways.fix.cboe.table import DICTIONARY
from gateways.fix.validation import validate
from tests.support.cboe_client import NATIVE, SERIES
from tests.support.fix_samples import NOW, edited, framed
from tests.support.ise_client import merged

ORDER = f"167=OPT|{SERIES}|54=1|38=60|40=2|44=1.00|47=C|77=O|60={NOW}"
# A # stands for a new name, and a @ for that of an open order.
REQUESTS = [
    f"35=D|11=#|{ORDER}",
    f"35=D|115=ABCE|116=X|11=#|{ORDER}|59=6|126=20270104-21:00:00|111=5|8020=2|1=ACCT|439=7|440=AB12",
    f"35=D|11=#|{merged(ORDER, f'{NATIVE}|54=2|38=7|59=3|9303=B|110=2')}",
    f"35=D|11=#|{merged(ORDER, '54=2|38=70|7928=dF1|18=G')}",
    f"35=D|11=#|{merged(ORDER, '40=4|99=1.00|7928=DF')}",
    f"35=D|11=#|{merged(ORDER, '44=1.10|9303=S|9400=DIRC|100=X')}",
    f"35=D|11=#|{merged(ORDER, '44=1.10|9303=P|9479=m|7699=7|7692=SC')}",
    f"35=G|41=@|11=#|38=50|44=1.01|60={NOW}|111=3|9619=Y",
    f"35=G|41=@|11=@|38=5|44=1.00|60={NOW}",
    f"35=G|41=@|11=#|38=60|40=1|60={NOW}",
    f"35=F|41=@|11=#|60={NOW}|{SERIES}",
    f"35=F|37=3|11=#|60={NOW}",
    f"35=F|115=ABCE|11=#|60={NOW}|7700=FBLSP|7695=P|55=AAPL",
    f"35=s|548=X|549=1|550=1|167=OPT|{SERIES}|38=10|44=1.00|552=2|54=1|78=1|11=#|54=2|78=1|11=#C",
    "35=AB|11=#|38=1|44=-1|555=2|600=A|600=B",
]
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
WORDS = [
    "",
    " ",
    "f G",
    "%b",
    "=",
    "\0",
    "\xe9",
    "00000101-00:00:00",
    "20270104-23:59:60",
    "000002",
    "x" * 3000,
]
TAGS = """0 1 11 18 37 38 40 41 44 47 54 55 59 77 99 100 110 111 115 126 167 200 201 202 205 439 440 7692 7695
    7698 7699 7700 7928 8020 9303 9479 9619 25017"""
SESSION_TYPES = [f"35={kind}" for kind in "012345A"]

values = st.sampled_from([*"123467BCFGLMNPRSXYfm", *NUMBERS, *WORDS])
actions = st.sampled_from(["change", "change", "add", "add", "drop", "repeat", "swap"])
edits = st.lists(st.tuples(actions, st.integers(0, 40), st.sampled_from(TAGS.split()), values), max_size=2)
requests = st.lists(st.tuples(st.sampled_from(REQUESTS), edits, st.integers(0, 9)), min_size=5, max_size=15)


def answers(client):
    """Each has passed the client's checks, and would pass those of an engine with our dictionary."""
    messages = client.drain()
    for message in messages:
        validate(DICTIONARY, codec.pairs(message.raw))
    return messages


def test_no_request_raises_out_of_a_turn_or_goes_unanswered(rig, alpha):
    session = rig.board.sessions["edgx-fix/ABCD01"]

    @settings(max_examples=120)
    @given(requests)
    def survives(inputs):
        rig.submit(ResetRisk(session.name, "EDGX", "ABCE", "AAPL"))
        rig.submit(SetReferencePrices("EDGX", "AAPL350119C00100000", {"away_ask": 1_050_000}))
        for text, changes, pick in inputs:
            number, live = alpha.next_out, list(session.blotter.live)[-10:] or ["NONE"]
            text = edited(text.replace("#", f"N{number}").replace("@", live[pick % len(live)]), changes)
            kind, _, rest = text.partition("|")
            if kind in SESSION_TYPES:
                continue
            header = f"{kind}|49=ABCD01|56=EDGX|34={number}|52={NOW}|{alpha.sub_ids}"
            alpha.wire.send(framed(f"{header}|{rest}".replace(NOW, alpha.now())))
            rig.settle()
            # A garbled message is dropped, and uses no number.
            alpha.next_out = session.next_in
            if alpha.next_out > number and not answers(alpha):
                # A mass cancel may ask for no summary, and a routed order's cancel waits for it.
                assert "7700=" in text or any(each.pending_cancel for each in session.blotter.live.values())
        rig.wait(0.1)
        answers(alpha)

    survives()
    rig.restart()
    assert alpha.connect().logon().drain() == []


def test_an_extreme_number_is_answered_and_the_day_still_replays(rig, alpha):
    companions = {99: "40=4", 110: "59=3|9303=B", 111: "", 8020: f"111={'9' * 18}"}
    for tag in (37, 38, 44, 99, 110, 111, 202, 205, 439, 7699, 8020, 25017):
        for number, value in enumerate(NUMBERS):
            name, more = f"{tag}.{number}", f"{companions.get(tag, '')}|{tag}={value}"
            alpha.rest(name, 1, 10, "0.50", "111=5|8020=2")
            alpha.replace(name, f"G{name}", 10, "0.50", more)
            alpha.buy(f"D{name}", 10, "0.50", more)
            alpha.mass_cancel("AS", more)
            assert len(answers(alpha)) >= 3

    rig.restart()

    assert alpha.connect().logon().drain() == []
