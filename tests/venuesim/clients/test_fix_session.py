"""The FIX client's session layer, against a script and against the exchange."""

import pytest

from tests.support import reference
from tests.support.cores import logged_on
from venuesim.clients import Account, FixCore, State

ACCOUNT = Account(protocol="fix", login="ME", identifier="FIRM", comp_id="THEM")


def message(number, text):
    kind, _, rest = text.partition("|")
    body = f"{kind}|49=THEM|56=ME|34={number}|52=20261221-15:00:00|{rest}".rstrip("|") + "|"
    framed = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01").encode()
    return framed + b"10=%03d\x01" % (sum(framed) % 256)


class Peer:
    """It plays the exchange to a core that has one order of 10,000 shares, and has heard numbers 1 and 2."""

    def __init__(self):
        self.now_s = 1_800_000_000.0
        self.core = FixCore(ACCOUNT, lambda: self.now_s)
        self.core.connected()
        self.say(1, "35=A|98=0|108=30|141=Y")
        self.order = self.core.buy("AAPL", 10_000, "10")
        self.say(2, f"35=8|150=0|11={self.order.id}|151=10000")
        self.heard()

    def say(self, number, text):
        return self.core.receive(message(number, text))

    def fill(self, number, copy=False, execution=None):
        """Of one share. Returns the ExecID of each fill that the core then reports."""
        marks = "43=Y|122=20261221-15:00:00|" * copy
        reports = self.say(
            number, f"35=8|{marks}150=1|11={self.order.id}|17={execution or number}|32=1|31=10"
        )
        return [int(each.execution_id) for each in reports if each.kind == "fill"]

    def heard(self, *tags):
        """Of each message that the core has sent, its type and those tags."""
        texts = self.core.outgoing().decode().split("8=FIX.4.2\x01")[1:]
        sent = [dict(pair.split("=") for pair in text.split("\x01")[:-1]) for text in texts]
        return [
            "|".join(f"{tag}={each[str(tag)]}" for tag in (35, *tags) if str(tag) in each) for each in sent
        ]

    def wait(self, seconds):
        self.now_s += seconds
        self.core.tick()


@pytest.fixture
def peer():
    return Peer()


def test_a_gap_is_asked_for_once_and_what_follows_waits_for_it(peer):
    assert peer.fill(5) + peer.fill(6) == []
    assert peer.heard(7, 16) == ["35=2|7=3|16=0"]

    assert [peer.fill(number, copy=True) for number in (3, 4, 5, 6)] == [[3], [4, 5, 6], [], []]
    assert (peer.order.filled, peer.heard()) == (4, [])


def test_a_gap_in_the_resend_is_asked_for_too(peer):
    peer.fill(7)
    assert [peer.fill(number, copy=True) for number in (3, 5, 6)] == [[3], [], []]
    assert peer.heard(7) == ["35=2|7=3", "35=2|7=4"]

    assert peer.fill(4, copy=True) == [4, 5, 6, 7]


def test_a_second_gap_behind_the_first_is_asked_for_in_its_turn(peer):
    peer.fill(4)
    peer.fill(6)

    assert peer.fill(3, copy=True) == [3, 4]
    assert peer.heard(7) == ["35=2|7=3", "35=2|7=5"]


def test_an_unanswered_resend_request_is_repeated(peer):
    peer.fill(4)
    peer.wait(4)
    assert peer.heard(7) == ["35=2|7=3"]
    peer.wait(2)
    assert peer.heard(7) == ["35=2|7=3"]


def test_a_gap_of_thousands_takes_one_request(peer):
    peer.fill(5003)
    for number in range(3, 5003, 2):
        peer.fill(number, copy=True)
        peer.say(number + 1, f"35=4|43=Y|123=Y|36={number + 2}")

    assert (peer.order.filled, peer.core.next_in, peer.heard()) == (2501, 5004, ["35=2"])


def test_a_gap_fill_does_not_lose_what_has_arrived(peer):
    peer.fill(5)

    assert [each.kind for each in peer.say(3, "35=4|43=Y|123=Y|36=999999999999")] == ["fill"]
    assert peer.core.next_in == 999_999_999_999


