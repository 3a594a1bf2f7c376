"""A drop copy's client on any venue. It holds each message to the venue's specification."""

from functools import partial

from tests.support import cboe_spec, ise_spec, pearl_spec
from tests.support.fix_client import FixClient

COMP_IDS = {"sim": "SIM", "pearl": "MIAX", "ise": "ISE", "gemx": "GMNI", "edgx": "EDGX", "bzx": "BATS"}
_CHECKS = {
    "pearl": pearl_spec.check_outbound,
    **dict.fromkeys(("ise", "gemx"), partial(ise_spec.check_outbound, is_copy=True)),
    **dict.fromkeys(("edgx", "bzx"), partial(cboe_spec.check_outbound, is_copy=True)),
}


def drop_copy(place, login="CLTADC", venue="sim"):
    """A client of a rig or an exchange: connected, and not yet logged on."""
    version = "FIX.4.4" if login == "OCHADC" else "FIX.4.2"
    client = DropClient(partial(place.connect, f"{venue}-drop"), place.now, login, COMP_IDS[venue], version)
    client.venue = venue
    return client


class DropClient(FixClient):
    def encode(self, kind, text="", number=None):
        return super().encode(
            kind, f"50=0001|57=TEST|{text}" if self.venue in ("edgx", "bzx") else text, number
        )

    def read(self):
        if (message := super().read()) is not None and self.venue in _CHECKS:
            _CHECKS[self.venue](message)
        return message


def columns(messages, *tags):
    return [tuple(each.get(tag) for tag in tags) for each in messages]
