"""Ports that speak OUCH 4.2. `python -m tests.support.ouch_v42_market` is `venuesim` with the protocol."""

from gateways.ouch.v42.reading import READING
from gateways.ouch.v42.session import Ouch42Session
from gateways.protocols import EQUITIES, PROTOCOLS, _soup
from venuesim.cli import main
from venuesim.configuration.ports import _RULES_OF

PROTOCOL = _soup("OUCH 4.2", EQUITIES, Ouch42Session, READING)
ON_SIM = {
    "ports.sim-ouch42": {"offset": 3, "protocol": "ouch42", "venue": "SIM"},
    "logins.CLNT01.ports": ["sim-ouch50", "sim-ouch42"],
    "logins.CLNT02.ports": ["sim-ouch50", "sim-ouch42"],
}


def register(setitem):
    setitem(PROTOCOLS, "ouch42", PROTOCOL)
    setitem(_RULES_OF, "ouch42", _RULES_OF["ouch50"])


if __name__ == "__main__":
    register(dict.__setitem__)
    main()
