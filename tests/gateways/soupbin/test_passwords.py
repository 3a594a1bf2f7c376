import pytest
from structlog.testing import capture_logs

from tests.support.soup_client import login_packet, packet

PASSWORD = "Xyzzy-9412"
LOGIN = login_packet("CLNT01", PASSWORD)

ATTEMPTS = {
    "accepted": LOGIN,
    "version 4.10": packet(b"L", LOGIN[3:] + b"15000"),
    "another login's": login_packet("CLNT02", PASSWORD),
    "unknown login": login_packet("NOBODY", PASSWORD),
    "wrong session": login_packet("CLNT01", PASSWORD, session="OTHER"),
    "in the session's field": login_packet("CLNT01", "", session=PASSWORD),
    "bad number": login_packet("CLNT01", PASSWORD, sequence="x"),
    "long username": login_packet("CLNT01-AND-MORE", PASSWORD),
    "short length": b"\x00\x09" + LOGIN[2:],
    "unfinished": LOGIN[:-1],
    "no type": b"\x00\x2e" + LOGIN[3:],
    "wrong type": packet(b"l", LOGIN[3:]),
    "wrapped as data": packet(b"U", LOGIN),
    "twice": LOGIN + LOGIN,
    "after a logout": LOGIN + packet(b"O") + LOGIN,
    "after a broken packet": packet(b"?") + LOGIN,
    "after a broken message": LOGIN + packet(b"U", b"?") + LOGIN,
    "a FIX logon": f"8=FIX.4.4\x019=20\x0135=A\x01554={PASSWORD}\x01".encode(),
}


@pytest.mark.parametrize("data", ATTEMPTS.values(), ids=ATTEMPTS)
def test_no_password_reaches_the_data_folder_or_the_log(make_rig, data):
    with capture_logs() as log:
        rig = make_rig({"logins.CLNT01.password": PASSWORD})
        wire = rig.ouch().wire
        wire.send(data)
        wire.close()
        rig.settle()
        rig.restart(snapshot=True)

    written = b"".join(path.read_bytes() for path in rig.data.iterdir()) + repr(log).encode()
    assert b"disconnected" in written
    assert b"XYZZY" not in written.upper()
    assert b"y-9412" not in written


def test_the_rest_of_a_refused_login_is_kept(rig):
    client = rig.ouch()
    client.wire.send(login_packet("CLNT01", PASSWORD, "OTHER", 7))
    client.read_to_end()

    assert login_packet("CLNT01", "*" * 10, "OTHER", 7) in rig.board.day.journal.path.read_bytes()
