"""Instructions, quotes, kills and purges, as each protocol spells them."""

from decimal import Decimal

import pytest

from tests.support.cores import SERIES, logged_on
from venuesim.clients import Quote

SPY = "SPY350119C00100000"
RESERVE = {"max_floor": 200, "display_range": 100}


def sent(rig, client):
    """The engine's own terms for the client's only open order."""
    assert client.kinds()[0] == "accepted"
    (order,) = rig.board.floor.blotters[f"{client.port}/{client.account.login}"].live.values()
    return order


@pytest.mark.parametrize(
    ("port", "how", "expected"),
    [
        ("sim-fix", {"hidden": True, "post_only": True}, {"hidden": True, "post_only": True}),
        ("sim-ouch42", {"minimum_quantity": 200}, {"minimum_quantity": 200}),
        (
            "sim-ouch50",
            {"minimum_quantity": 200, "post_only": True},
            {"minimum_quantity": 200, "post_only": True},
        ),
        ("pearl-fix", {"peg": "primary", "peg_offset": "-0.01"}, {"peg": "PRIMARY", "peg_offset": -10_000}),
        (
            "pearl-fix",
            {"collar": "0.25", "sliding": "repeatedly"},
            {"collar": 250_000, "sliding": "REPEATEDLY"},
        ),
        ("pearl-ouch50", {"peg": "midpoint"}, {"peg": "MIDPOINT", "hidden": True}),
        (
            "ise-fix",
            {"capacity": "away-market-maker", "routing": "always"},
            {"capacity": "AWAY_MARKET_MAKER"},
        ),
        (
            "ise-otto",
            {"capacity": "professional", "routing": "once"},
            {"capacity": "PROFESSIONAL", "routing": "ONCE"},
        ),
        (
            "edgx-fix",
            {"post_only": True, "sliding": "cancel-back"},
            {"post_only": True, "sliding": "CANCEL_BACK"},
        ),
        ("edgx-boe", {"all_or_none": True, "capacity": "firm"}, {"all_or_none": True, "capacity": "FIRM"}),
    ],
)
def test_instructions_reach_the_engine_and_outlast_a_replace(rig, port, how, expected):
    client = logged_on(rig, port)
    order = client.buy(client.symbol, 500, "1.00", **how)
    terms = sent(rig, client).terms

    assert {name: getattr(value := getattr(terms, name), "name", value) for name in expected} == expected
    client.replace(order, 400)
    assert client.kinds()[0] == "replaced"


@pytest.mark.parametrize("port", ["pearl-fix", "sim-ouch50", "ise-fix", "bzx-fix", "bzx-boe"])
def test_a_reserve_order_of_another_identifier_can_change_its_display_and_be_cancelled(rig, port):
    client = logged_on(rig, port)
    identifier = "OCHA" if "sim" in port else "ABCE"
    order = client.buy(client.symbol, 1000, "1.00", identifier=identifier, **RESERVE)
    entered = sent(rig, client)
    assert (entered.identifier, entered.terms.reserve.max_floor) == (identifier, 200)

    client.replace(order, max_floor=300)
    assert client.kinds() == ["replaced"]
    (replaced,) = rig.board.floor.blotters[entered.session].live.values()
    assert replaced.terms.reserve.max_floor == 300
    client.cancel(order)
    assert client.kinds() == ["cancelled"]


def test_what_a_protocol_cannot_say_is_refused_by_name(rig):
    fix, otto = logged_on(rig, "ise-fix"), logged_on(rig, "ise-otto")
    order = otto.buy(SERIES, 1, "1.00")
    for request, cause in (
        (lambda: fix.buy(SERIES, 1, "1", all_or_none=True, intermarket_sweep=True), "cannot go together"),
        (lambda: fix.buy(SERIES, 1, "1", fields={58: "a\x0138=9"}), "tag 58 .* without SOH"),
        (lambda: fix.enter("sell-short", SERIES, 1, "1"), "an option cannot be sold short"),
        (lambda: fix.quote(Quote(SERIES)), "fix-ise has no quotes"),
        (lambda: otto.buy(SERIES, 1, "1.0000001"), "Price 1.0000001 has more than 6 decimals"),
        (lambda: otto.buy(SERIES, -1, "1"), "Quantity -1 does not fit its 4 bytes"),
        (lambda: otto.replace(order, post_only=True), "a replace on otto cannot change post_only"),
    ):
        with pytest.raises(ValueError, match=cause):
            request()


