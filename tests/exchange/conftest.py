import pytest

from tests.support.trading import Desk


@pytest.fixture
def sim():
    return Desk()
