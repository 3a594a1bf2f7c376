"""Every field is honoured or refused with its cause, and every size has a limit."""

import random

import pytest

from exchange.commands import SetHalt
from gateways.fix.market_data import limits
from tests.support.fix_market_data import CALL, brief, feed, request

PLAIN = request()


@pytest.mark.parametrize(
    ("text", "reason", "cause"),
    [
        (request("A", "AAPL", "NOPE"), "0", "PEARL lists nothing with Symbol (55) 'NOPE'"),
        (request("A", "AAPL|167=FUT"), "0", "SecurityType (167) 'FUT'"),
        (request("A", "AAPL|15=EUR"), "0", "Currency (15) 'EUR'"),
        (PLAIN.replace("146=1|55=AAPL", "146=0"), "0", "1 to 500 of Symbol (55), and this has 0"),
        (PLAIN.replace("55=", "48=1|55="), "0", "SecurityID (48) must follow the Symbol (55)"),
        (request("A", *["AAPL"] * 501), "2", "1 to 500 of Symbol (55), and this has 501"),
        (request(how=7), "4", "SubscriptionRequestType (263) '7' is not offered: use 0 or 1 or 2"),
        (request(depth=-1), "5", "MarketDepth (264) '-1'"),
        (request(depth=201, update=0), "5", "at most 200"),
        (request(depth=201, how=0), "5", "at most 200"),
        (PLAIN.replace("264=0|", ""), "5", "MarketDepth (264) is missing"),
        (request(update=2), "6", "MDUpdateType (265) '2'"),
        (PLAIN.replace("265=1|", ""), "6", "MDUpdateType (265) is missing"),
        (request(more="266=N"), "7", "AggregatedBook (266) 'N' is not offered: use Y"),
        (request(kinds="04"), "8", "MDEntryType (269) '4'"),
        (request(kinds=""), "8", "MDEntryType (269) is missing"),
        (request("A", "AAPL|336=LATE"), "9", "TradingSessionID (336) 'LATE'"),
        (request(more="546=2"), "A", "Scope (546) '2'"),
        (request(more="286=0"), "B", "tag 286 '0'"),
        (request(more="547=Y"), "C", "MDImplicitDelete (547) 'Y'"),
        (request("A", "AAPL|65=WI", "IBM"), None, "SymbolSfx (65) 'WI' is not offered"),
        (request("A", "AAPL|48=037833100|22=1"), None, "SecurityIDSource (22) '1' is not offered: use 8"),
        (request("A", "AAPL|167=CS|167=PS"), None, "SecurityType (167) is both 'CS' and 'PS'"),
        (request(more="815=1"), None, "ApplQueueAction (815) '1'"),
        (request(how=2), None, "MDReqID (262) 'A' is not that of a live subscription"),
        (request("A" * 65), None, "MDReqID (262) is longer than 64 characters"),
        (f"50={'D' * 510}|{PLAIN}", None, "more than 512 bytes"),
    ],
    ids=lambda each: str(each)[:30],
)
def test_a_request_is_refused_whole_with_its_cause(rig, text, reason, cause):
    for login, known in (("FEED42", "012345678"), ("FEED44", "0123456789ABC")):
        watcher = feed(rig, "pearl", login)
        watcher.send("V", text)

        assert watcher.expect("35=Y", cause).get(281) == (reason if str(reason) in known else None)
        assert watcher.drain() == []
    assert rig.board.sequencer.taps == []


def test_fields_that_say_what_is_true_here_are_taken(watcher):
    watcher.send("V", request("A" * 64, "AAPL|48=AAPL|22=8|460=5|167=CS|207=XNAS", more="266=Y|546=1|547=N"))

    watcher.expect("35=W")


def test_a_login_can_have_tags_ignored(make_rig):
    watcher = feed(make_rig({"logins.FEED44.ignored_tags": [266, 5001]}))

    watcher.send("V", request(more="266=N|5001=X"))

    watcher.expect("35=W")


def test_a_malformed_request_gets_a_session_reject_and_an_order_a_business_reject(watcher):
    watcher.send("V", PLAIN.replace("146=1", "146=2"))
    watcher.send("V", request(depth="deep"))
    watcher.buy("A", 100, "10")

    watcher.expect("35=3|371=146|373=16", "is '2', and 1 entries follow")
    watcher.expect("35=3|371=264|373=6")
    watcher.expect("35=j|372=D|380=3")


def test_a_live_id_is_a_duplicate_and_its_subscription_goes_on(watcher, trader):
    watcher.send("V", request())
    watcher.send("V", request("A", "IBM"))
    trader.buy("A", 100, "10")

    assert [(each[35], each.get(281)) for each in watcher.drain()] == [("W", None), ("Y", "1"), ("X", None)]


