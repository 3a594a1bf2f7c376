"""`exchange` and `gateways` are likely names in a trading firm's own project. This finds ours regardless."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.machinery import ModuleSpec, PathFinder
from importlib.util import find_spec
from pathlib import Path
from types import ModuleType

_NAMES = ("exchange", "gateways")
_HOME = Path(__file__).resolve().parents[1]

_ours: dict[str, ModuleType] = {}  # while the names are the project's


class _Finder:
    @staticmethod
    def find_spec(name: str, _path: object = None, _target: object = None, /) -> ModuleSpec | None:
        return PathFinder.find_spec(name, [str(_HOME)]) if name in _NAMES else None


@contextmanager
def own_packages() -> Iterator[None]:
    """Inside, the two names are ours. Afterwards they are the project's again, if it has either.

    What was imported inside keeps working, since a module holds on to the objects that it imported.
    """
    if not _ours and all(map(_is_ours, _NAMES)):
        yield
        return
    theirs = _take_out()
    sys.modules.update(_ours)
    sys.meta_path.insert(0, _Finder)
    try:
        yield
    finally:
        sys.meta_path.remove(_Finder)
        _ours.update(_take_out())
        sys.modules.update(theirs)


def _is_ours(name: str) -> bool:
    spec = getattr(sys.modules[name], "__spec__", None) if name in sys.modules else find_spec(name)
    return spec is not None and Path(spec.origin or "").resolve().parent == _HOME / name


def _take_out() -> dict[str, ModuleType]:
    return {name: sys.modules.pop(name) for name in list(sys.modules) if name.partition(".")[0] in _NAMES}
