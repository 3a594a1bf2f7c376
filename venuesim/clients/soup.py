"""SoupBinTCP's session layer, under OUCH, OTTO and SQF."""

from abc import abstractmethod
from collections.abc import Callable

from gateways.soupbin import packets
from gateways.soupbin.packets import frame
from venuesim.clients.binary import encode
from venuesim.clients.core import Account, Core, State

_REFUSALS = {
    b"A": "the username or the password is wrong",
    b"S": "the login is connected already, or its session is over",
}


class SoupSession(Core):
    """Its first login asks only for new messages. To replay the day, set `next_in` to 1."""

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        super().__init__(account, clock)
        self.session_name = ""
        self.next_in = 0
        self._arriving = 0  # the number of the next sequenced packet, which carries none

    def send(self, message: bytes) -> None:
        self._write(frame(packets.UNSEQUENCED + message))

    # Duties.

    def send_heartbeat(self) -> None:
        self._write(frame(packets.CLIENT_HEARTBEAT.kind))

    def replay_from(self) -> int:
        return self.next_in

    def is_duplicate(self, number: int) -> bool:
        return number < self.next_in

    @abstractmethod
    def _on_payload(self, message: bytes, packet: bytes) -> None: ...

    def _on_login(self) -> None:
        self._become_ready()

    def _log_on(self) -> None:
        request = {
            "Username": self.account.login,
            "Password": self.account.password,
            "RequestedSession": self.session_name,
            "RequestedSequence": f"{self.replay_from():20}",
        }
        self._write(frame(encode(packets.LOGIN_REQUEST, request)))

    def _log_out(self) -> None:
        self._write(frame(packets.LOGOUT_REQUEST.kind))

    def _split(self, data: bytes) -> tuple[list[bytes], bytes]:
        whole, rest = packets.split(data)
        if not whole:
            try:
                packets.check_length(rest)
            except packets.ProtocolError as error:
                raise ValueError(error) from None
        return whole, rest

    def _on_message(self, message: bytes) -> None:
        kind, payload = message[2:3], message[3:]
        if kind == packets.SEQUENCED:
            number, self._arriving = self._arriving, self._arriving + 1
            if not self.is_duplicate(number):
                self.next_in = number + 1
                self._on_payload(payload, message)
        elif kind == packets.UNSEQUENCED:
            self._on_payload(payload, message)
        elif kind == packets.LOGIN_ACCEPTED.kind:
            accepted = packets.LOGIN_ACCEPTED.decode(message[2:])
            name, first = str(accepted["Session"]).strip(), int(accepted["Sequence"])
            # The next login sends both back.
            if not name.isascii() or not 0 <= first < 2**64:
                raise ValueError(f"a Login Accepted for session {name!a} from number {first}")
            self.session_name, self._arriving = name, first
            self.next_in = self.next_in or self._arriving
            self.state = State.RECOVERING
            self._on_login()
        elif kind == packets.LOGIN_REJECTED.kind:
            self.disconnected(f"the exchange refused the login: {_REFUSALS.get(payload, repr(payload))}")
        elif kind == packets.END_OF_SESSION.kind:
            self.disconnected("the exchange ended the session")
