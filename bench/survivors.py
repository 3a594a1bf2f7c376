"""Clients that outlive their server, by their protocols' own means and with none of the server's code."""

import re
import struct
from abc import ABC, abstractmethod
from datetime import UTC, datetime
from decimal import Decimal

from bench.ledger import Ledger, Order, Report

SYMBOL = "AAPL"


class Survivor(ABC):
    """It does no I/O: it is handed bytes, and leaves its own in `unsent`."""

    port: str

    def __init__(self, login: str) -> None:
        self.ledger = Ledger(login)
        self.sent_again = 0
        self.unsent = bytearray()
        self.is_logged_in = False
        self.is_quiet = False  # it has heard all that came before its last `ask_for_the_rest`
        self._next_in = 1
        self._rest = b""

    def connect(self) -> None:
        self.unsent, self._rest, self.is_logged_in = bytearray(), b"", False
        self._log_in()

    def forget(self) -> dict[int, Report]:
        """Ask for the whole day at the next login. Returns the reports so far."""
        before, orders = self.ledger.reports, self.ledger.orders
        self.ledger, self._next_in = Ledger(self.ledger.login), 1
        for order in orders.values():
            self.ledger.enter(order)
        return before

    @abstractmethod
    def enter(self, order: Order) -> None: ...

    @abstractmethod
    def ask_for_the_rest(self) -> None: ...

    @abstractmethod
    def receive(self, data: bytes) -> None: ...

    @abstractmethod
    def _log_in(self) -> None: ...


class FixSurvivor(Survivor):
    """Each side asks for what it has missed. Orders go again with PossDupFlag, and the rest as gap fills."""

    port = "sim-fix"
    _END = re.compile(rb"\x0110=\d{3}\x01")

    def __init__(self, login: str) -> None:
        super().__init__(login)
        self._sent: list[tuple[str, str, str]] = []  # the type, the time and the fields
        self._held: dict[int, dict[str, str]] = {}

    def enter(self, order: Order) -> None:
        terms = f"54={2 - order.is_buy}|38={order.shares}|40=2|44={Decimal(order.cents) / 100}"
        self._send("D", f"11={self.ledger.enter(order)}|21=1|55={SYMBOL}|60={_now()}|{terms}|")

    def ask_for_the_rest(self) -> None:
        self.is_quiet = False
        self._send("1", "112=REST|")

    def receive(self, data: bytes) -> None:
        *messages, self._rest = self._END.split(self._rest + data)
        for message in messages:
            fields = dict(each.split("=", 1) for each in message.decode().split("\x01"))
            number = int(fields["34"])
            self._act_at_once(number, fields)
            if number >= self._next_in:
                self._held[number] = fields
            elif fields.get("43") != "Y":
                raise self.ledger.broken(f"MsgSeqNum {number} came when {self._next_in} was due")
            elif fields["35"] == "8":
                self._apply(number, fields)
            while self._next_in in self._held:
                number, self._next_in = self._next_in, self._next_in + 1
                self._apply(number, self._held.pop(number))

    def _log_in(self) -> None:
        self._held = {}
        self._send("A", "98=0|108=0|")

    def _act_at_once(self, number: int, fields: dict[str, str]) -> None:
        match fields["35"]:
            case "A":
                self.is_logged_in = True
                if number > self._next_in:
                    self._send("2", f"7={self._next_in}|16={number - 1}|")
            case "2":
                self._resend(int(fields["7"]), int(fields["16"]) or len(self._sent))
            case "3" | "5" | "j":
                raise self.ledger.broken(f"MsgType {fields['35']}: {fields.get('58')}")

    def _apply(self, number: int, fields: dict[str, str]) -> None:
        match fields["35"], fields.get("150"):
            case "4", _:
                self._next_in = int(fields["36"])
            case "0", _:
                self.is_quiet = True
            case "8", "0":
                self.ledger.hear(number, Report(int(fields["11"]), fields["37"]))
            case "8", "1" | "2":
                cents = int(100 * Decimal(fields["31"]))
                self.ledger.hear(number, Report(int(fields["11"]), fields["17"], int(fields["32"]), cents))
            case "8", _:
                raise self.ledger.broken(f"order {fields['11']} was refused or ended: {fields.get('58')}")

    def _send(self, kind: str, fields: str) -> None:
        self._sent.append((kind, _now(), fields))
        self._write(kind, len(self._sent), fields)

    def _resend(self, first: int, last: int) -> None:
        for number, (kind, sent_at, fields) in enumerate(self._sent[first - 1 : last], first):
            if kind == "D":
                self.sent_again += 1
                self._write(kind, number, f"43=Y|122={sent_at}|{fields}")
            else:
                self._write("4", number, f"43=Y|122={sent_at}|123=Y|36={number + 1}|")

    def _write(self, kind: str, number: int, fields: str) -> None:
        body = f"35={kind}|49={self.ledger.login}|56=SIM|34={number}|52={_now()}|{fields}"
        message = f"8=FIX.4.2|9={len(body)}|{body}".replace("|", "\x01").encode()
        self.unsent += b"%b10=%03d\x01" % (message, sum(message) & 0xFF)