def test_a_session_reject_ends_the_order_that_it_refers_to(rig):
    client = logged_on(rig, "sim-fix")
    order = client.buy("AAPL", 100, "1.00", fields={54: None})

    (reject,) = client.reports()
    assert (reject.name, reject.fields[371], order.status) == ("Reject", "54", "rejected")


@pytest.mark.parametrize("port", ["ise-fix", "ise-otto"])
def test_a_kill_cancels_and_blocks(rig, port):
    client = logged_on(rig, port, "ABCD01")
    order = client.buy(SERIES, 10, "1.00")
    client.kill()

    assert client.kinds() == ["accepted", "cancelled", "killed"]
    assert (order.status, client.blocked) == ("cancelled", {"ABCD"})


@pytest.mark.parametrize(
    ("port", "login"),
    [("sim-fix", "CLIENT3"), *((port, None) for port in ("sim-ouch50", "ise-otto", "edgx-fix", "edgx-boe"))],
)
def test_a_purge_cancels_one_underlying_or_all(rig, port, login):
    client = logged_on(rig, port, login)
    first, second = (
        client.buy(SPY if client.account.series else "SPY", 100, "1.00"),
        client.buy(client.symbol, 100, "1.00"),
    )
    client.reports()

    client.purge("SPY")
    assert sorted(client.kinds()) == ["cancelled", "purged"]
    assert (first.status, second.status) == ("cancelled", "open")
    client.purge()
    assert sorted(client.kinds()) == ["cancelled", "purged"]


@pytest.mark.parametrize(("port", "purge_port"), [("sim-ouch50", None), ("edgx-boe", "edgx-boe-purge")])
def test_a_lockout_lasts_until_it_is_unlocked(rig, port, purge_port):
    client = logged_on(rig, port)
    purger = logged_on(rig, purge_port) if purge_port else client
    purger.purge(lock_out=True)
    assert purger.kinds() == ["purged"]

    client.buy(client.symbol, 100, "1.00")
    client.unlock()
    client.buy(client.symbol, 100, "1.00")

    assert client.kinds() == ["rejected", "unlocked", "accepted"]


@pytest.mark.parametrize(("port", "order_port"), [("ise-sqf", "ise-otto"), ("edgx-boe-bulk", "edgx-boe")])
def test_quotes_trade_and_can_be_purged(rig, port, order_port):
    maker, broker = logged_on(rig, port, "123A01"), logged_on(rig, order_port, "WXYZ01")
    name = maker.quote(Quote(SERIES, "1.00", 10, "1.10", 20))
    assert [(each.kind, each.id) for each in maker.reports()] == [("quoted", name)]

    broker.buy(SERIES, 5, "1.10")
    broker.reports()
    (fill,) = maker.reports()
    assert (fill.kind, fill.side, fill.quantity, fill.price) == ("fill", "sell", 5, Decimal("1.10"))
    assert maker.tracker.positions == {SERIES: -5}

    maker.purge("AAPL", lock_out=True)
    assert "purged" in maker.kinds()
    maker.quote(Quote(SERIES, "1.00", 10, "1.10", 20))
    maker.unlock("AAPL")
    maker.quote(Quote(SERIES, "1.00", 10, "1.10", 20))
    assert maker.kinds() == ["rejected", "unlocked", "quoted"]

    maker.quote(Quote(SERIES, "1.00", 10, "3.01", 20))
    (reject,) = maker.reports()
    assert reject.kind == "rejected"
    assert "price" in reject.text.lower()


def test_an_order_on_sqf_is_a_sweep(rig):
    maker, broker = logged_on(rig, "ise-sqf"), logged_on(rig, "ise-otto")
    broker.sell(SERIES, 4, "1.10")
    broker.reports()

    sweep = maker.buy(SERIES, 10, "1.10")

    assert maker.kinds() == ["accepted", "fill", "cancelled"]
    assert (sweep.status, sweep.filled, maker.tracker.positions) == ("cancelled", 4, {SERIES: 4})


def test_both_sides_of_a_trade_with_oneself_count(rig):
    client = logged_on(rig, "sim-ouch50")
    orders = client.buy("AAPL", 100, "1.00"), client.enter("sell-short", "AAPL", 100, "1.00")
    client.reports()

    assert [order.status for order in orders] == ["filled", "filled"]
