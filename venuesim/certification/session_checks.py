"""The client's steps in the session layer, judged from the decoded wire. Each returns what it saw."""

import re

from gateways.faults.transports import BOE, FIX, SOUP
from gateways.fix.session import FixSession
from gateways.transcripts.transcript import Line
from venuesim.certification import steps
from venuesim.certification.scene import Failure, Inconclusive, Missing, Scene, Waiting
from venuesim.certification.witness import note_of, number_of, value_of

_LOGONS = "Logon", "LoginRequest"
_LOGGED_ON = re.compile(r"\S+ logged (on|in)\b")
_FOR_SILENCE = re.compile(r"\S+ disconnected: (silent for .*|no answer to a TestRequest.*)")
_BINARY_HEARTBEAT_S = 1


def log_on(scene: Scene, step: steps.LogOn) -> Waiting[str]:
    requests: list[Line] = []

    def is_accepted(line: Line) -> bool:
        if line.kind == "in" and line.name in _LOGONS:
            requests[:] = [line]
        return bool(requests and _LOGGED_ON.match(note_of(line)))

    if scene.is_first_step and scene.witness.is_connected:
        scene.witness.lines.clear()
        return "it is logged on"
    complaint = "the client did not log on" + ("" if scene.is_first_step else " again")
    accepted = yield from scene.line(is_accepted, complaint)
    if scene.missed_from is not None:
        {FIX: _check_numbers_kept, SOUP: _check_sequence, BOE: _check_units}[scene.seat.transport](
            scene.missed_from, requests[0], scene
        )
    return note_of(accepted)


def _check_numbers_kept(missed_from: dict[int, int], logon: Line, scene: Scene) -> None:
    if value_of(logon, "ResetSeqNumFlag") == "Y":
        raise Failure(
            "the client logged on with ResetSeqNumFlag, which throws away the reports that it missed"
        )


def _check_sequence(missed_from: dict[int, int], login: Line, scene: Scene) -> None:
    asked, first = number_of(login, "RequestedSequence"), missed_from[0]
    if asked > first or (not asked and scene.session.next_number > first):
        wrong = f"{asked}" if asked else "0, which replays nothing"
        raise Failure(
            f"the client asked for the wrong replay number: {wrong}, when it has yet to get {first}"
        )


def _check_units(missed_from: dict[int, int], login: Line, scene: Scene) -> None:
    units = [int(value) for name, value in login.fields if name == "UnitNumber"]
    numbers = [int(value) for name, value in login.fields if name == "UnitSequence"]
    claimed = dict(zip(units, numbers, strict=True))
    for unit, first in missed_from.items():
        if claimed.get(unit, 0) >= first:
            had = f"{claimed[unit]} on unit {unit}, when it has yet to get {first}"
            raise Failure(f"the client asked for the wrong replay number: it claims to have had {had}")
        if unit not in claimed and first > 1 and number_of(login, "NoUnspecifiedUnitReplay"):
            raise Failure(f"the client asked for the wrong replay: none of unit {unit}, where it has reports")


def log_out(scene: Scene, step: steps.LogOut) -> Waiting[str]:
    def is_logout(line: Line) -> bool:
        return "disconnected: the client logged out" in note_of(line)

    yield from scene.line(is_logout, "the client did not log out")
    return "it asked to log out, and the exchange closed"


def heartbeat(scene: Scene, step: steps.Heartbeat) -> Waiting[str]:
    witness = scene.witness
    others: list[Line] = []  # the last

    def is_heartbeat(line: Line) -> bool:
        if ended := _FOR_SILENCE.fullmatch(note_of(line)):
            raise Failure(f"the client sent no heartbeat, and was disconnected: {ended[1]}")
        if line.kind == "in" and "Heartbeat" not in line.name:
            others[:] = [line]
        return line.kind == "in" and line.is_heartbeat

    witness.lines.clear()
    interval_s = witness.heartbeat_s if scene.seat.transport is FIX else _BINARY_HEARTBEAT_S
    if not interval_s:
        raise Failure("the client logged on with HeartBtInt 0, so it never heartbeats")
    scene.allow(interval_s)
    try:
        yield from scene.line(is_heartbeat, "the client sent no heartbeat of its own")
    except Missing:
        is_busy = others and scene.board.sequencer.time_ns - others[0].time_ns <= interval_s * 1e9
        if is_busy and not scene.has_moved_on:
            raise Inconclusive("the client was never idle, so no heartbeat was due") from None
        raise
    return "a heartbeat"


def answer_test(scene: Scene, step: steps.AnswerTest) -> Waiting[str]:
    name = send_test_request(scene)

    def is_answer(line: Line) -> bool:
        return line.kind == "in" and line.name == "Heartbeat" and value_of(line, "TestReqID") == name

    yield from scene.line(is_answer, f"the client sent no Heartbeat with the TestReqID {name}")
    return f"a Heartbeat with TestReqID {name}"


def send_test_request(scene: Scene) -> str:
    session, name = scene.session, f"CERT{scene.dice.randrange(10**6)}"
    assert isinstance(session, FixSession)
    session.send_admin(b"1", b"112=%b\x01" % name.encode())
    return name


def ask_resend(scene: Scene, step: steps.AskResend) -> Waiting[str]:
    first = (scene.missed_from or {}).get(0, scene.session.next_number)

    def is_request(line: Line) -> bool:
        return line.kind == "in" and line.name == "ResendRequest"

    line = yield from scene.line(is_request, f"the client sent no ResendRequest for the gap at {first}")
    begin, end = number_of(line, "BeginSeqNo"), number_of(line, "EndSeqNo")
    if not 0 < begin <= first or 0 < end < first:
        raise Failure(
            f"the client asked for the wrong replay number: {begin} to {end}, when it lacks {first}"
        )
    return f"a ResendRequest for {begin} to {end}"


def resend(scene: Scene, step: steps.Resend) -> Waiting[str]:
    lost = scene.lost_number
    if lost is None:
        raise Missing("the client had no message lost, so it has none to resend")

    def covers_it(line: Line) -> bool:
        number = number_of(line, "MsgSeqNum")
        if line.kind == "in" and line.name == "SequenceReset":
            if value_of(line, "GapFillFlag") != "Y":
                raise Failure(
                    "the client answered the ResendRequest with a SequenceReset that is no gap fill"
                )
            return number <= lost < number_of(line, "NewSeqNo")
        return line.kind == "in" and number == lost

    line = yield from scene.line(covers_it, f"the client ignored the ResendRequest: it did not resend {lost}")
    if value_of(line, "PossDupFlag") != "Y":
        raise Failure(f"the client resent message {lost} without PossDupFlag (43)")
    if line.name != "SequenceReset" and not value_of(line, "OrigSendingTime"):
        raise Failure(f"the client resent message {lost} without OrigSendingTime (122)")
    return f"message {lost} gap filled" if line.name == "SequenceReset" else f"message {lost} as a PossDup"
