"""An exception in a turn stops the server for everyone, so no client may cause one."""

import random

import pytest

from tests.support.ouch_client import MARKET, TEN
from tests.support.ouch_v42_client import IOC, MARKET_HOURS, Ouch42Client, cancel, enter, modify, replace
from venuesim.journal_view import Filter, as_text, read_lines


def request(dice, number):
    """Valid often enough that orders rest, trade and are replaced. One in five has a few bytes changed."""
    token, earlier = str(number), str(number - dice.randrange(5))
    side, shares = dice.choice("BBST"), dice.choice([0, 50, 100, 300, 999_999])
    terms = {
        "price": dice.choice([TEN, TEN, TEN + 1, MARKET]),
        "tif": dice.choice([MARKET_HOURS] * 3 + [IOC]),
        "display": dice.choice("YYNP"),
        "minimum": dice.choice([0, 0, 100]),
    }
    entry = enter(token, side, shares, **terms)
    amendments = (
        replace(earlier, token, shares, **terms),
        cancel(earlier, shares),
        modify(earlier, side, shares),
    )
    message = dice.choice([entry, entry, *amendments])
    if dice.randrange(5):
        return message
    at, noise = dice.randrange(len(message)), dice.randbytes(dice.randint(1, 4))
    return message[:at] + noise + message[at + len(noise) :]


@pytest.mark.parametrize(
    "self_trade", [{}, {"logins.CLNT01.self_trade": "decrement"}], ids=["trading", "prevented"]
)
def test_no_run_of_valid_and_mutated_messages_raises_and_all_of_it_replays(make_rig, self_trade):
    rig, dice = make_rig(self_trade), random.Random(42)
    client = Ouch42Client(rig).login()

    for number in range(1_500):
        client.send_raw(request(dice, number))
        rig.settle()
        if client.wire.ended:
            client.connect().login()

    assert all(map(as_text, read_lines(rig.board.day.journal.path, Filter())))
    rig.restart()
    kinds = {each.kind for each in client.connect().login(sequence=1).drain()}
    assert kinds == set("SAUCJM") | {"D" if self_trade else "E"}
