import pytest

from tests.support.otto_scenes import join


@pytest.fixture
def client(rig):
    return join(rig)


@pytest.fixture
def other(rig):
    return join(rig, "WXYZ01")


@pytest.fixture
def watcher(rig):
    """A market maker that hears of auctions."""
    return rig.otto("123A01").login().only("A")
