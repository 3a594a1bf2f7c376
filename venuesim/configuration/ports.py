"""Ports, and whether each protocol fits its venue."""

import re

from exchange.market import Listing
from gateways.protocols import EITHER, OPTIONS, PROTOCOLS
from gateways.settings import MoldSettings, PortSettings
from gateways.ticket.session import TICKET
from venuesim.configuration.mold import build_mold
from venuesim.configuration.schema import PortTable
from venuesim.configuration.tables import Place
from venuesim.configuration.venues import is_options

BOE = ("boe", "boe-bulk", "boe-purge")
CBOE = ("fix-cboe", "fix-cboe-purge", *BOE)
OUCH = ("ouch50", "ouch42")
SOUPBINTCP = (*OUCH, "itch50", "otto", "sqf")
FEEDS = ("itch50", "fix-md")  # their logins need no member
DROP_COPIES = ("fix-drop", "fix-pearl-drop", "fix-ise-drop", "fix-cboe-drop")

# A protocol has words only for what these rules can do to an order.
_RULES_OF = {
    **dict.fromkeys(("fix", "fix-drop"), ("sim",)),
    **dict.fromkeys((*OUCH, "itch50"), ("sim", "pearl")),
    **dict.fromkeys(("fix-pearl", "fix-pearl-drop"), ("pearl",)),
    **dict.fromkeys(("fix-ise", "fix-ise-drop", "otto", "sqf"), ("ise",)),
    **dict.fromkeys((*CBOE, "fix-cboe-drop"), ("edgx", "bzx")),
}
_OUCH_SYMBOL = 8


def build_ports(
    place: Place, tables: dict[str, PortTable], venues: dict[str, Listing]
) -> dict[str, PortSettings]:
    ports, taken = dict[str, PortSettings](), dict[int, str]()
    for name, table in tables.items():
        where = place / name
        if name == TICKET:
            raise where.error("is the name of the console's order ticket. Rename the port")
        kind = (where / "protocol").choose(table.protocol, PROTOCOLS, "protocol")
        protocol = PROTOCOLS[kind]
        if taken.setdefault(table.offset, name) != name:
            raise (where / "offset").error(f"is also port {taken[table.offset]}'s. Change one", table.offset)
        if (protocol.trades is None) != (table.venue is None):
            raise (where / "venue").error(f"a {kind} port {'needs one' if protocol.trades else 'has none'}")
        if not protocol.is_fix and table.comp_id is not None:
            raise (where / "comp_id").error("only a FIX port has one. Remove it", table.comp_id)
        venue = None if table.venue is None else (where / "venue").choose(table.venue, venues, "venue")
        if venue is not None:
            _check_fit(where / "venue", kind, venue, venues[venue])
        comp_id = table.comp_id or venue or ""
        if protocol.is_fix and not re.fullmatch(r"[!-~]{1,64}", comp_id):
            raise (where / "comp_id").error("must be 1 to 64 ASCII characters without spaces", comp_id)
        ports[name] = PortSettings(
            name=name,
            protocol=kind,
            offset=table.offset,
            venue=venue,
            comp_id=comp_id,
            tls=table.tls,
            mold=_mold(where / "mold", kind, table, ports),
        )
    _check_symbols(place, ports, venues)
    return ports


def _mold(place: Place, kind: str, table: PortTable, others: dict[str, PortSettings]) -> MoldSettings | None:
    if table.mold is None:
        return None
    if kind != "itch50":
        raise place.error("only an itch50 port has one. Remove it")
    mold = build_mold(place, table.mold)
    for name, other in others.items():
        # Both feeds have the day's session name, so a receiver could not tell them apart.
        if other.mold is not None and other.mold.destination == mold.destination:
            raise (place / "destination").error(f"is also port {name}'s. Change one")
    return mold


def _check_fit(place: Place, kind: str, venue: str, listing: Listing) -> None:
    trades = PROTOCOLS[kind].trades
    if trades == EITHER:
        return
    if is_options(listing) != (trades == OPTIONS):
        raise place.error(f"{kind} needs a venue that trades {trades}", venue)
    if listing.rules not in _RULES_OF[kind]:
        fitting = ", ".join(name for name, rules in _RULES_OF.items() if listing.rules in rules)
        needs = f"{kind} needs a venue whose rules are {' or '.join(_RULES_OF[kind])}"
        raise place.error(f"{needs}. For {listing.rules}, choose a protocol from: {fitting}", venue)


def _check_symbols(place: Place, ports: dict[str, PortSettings], venues: dict[str, Listing]) -> None:
    """A symbol that is too long for OUCH can still trade by FIX."""
    beyond_ouch = {
        port.venue for port in ports.values() if port.protocol not in (*OUCH, *FEEDS, *DROP_COPIES)
    }
    for name, port in ports.items():
        if port.protocol not in OUCH or port.venue is None or port.venue in beyond_ouch:
            continue
        for symbol in venues[port.venue].instruments:
            if len(symbol) > _OUCH_SYMBOL:
                complaint = f"lists {symbol}, and an OUCH symbol has at most {_OUCH_SYMBOL} characters"
                raise (place / name / "venue").error(
                    f"{complaint}. Shorten it, or add a FIX port", port.venue
                )
