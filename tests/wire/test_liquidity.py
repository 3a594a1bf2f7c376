"""`serve --liquidity` and `serve --play`, over real sockets."""

import os

from click.testing import CliRunner

from tests.project.test_first_fill import STORY, first_fill
from tests.support import ROOT
from tests.support.cboe_client import cboe_fix
from tests.support.ise_client import ise_fix
from tests.support.pearl_client import pearl_fix
from tests.support.process import run, wait_until
from venuesim.cli import main

EXAMPLE = ROOT / "examples/opening_minute.csv"


def test_a_market_order_fills_at_once_on_every_venue_and_the_books_move(start_exchange):
    exchange = start_exchange("--liquidity")
    stocks = exchange.fix().logon(), pearl_fix(exchange)
    options = [ise_fix(exchange, venue=each) for each in ("ise", "gemx")]
    options += [cboe_fix(exchange, venue=each) for each in ("edgx", "bzx")]
    for client in (*stocks, *options):
        for name, side in (("B", 1), ("S", 2)):
            client.send("D", client.order_text(name, side, 10))
            assert [(each[11], each[39]) for each in client.drain()] == [(name, "0"), (name, "2")]

    before = exchange.book("PENNY"), exchange.book("SPY"), exchange.book("IBM")
    wait_until(lambda: before != tuple(map(exchange.book, ("PENNY", "SPY", "IBM"))), "a book moves")

    stocks[0].logout()
    assert [first_fill(exchange.port("sim-fix")) for _ in range(2)] == [(0, STORY)] * 2
    assert not [each for each in exchange.api("GET", "/api/sessions") if "house" in each["login"]]

    exchange.kill()
    exchange.flags = ()
    assert exchange.start().book() == {"bids": [], "asks": []}


def test_a_file_plays_to_its_end_as_fast_as_possible_beside_the_house(start_exchange):
    exchange = start_exchange(
        "--play", EXAMPLE, "--speed", "max", env=os.environ | {"VENUESIM_LIQUIDITY": "1"}
    )
    wait_until(lambda: "played to its end" in exchange.log, "the file ends")

    assert [(each["price"], each["displayed"]) for each in exchange.book()["asks"]] == [("100.08", 500)]
    assert len(exchange.book("IBM")["asks"]) == 3
    assert exchange.stop() == 0


def test_a_bad_file_stops_the_server_before_it_makes_its_folder(tmp_path):
    (bad := tmp_path / "bad.csv").write_text("time,symbol,bid\n1,IBM,ten\n")
    serve = "serve", "--data", tmp_path / "data"

    assert 'line 2, bid = "ten": must be a price' in run(*serve, "--play", bad).stderr
    assert not (tmp_path / "data").exists()


def test_check_reads_a_file_to_play_and_a_speed_needs_one():
    def said(*arguments):
        return CliRunner().invoke(main, list(map(str, arguments))).output

    assert "is valid: quotes 11, trades 6, books 7, seconds 60.000" in said("check", EXAMPLE)
    assert "neither max nor a number" in said("serve", "--play", EXAMPLE, "--speed", "nan")
    assert "name one with --play" in said("serve", "--speed", "2")
