import pytest

from tests.support.markets import write_market
from tests.support.pearl_floor import MARKET, PearlFloor
from tests.support.process import Exchange


@pytest.fixture(scope="session")
def shared_exchange(tmp_path_factory):
    folder = tmp_path_factory.mktemp("pearl")
    running = Exchange(folder, "--config", write_market(folder / "config", MARKET)).start()
    yield running
    assert running.stop() == 0, running.log


@pytest.fixture(params=[False, True], ids=["as written", "mirrored"])
def stock(request, exchange):
    """Takes a prior close. The test runs twice: the second time reflected about it, with sides swapped."""
    return lambda close: PearlFloor(exchange, close, request.param)
