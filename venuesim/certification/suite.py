"""A suite as it has been read, and a plan: the cases that one run plays for one login."""

from collections.abc import Sequence

from msgspec import Struct, structs

from exchange.market import port_and_login, session_name
from exchange.prices import parse_price
from exchange.venues import RULEBOOKS
from gateways.faults import menu
from gateways.faults.transports import BOE, FIX, SOUP, Transport
from gateways.protocols import PROTOCOLS
from gateways.settings import Login, PortSettings
from venuesim.certification import steps
from venuesim.certification.steps import ClientStep, Enter, ExchangeStep, Step
from venuesim.configuration import Config, ConfigError
from venuesim.configuration.files import suggestion
from venuesim.configuration.tables import Place

_SOUP = {"silence_s": 15}
_CBOE = {"cancel_on_disconnect": True, "purge_on_disconnect": True, "messages_per_s": 5000}
_STAYS = {"cancel_on_disconnect": False, "silence_s": None}
# The protocols that can be certified, each with what its venue really holds a login to.
REAL_SETTINGS: dict[str, dict[str, object]] = {
    "fix": {**_STAYS},
    "fix-pearl": {**_STAYS},
    "fix-ise": {**_STAYS},
    "fix-cboe": {**_STAYS, **_CBOE, "sending_time_tolerance_s": 1},
    "ouch50": {**_STAYS, **_SOUP},
    "ouch42": {**_STAYS, **_SOUP},
    "otto": {**_STAYS, **_SOUP},
    "sqf": {**_STAYS, **_SOUP, "purge_on_disconnect": True},
    "boe": {**_CBOE, "silence_s": 5},
    "boe-bulk": {**_CBOE, "silence_s": 5},
}
_QUOTING = "sqf", "boe-bulk"
_WITH_KILL_REQUEST = "fix-ise", "otto"


class Case(Struct, frozen=True, kw_only=True):
    name: str
    title: str
    place: Place
    steps: tuple[Step, ...]
    port: str
    symbol: str
    base_price: int
    optional: bool = False

    def price(self, text: str) -> int:
        """A signed price is counted from the suite's."""
        return parse_price(text.removeprefix("+")) + (self.base_price if text[0] in "+-" else 0)

    @property
    def prices(self) -> list[int]:
        """Of the orders that it asks for, in turn."""
        return [self.price(step.price) for step in self.steps if isinstance(step, Enter)]

    def place_of(self, index: int) -> Place:
        return Place(self.place.file, f"{self.place.key}, step {index + 1}")


class Suite(Struct, frozen=True):
    name: str
    title: str
    place: Place
    port: str
    symbol: str
    cases: tuple[Case, ...]


class Seat(Struct, frozen=True):
    """The login's place on one of the suite's ports."""

    port: PortSettings
    login: Login

    @property
    def session(self) -> str:
        return session_name(self.port.name, self.login.name)

    @property
    def transport(self) -> Transport:
        protocol = self.port.protocol
        return FIX if PROTOCOLS[protocol].is_fix else BOE if protocol.startswith("boe") else SOUP

    @property
    def quotes(self) -> bool:
        """Here a step's order is one side of a quote."""
        return self.port.protocol in _QUOTING


class Plan(Struct, frozen=True):
    suite: Suite
    config: Config  # with the venue's real settings
    login: Login
    cases: tuple[Case, ...]  # in the order of play, with any repeats

    @property
    def ports(self) -> list[str]:
        """Those on which the login is judged."""
        return sorted({self.suite.port} | {case.port for case in self.cases if not self.excuse(case)})

    def seat(self, port: str) -> Seat:
        return Seat(self.config.ports[port], self.login)

    def excuse(self, case: Case) -> str | None:
        """Why a case is not for this login."""
        if case.port not in self.login.ports:
            return f"{self.login.name} has no session on {case.port}"
        member = self.config.market.members[self.login.member or ""]
        if self.seat(case.port).quotes and not member.appointed_in:
            return f"only a market maker may quote, and {self.login.member} has no appointment"
        return None


def make_plan(
    suite: Suite, config: Config, login_name: str, chosen: Sequence[str] = (), repeat: int = 1
) -> Plan:
    """Raises ConfigError where the suite, the market and the login do not fit each other."""
    port = config.ports[_port_named(suite.place / "port", suite.port, config)]
    fitted = tuple(_fitted(case, suite, config) for case in suite.cases)
    suite = structs.replace(suite, port=port.name, cases=fitted)
    names = [each.name for each in config.logins_on(port)]
    if login_name not in names:
        raise ConfigError(f"{port.name} has no login {login_name[:40]!r}. {suggestion(login_name, names)}")
    known = [case.name for case in suite.cases]
    for name in chosen:
        if name not in known:
            raise ConfigError(f"{suite.name} has no case {name[:40]!r}. {suggestion(name, known)}")
    # Numbers that return to 1 at each logon would leave nothing to recover.
    login = structs.replace(config.logins[login_name], reset_on_logon=False, **REAL_SETTINGS[port.protocol])
    # The suite decides the faults and the outcomes.
    cues = {name: each for name, each in config.cues.items() if port_and_login(name)[1] != login_name}
    # The house would trade with the cases' orders, and move the prices that they count on.
    books = frozenset((config.ports[case.port].venue or "", case.symbol) for case in fitted)
    liquidity = structs.replace(config.liquidity, spared=books)
    config = structs.replace(
        config, logins=config.logins | {login_name: login}, cues=cues, liquidity=liquidity
    )
    cases = tuple(case for case in suite.cases if not chosen or case.name in chosen)
    plan = Plan(suite, config, login, cases * repeat)
    if all(map(plan.excuse, cases)):
        raise ConfigError(f"{login_name} can take no case of {suite.name}: {plan.excuse(cases[0])}")
    return plan


def _fitted(case: Case, suite: Suite, config: Config) -> Case:
    """With its port and its symbol as the market spells them. An error names the file that gave them."""
    port = config.ports[_port_named(case.place / "port", case.port, config)]
    listing, symbol = config.market.venues[port.venue or ""], case.symbol
    if not RULEBOOKS[listing.rules].lists_on_first_use:
        place = suite.place if symbol == suite.symbol else case.place
        symbol = (place / "symbol").choose(symbol, listing.instruments, f"symbol on {port.venue}")
    seat = Seat(port, Login(name="", ports=()))
    for index, step in enumerate(case.steps):
        if misfit := _misfit(step, seat):
            raise case.place_of(index).error(misfit)
    return structs.replace(case, port=port.name, symbol=symbol)


def _port_named(place: Place, name: str, config: Config) -> str:
    certifiable = [each.name for each in config.ports.values() if each.protocol in REAL_SETTINGS]
    return place.choose(name, certifiable, "order-entry port")


def _misfit(step: Step, seat: Seat) -> str | None:
    title = PROTOCOLS[seat.port.protocol].title
    if isinstance(step, steps.FIX_ONLY) and seat.transport is not FIX:
        return f"only FIX has this step, and {seat.port.name} speaks {title}"
    if isinstance(step, steps.SendKill) and seat.port.protocol not in _WITH_KILL_REQUEST:
        return f'{title} has no kill request. Use exchange = "kill"'
    if seat.quotes and isinstance(step, Enter) and (step.max_floor or step.collar):
        return "a quote has no max_floor and no collar"
    if not isinstance(step, ClientStep | ExchangeStep):
        return menu.why_not(step, seat.port.protocol)
    return None
