"""Installs venuesim outside the checkout, quickly and with no network."""

import os
import subprocess
import sys
import sysconfig
import tomllib
import venv
from importlib import metadata
from pathlib import Path

from packaging.requirements import Requirement

from tests.support import ROOT

# Compiling takes a minute, so only the tests of compiling pay for it.
UNCOMPILED = os.environ | {"VENUESIM_PURE": "1"}


def check(*command, **options):
    """The output of a command that must succeed."""
    done = subprocess.run([*map(str, command)], capture_output=True, text=True, timeout=1100, **options)
    assert done.returncode == 0, done.stdout + done.stderr
    return done.stdout


def build_wheel(source, folder, env=UNCOMPILED):
    """By way of a source distribution, as a release is."""
    build = sys.executable, "-m", "build", "--no-isolation"
    check(*build, "--outdir", folder, source, cwd=folder.parent, env=env)
    (wheel,) = folder.glob("*.whl")
    return wheel


class Installation:
    """A new virtual environment. Of our own packages, it gets links to those that pyproject.toml declares."""

    def __init__(self, folder, source):
        venv.create(folder, symlinks=True)
        self.folder, self.python, self.venuesim = folder, folder / "bin/python", folder / "bin/venuesim"
        self.packages = Path(sysconfig.get_path("purelib", "venv", {"base": folder}))
        project = tomllib.loads((ROOT / "pyproject.toml").read_text())
        self.link(project["project"]["dependencies"])
        if not str(source).endswith(".whl"):
            self.link(project["build-system"]["requires"])
        pip = sys.executable, "-m", "pip", "--python", self.python
        offline = "--no-index", "--no-build-isolation", "--no-cache-dir"
        check(*pip, "install", *offline, source, cwd=folder, env=UNCOMPILED)

    def can_import(self, name):
        code = f"import importlib.util; print(importlib.util.find_spec({name!r}) is not None)"
        return check(self.python, "-I", "-c", code) == "True\n"

    def link(self, requirements):
        for requirement in map(Requirement, requirements or ()):
            if requirement.marker is None or requirement.marker.evaluate({"extra": ""}):
                package = metadata.distribution(requirement.name)
                for name in {file.parts[0] for file in package.files} - {"..", "__pycache__"}:
                    if not (self.packages / name).exists():
                        (self.packages / name).symlink_to(package.locate_file(name))
                self.link(package.requires)


def trade(exchange):
    buyer, seller = exchange.fix().logon(), exchange.ouch().login()
    buyer.buy("A", 100, "100.25")
    buyer.expect("35=8|150=0|11=A")
    seller.sell(1, 100, 1_000_000)
    seller.expect("A", ref=1)
    seller.expect("E", ref=1, quantity=100, price=1_002_500)
    buyer.expect("35=8|150=2|11=A|32=100|31=100.25")
    exchange.hang_up()
