"""Whether a Logon is accepted, and if not, why."""

from hmac import compare_digest

from gateways.fix import timestamps
from gateways.fix.codec import Fields
from gateways.fix.session import FixSession
from gateways.fix.validation import Fault, shown

MAX_HEARTBEAT_S = 86_400


def objection(session: FixSession, fields: Fields, fault: Fault | None) -> str | None:
    """All but the sequence numbers."""
    password = session.login.password if session.dialect.is_standard else None
    if fields[8] != session.begin_string:
        return f"BeginString is {shown(fields[8])}, and this login speaks {session.begin_string.decode()}"
    if fault is not None:
        return fault.text
    if password is not None and not compare_digest(fields.get(554) or fields.get(96, b""), password.encode()):
        return "Password (554) is wrong or missing"
    if 925 in fields:
        return "NewPassword (925) is not offered: passwords are set in the configuration"
    if int(fields.get(98, 0)) != 0 and not session.desk.ignores_encrypt_method:
        return f"EncryptMethod (98) is {int(fields[98])}, and only 0 is offered"
    if not 0 <= int(fields[108]) <= MAX_HEARTBEAT_S:
        return f"HeartBtInt (108) is {int(fields[108])}, not from 0 to {MAX_HEARTBEAT_S}"
    return session.desk.logon_objection(fields) or clock_objection(session, fields)


def clock_objection(session: FixSession, fields: Fields) -> str | None:
    off_s = timestamps.read_s(fields[52]) - session.board.sequencer.time_ns / 1e9
    allowed_s = session.login.sending_time_tolerance_s
    if abs(off_s) <= allowed_s or not allowed_s:
        return None
    way = "ahead of" if off_s > 0 else "behind"
    return f"SendingTime (52) is {abs(off_s):.1f} s {way} our UTC clock, and the limit is {allowed_s:g} s"


def too_low(expected: int, received: int) -> str:
    return f"MsgSeqNum too low, expecting {expected} but received {received}"
