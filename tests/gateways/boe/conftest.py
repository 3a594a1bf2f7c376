import pytest

from tests.support.boe_client import boe


@pytest.fixture
def alpha(rig):
    return boe(rig).login()


@pytest.fixture
def bravo(rig):
    return boe(rig, "WXYZ01").login()


@pytest.fixture
def maker(rig):
    return boe(rig, "123A01", "edgx-boe-bulk").login()
