"""A morning's trading, for a feed to tell of."""

from random import Random

from tests.support import ouch_client as ouch

OPENING_MESSAGES = 18  # on the default market: three system events, and three for each of five symbols
_MAX_FLOOR = 5


def trade(exchange, login="CLNT01", port="sim-ouch50", requests=700):
    """Orders of several kinds, with some cancels and replaces. It takes many turns."""
    client, random = exchange.ouch(login, port).login(), Random(1)
    for ref in range(1, requests + 1):
        side, size = random.choice("BS"), 100 * random.randint(3, 9)
        price = ouch.HUNDRED + 100 * random.randint(-2, 6) * (-1 if side == "B" else 1)
        kind = random.choice(
            ({}, {}, {"display": "N"}, {"display": "A"}, {"options": {_MAX_FLOOR: ouch.u32(200)}})
        )
        if ref % 9 == 0:
            client.send_raw(ouch.replace(ref - 1, ref, size, price))
        elif ref % 7 == 0:
            client.send_raw(ouch.cancel(ref - 2, random.choice((0, 100))))
        else:
            client.send_raw(ouch.enter(ref, side, size, price, random.choice(("AAPL", "IBM")), **kind))
        if ref % 50 == 0:
            client.drain()
    client.drain()
