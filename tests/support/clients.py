"""Clients for an exchange, whether it is a process or a rig."""

from functools import partial

from tests.support.fix_client import FixClient
from tests.support.markets import FIX_LOGINS
from tests.support.otto_client import OttoClient
from tests.support.ouch_client import OuchClient
from tests.support.sqf_client import SqfClient


class Clients:
    """Needs `connect(port)` and `now()`. A client comes connected, and not yet logged in."""

    def fix(self, login="CLIENT1", port=None, target=None, version=None):
        usual = FIX_LOGINS.get(login, FIX_LOGINS["CLIENT1"])
        connect = partial(self.connect, port or usual[0])
        return FixClient(connect, self.now, login, target or usual[1], version or usual[2])

    def ouch(self, login="CLNT01", port="sim-ouch50"):
        return OuchClient(partial(self.connect, port), login)

    def otto(self, login="ABCD01", venue="ise"):
        return OttoClient(partial(self.connect, f"{venue}-otto"), login)

    def sqf(self, login="123A01", venue="ise"):
        return SqfClient(partial(self.connect, f"{venue}-sqf"), login)
