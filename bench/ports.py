"""The default market's order-entry ports, each with a login that can use it."""

from typing import NamedTuple

from bench.wires import WIRES, Wire


class Port(NamedTuple):
    name: str
    venue: str
    protocol: str
    login: str

    def __str__(self) -> str:
        return f"{self.venue} {self.protocol.removesuffix('50').upper()}"

    def wire(self, login: str | None = None) -> Wire:
        return WIRES[self.protocol](login or self.login)


SIM_FIX = Port("sim-fix", "SIM", "fix", "CLIENT1")
SIM_OUCH = Port("sim-ouch50", "SIM", "ouch50", "CLNT01")
PEARL_OUCH = Port("pearl-ouch50", "PEARL", "ouch50", "ABCD01")
ISE_OTTO = Port("ise-otto", "ISE", "otto", "ABCD01")
ISE_SQF = Port("ise-sqf", "ISE", "sqf", "123A01")
EDGX_BOE = Port("edgx-boe", "EDGX", "boe", "ABCD01")
EDGX_BULK = Port("edgx-boe-bulk", "EDGX", "boe", "123A01")
