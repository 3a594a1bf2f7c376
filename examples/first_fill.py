"""Rest an order on the default market, trade against it, and print what each side is told.

Start the exchange with `make run`. Then, in another terminal: .venv/bin/python examples/first_fill.py
"""

import argparse
import socket
import sys
import uuid

import simplefix

SYMBOL = "DEMO"  # SIM lists a symbol on first use, so no one else's orders are in this book
BUY, SELL = 1, 2
LOGON, LOGOUT, NEW_ORDER, EXECUTION_REPORT = "A", "5", "D", "8"
NEW, FILLED = "0", "2"


class Trader:
    """Just enough of a FIX 4.2 session."""

    def __init__(self, login: str, port: int) -> None:
        self.login = login
        self.socket = socket.create_connection(("127.0.0.1", port), timeout=10)
        self.parser = simplefix.FixParser()
        self.number = 0
        # ResetSeqNumFlag (141) starts both sides at 1, so nothing need be kept between runs.
        self.send(LOGON, {98: 0, 108: 30, 141: "Y"})
        self.receive(LOGON)

    def send(self, kind: str, fields: dict[int, object]) -> None:
        self.number += 1
        message = simplefix.FixMessage()
        for tag, value in {8: "FIX.4.2", 35: kind, 49: self.login, 56: "SIM", 34: self.number}.items():
            message.append_pair(tag, value)
        message.append_utc_timestamp(52)
        for tag, value in fields.items():
            message.append_pair(tag, value)
        if kind == NEW_ORDER:
            message.append_utc_timestamp(60)
        self.socket.sendall(message.encode())

    def receive(self, kind: str) -> dict[int, str]:
        while (message := self.parser.get_message()) is None:
            if not (data := self.socket.recv(4096)):
                sys.exit(f"{self.login} was disconnected. Is it logged on elsewhere?")
            self.parser.append_buffer(data)
        fields = {int(tag): value.decode() for tag, value in message.pairs}
        if fields[35] != kind:
            sys.exit(f"{self.login} was refused: {fields.get(58, message)}")
        return fields

    def enter(self, side: int, quantity: int, price: str) -> None:
        """A limit order. Its ClOrdID (11) must be new for the day."""
        self.send(
            NEW_ORDER, {11: uuid.uuid4().hex, 21: 1, 55: SYMBOL, 54: side, 38: quantity, 40: 2, 44: price}
        )

    def print_report(self) -> None:
        report = self.receive(EXECUTION_REPORT)
        side = "buy" if report[54] == str(BUY) else "sell"
        if report[39] == NEW:
            print(f"{self.login}  accepted  {side:4} {report[38]} {report[55]} at {report[44]}")
        elif report[39] == FILLED:
            print(f"{self.login}  filled    {side:4} {report[32]} {report[55]} at {report[31]}")
        else:
            sys.exit(f"{self.login} got OrdStatus {report[39]}: {report.get(58, report)}")

    def log_out(self) -> None:
        self.send(LOGOUT, {})
        self.receive(LOGOUT)
        self.socket.close()


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--port", type=int, default=9801, help="SIM's FIX port (default: 9801)")
    port = parser.parse_args().port
    try:
        buyer, seller = Trader("CLIENT1", port), Trader("CLIENT2", port)
    except OSError as error:
        sys.exit(f"no exchange answers on port {port} ({error}): start one with `make run`")

    buyer.enter(BUY, 100, "100.25")
    buyer.print_report()

    seller.enter(SELL, 100, "100.00")
    seller.print_report()
    seller.print_report()  # the trade is at the resting order's price
    buyer.print_report()

    buyer.log_out()
    seller.log_out()


if __name__ == "__main__":
    main()
