"""A snapshot that lacks the optional fields is still read."""

import msgspec

from exchange import snapshot

# The fields that every snapshot has. Any other needs a default.
FIRST = {
    "floor": """market clock sequence last_order_id last_match_id last_auction_id day_started day_over venues
        blotters notices groups kill_notices audit quoting_times windows""",
    "venue": "phase books blocks blocked_with quotes auctions",
    "book": "instrument phase halted reference away_behaviour last_price opening_id orders hidden_ids trades",
}


def as_first_written(image, kind):
    return {name: getattr(image, name) for name in FIRST[kind].split()}


def test_an_image_without_the_newer_fields_is_restored(rig):
    rig.fix().logon().buy("A", 100, "10")
    rig.settle()
    old = as_first_written(snapshot.capture(rig.board.floor), "floor")
    old["venues"] = {name: as_first_written(each, "venue") for name, each in old["venues"].items()}
    for venue in old["venues"].values():
        venue["books"] = {symbol: as_first_written(each, "book") for symbol, each in venue["books"].items()}

    floor = snapshot.restore(msgspec.msgpack.decode(msgspec.msgpack.encode(old), type=snapshot.FloorImage))

    assert [(order.ref, order.leaves) for order in floor.venues["SIM"].books["AAPL"]] == [("A", 100)]
