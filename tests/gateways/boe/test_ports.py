"""What each kind of port takes; mass cancels, purges, resets and kills; and cancel on disconnect."""

import pytest

from exchange.commands import Kill
from exchange.terms import Interest
from tests.support.boe_client import BUY, bid, boe, offer

ACK = "QuoteUpdateAcknowledgment"
POSTED = {"Capacity": "M", "RoutingInst": "P"}
SPY = "000005"
REQUESTS = {
    "order": lambda client: client.buy("A", 1, "1.00", **POSTED),
    "modify": lambda client: client.modify("NONE", "B", 1, "1.00"),
    "cancel": lambda client: client.cancel("NONE"),
    "quote": lambda client: client.quote("Q", bid("1.00", 1)),
    "short quote": lambda client: client.quote("Q", offer("1.10", 1), short=True),
    "purge": lambda client: client.purge("AS", MassCancelID="P"),
    "reset": lambda client: client.reset_risk("R", "E"),
}


@pytest.fixture
def purger(rig):
    return boe(rig, "123A01", "edgx-boe-purge").login()


@pytest.fixture
def orders(rig):
    return boe(rig, "123A01").login()


def outline(messages):
    return [
        f"{each.name} {getattr(each, 'reason', getattr(each, 'result', ''))}".strip() for each in messages
    ]


def open_roles(rig):
    rig.settle()
    return sorted(
        order.terms.role.value for book in rig.board.floor.venues["EDGX"].books.values() for order in book
    )


@pytest.mark.parametrize(
    ("port", "answers"),
    [
        (
            "edgx-boe",
            "OrderAcknowledgment, UserModifyRejected O, CancelRejected O, QuoteUpdateRejected F, "
            "QuoteUpdateRejected F, PurgeRejected A, ResetRiskAcknowledgment Y",
        ),
        (
            "edgx-boe-bulk",
            f"OrderAcknowledgment, UserModifyRejected O, CancelRejected O, {ACK}, {ACK}, PurgeRejected A, "
            "ResetRiskAcknowledgment Y",
        ),
        (
            "edgx-boe-purge",
            "OrderRejected A, UserModifyRejected A, CancelRejected A, QuoteUpdateRejected F, "
            "QuoteUpdateRejected F, MassCancelAcknowledgment, ResetRiskAcknowledgment D",
        ),
    ],
    ids=["order", "bulk", "purge"],
)
def test_each_port_takes_only_its_own_requests(rig, port, answers):
    client = boe(rig, "123A01", port).login()
    for send in REQUESTS.values():
        send(client)

    assert outline(client.drain()) == answers.split(", ")


def test_a_bulk_port_holds_its_orders_to_its_own_rules(rig):
    broker = boe(rig, port="edgx-boe-bulk").login()
    broker.buy("A", 1, "1.00", RoutingInst="B")
    broker.buy("B", 1, "1.00", RoutingInst="P", TimeInForce="1")
    broker.buy("C", 1, "1.00", RoutingInst="P")

    assert outline(broker.drain()) == ["OrderRejected A", "OrderRejected A", "OrderAcknowledgment"]


@pytest.mark.parametrize(
    ("instruction", "name", "answers"),
    [
        ("A", None, ["QuoteCancelled U", "OrderCancelled U"]),
        ("AS", "M1", ["MassCancelAcknowledgment"]),
        ("AB", "M1", ["QuoteCancelled U", "OrderCancelled U", "MassCancelAcknowledgment"]),
    ],
)
def test_a_mass_cancel_reaches_its_own_ports_orders_and_quotes(
    rig, maker, orders, instruction, name, answers
):
    orders.rest("ELSEWHERE", BUY, 1, "1.00")
    maker.quote("Q", bid("1.00", 1))
    maker.buy("A", 1, "1.00", **POSTED)
    maker.drain()
    maker.mass_cancel(instruction, MassCancelID=name)

    told = maker.drain()
    assert outline(told) == answers
    assert [(each.MassCancelID, each.count) for each in told if "count" in vars(each)] == [("M1", 2)] * bool(
        name
    )
    assert open_roles(rig) == ["order"]


