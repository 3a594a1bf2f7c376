"""Compile the order path with mypyc: `python compiling/order_path.py FOLDER`, in the checkout."""

import os
import runpy
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from hints import with_constants, with_constructors
from mypyc.build import mypycify
from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext

# None may define a Struct that is stored or decoded, because mypyc erases the types of its fields.
# Nor may a class inherit from ABC: its compiled subclasses would share one cache, and confuse `isinstance`.
MODULES = """
    exchange.allocation exchange.books.book exchange.books.followers exchange.books.size_index
    exchange.books.time_queue exchange.engine exchange.events.orders exchange.floor
    exchange.handlers.order_entry exchange.journal.day exchange.journal.records exchange.journal.stream
    exchange.matching exchange.nbbo exchange.orders.blotter exchange.orders.names exchange.orders.order
    exchange.orders.roster exchange.repricing exchange.rulebook exchange.sequencer
    exchange.snapshot.capturing exchange.ticks exchange.venue

    exchange.rules.away_market exchange.rules.collar exchange.rules.equity_hours exchange.rules.equity_terms
    exchange.rules.halt exchange.rules.kill_block exchange.rules.last_sale exchange.rules.order_limits
    exchange.rules.price_bands exchange.rules.price_protection exchange.rules.short_sale_test
    exchange.rules.sliding

    gateways.connection gateways.conversation gateways.meters.meter gateways.meters.meters
    gateways.nasdaq.eastern gateways.outbox gateways.session gateways.switchboard

    gateways.soupbin.conversation gateways.soupbin.packets gateways.soupbin.session
    gateways.ouch.account gateways.ouch.codes gateways.ouch.fields gateways.ouch.news
    gateways.ouch.reports gateways.ouch.session

    gateways.fix.codec gateways.fix.conversation gateways.fix.logon gateways.fix.orders gateways.fix.reader
    gateways.fix.reports gateways.fix.session gateways.fix.shapes gateways.fix.terms gateways.fix.timestamps

    gateways.itch.displays gateways.itch.publisher gateways.itch.tape

    exchange.options.quoting exchange.rules.add_liquidity exchange.rules.fill_or_kill
    exchange.rules.option_terms exchange.rules.stops exchange.rules.trading_hours

    gateways.binary gateways.soupbin.options_session gateways.otto.reports gateways.otto.session
    gateways.otto.terms gateways.sqf.reports gateways.sqf.session

    gateways.boe.conversation gateways.boe.framing gateways.boe.layout gateways.boe.orders gateways.boe.ports
    gateways.boe.reports gateways.boe.session gateways.cboe.port gateways.cboe.routing gateways.cboe.series
    gateways.cboe.terms
""".split()  # noqa: SIM905 - a list of strings would take a line for each


def main(folder: Path) -> None:
    loader = runpy.run_path("venuesim/compiled.py")
    with TemporaryDirectory() as name:
        scratch = Path(name)
        for package in loader["PACKAGES"]:
            shutil.copytree(package, scratch / package, ignore=shutil.ignore_patterns("__pycache__"))
        fingerprint = loader["fingerprint"](scratch)
        with chdir(scratch):
            _build()
        shutil.rmtree(folder, ignore_errors=True)
        folder.mkdir(parents=True)
        for built in (scratch / "lib").rglob("*.*"):
            # Side by side, each under its module's whole name. The code is all in the one that they load.
            dotted = ".".join(built.relative_to(scratch / "lib").parts)
            shutil.copy(built, folder / dotted.removeprefix("venuesim._compiled."))
    (folder / loader["MANIFEST"]).write_text("\n".join([fingerprint, *MODULES]))


def _build() -> None:
    paths = [Path(*module.split(".")).with_suffix(".py") for module in MODULES]
    for path in paths:
        path.write_text(with_constants(with_constructors(path.read_text("utf-8"))), "utf-8")
    extensions = mypycify(
        ["--follow-imports=silent", "--ignore-missing-imports", *map(str, paths)],
        opt_level="2",
        debug_level="0",
        multi_file=True,
        group_name="venuesim._compiled.order_path",
    )
    command = _BuildOnEveryCore(Distribution({"ext_modules": extensions}))
    command.build_lib, command.build_temp = "lib", "objects"
    command.include_dirs = [
        "build/venuesim/_compiled"
    ]  # mypyc puts its headers there, and does not look there
    command.ensure_finalized()
    command.run()


class _BuildOnEveryCore(build_ext):
    """setuptools compiles one extension's files one after another, and nearly all of ours are in one."""

    def build_extension(self, ext: Extension) -> None:
        compile_files = self.compiler.compile

        def compile_each(sources: list[str], **options: Any) -> list[str]:
            with ThreadPoolExecutor(os.cpu_count()) as pool:
                return list(pool.map(lambda source: compile_files([source], **options)[0], sources))

        self.compiler.compile = compile_each
        try:
            super().build_extension(ext)
        finally:
            del self.compiler.compile


if __name__ == "__main__":
    main(Path(sys.argv[1]).resolve())
