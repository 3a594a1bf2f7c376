"""RoutingInst and the fields that go with it. One simulated away market stands for every exchange."""

from exchange.refusal import Reason, Refusal
from exchange.terms import Routing
from exchange.venue import Venue
from gateways.cboe.reasons import LetteredRefusal
from gateways.cboe.requests import Naming, OrderRequest, choose, one_of, quoted

# By ExDestination, as a fill names them. An order that is not directed goes to Cboe.
AWAY_MARKETS = {
    "": "CBOE",
    "A": "ARCA",
    "D": "EMLD",
    "E": "ISE",
    "F": "MIAX",
    "G": "EDGX",
    "H": "CTWO",
    "K": "BOX",
    "M": "MEMX",
    "N": "NOMX",
    "P": "PERL",
    "S": "NOBX",
    "U": "AMEX",
    "W": "CBOE",
    "X": "PHLX",
    "Z": "BATS",
    "g": "GMNI",
    "m": "MERC",
    "w": "SPHR",
}
_ROUTING = {
    "": Routing.ONCE,
    "B": Routing.NEVER,
    "P": Routing.NEVER,
    "R": Routing.ONCE,
    "S": Routing.ALWAYS,
    "X": Routing.WHEN_CROSSED,
}
_STRATEGIES = one_of("", "SWPA", "ROUT", "DIRC")
_DELIVERY_METHODS = one_of("", "RTI", "RTF")


def is_bzx(venue: Venue) -> bool:
    return venue.listing.rules == "bzx"


def routing(venue: Venue, request: OrderRequest, name: Naming) -> Routing:
    chosen = choose(name("RoutingInst"), request.routing_inst[:1], _ROUTING)
    if step_up := request.routing_inst[1:]:
        _check_step_up(venue, f"{name('RoutingInst')} {quoted(request.routing_inst)}", step_up, chosen)
    if request.rout_strategy or request.route_delivery_method or request.ex_destination:
        _check_strategy(request, name)
    if request.exec_inst == "f" and chosen is not Routing.NEVER:
        if request.rout_strategy == "DIRC":
            text = f"{name('RoutStrategy')} DIRC: a directed intermarket sweep is not offered"
            raise LetteredRefusal(Reason.NOT_OFFERED, text, "R")
        text = f"{name('ExecInst')} f cannot be routable: it needs {name('RoutingInst')} B or P"
        raise Refusal(Reason.INTERMARKET_SWEEP, text)
    return chosen


def _check_step_up(venue: Venue, field: str, letter: str, chosen: Routing) -> None:
    """A routable order may say S, which is a port's default. It routes as if nobody had stepped up."""
    if is_bzx(venue):
        raise Refusal(Reason.NOT_OFFERED, f"{field}: {venue.name} takes one character")
    if letter not in ("L", "S"):
        raise Refusal(Reason.INVALID, f"{field}: only L or S can follow the first character")
    if letter == "S" and chosen is Routing.NEVER:
        raise Refusal(Reason.NOT_OFFERED, f"{field}: the Step-Up auction is not offered")


def _check_strategy(request: OrderRequest, name: Naming) -> None:
    strategy, method, destination = name("RoutStrategy"), name("RouteDeliveryMethod"), name("ExDestination")
    choose(strategy, request.rout_strategy, _STRATEGIES)
    choose(method, request.route_delivery_method, _DELIVERY_METHODS)
    choose(destination, request.ex_destination, AWAY_MARKETS)
    if request.route_delivery_method == "RTF" and request.rout_strategy != "ROUT":
        raise Refusal(Reason.INVALID, f"{method} RTF needs {strategy} ROUT")
    if (request.rout_strategy == "DIRC") != bool(request.ex_destination):
        raise Refusal(Reason.INVALID, f"{strategy} DIRC and {destination} need each other")
