"""MaxFloor and RandomReserves, which SIM and PEARL take alike."""

import pytest

from tests.support.ouch_client import HUNDRED, appendage, cancel, modify, replace, u32

NOW = "000020bde7364000"  # the rig's clock says 10:00 in New York


@pytest.fixture(
    params=[("sim-ouch50", "CLNT01", "CLNT02"), ("pearl-ouch50", "ABCD01", "WXYZ01")], ids=["SIM", "PEARL"]
)
def pair(request, rig):
    port, *logins = request.param
    return [rig.ouch(login, port).login() for login in logins]


def shown(restated):
    assert (restated.kind, restated.reason, restated.tail[12:14]) == ("R", "R", b"\5\x16")
    return int.from_bytes(restated.tail[14:18])


@pytest.mark.parametrize(
    ("options", "length", "channel"), [({}, "0010", ""), ({28: b"\7"}, "0013", "021c07")]
)
def test_a_refill_is_restated_with_its_size_and_its_new_reference(pair, options, length, channel):
    client, other = pair
    options = {5: u32(1_000)} | options
    assert client.rest(9, "B", 10_000, HUNDRED, options=options).tail == appendage(options)

    other.sell(1, 400, HUNDRED)
    other.sell(2, 600, HUNDRED)

    *fills, refill = client.drain()
    assert [(each.quantity, each.liquidity) for each in fills] == [(400, "A"), (600, "A")]
    # The three orders took references 1 to 3.
    assert refill.raw == bytes.fromhex(
        f"52 {NOW} 00000009 52 {length} 09010000000000000004 0516000003e8 {channel}"
    )


def test_displayed_size_trades_before_any_reserve_which_has_a_flag_of_its_own(pair):
    client, other = pair
    client.rest(1, "B", 6_000, HUNDRED, options={5: u32(1_000)})
    client.rest(2, "B", 600, HUNDRED)

    other.sell(1, 2_000, HUNDRED)

    *fills, refill = client.drain()
    assert [(each.ref, each.quantity, each.liquidity) for each in fills] == [
        *((1, 1_000, "A"), (2, 600, "A"), (1, 400, "u"))
    ]
    assert shown(refill) == 1_000
    assert {each.liquidity for each in other.drain()[1:]} == {"R"}


def test_random_refills_cover_the_range_and_no_more(pair):
    client, other = pair
    options = {5: u32(300), 13: u32(100)}
    assert client.rest(1, "B", 50_000, HUNDRED, options=options).tail == appendage(options)

    for number in range(1, 41):
        other.sell(number, 400, HUNDRED)

    assert {shown(each) for each in client.drain() if each.kind == "R"} == {200, 300, 400}


@pytest.mark.parametrize(
    "terms",
    [
        {"options": {5: u32(150)}},
        {"options": {13: u32(100)}},
        {"options": {5: u32(200), 13: u32(200)}},
        {"options": {5: u32(200), 13: u32(50)}},
        {"options": {5: u32(200)}, "display": "N"},
    ],
    ids=str,
)
def test_an_invalid_reserve_is_rejected(pair, terms):
    pair[0].buy(1, 1_000, HUNDRED, **terms)

    pair[0].expect("J", reason=0x04)


@pytest.mark.parametrize(("changes", "max_floor"), [({}, 200), ({5: u32(300)}, 300)])
def test_a_replace_keeps_the_max_floor_or_sets_another(pair, changes, max_floor):
    client, other = pair
    client.rest(1, "B", 1_000, HUNDRED, options={5: u32(200)})

    client.send_raw(replace(1, 2, 2_000, HUNDRED, options=changes))
    other.sell(1, 300, HUNDRED)

    replaced, first, *_, refill = client.drain()
    assert (replaced.quantity, replaced.tail) == (2_000, appendage({5: u32(max_floor)}))
    assert (first.quantity, shown(refill)) == (max_floor, max_floor)


@pytest.mark.parametrize("request_", [cancel(1, 300), modify(1, "B", 300)], ids=["cancel", "modify"])
def test_less_size_comes_out_of_the_reserve_and_keeps_the_place(pair, request_):
    client, other = pair
    client.rest(1, "B", 1_000, HUNDRED, options={5: u32(200)})
    client.rest(2, "B", 100, HUNDRED)

    client.send_raw(request_)
    other.sell(1, 1_000, HUNDRED, tif="3")

    assert client.summary()[1:] == [("E", 1, 200), ("E", 2, 100), ("E", 1, 100)]


def test_a_refill_after_a_restart_is_restated_too(rig, pair):
    client, other = pair
    client.rest(1, "B", 1_000, HUNDRED, options={5: u32(200)})
    rig.restart()
    client.connect().login()

    other.connect().login().sell(1, 200, HUNDRED)

    assert shown(client.drain()[-1]) == 200
