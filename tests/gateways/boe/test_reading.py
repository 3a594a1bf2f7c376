"""BOE in the console and the journal viewer."""

from gateways.protocols import reading_of
from gateways.transcripts.transcript import Transcript
from tests.support.boe_client import BUY, SELL, bid, boe, login_request, message
from venuesim.journal_view import Filter, read_lines


def transcript(rig, session):
    rig.settle()
    return Transcript(rig.board.day, session, reading_of("boe"))


def life(rig, session, name):
    return [line.name for line in transcript(rig, session).life(name) if line is not None]


def test_the_console_shows_a_sessions_messages_and_an_orders_life(exchange):
    client = boe(exchange).login()
    client.rest("A", BUY, 10, "1.25")
    client.cancel("A")
    client.expect("OrderCancelled")

    route = "/api/sessions/edgx-boe/ABCD01"
    shown = {
        each["name"]: dict(each["fields"]) for each in exchange.api("GET", route + "/messages")["messages"]
    }
    assert shown["LoginRequest"]["Password"] == "*" * 10
    assert (shown["NewOrder"]["Side"], shown["NewOrder"]["Price"]) == ("1 (buy)", "1.25")
    assert [(each["name"], each["number"]) for each in exchange.api("GET", route + "/order?name=A")] == [
        ("NewOrder", None),
        ("OrderAcknowledgment", 1),
        ("CancelOrder", None),
        ("OrderCancelled", 2),
    ]
    numbers = exchange.api("GET", route)
    assert (numbers["next_inbound"], numbers["next_outbound"]) == (3, 3)


def test_an_orders_life_follows_its_names_though_no_answer_gives_the_former_one(rig, bravo):
    client = boe(rig).login(returns={})
    client.rest("A", BUY, 10, "1.00")
    client.rest("OTHER", BUY, 10, "0.50")
    client.modify("A", "B", 9, "1.00")
    client.modify("B", "BAD", 9, "1.001")
    client.modify("B", "C", 8, "1.00")
    bravo.rest("S", SELL, 8, "1.00")

    modified = ["ModifyOrder", "OrderModified"]
    for name in "A", "B", "BAD", "C":
        assert sorted(life(rig, "edgx-boe/ABCD01", name)) == sorted(
            [
                "NewOrder",
                "OrderAcknowledgment",
                *modified * 2,
                "ModifyOrder",
                "UserModifyRejected",
                "OrderExecution",
            ]
        )


def test_an_updates_life_is_its_acknowledgment_and_its_quotes_fills(rig, maker, alpha):
    maker.quote("Q1", bid("1.00", 5))
    maker.quote("Q2", bid("1.00", 4))
    alpha.rest("S", SELL, 1, "1.00")

    assert life(rig, "edgx-boe-bulk/123A01", "Q2") == [
        "QuoteUpdate",
        "QuoteUpdateAcknowledgment",
        "QuoteExecution",
    ]


def test_each_kind_of_refusal_has_its_whole_reason_and_nothing_else_has_one(rig):
    stranger = boe(rig, "123A01", "edgx-boe-bulk")
    stranger.send_raw(login_request("123A", "wrong"))
    maker = boe(rig, "123A01", "edgx-boe-bulk").login()
    maker.quote("GOOD", bid("1.00", 1))
    maker.quote("ENTRY", bid("1.00", 1), bid("1.00", 1, "NONE"))
    maker.quote("WHOLE", bid("1.00", 1), capacity="C")
    maker.reset_risk("GOOD", "E")
    maker.reset_risk("BAD", "S", root="NONE")
    maker.buy("A,B", 1, "1.00")
    maker.logout()
    maker.connect().login().send_raw(message(0x77))

    lines = list(transcript(rig, "edgx-boe-bulk/123A01").newest_first())[::-1]
    assert [(line.name, line.reason.rpartition(": ")[2]) for line in lines if line.reason] == [
        ("LoginResponse", "wrong password"),
        ("QuoteUpdateAcknowledgment", "Symbol 'NONE' is no series on EDGX"),
        ("QuoteUpdateRejected", "Capacity 'C' is not M, which a quote must have"),
        ("ResetRiskAcknowledgment", "RiskRoot 'NONE' is no underlying on EDGX"),
        (
            "OrderRejected",
            "ClOrdID 'A,B' is not 1 to 20 of ASCII 33 to 126, without , ; | @ \" or a leading ~",
        ),
        ("Logout", "a client cannot send MessageType 0x77"),
    ]


def test_the_journal_viewer_numbers_messages_as_their_units_do(rig, alpha):
    alpha.rest("A", BUY, 1, "1.00")
    alpha.buy("A", 1, "1.00")
    alpha.buy("B", 1, "1.00", Symbol="000005")
    rig.settle()

    lines = read_lines(rig.board.day.journal.path, Filter(kinds=["out"], ports=["edgx-boe"], text="ClOrdID"))
    assert [(dict(line.fields).get("MatchingUnit"), line.number) for line in lines] == [
        ("1", 1),
        (None, None),
        ("2", 1),
    ]