def test_eight_subscriptions_to_one_symbol_are_the_most(watcher):
    for name in "ABCDEFGHI":
        watcher.send("V", request(name))
    watcher.send("V", request("A", how=2))
    watcher.send("V", request("J"))

    *taken, refused, after = watcher.drain()
    assert [each[35] for each in (*taken, after)] == ["W"] * 9
    assert (refused[281], refused[58]) == ("2", "this session already has 8 subscriptions to AAPL")


def test_ten_thousand_subscriptions_are_the_most(watcher):
    for batch in range(20):
        watcher.send("V", request(f"R{batch}", *(f"S{batch}-{number}" for number in range(500))))
        assert {each["35"] for each in watcher.skim(500)} == {"W"}

    watcher.send("V", request())
    watcher.expect("35=Y|281=2", "the limit is 10,000")
    watcher.send("V", request("R0", how=2))
    watcher.send("V", request())
    watcher.expect("35=W")


def test_a_deep_book_is_cut_short_in_a_snapshot_and_whole_by_increments(rig, watcher, trader):
    for number in range(750):
        trader.buy(f"B{number}", 100, f"{number + 1}")
    trader.skim(750)

    watcher.send("V", request(how=0))
    assert brief(watcher.expect("35=W|268=200", "ends at 200 levels"))[-1] == "0 551.00 100 1"
    watcher.send("V", request(how=0, depth=200))
    assert 58 not in watcher.expect("35=W|268=200")
    watcher.send("V", request())
    assert 58 not in watcher.expect("35=W|268=200")
    assert brief(watcher.expect("35=X|268=500"))[0] == "0 0 550.00 100 1"
    assert brief(watcher.expect("35=X|268=50"))[-1] == "0 0 1.00 100 1"
    trader.sell("S", 30_000)
    assert [each[268] for each in watcher.drain()] == ["500", "100"]


@pytest.fixture
def spent(rig, watcher, trader, monkeypatch):
    """A subscriber that has used up an allowance of 10: on 4 orders, and twice on 4 levels and a book."""
    assert limits.MAX_READS_PER_S == 100_000
    monkeypatch.setattr(limits, "MAX_READS_PER_S", 10)
    for price in "1234":
        trader.buy(price, 100, price)
    for name in "AB":
        watcher.send("V", request(name))
        watcher.expect("35=W")
    return watcher


def test_requests_that_read_too_much_wait_for_the_next_second(rig, spent, trader):
    spent.send("V", request("C"))
    spent.expect("35=Y|281=2", "ask again in the next")
    spent.send("x", "320=A|559=4")
    spent.expect("35=y|560=4", "ask again in the next")
    trader.send("V", request())
    assert trader.drain()[-1][35] == "W"

    rig.wait(1)
    spent.send("V", request("C"))
    spent.expect("35=W")


def test_a_resend_whose_snapshots_are_over_the_allowance_ends_the_connection(spent):
    spent.send("2", "7=1|16=0")

    spent.expect("35=4")
    spent.expect_logout("a resend needs new snapshots")


SAMPLES = [
    ("V", request("A", CALL, "AAPL|167=OPT|200=203501|205=19|201=1|202=100", depth=2)),
    ("V", request("B", "AAPL|541=20350119|201=1|202=100|461=OC|231=100", update=0)),
    ("V", request("C", "AAPL", how=0)),
    ("V", "262=A|263=2"),
    ("e", "324=A|55=AAPL|263=1"),
    ("x", "320=A|559=0|55=AAPL|711=1|311=AAPL|460=5"),
    ("c", "320=A|321=3|167=OPT|146=1|311=SPY"),
]
VALUES = [
    "0",
    "1",
    "2",
    "-1",
    "00",
    ".5",
    "9" * 18,
    "9" * 30,
    "\xb2",
    "N",
    "20350231",
    "AAPL",
    "A B",
    "x" * 600,
]
TAGS = [15, 22, 48, 55, 146, 200, 201, 202, 205, 231, 263, 264, 265, 267, 269, 311, 460, 461, 541, 546, 5000]


@pytest.mark.parametrize("venue", ["sim", "ise"])
def test_no_request_raises_out_of_a_turn(rig, login, venue):
    draw, watcher, answers = random.Random(f"{login} {venue}"), feed(rig, venue, login), set()
    for step in range(250):
        kind, text = draw.choice(SAMPLES)
        fields = text.strip("|").split("|")
        for _ in range(draw.randint(0, 2)):
            at = draw.randrange(len(fields))
            tag = draw.choice([fields[at].partition("=")[0], draw.choice(TAGS)])
            fields[at : at + draw.randint(0, 1)] = [f"{tag}={draw.choice(VALUES)}"][: draw.randint(0, 3)]
            fields = fields or ["58=none"]
        watcher.send(kind, "|".join(fields))
        rig.submit(SetHalt(venue.upper(), CALL, step % 40 < 20))
        answers |= {each[35] for each in watcher.drain()}

    assert answers >= {"W", "Y", "f", "d", "j", "3"}
    watcher.logout()
    assert rig.board.sequencer.taps == []
