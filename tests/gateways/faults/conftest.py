from functools import partial

import pytest

from gateways.faults import arming


@pytest.fixture
def arm(rig):
    """Gives a session faults, in a turn of their own."""

    def arm(session, *faults):
        for fault in faults:
            rig.board.submit(partial(arming.arm, rig.board.sessions[session], fault))
        rig.settle()

    return arm
