"""Finds ports, CompIDs and passwords in the exchange's own configuration."""

import ssl
import time
from os import PathLike
from pathlib import Path

from msgspec import structs

from gateways.protocols import PROTOCOLS
from gateways.settings import Login, PortSettings
from venuesim.clients.blocking import TIMEOUT_S, Client
from venuesim.clients.boe import BoeCore
from venuesim.clients.control import ControlApi
from venuesim.clients.core import Account, Core
from venuesim.clients.fix import CboeFixCore, FixCore, IseFixCore, PearlFixCore
from venuesim.clients.otto import OttoCore
from venuesim.clients.ouch import Ouch42Core, Ouch50Core
from venuesim.clients.sqf import SqfCore
from venuesim.configuration import Config, default_config, load
from venuesim.configuration.files import suggestion

# By the protocol's name in a configuration.
CORES: dict[str, type[Core]] = {
    "fix": FixCore,
    "fix-pearl": PearlFixCore,
    "fix-ise": IseFixCore,
    "fix-cboe": CboeFixCore,
    "fix-cboe-purge": CboeFixCore,
    "ouch50": Ouch50Core,
    "ouch42": Ouch42Core,
    "otto": OttoCore,
    "sqf": SqfCore,
    "boe": BoeCore,
    "boe-bulk": BoeCore,
    "boe-purge": BoeCore,
}


class Exchange:
    """Where an exchange is, and who may use it. It starts nothing.

    A `port` is a port's name, or a venue's for its first order port. A `login` of None is the port's first.
    """

    def __init__(
        self,
        config: str | PathLike[str] | Config | None = None,
        *,
        host: str | None = None,
        port_base: int | None = None,
    ) -> None:
        self.config = config if isinstance(config, Config) else load(Path(config or default_config()))
        self.host = (structs.replace(self.config, host=host) if host else self.config).local_address
        self.port_base = port_base or self.config.port_base

    def address(self, port: str) -> tuple[str, int]:
        return self.host, self.port_base + self._port(port).offset

    def logins(self, port: str) -> list[str]:
        return [login.name for login in self.config.logins_on(self._port(port))]

    def account(self, port: str, login: str | None = None) -> Account:
        settings = self._port(port, login)
        found = self._login(settings, login)
        instruments = self.config.market.venues[settings.venue].instruments if settings.venue else {}
        dialect = PROTOCOLS[settings.protocol].dialect
        return Account(
            protocol=settings.protocol,
            login=found.name,
            identifier=found.identifiers[0] if found.identifiers else "",
            password=found.password or "",
            comp_id=settings.comp_id,
            sub_id=found.sub_id,
            fix_version=(dialect and dialect.is_standard and found.fix_version) or "4.2",
            series={symbol: each.series for symbol, each in instruments.items() if each.series},
        )

    def client(
        self,
        port: str,
        login: str | None = None,
        *,
        core: type[Core] | None = None,
        timeout_s: float = TIMEOUT_S,
    ) -> Client:
        """One that has yet to connect. `core` is a subclass of the protocol's own."""
        settings = self.order_port(port, login) if core is None else self._port(port, login)
        made = (core or CORES[settings.protocol])(self.account(settings.name, login), time.time)
        return Client(made, *self.address(settings.name), self._trust(settings.tls), timeout_s)

    def connect(self, port: str, login: str | None = None) -> Client:
        """A client that is logged on."""
        return self.client(port, login).connect()

    def api(self, user: str | None = None, password: str | None = None) -> ControlApi:
        """As that console user, or as the first of the staff."""
        users = self.config.users
        user = user or next((name for name, each in users.items() if each.is_staff), "staff")
        if user not in users:
            raise ValueError(f"there is no console user {user!r}. {suggestion(user, users)}")
        if password is None and users[user].is_hashed:
            raise ValueError(f"the configuration has only a hash of {user}'s password: give the password")
        tls = self._trust(self.config.console_tls)
        return ControlApi(self.host, self.port_base, user, password or users[user].password, tls)

    def order_port(self, port: str, login: str | None = None) -> PortSettings:
        """Its settings. A port that takes no orders is refused."""
        if (settings := self._port(port, login)).protocol not in CORES:
            ports = (name for name, each in self.config.ports.items() if each.protocol in CORES)
            raise ValueError(f"port {settings.name} takes no orders. These do: {', '.join(ports)}")
        return settings

    def _port(self, name: str, login: str | None = None) -> PortSettings:
        ports = self.config.ports
        if name in ports:
            return ports[name]
        on_venue = [each for each in ports.values() if each.venue == name and each.protocol in CORES]
        if not on_venue:
            known = [*ports, *self.config.market.venues]
            raise ValueError(f"there is no port or venue {name!r}. {suggestion(name, known)}")
        return next((each for each in on_venue if login in self.logins(each.name)), on_venue[0])

    def _login(self, port: PortSettings, name: str | None) -> Login:
        if (login := self.config.logins.get(name or "")) and port.name in login.ports:
            return login
        logins = {each.name: each for each in self.config.logins_on(port)}
        if (name := name or next(iter(logins), "")) not in logins:
            raise ValueError(f"port {port.name} has no login {name!r}. {suggestion(name, logins)}")
        return logins[name]

    def _trust(self, uses_tls: bool) -> ssl.SSLContext | None:
        return self.config.tls.trusting() if uses_tls and self.config.tls else None
