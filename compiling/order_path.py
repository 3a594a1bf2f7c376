"""Compile the order path with mypyc: `python compiling/order_path.py FOLDER`, in the checkout."""

import ast
import os
import runpy
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor
from contextlib import chdir
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from mypyc.build import mypycify
from setuptools import Distribution, Extension
from setuptools.command.build_ext import build_ext

# None may define a Struct that is stored or decoded, because mypyc erases the types of its fields.
MODULES = """
    exchange.allocation exchange.blotter exchange.book exchange.engine exchange.events.orders exchange.floor
    exchange.followers exchange.matching exchange.order exchange.order_entry exchange.rulebook
    exchange.sequencer exchange.venue exchange.size_index

    exchange.rules.halt exchange.rules.kill_block exchange.rules.order_limits

    gateways.conversation gateways.outbox gateways.session gateways.switchboard

    gateways.soupbin.conversation gateways.soupbin.packets gateways.soupbin.session
    gateways.ouch.account gateways.ouch.fields gateways.ouch.reports gateways.ouch.session

    gateways.fix.codec gateways.fix.conversation gateways.fix.orders gateways.fix.reader gateways.fix.reports
    gateways.fix.session gateways.fix.terms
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
        path.write_text(with_constructors(path.read_text("utf-8")), "utf-8")
    extensions = mypycify(
        ["--follow-imports=silent", "--ignore-missing-imports", *map(str, paths)],
        opt_level="1",  # more takes longer to compile, and gains little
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


def with_constructors(source: str) -> str:
    """Write out each dataclass's `__init__`, or mypyc would leave it to be made and interpreted at run time.

    It takes the blank line after the last field, so a traceback's line numbers stay true.
    """
    lines = source.split("\n")
    fields_of: dict[str, list[ast.AnnAssign]] = {}
    for node in ast.parse(source).body:
        if not isinstance(node, ast.ClassDef) or "dataclass" not in map(ast.unparse, node.decorator_list):
            continue
        own = [each for each in node.body if isinstance(each, ast.AnnAssign)]
        inherited = [each for base in node.bases for each in fields_of[ast.unparse(base)]]
        fields = fields_of[node.name] = inherited + own
        blank = lines.index("", (own or node.body[:1])[-1].end_lineno or 0)
        names = [ast.unparse(each.target) for each in fields]
        body = "; ".join(f"self.{name} = {name}" for name in names)
        lines[blank] = f"    def __init__(self, {', '.join(map(ast.unparse, fields))}) -> None: {body}"
    return "\n".join(lines)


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
