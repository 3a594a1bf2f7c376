"""An install compiles the order path where it can, and runs the same source where it cannot."""

import dataclasses
import os
import shutil

import pytest

from exchange.orders.order import Order
from exchange.snapshot.images import OrderImage
from tests.support import ROOT
from tests.support.installing import UNCOMPILED, Installation, build_wheel, check, trade

USUAL = {name: value for name, value in os.environ.items() if name != "VENUESIM_PURE"}

pytestmark = pytest.mark.timeout(1200)  # compiling takes minutes on a busy machine


def build_of(installed, env=USUAL):
    return check(installed.venuesim, "--version", env=env).partition(" (")[2].removesuffix(")\n")


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_a_compiled_install_trades_and_gives_way_to_source_that_is_asked_for_or_changed(
    tmp_path, start_exchange
):
    installed = Installation(tmp_path / "venv", build_wheel(ROOT, tmp_path / "dist", USUAL))

    assert build_of(installed) == "compiled"
    exchange = start_exchange(program=[installed.venuesim], cwd=tmp_path, env=USUAL)
    trade(exchange)
    assert exchange.stop() == 0
    assert build_of(installed, UNCOMPILED) == "from source: VENUESIM_PURE is 1"

    with (installed.packages / "exchange/matching.py").open("a") as source:
        source.write("# changed\n")
    assert build_of(installed) == "from source: the source or Python has changed since it was compiled"
    # The source takes up the day that the compiled build wrote.
    (exchange.data / "day-0001.snapshot").unlink()
    assert exchange.start().api("GET", "/api/venues/SIM/trades")[0]["price"] == "100.25"


def test_without_a_compiler_the_install_succeeds_and_trades(tmp_path, start_exchange):
    wheel = build_wheel(ROOT, tmp_path / "dist", USUAL | {"CC": str(tmp_path / "no-compiler")})
    installed = Installation(tmp_path / "venv", wheel)

    assert wheel.name.endswith("-py3-none-any.whl")
    assert build_of(installed) == "from source: the install did not compile it"
    trade(start_exchange(program=[installed.venuesim], cwd=tmp_path, env=USUAL))


def test_a_snapshot_keeps_every_field_of_an_order():
    assert OrderImage.__struct_fields__ == tuple(field.name for field in dataclasses.fields(Order))
