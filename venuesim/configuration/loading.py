"""Load a whole configuration, and the FIX dictionaries that go with it."""

import re
import tomllib
import unicodedata
from collections.abc import Iterable
from pathlib import Path
from typing import Any

from msgspec import Struct

from exchange.market import Market, Port
from gateways.faults.cues import Cues
from gateways.fix.dictionary import Dictionary
from gateways.fix.quickfix_xml import DictionaryError, read_dictionary
from gateways.fix.standard import DICTIONARIES
from gateways.house.settings import HOUSE, MEMBER, Liquidity
from gateways.house.tape import Tape
from gateways.settings import Login, PortSettings, User
from gateways.web import guard, passwords
from venuesim.configuration import schema
from venuesim.configuration.cues import build_cues
from venuesim.configuration.files import ConfigError, read_text
from venuesim.configuration.liquidity import build_liquidity
from venuesim.configuration.logins import build_login, build_seats
from venuesim.configuration.members import build_members, build_user
from venuesim.configuration.ports import build_ports
from venuesim.configuration.ranges import expand_ranges
from venuesim.configuration.tables import Place, read_table, read_tables
from venuesim.configuration.tls import Tls, load_tls
from venuesim.configuration.venues import build_venue

DEFAULT_PASSWORD = "secret"
HOST_RULE = "must be a name or an address, without a scheme, a port or a wildcard"


class Config(Struct, frozen=True, kw_only=True):
    host: str
    port_base: int
    fsync: bool
    allowed_hosts: tuple[str, ...]
    console_tls: bool
    tls: Tls | None
    market: Market
    ports: dict[str, PortSettings]
    logins: dict[str, Login]
    ranges: dict[str, str]  # for each login that is in a range, the first of that range
    users: dict[str, User]
    liquidity: Liquidity
    cues: dict[str, Cues]  # by session
    tape: Tape | None = None

    def logins_on(self, port: PortSettings) -> list[Login]:
        return [login for login in self.logins.values() if port.name in login.ports]

    def with_default_password(self) -> list[str]:
        """SoupBinTCP ignores the case of a password, so this does too."""
        holders: list[Login | User] = [*self.users.values(), *self.logins.values()]
        hashed = (each for each in self.users.values() if each.is_hashed)
        plain = [each.name for each in holders if (each.password or "").lower() == DEFAULT_PASSWORD]
        return plain + [each.name for each in hashed if passwords.matches(DEFAULT_PASSWORD, each.password)]

    @property
    def local_address(self) -> str:
        return {"0.0.0.0": "127.0.0.1", "::": "::1"}.get(self.host, self.host)

    @property
    def console_url(self) -> str:
        host = f"[{self.local_address}]" if ":" in self.host else self.local_address
        return f"{'https' if self.console_tls else 'http'}://{host}:{self.port_base}/"


def load(path: Path) -> Config:
    root = Place(path)
    document = read_table(root, read_toml(path), schema.Document)
    server = read_table(root / "server", document.server, schema.ServerTable)
    for host in server.allowed_hosts:
        if not guard.is_host_name(host):
            raise (root / "server" / "allowed_hosts").error(HOST_RULE, host)
    venues = {
        name: build_venue(root / "venues" / name, table)
        for name, table in read_tables(root / "venues", document.venues, schema.VenueTable).items()
    }
    members = build_members(
        root / "members", read_tables(root / "members", document.members, schema.MemberTable), venues
    )
    ports = build_ports(root / "ports", read_tables(root / "ports", document.ports, schema.PortTable), venues)
    login_tables, ranges = expand_ranges(
        root / "logins", read_tables(root / "logins", document.logins, schema.LoginTable), ports
    )
    logins = {
        name: build_login(root / "logins" / name, name, table, ports, members)
        for name, table in login_tables.items()
    }
    users = {
        name: build_user(root / "users" / name, name, table, members)
        for name, table in read_tables(root / "users", document.users, schema.UserTable).items()
    }
    for port in ports.values():
        if server.port_base + port.offset > 65535:
            raise (root / "ports" / port.name / "offset").error(
                "makes a port above 65535. Lower it", port.offset
            )
    market = Market(
        venues,
        # Always, so that one data folder can be run with the house and without it.
        members | {HOUSE: MEMBER},
        {name: Port(port.protocol, port.venue) for name, port in ports.items()},
        build_seats(root / "logins", login_tables, logins, ports, venues),
        server.seed,
    )
    return Config(
        host=server.host,
        port_base=server.port_base,
        fsync=server.fsync,
        allowed_hosts=server.allowed_hosts,
        console_tls=server.tls,
        tls=load_tls(root / "server", server, server.tls or any(port.tls for port in ports.values())),
        market=market,
        ports=ports,
        logins=logins,
        ranges=ranges,
        users=users,
        liquidity=build_liquidity(root / "liquidity", document.liquidity, venues),
        cues=build_cues(root, document.outcomes, login_tables, logins, ports, venues),
    )


def load_fix_dictionaries(paths: Iterable[Path]) -> dict[bytes, Dictionary]:
    dictionaries: dict[bytes, Dictionary] = {}
    for path in paths:
        try:
            dictionary = read_dictionary(read_text(path))
        except DictionaryError as error:
            raise ConfigError(f"{path}: {error}") from None
        version = dictionary.begin_string
        if version not in DICTIONARIES:
            raise ConfigError(f"{path}: is for {version.decode()}, and only FIX.4.2 and FIX.4.4 are offered")
        if version in dictionaries:
            raise ConfigError(
                f"{path}: is a second dictionary for {version.decode()}. Give one for each version"
            )
        dictionaries[version] = dictionary
    return dictionaries


def read_toml(path: Path) -> dict[str, Any]:
    text = read_text(path)
    try:
        return tomllib.loads(text)
    except ValueError as error:
        raise ConfigError(f"{path}: is not valid TOML: {error}{_lookalike(text, str(error))}") from None
    except RecursionError:
        raise ConfigError(f"{path}: nests lists or tables far deeper than any setting does") from None


def _lookalike(text: str, complaint: str) -> str:
    """A curly quote or a no-break space looks right on the screen, so name it."""
    if (at := re.search(r"line (\d+), column (\d+)", complaint)) is None:
        return ""
    found = text.split("\n")[int(at[1]) - 1][int(at[2]) - 1 :][:1]
    if found.isascii():
        return ""
    return f". It has a {unicodedata.name(found, 'special character').lower()} there: retype that in ASCII"
