import pytest
from filelock import FileLock

from tests.support import ROOT
from tests.support.installing import Installation, build_wheel


@pytest.fixture(scope="session")
def wheel(tmp_path_factory, worker_id):
    """Test processes share one build."""
    base = tmp_path_factory.getbasetemp()
    folder = (base if worker_id == "master" else base.parent) / "dist"
    with FileLock(folder.with_suffix(".lock")):
        return next(folder.glob("*.whl"), None) or build_wheel(ROOT, folder)


@pytest.fixture(scope="session")
def from_wheel(wheel, tmp_path_factory):
    return Installation(tmp_path_factory.mktemp("from_wheel"), wheel)
