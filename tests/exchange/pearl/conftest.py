from functools import partial

import pytest

from tests.support.pearl_trading import PearlDesk


@pytest.fixture(params=[False, True], ids=["as written", "mirrored"])
def make_pearl(request):
    """Runs the test twice: the second time with sides swapped and prices reflected about the prior close."""
    return partial(PearlDesk, request.param)


@pytest.fixture
def pearl(make_pearl):
    return make_pearl()


@pytest.fixture
def desk():
    """For tests in which the side plays no part, or that have no reflection."""
    return PearlDesk()
