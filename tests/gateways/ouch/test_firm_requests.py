"""Mass Cancel, Disable and Enable."""

import pytest

from tests.support.ouch_client import TEN, appendage, cancel, disable, enable, mass_cancel, modify, replace


@pytest.mark.parametrize(
    ("firm", "symbol", "options", "cancelled"),
    [
        ("", "", {}, [1, 2, 3, 4, 6]),
        ("OCHA", "", {}, [1, 2, 3, 4, 6]),
        ("OCHC", "", {}, [5]),
        ("", "MSFT", {}, [2, 4]),
        ("", "NOSUCH", {}, []),
        ("", "", {27: b"B"}, [1, 2, 6]),
        ("", "", {27: b"S"}, [3]),
        ("", "", {24: b"\0\5"}, [3, 4]),
        ("", "", {24: b"\0\0"}, [1, 2, 6]),
        ("", "MSFT", {24: b"\0\5", 27: b"T"}, [4]),
        ("", "", {28: b"\x09"}, [1, 2, 3, 4, 6]),
    ],
)
def test_a_mass_cancel_is_echoed_and_cancels_what_passes_every_filter(
    family, firm, symbol, options, cancelled
):
    client = family.ouch().login()
    client.rest(1)
    client.rest(2, symbol="MSFT")
    client.rest(3, "S", price=2 * TEN, options={24: b"\0\5"})
    client.rest(4, "T", price=2 * TEN, symbol="MSFT", options={24: b"\0\5"})
    client.rest(5, options={2: b"OCHC"})
    client.rest(6, options={28: b"\7"})

    client.send_raw(mass_cancel(7, firm, symbol, options))

    client.expect("X", ref=7, firm=firm, symbol=symbol, tail=appendage(options))
    assert [(each.ref, each.reason) for each in client.drain()] == [(ref, "U") for ref in cancelled]


def test_the_firm_and_the_group_carry_over_a_replace(family):
    client = family.ouch().login()
    client.rest(1, options={2: b"OCHC", 24: b"\0\5"})
    client.send_raw(replace(1, 2, 200, TEN))
    client.send_raw(mass_cancel(3, "OCHC", options={24: b"\0\5"}))

    assert client.summary() == [("U", 2, 200), ("X", 3, None), ("C", 2, 200)]


def test_the_same_firm_on_another_login_is_neither_cancelled_nor_blocked(family):
    client, colleague = family.ouch().login(), family.ouch("CLNT03").login()
    colleague.rest(1, options={2: b"OCHA"})

    client.send_raw(mass_cancel(1, "OCHA"))
    client.send_raw(disable(2, "OCHA"))

    colleague.rest(2, options={2: b"OCHA"})


@pytest.mark.parametrize(
    ("message", "code"),
    [
        *((request(2, "OCHB"), 0x0C) for request in (mass_cancel, disable, enable)),
        *((request(2, options={12: b"P"}), 0x0F) for request in (mass_cancel, disable, enable)),
        *((request(2)[:-2], 0x0F) for request in (mass_cancel, disable, enable)),
        (mass_cancel(2, options={27: b"?"}), 0x09),
    ],
)
def test_an_invalid_request_is_rejected_and_does_nothing(client, message, code):
    client.rest(1)
    client.send_raw(message)

    client.expect("J", ref=2, reason=code, cl_ord_id="")
    client.rest(3)


def test_disable_blocks_one_firm_on_every_channel_until_enable(family):
    client = family.ouch().login()

    client.send_raw(disable(1, "OCHC"))
    client.expect("G", ref=1, firm="OCHC")
    client.buy(1, 100, TEN, options={2: b"OCHC", 28: b"\7"})
    client.expect("J", ref=1, reason=0x0C)
    client.rest(2)

    client.send_raw(enable(3, "OCHC"))
    client.expect("K", ref=3, firm="OCHC")
    client.rest(4, options={2: b"OCHC"})


def test_while_disabled_orders_trade_and_shrink_but_are_not_replaced(client, other):
    client.rest(1, quantity=500)
    client.send_raw(disable(2))
    client.expect("G", firm="")

    client.send_raw(replace(1, 3, 600, TEN))
    client.expect("J", ref=3, reason=0x0C)
    other.sell(1, 100, TEN)
    for message in (modify(1, "B", 400), cancel(1, 350), mass_cancel(4)):
        client.send_raw(message)

    assert client.summary() == [("E", 1, 100), ("M", 1, 300), ("C", 1, 50), ("X", 4, None), ("C", 1, 250)]


@pytest.mark.parametrize(
    "interruption",
    [
        lambda rig: None,
        lambda rig: rig.restart(),
        lambda rig: rig.restart(snapshot=True),
        lambda rig: rig.board.submit(rig.board.next_day),
    ],
    ids=["reconnect", "restart", "restart from a snapshot", "next day"],
)
def test_a_disable_lasts_until_an_enable(rig, client, interruption):
    client.send_raw(disable(1))
    client.expect("G")
    client.wire.close()
    interruption(rig)

    client = rig.ouch().login()
    client.buy(2, 100, TEN)

    client.expect("J", reason=0x0C)