def test_a_sequence_reset_moves_forward_whatever_its_own_number(peer):
    peer.say(1, "35=4|36=50")

    assert (peer.fill(50), peer.heard()) == ([50], [])


def test_a_fill_that_comes_again_under_a_new_number_counts_once(peer):
    peer.fill(3, execution=77)

    assert peer.fill(4, execution=77) == []
    assert [each.kind for each in peer.order.reports] == ["accepted", "fill", "duplicate"]
    assert (peer.order.filled, peer.order.open, peer.core.tracker.positions) == (1, 9999, {"AAPL": 1})


def test_a_status_or_a_bust_is_not_a_fill(peer):
    for number, transaction in ((3, 3), (4, 1)):
        peer.say(number, f"35=8|20={transaction}|150=1|11={peer.order.id}|17={number}|32=1|31=10")

    assert ([each.kind for each in peer.order.reports[1:]], peer.order.filled) == (["other", "corrected"], 0)


def test_a_low_number_without_the_mark_ends_the_session(peer):
    assert peer.fill(2) == []

    assert peer.heard(58) == ["35=5|58=MsgSeqNum too low, expecting 3 but received 2"]
    assert peer.core.state is State.DISCONNECTED


def test_a_garbled_message_is_dropped_and_asked_for(peer):
    peer.core.receive(message(3, "35=0").replace(b"THEM", b"THEN") + message(4, "35=0"))

    assert peer.heard(7) == ["35=2|7=3"]


def test_a_resend_marks_orders_and_fills_the_gaps_between(peer):
    peer.wait(30)
    peer.say(3, "35=1|112=PING")
    peer.core.cancel(peer.order)
    assert peer.heard(34, 112) == ["35=0|34=3", "35=0|34=4|112=PING", "35=F|34=5"]

    peer.say(4, "35=2|7=1|16=0")

    assert peer.heard(34, 43, 36) == [
        "35=4|34=1|43=Y|36=2",
        "35=D|34=2|43=Y",
        "35=4|34=3|43=Y|36=5",
        "35=F|34=5|43=Y",
    ]
    peer.say(5, "35=2|7=2|16=2")
    assert peer.heard(52, 122) == ["35=D|52=20270115-08:00:30.000|122=20270115-08:00:00.000"]


def test_a_resend_request_is_served_during_a_gap_of_our_own(peer):
    peer.say(9, "35=2|7=2|16=2")

    assert peer.heard(34, 7) == ["35=D|34=2", "35=2|34=3|7=3"]


def test_silence_brings_one_test_request(peer):
    for _ in range(45):
        peer.wait(1)

    assert peer.heard() == ["35=0", "35=1"]


def test_the_exchanges_logout_is_answered_and_gives_the_cause(peer):
    peer.say(3, "35=5|58=end of day")

    assert (peer.heard(), peer.core.why_closed) == (["35=5"], "the exchange logged us out: end of day")


def test_an_order_that_was_lost_and_a_fill_that_was_missed_are_both_recovered(rig):
    client, other = logged_on(rig, "sim-fix", "CLIENT1"), logged_on(rig, "sim-fix", "CLIENT2")
    first = client.buy("AAPL", 100, "10")
    client.reports()
    lost = client.buy("AAPL", 100, "9")
    client.drop()
    other.sell("AAPL", 100, "10")
    other.reports()

    assert client.connect().kinds() == ["fill", "accepted"]
    assert (first.status, lost.status) == ("filled", "open")


@pytest.mark.parametrize(("login", "dictionary"), [("CLIENT1", "FIX42.xml"), ("CLIENT3", "FIX44.xml")])
def test_its_messages_pass_quickfixs_dictionary(make_rig, login, dictionary):
    client = logged_on(make_rig(dictionaries=[reference(f"fix-acceptance/{dictionary}")]), "sim-fix", login)
    order = client.buy("AAPL", 500, "10", max_floor=100, identifier=client.account.identifier)
    client.replace(order, 400)
    client.cancel(order)
    client.drop()

    assert client.connect().kinds() == ["accepted", "replaced", "cancelled"]