class OuchSurvivor(Survivor):
    """It logs in at its next number and sends unanswered orders again. The exchange must spot repeats."""

    port = "sim-ouch50"
    _ACCEPTED = struct.Struct(">10xI23xQ")
    _EXECUTED = struct.Struct(">10xIIQxQ")

    def __init__(self, login: str) -> None:
        super().__init__(login)
        self._session = b""
        self._last_accepted = 0

    def enter(self, order: Order) -> None:
        self._write_order(self.ledger.enter(order), order)

    def ask_for_the_rest(self) -> None:
        self.is_quiet = False
        self._write(b"UQ")

    def receive(self, data: bytes) -> None:
        data, at = self._rest + data, 0
        while at + 2 <= len(data) and (end := at + 2 + int.from_bytes(data[at : at + 2])) <= len(data):
            self._on_packet(data[at + 2 : end])
            at = end
        self._rest = data[at:]

    def _log_in(self) -> None:
        self._write(
            b"L%-6b%-10b%10b%20d" % (self.ledger.login.encode(), b"secret", self._session, self._next_in)
        )

    def _on_packet(self, packet: bytes) -> None:
        if packet[:1] == b"A":
            self._on_login(packet[1:11], int(packet[11:]))
        elif packet[:1] == b"S":
            self._on_message(packet)
            self._next_in += 1
        elif packet != b"H":
            raise self.ledger.broken(f"the exchange sent {packet!r}")

    def _on_login(self, session: bytes, first: int) -> None:
        if first != self._next_in:
            raise self.ledger.broken(
                f"it has read {self._next_in - 1} messages, and the exchange has {first - 1}"
            )
        self._session, self.is_logged_in = session, True
        for number, order in self.ledger.unanswered.items():
            if number > self._last_accepted:
                self.sent_again += 1
                self._write_order(number, order)

    def _on_message(self, packet: bytes) -> None:
        match packet[1:2]:
            case b"A":
                number, order_id = self._ACCEPTED.unpack_from(packet)
                self._last_accepted = max(number, self._last_accepted)
                self.ledger.hear(self._next_in, Report(number, str(order_id)))
            case b"E":
                number, shares, price, match_id = self._EXECUTED.unpack_from(packet)
                self.ledger.hear(self._next_in, Report(number, str(match_id), shares, price // 100))
            case b"Q":
                self.is_quiet = True
            case kind if kind != b"S":
                raise self.ledger.broken(f"an order was refused or ended: {packet!r}")

    def _write_order(self, number: int, order: Order) -> None:
        side = b"B" if order.is_buy else b"S"
        terms = struct.pack(
            ">IcI8sQ", number, side, order.shares, SYMBOL.encode().ljust(8), order.cents * 100
        )
        self._write(b"UO%b0YANN%-14d\0\0" % (terms, number))

    def _write(self, packet: bytes) -> None:
        self.unsent += len(packet).to_bytes(2) + packet


def _now() -> str:
    return f"{datetime.now(UTC):%Y%m%d-%H:%M:%S.%f}"[:-3]
