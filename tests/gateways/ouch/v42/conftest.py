import pytest

from tests.support.ouch_v42_client import Ouch42Client
from tests.support.ouch_v42_market import ON_SIM, register


@pytest.fixture
def make_rig(make_rig, monkeypatch):
    register(monkeypatch.setitem)
    return lambda changes=None: make_rig(ON_SIM | (changes or {}))


@pytest.fixture
def client(rig):
    return Ouch42Client(rig, "CLNT01").login()


@pytest.fixture
def other(rig):
    return Ouch42Client(rig, "CLNT02").login()
