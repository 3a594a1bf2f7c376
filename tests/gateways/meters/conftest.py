import pytest

from gateways.meters import views


@pytest.fixture
def traffic(rig):
    """A session's figures, as the API gives them."""

    def read(session="sim-fix/CLIENT1", of=rig):
        of.settle()
        lags, meters = of.board.measure(), of.board.meters
        meter = meters.logins[session]
        return views.login(meters, meter, lags.get(session, (0, 0))) | {"history": views.login_history(meter)}

    return read
