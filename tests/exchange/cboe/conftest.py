import pytest

from tests.support.cboe_trading import CboeDesk


@pytest.fixture(params=[False, True], ids=["as written", "mirrored"])
def mirrored(request):
    """Runs the test twice: the second time with sides swapped and prices reflected about 1.00."""
    return request.param


@pytest.fixture(params=["EDGX", "BZX"])
def venue(request):
    return request.param


@pytest.fixture
def cboe(venue, mirrored):
    return CboeDesk(venue, mirrored)


@pytest.fixture
def edgx(mirrored):
    return CboeDesk("EDGX", mirrored)


@pytest.fixture
def bzx(mirrored):
    return CboeDesk("BZX", mirrored)


@pytest.fixture
def desk(venue):
    """For texts, which name a side, and for prices far from 1.00."""
    return CboeDesk(venue)