def test_the_firm_filter_needs_its_field_and_with_zeros_filters_nothing(orders):
    orders.rest("A", BUY, 1, "1.00", ClearingFirm="123B")
    orders.mass_cancel("F")
    orders.mass_cancel("F", ClearingFirm="123A")
    assert outline(orders.drain()) == ["CancelRejected A"]

    orders.mass_cancel("F", ClearingFirm="")
    orders.expect("OrderCancelled", ClOrdID="A", Subreason="A")


def test_a_purge_reaches_the_firms_ports_and_notifies_each_by_unit(maker, orders, purger, alpha):
    alpha.rest("OTHERS", BUY, 1, "1.00")
    orders.rest("A", BUY, 1, "1.00")
    orders.rest("B", BUY, 1, "1.00", Symbol=SPY)
    maker.quote("Q", bid("1.00", 1), offer("1.10", 1))
    maker.drain()
    purger.purge("FAL", ClearingFirm="123A", MassCancelID="P1")

    purger.expect("MassCancelAcknowledgment", MassCancelID="P1", count=4, SourceMatchingUnit=0)
    notice = {"MassCancelID": "P1", "ClearingFirm": "123A", "MassCancelLockOut": "Y"}
    maker.expect("PurgeNotification", count=2, SourceMatchingUnit=1, **notice)
    for unit in 1, 2:
        orders.expect("PurgeNotification", count=1, SourceMatchingUnit=unit, **notice)
    assert maker.drain() == orders.drain() == alpha.drain() == []


def test_a_purge_by_custom_group_takes_only_those_groups(maker, purger):
    for group, entry in (7, bid("1.00", 1)), (8, offer("1.10", 1)):
        maker.quote(f"Q{group}", entry, group=group)
    maker.drain()
    purger.purge("A", groups=(6, 7))

    assert [(each.QuoteUpdateID, each.reason, each.Subreason) for each in maker.drain()] == [("Q7", "U", "C")]


def test_a_bad_purge_is_rejected_under_its_id(purger):
    purger.purge("AS", groups=(1,), RiskRoot="AAPL", MassCancelID="P1")

    assert "RiskRoot" in purger.expect("PurgeRejected", reason="A", MassCancelID="P1").Text


@pytest.mark.parametrize(
    ("scope", "reset", "order_letter", "quote_letter"),
    [
        ({}, {"letters": "E"}, "f", "f"),
        ({"RiskRoot": "AAPL"}, {"letters": "S", "root": "AAPL", "unit": 9}, "s", "p"),
        ({"groups": (7,)}, {"letters": "C", "group": 7}, "f", "f"),
    ],
)
def test_a_lockout_lasts_through_a_restart_until_it_is_reset(
    rig, purger, scope, reset, order_letter, quote_letter
):
    purger.purge("FSL", ClearingFirm="123A", MassCancelID="P1", **scope)
    purger.expect("MassCancelAcknowledgment")
    rig.restart()
    maker = boe(rig, "123A01", "edgx-boe-bulk").login()
    maker.buy("A", 1, "1.00", CustomGroupID=7, **POSTED)
    maker.quote("Q", bid("1.00", 1), group=7)
    maker.reset_risk("R1", **reset)
    maker.quote("Q", bid("1.00", 1), group=7)

    maker.expect("OrderRejected", reason=order_letter)
    maker.expect(ACK, reason=quote_letter, results="")
    maker.expect("ResetRiskAcknowledgment", RiskStatusID="R1", result="Y")
    maker.expect(ACK, reason=" ", results="A")


@pytest.mark.parametrize(
    ("reset", "result", "words"),
    [
        ({"letters": ""}, "E", "RiskReset is required"),
        ({"letters": "X"}, "E", "RiskReset 'X'"),
        ({"letters": "F"}, "D", "may_reset_firm_risk"),
        ({"letters": "S", "root": "NONE"}, "U", "RiskRoot 'NONE'"),
        ({"letters": "E", "firm": "456A"}, "c", "ClearingFirm '456A'"),
        ({"letters": "E", "unit": 1}, "M", "TargetMatchingUnit 1"),
    ],
)
def test_a_bad_reset_has_its_result(rig, orders, reset, result, words):
    orders.reset_risk("R", **reset)

    orders.expect("ResetRiskAcknowledgment", RiskStatusID="R", result=result)
    assert words in rig.notes()[-1]


