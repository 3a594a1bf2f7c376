import pytest

from tests.support.fix_market_data import VERSIONS, feed


@pytest.fixture(params=VERSIONS)
def login(request):
    return request.param


@pytest.fixture
def watcher(rig):
    return feed(rig)


@pytest.fixture
def trader(rig):
    return rig.fix().logon()
