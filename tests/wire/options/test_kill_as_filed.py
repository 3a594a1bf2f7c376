"""What SR-ISE-2017-94 and SR-ISE-2019-29 say of the Kill Switch, and their examples."""

import pytest

from tests.support.control import (
    HOUR_MS,
    VENUES,
    advance,
    blocks,
    depth,
    fills,
    kill,
    kill_by_port,
    notices,
    otto,
    re_enter,
    set_phase,
    sqf,
)
from tests.support.ise_client import ise_fix
from tests.support.otto_client import encode
from tests.support.soup_client import packet

BADGES = {"123A": 1, "123B": 2, "123C": 4}  # with sizes whose sum says who is quoting
INTERESTS = ("orders", "quotes", "both")


def quote_all_badges(exchange):
    makers = [sqf(exchange, venue=venue) for venue in VENUES]
    for maker in makers:
        for badge, size in BADGES.items():
            maker.quote(1, size, "1.00", "1.10", size, badge=badge)
    return makers


def statuses(maker):
    return "".join(maker.block((2, 1, "1.00", "1.10", 1), badge=badge).statuses for badge in BADGES)


@pytest.mark.parametrize("protocol", ["fix", "otto"])
def test_a_port_kill_cancels_and_blocks_orders_from_every_port_and_leaves_quoting_alone(exchange, protocol):
    fix, binary, maker = ise_fix(exchange, "123A01"), otto(exchange, "123A01"), sqf(exchange)
    fix.rest("F", 1, 10, "0.80")
    binary.rest("O", "B", 20, "0.90")
    binary.rest("OTHER", "B", 30, "0.70", firm="123B")
    maker.quote(1, 5, "1.00", "1.10", 5)

    if protocol == "fix":
        fix.kill("123A")
        fix.expect("35=UDB|1770=K1|1691=123A|1883=0|1882=0")
    else:
        binary.kill("K1")

    fix.expect("35=8|11=F|150=4|151=0|58=KILLSWITCH TRIGGERED")
    binary.expect("c", cl_ord_id="O", reason="K")
    fix.expect("35=UDC")
    binary.expect("k")
    assert depth(exchange) == {"1.00": 5, "0.70": 30, "1.10": 5}
    fix.buy("F2", 10, "0.80")
    fix.expect("35=8|11=F2|150=8|58=KILLSWITCH TRIGGERED")
    binary.buy("O2")
    binary.expect("j", cl_ord_id="O2", code=105)
    maker.quote(1, 6, "1.01", "1.09", 6)


@pytest.mark.parametrize(
    ("interest", "left", "order_answer", "quote_status"),
    [
        ("orders", {"1.00": 5, "1.10": 5}, "j", " "),
        ("quotes", {"0.90": 10}, "a", "K"),
        ("both", {}, "j", "K"),
    ],
)
def test_a_gui_kill_removes_and_blocks_what_it_covers(exchange, interest, left, order_answer, quote_status):
    orders, maker = otto(exchange, "123A01"), sqf(exchange)
    orders.rest("A", price="0.90")
    maker.quote(1, 5, "1.00", "1.10", 5)

    kill(exchange, "maker1", interest, identifier="123A")

    assert depth(exchange) == left
    orders.drain()
    orders.buy("B", price="0.90")
    orders.expect(order_answer, cl_ord_id="B")
    assert maker.block((1, 5, "1.00", "1.10", 5)).statuses == quote_status


def test_a_groups_quotes_leave_both_venues_and_its_orders_stay(exchange):
    makers = quote_all_badges(exchange)
    otto(exchange, "123A01").rest("A", price="0.90")

    kill(exchange, "maker1", "quotes", group="ALL123")

    assert [depth(exchange, venue=venue) for venue in VENUES] == [{"0.90": 10}, {}]
    assert [statuses(maker) for maker in makers] == ["KKK", "KKK"]


def test_killing_one_badge_leaves_the_rest_of_its_group_quoting(exchange):
    makers = quote_all_badges(exchange)

    kill(exchange, "maker1", "quotes", identifier="123A")

    assert [depth(exchange, venue=venue) for venue in VENUES] == [{"1.00": 6, "1.10": 6}] * 2
    assert [statuses(maker) for maker in makers] == ["K  ", "K  "]


