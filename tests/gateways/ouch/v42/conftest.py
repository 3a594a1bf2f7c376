import pytest

from tests.support.ouch_v42_client import Ouch42Client


@pytest.fixture
def client(rig):
    return Ouch42Client(rig, "CLNT01").login()


@pytest.fixture
def other(rig):
    return Ouch42Client(rig, "CLNT02").login()
