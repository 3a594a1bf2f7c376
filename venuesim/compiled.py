"""Chooses between the source of the order path and the build that an install has compiled from it."""

import os
import sys
from hashlib import sha256
from importlib.machinery import EXTENSION_SUFFIXES, ModuleSpec
from importlib.util import spec_from_file_location
from pathlib import Path

PACKAGES = ("exchange", "gateways")
MANIFEST = "manifest.txt"  # the fingerprint of the source, and then each module's name

_HOME = Path(__file__).resolve().parents[1]
_FOLDER = _HOME / "venuesim/_compiled"

_modules: set[str] = set()
_why_not: str | None = None


class _Finder:
    @staticmethod
    def find_spec(name: str, _path: object = None, _target: object = None, /) -> ModuleSpec | None:
        if name not in _modules:
            return None
        return spec_from_file_location(name, _FOLDER / (name + EXTENSION_SUFFIXES[0]))


def use_compiled() -> None:
    """From now on the process imports the compiled modules, if it can. Call it before importing any."""
    global _why_not
    if _why_not is not None:
        return
    try:
        made_from, *modules = (_FOLDER / MANIFEST).read_text().split("\n")
    except OSError:
        made_from, modules = "", []
    if os.environ.get("VENUESIM_PURE") == "1":
        _why_not = "VENUESIM_PURE is 1"
    elif not modules:
        _why_not = "the install did not compile it"
    elif made_from != fingerprint(_HOME):
        _why_not = "the source or Python has changed since it was compiled"
    elif not sys.modules.keys().isdisjoint(modules):
        _why_not = "it was imported as a library"
    else:
        _why_not = ""
        _modules.update(modules)
        sys.meta_path.insert(0, _Finder)


def describe_build() -> str:
    return "compiled" if _modules else f"from source: {_why_not or 'it was imported as a library'}"


def fingerprint(home: Path) -> str:
    """Of every module, since one that is compiled has the constants and types of the others built in."""
    digest = sha256(EXTENSION_SUFFIXES[0].encode())
    for package in PACKAGES:
        for path in sorted((home / package).rglob("*.py")):
            digest.update(path.read_bytes())
    return digest.hexdigest()
