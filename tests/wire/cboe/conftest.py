import pytest

from tests.support.cboe_scenes import Scene


@pytest.fixture(params=[False, True], ids=["as written", "mirrored"])
def mirrored(request):
    return request.param


@pytest.fixture(params=["fix", "boe"])
def edgx(request, exchange, mirrored):
    """Orders by each protocol, as buys and as sales."""
    return Scene(exchange, request.param, "edgx", mirrored)


@pytest.fixture
def bulk(exchange, mirrored):
    """For what only a bulk port can do."""
    return Scene(exchange, "boe", "edgx", mirrored)
