import pytest


@pytest.fixture
def client(rig):
    return rig.ouch("CLNT01").login()


@pytest.fixture
def other(rig):
    return rig.ouch("CLNT02").login()


@pytest.fixture
def family(make_rig):
    """CLNT01 has OCHA and OCHC, and shares its member with CLNT03 (OCHD) and its parent with CLNT02."""
    return make_rig(
        {
            "members.CLNT01": {"identifiers": ["OCHA", "OCHC", "OCHD"], "parent": "HOLDING"},
            "members.CLNT02.parent": "HOLDING",
            "logins.CLNT01.identifiers": ["OCHA", "OCHC"],
            "logins.CLNT03": {
                "member": "CLNT01",
                "identifiers": ["OCHD", "OCHA"],
                "ports": ["sim-ouch50"],
                "password": "secret",
            },
        }
    )
