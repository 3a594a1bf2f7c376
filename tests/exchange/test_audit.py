from exchange.commands import Kill
from exchange.terms import Interest


def kill_with(rig, client, identifier, orders):
    for number in range(orders):
        client.rest(f"{identifier}{number}", firm=identifier)
    rig.submit(Kill("GEMX", (identifier,), Interest.ORDERS, "staff"))
    client.drain()
    return rig.board.floor.audit.records


def test_past_its_limit_the_trail_keeps_old_counts_and_drops_the_oldest_lists(rig, monkeypatch):
    monkeypatch.setattr("exchange.audit.MAX_LISTED", 4)
    kill_with(rig, rig.otto(venue="gemx").login(), "ABCD", 3)
    records = kill_with(rig, rig.otto("WXYZ01", "gemx").login(), "WXYZ", 2)

    assert [
        (each.notice.orders_cancelled, len(each.removals()), each.has_lost_its_list) for each in records
    ] == [
        (0, 0, False),
        (3, 0, True),
        (2, 2, False),
    ]


def test_the_oldest_records_go_and_numbers_keep_rising(rig, monkeypatch):
    monkeypatch.setattr("exchange.audit.MAX_RECORDS", 2)
    client = rig.otto(venue="gemx").login()
    for _ in range(5):
        records = kill_with(rig, client, "ABCE", 0)

    assert [each.number for each in records] == [4, 5]