def test_three_mnemonics_take_three_requests_and_each_covers_both_venues(exchange):
    mnemonics = {"ABC1": 1, "ABC2": 2, "ABC3": 4}
    ise, gemx = (otto(exchange, "ABC101", venue) for venue in VENUES)
    for mnemonic, size in mnemonics.items():
        for client in (ise, gemx):
            client.rest(mnemonic, quantity=size, firm=mnemonic)

    for mnemonic, left in zip(mnemonics, ({"1.00": 6}, {"1.00": 4}, {}), strict=True):
        ise.kill(f"K-{mnemonic}", mnemonic)
        for client in (ise, gemx):
            client.expect("c", firm=mnemonic, reason="K")
            client.expect("k", target=mnemonic)
            client.buy(f"{mnemonic}-2", firm=mnemonic)
            client.expect("j", code=105)
        assert [depth(exchange, venue=venue) for venue in VENUES] == [left, left]


@pytest.mark.parametrize(("asked", "other"), [VENUES, VENUES[::-1]])
def test_an_identifier_not_set_up_for_both_venues_is_killed_only_where_asked(exchange, asked, other):
    elsewhere = otto(exchange, venue=other)
    elsewhere.rest("A", firm="ABCE")

    kill_by_port(exchange, "fix", target="ABCE", venue=asked)

    assert blocks(exchange) == {("ABCE", asked.upper()): "orders"}
    elsewhere.rest("B", firm="ABCE")
    assert depth(exchange, venue=other) == {"1.00": 20}


def test_no_kill_can_be_narrowed_to_a_symbol(exchange):
    body = {"venue": "ISE", "identifier": "ABCD", "interest": "orders", "symbol": "AAPL"}

    answer = exchange.call("POST", "/api/kill-switch", body, "alpha")

    assert answer == (400, {"error": "a kill cannot be narrowed to a symbol"})
    assert blocks(exchange) == {}


def test_a_member_kills_only_its_own_and_staff_kill_for_any(exchange):
    fix, binary = ise_fix(exchange, "WXYZ01"), otto(exchange, "WXYZ01")
    fix.kill("ABCD")
    fix.expect("35=UDB|1882=2|1883=2", saying="does not belong to BRAVO")
    binary.kill("K1", "ABCD")
    binary.expect("j", code=10)
    for user, target in (("bravo", {"identifier": "ABCD"}), ("clear1", {"group": "ALL123"})):
        assert (
            exchange.call("POST", "/api/kill-switch", {"venue": "ISE", "interest": "both", **target}, user)[0]
            == 403
        )
    assert blocks(exchange) == {}

    kill(exchange, "staff", identifier="WXYZ")
    binary.expect("k", target="WXYZ", action="A")


@pytest.mark.parametrize("interest", INTERESTS)
def test_any_kill_cancels_opening_sweeps(exchange, interest):
    set_phase(exchange, "pre-open")
    maker, seller = sqf(exchange), otto(exchange)
    assert maker.sweep(1, "S", 10, "1.00").kind == "SA"
    seller.rest("S", "S")

    kill(exchange, "maker1", interest, identifier="123A")
    set_phase(exchange, "open")

    assert [(each.type, each.contracts) for each in maker.drain("NS")] == [("C", 10)]
    assert fills(seller) == []


@pytest.mark.parametrize("interest", INTERESTS)
@pytest.mark.parametrize(("mechanism", "traded"), [("H", []), ("S", []), ("P", [("R", 500, "0.98")])])
def test_any_kill_cancels_responses_except_to_a_pim(exchange, interest, mechanism, traded):
    initiator, responder = otto(exchange), otto(exchange, "123A01")
    initiator.cross("X", mechanism, quantity=500)
    responder.respond("R", initiator.expect("x"), quantity=500, price="0.98")
    responder.expect("a")

    kill(exchange, "maker1", interest, identifier="123A")
    advance(exchange)

    assert fills(responder) == traded
    assert ("X", 500, "0.98" if traded else "1.00") in fills(initiator)


@pytest.mark.parametrize("interest", INTERESTS)
def test_any_kill_cancels_auction_orders_except_a_pims_which_trade(exchange, interest):
    broker = otto(exchange)
    broker.cross("PIM", "P")
    broker.cross("FAC", "H", quantity=50, instrument=2)
    broker.cross("SOL", "S", quantity=500, instrument=3)
    broker.buy("BLOCK", 50, auction_type="B", tif="I", instrument=4)
    assert broker.kinds() == "xxxa"

    kill(exchange, "alpha", interest, identifier="ABCD")

    cancelled = [(each.cl_ord_id, each.reason) for each in broker.drain() if each.kind == "c"]
    assert cancelled == [(name, "K") for name in ("FAC", "FAC-C", "SOL", "SOL-C", "BLOCK")]
    advance(exchange)
    assert fills(broker) == [("PIM-C", 10, "1.00"), ("PIM", 10, "1.00")]


