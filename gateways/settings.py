"""What a port and a login are set to. Unlike the market, none of this enters the journal."""

from datetime import time

from msgspec import Struct

from exchange.terms import SelfTrade


class MoldSettings(Struct, frozen=True):
    destination: tuple[str, int]
    ttl: int
    interface: str | None  # None is that of the server's own address
    requests_per_s: int  # from each client


class PortSettings(Struct, frozen=True, kw_only=True):
    name: str
    protocol: str
    offset: int
    venue: str | None = None
    comp_id: str = ""
    tls: bool = False
    mold: MoldSettings | None = None


class Login(Struct, frozen=True, kw_only=True):
    name: str
    ports: tuple[str, ...]
    member: str | None = None
    identifiers: tuple[str, ...] = ()  # the first is the default
    password: str | None = None
    cancel_on_disconnect: bool = False
    purge_on_disconnect: bool = True
    may_kill: bool = True
    otto_subscriptions: str | None = None  # None is all of them
    sqf_subscriptions: str | None = None
    self_trade: SelfTrade | None = None
    silence_s: float | None = None  # None leaves it to the protocol
    stall_s: float = 30
    fix_version: str | None = None
    sending_time_tolerance_s: float = 120
    reset_on_logon: bool = False
    daily_reset: time | None = None  # with its time zone
    ignored_tags: frozenset[int] = frozenset()
    copies_orders: bool = False  # a drop copy gets every order event, and not only fills
    # Cboe's port attributes.
    sub_id: str = "0001"
    messages_per_s: int | None = None
    max_order_size: int = 25_000
    max_open_orders: int = 200_000
    keep_good_till_on_disconnect: bool = False
    may_reset_firm_risk: bool = False
    reports_reprices: bool = True


class User(Struct, frozen=True, kw_only=True):
    """Someone who may use the control API. Staff belong to no member."""

    name: str
    password: str
    is_hashed: bool = False
    member: str | None = None

    @property
    def is_staff(self) -> bool:
        return self.member is None

    def may_see(self, member: str | None) -> bool:
        return self.is_staff or self.member == member
