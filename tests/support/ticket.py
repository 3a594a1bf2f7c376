"""Short ways to use the order ticket through a running exchange's control API."""

ORDERS = "/api/ticket/orders"


def order_on(venue, symbol, quantity, price):
    return {"venue": venue, "symbol": symbol, "side": "buy", "quantity": quantity, "price": price}


def place(exchange, usual, user="alpha", **changes):
    return exchange.api("POST", ORDERS, usual | changes, user)


def columns(rows, *keys):
    return [tuple(row[key] for key in keys) for row in rows]


def blotter(exchange, *keys, user="alpha"):
    return columns(exchange.api("GET", ORDERS, user=user), *keys)


def messages(exchange, query=""):
    return exchange.api("GET", f"/api/sessions/ticket/ALPHA/messages?{query}", user="alpha")["messages"][::-1]


def news(exchange):
    """The name and the words of each of ALPHA's ticket's messages, oldest first."""
    return [(each["name"], dict(each["fields"]).get("detail")) for each in messages(exchange)]
