AAPL = "/api/venues/SIM/instruments/AAPL"
EMPTY = {"bids": [], "asks": []}


def test_the_next_day_expires_orders_and_starts_the_numbers_again(exchange):
    fix, ouch = exchange.fix().logon(), exchange.ouch().login()
    fix.buy("A", 100, "10")
    fix.expect("35=8|39=0")
    ouch.rest(1)

    assert exchange.api("POST", "/api/next-day") == {"day": 2}

    fix.expect("35=8|11=A|39=C")
    fix.expect("35=5")
    ouch.expect("C", ref=1, reason="T")
    ouch.expect("S", event="E")
    assert ouch.read_to_end() == [(b"Z", b"")]
    assert exchange.book() == EMPTY

    fix, ouch = exchange.fix().logon(), exchange.ouch().login(sequence=1)
    fix.buy("A", 100, "10")
    fix.expect("35=8|34=2|39=0")
    ouch.expect("S", event="S")
    ouch.rest(1)


def test_halts_and_reference_prices_carry_over_the_day(exchange):
    exchange.api("PUT", f"{AAPL}/market", {"last_sale": "10.50"})
    exchange.api("POST", f"{AAPL}/halt")

    exchange.api("POST", "/api/next-day")

    market = exchange.api("GET", f"{AAPL}/market")
    assert (market["last_sale"], market["halted"]) == ("10.50", True)


def test_a_reset_starts_from_nothing(exchange):
    exchange.api("POST", "/api/next-day")
    fix, ouch = exchange.fix().logon(), exchange.ouch().login()
    ouch.rest(1)
    exchange.api("POST", "/api/kill-switch", {"venue": "SIM", "identifier": "CLTA", "interest": "both"})
    exchange.api("POST", f"{AAPL}/halt")

    assert exchange.api("POST", "/api/reset") == {"day": 1}

    fix.expect("35=5")
    assert ouch.read_to_end()[-1] == (b"Z", b"")
    assert (exchange.book(), exchange.api("GET", "/api/notices")) == (EMPTY, [])
    fix = exchange.fix().logon()
    fix.buy("A", 100, "10")
    fix.expect("35=8|34=2|39=0")
    assert exchange.ouch().login().next_ref() == 1


def test_a_reset_archives_the_old_data_and_each_answered_change_outlasts_a_crash(start_exchange):
    exchange = start_exchange()
    exchange.ouch().login().rest(1, symbol="OLDSTOCK")
    exchange.api("POST", "/api/reset")
    exchange.api("POST", "/api/next-day")
    exchange.api("PUT", "/api/sessions/sim-fix/CLIENT1", {"next_inbound": 7, "next_outbound": 9})
    market = exchange.api("POST", f"{AAPL}/halt")

    exchange.kill()
    exchange.start()

    session = exchange.api("GET", "/api/sessions/sim-fix/CLIENT1")
    assert (session["next_inbound"], session["next_outbound"]) == (7, 9)
    assert exchange.api("GET", f"{AAPL}/market") == market
    assert exchange.book("OLDSTOCK") == EMPTY
    assert any(b"OLDSTOCK" in path.read_bytes() for path in exchange.data.rglob("*") if path.is_file())
    assert exchange.api("POST", "/api/next-day") == {"day": 3}