def test_a_kill_takes_its_turn_in_the_queue(exchange):
    broker = otto(exchange)
    broker.rest("RESTING", "B", 10)
    sell = {"firm": "ABCE", "side": "S", "quantity": 4, "price": "1.00"}
    burst = (
        encode("A", cl_ord_id="BEFORE", **sell),
        encode("K", firm="ABCD", request_id="K1", target="ABCD", action="A"),
        encode("A", cl_ord_id="AFTER", **sell),
    )

    broker.wire.send(b"".join(packet(b"U", each) for each in burst))

    assert broker.kinds() == "aeecka"
    assert exchange.api("GET", "/api/audit/1")["cancelled"][0]["quantity"] == 6
    assert depth(exchange) == {"1.00": 4}


def test_a_gui_kill_is_in_the_same_queue_so_a_quote_is_firm_until_then(exchange):
    maker, broker = sqf(exchange), otto(exchange)
    maker.quote(1, 10, "1.00", "1.10", 10)
    broker.rest("BEFORE", "B", 4, "1.10")

    kill(exchange, "maker1", "quotes", identifier="123A")
    broker.buy("AFTER", 4, "1.10")

    assert fills(broker) == [("BEFORE", 4, "1.10")]
    assert [each.kind for each in maker.drain()] == ["NE", "NU", "NU", "NU"]


def test_the_member_is_told_on_every_protocol_once_the_kill_is_processed(exchange):
    fix, binary, maker = ise_fix(exchange, "123A01"), otto(exchange, "123A01"), sqf(exchange)
    stranger = otto(exchange)

    kill(exchange, "maker1", "both", identifier="123B")

    fix.expect("35=UDC|1324=D|1691=123B|1693=59")
    binary.expect("k", target="123B", action="A")
    for underlying in ("AAPL", "SPY", "IBM"):
        maker.expect("NU", badge="123B", underlying=underlying, reason="M")
    assert notices(exchange, "maker1") == [("kill", "123B", "ISE"), ("kill", "123B", "GEMX")]
    assert (stranger.drain(), notices(exchange, "alpha")) == ([], [])


def test_only_staff_allow_re_entry(exchange):
    kill(exchange, "maker1", "both", identifier="123A")
    fix, binary, maker = ise_fix(exchange, "123A01"), otto(exchange, "123A01"), sqf(exchange)

    fix.kill("123A", more="1324=R")
    fix.expect("35=UDB|1882=2", saying="only staff")
    binary.kill("K1", action="R")
    binary.expect("j", code=40)
    assert maker.re_enter().status == maker.block((1, 1, "1.00", "1.10", 1, "R")).statuses == "K"
    for user in ("maker1", "clear1"):
        assert exchange.call("POST", "/api/re-entry", {"venue": "ISE", "identifier": "123A"}, user)[0] == 403

    re_enter(exchange, identifier="123A")

    fix.expect("35=UDC|1324=R|1691=123A")
    binary.expect("k", target="123A", action="R")
    maker.expect("NR", badge="123A", scope="K")
    binary.rest("A")


def test_a_clearing_member_hears_of_re_entry_only_if_it_asked(exchange):
    for identifier in ("ABCE", "WXYZ"):
        kill(exchange, "staff", identifier=identifier)
        re_enter(exchange, identifier=identifier)

    assert notices(exchange, "clear1")[-1] == ("re-entry", "ABCE", "ISE")
    assert notices(exchange, "bravo")[-1] == ("re-entry", "WXYZ", "ISE")
    assert notices(exchange, "clear2") == []


def test_a_kill_does_not_excuse_a_market_maker_from_quoting(exchange):
    def duty():
        return exchange.api("GET", "/api/quoting-time", user="maker2")[0]

    sqf(exchange, "456A01").block(*((instrument, 1, "1.00", "1.10", 1) for instrument in range(1, 13)))
    advance(exchange, 10 * HOUR_MS)
    kill(exchange, "maker2", "quotes", identifier="456A")
    at_the_kill = duty()
    advance(exchange, 30 * HOUR_MS)

    assert (round(at_the_kill["percent"]), round(duty()["percent"])) == (100, 25)
    assert duty()["series_quoted_s"] == at_the_kill["series_quoted_s"]
