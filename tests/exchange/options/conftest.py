import pytest

from tests.support.options_trading import OptionsDesk


@pytest.fixture(params=[False, True], ids=["as written", "mirrored"])
def ise(request):
    """Runs the test twice: the second time with sides swapped and prices reflected about 1.00."""
    return OptionsDesk(mirrored=request.param)


@pytest.fixture
def desk():
    """For tests in which the side plays no part, or prices are far from 1.00."""
    return OptionsDesk()
