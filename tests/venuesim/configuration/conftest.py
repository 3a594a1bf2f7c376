import pytest

from tests.support.markets import write_market
from venuesim.configuration import load


@pytest.fixture
def load_with(tmp_path):
    return lambda changes: load(write_market(tmp_path, changes))
