"""What must hold on every options venue after any command."""

from collections import defaultdict

from msgspec import msgpack

from exchange import snapshot
from exchange.events import Accepted, Cancelled, Filled, Modified, QuoteAnswered, Replaced, SelfTradePrevented
from exchange.terms import Side


def open_orders(floor):
    return [order for venue in floor.venues.values() for book in venue.books.values() for order in book]


def check_contracts_are_conserved(leaves, quotes, events, floor):
    """`leaves` follows each order by its events alone. Quotes may leave without one."""
    for event in events:
        match event:
            case Accepted():
                leaves[event.order.id] = event.quantity
            case QuoteAnswered():
                for side in filter(None, (event.bid, event.ask)):
                    leaves[side.id] = side.quantity + side.prevented
                    quotes.add(side.id)
            case Replaced() | Modified():
                leaves[event.order.id] = event.leaves
            case Filled() | Cancelled() | SelfTradePrevented():
                assert 0 < event.quantity <= leaves[event.order.id]
                leaves[event.order.id] -= event.quantity
                assert event.leaves == leaves[event.order.id]
    still_open = {order.id: order.leaves for order in open_orders(floor)}
    withdrawn = quotes - still_open.keys()
    assert still_open == {n: left for n, left in leaves.items() if left and n not in withdrawn}


def check_trades(events):
    matches = defaultdict(list)
    for fill in (event for event in events if isinstance(event, Filled)):
        limit, sign = fill.order.price, 1 if fill.order.side is Side.BUY else -1
        assert limit is None or sign * fill.price <= sign * limit
        if fill.source != "routed":
            matches[fill.match_id].append((sign * fill.quantity, fill.price))
    for (one, price), (other, same_price) in matches.values():
        assert (one + other, price) == (0, same_price)


def check_sizes(level):
    others = [(order, order.displayed) for order in level.displayed if not order.is_customer]
    customers = [order for order in level.displayed if order.is_customer]
    assert list(level.sizes.largest_first()) == sorted(others, key=lambda claim: -claim[1])
    assert list(level.sizes.customers.values()) == customers
    assert level.sizes.other_size == sum(size for _, size in others)
    assert level.sizes.customer_size == sum(order.displayed for order in customers)


def restored(floor):
    return snapshot.restore(msgpack.decode(msgpack.encode(snapshot.capture(floor)), type=snapshot.FloorImage))