def test_with_rate_limits_on_a_repeated_reset_is_ignored(make_rig):
    client = boe(make_rig({"logins.ABCD01.messages_per_s": 5000})).login()
    for name in "AB":
        client.reset_risk(name, "E")

    assert [each.result for each in client.drain()] == ["Y", " "]


def test_a_kill_of_quotes_leaves_orders(rig, maker):
    maker.quote("Q", bid("1.00", 1))
    maker.buy("A", 1, "1.00", **POSTED)
    maker.drain()
    rig.submit(Kill("EDGX", ("123A",), Interest.QUOTES, "staff"))

    assert (outline(maker.drain()), open_roles(rig)) == (["QuoteCancelled A"], ["order"])


def test_a_kill_from_the_control_api_cancels_orders_and_quotes_and_no_reset_lifts_it(exchange):
    maker, orders = (boe(exchange, "123A01", port).login() for port in ("edgx-boe-bulk", "edgx-boe"))
    maker.quote("Q1", bid("1.00", 1))
    maker.expect(ACK, results="A")
    orders.rest("A", BUY, 1, "1.00")
    target = {"venue": "EDGX", "identifier": "123A"}

    exchange.api("POST", "/api/kill-switch", target | {"interest": "both"}, user="maker1")
    maker.expect("QuoteCancelled", QuoteUpdateID="Q1", reason="A", Subreason="E")
    orders.expect("OrderCancelled", ClOrdID="A", reason="A", Subreason="E")
    maker.reset_risk("R", "ES", root="AAPL")
    maker.quote("Q2", bid("1.00", 1))
    assert outline(maker.drain()) == ["ResetRiskAcknowledgment Y", f"{ACK} a"]
    orders.buy("B", 1, "1.00", RiskReset="ES")
    orders.expect("OrderRejected", reason="A")

    exchange.api("POST", "/api/re-entry", target)
    maker.quote("Q3", bid("1.00", 1))
    maker.expect(ACK, results="A")


@pytest.mark.parametrize(
    ("settings", "left"),
    [
        ({}, []),
        ({"purge_on_disconnect": False}, ["bulk", "order"]),
        ({"purge_on_disconnect": False, "cancel_on_disconnect": True}, ["bulk"]),
    ],
)
@pytest.mark.parametrize("leave", ["drop", "logout", "crash"])
def test_a_bulk_port_cancels_on_disconnect_unless_told_not_to(make_rig, settings, left, leave):
    rig = make_rig({f"logins.123A01.{key}": value for key, value in settings.items()})
    maker = boe(rig, "123A01", "edgx-boe-bulk").login()
    maker.quote("Q", bid("1.00", 1))
    maker.buy("A", 1, "1.00", **POSTED)
    maker.drain()
    {"drop": maker.wire.close, "logout": maker.logout, "crash": rig.restart}[leave]()

    assert open_roles(rig) == left
    assert outline(maker.connect().login().replayed) == ["OrderCancelled A"] * ("order" not in left)


@pytest.mark.parametrize(
    ("settings", "cancelled"),
    [
        ({}, ""),
        ({"cancel_on_disconnect": True}, "ABC"),
        ({"cancel_on_disconnect": True, "keep_good_till_on_disconnect": True}, "AB"),
    ],
)
def test_an_order_port_cancels_on_disconnect_only_if_asked(make_rig, settings, cancelled):
    client = boe(make_rig({f"logins.ABCD01.{key}": value for key, value in settings.items()})).login()
    for name, time_in_force in zip("ABC", "001", strict=True):
        client.rest(name, BUY, 1, "1.00", TimeInForce=time_in_force)
    client.wire.close()

    replayed = client.connect().login().replayed
    assert [(each.ClOrdID, each.Subreason) for each in replayed] == [(name, "J") for name in cancelled]
