"""The house stays out of the lists that are about clients."""


def test_the_house_is_listed_only_while_it_trades_and_never_among_the_open_orders(exchange, start_exchange):
    def identifiers(place):
        return {each["identifier"] for each in place.api("GET", "/api/identifiers")}

    liquid = start_exchange("--liquidity")
    client = liquid.fix().logon()
    client.buy("MINE", 100, "1.00")
    client.expect("39=0")

    assert identifiers(liquid) - identifiers(exchange) == {"hmkr", "htkr"}
    assert [each["client_id"] for each in liquid.api("GET", "/api/orders")] == ["MINE"]
