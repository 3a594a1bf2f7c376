import pytest


@pytest.fixture
def maker(rig):
    return rig.sqf("123A01").login()


@pytest.fixture
def rival(rig):
    return rig.sqf("456A01").login()


@pytest.fixture
def broker(rig):
    return rig.otto("ABCD01").login()
