"""Every key of a configuration file. A description says what a value must be, and is the error's remedy."""

from typing import Annotated, Any, Literal

from msgspec import Meta, Struct

from exchange.options.series import Ticks
from exchange.terms import SelfTradeAction, SelfTradeLevel
from gateways.settings import Login


def _must(what: str) -> Meta:
    return Meta(description=what)


MAX_SEED = 2**63 - 1
DEFAULT_WINDOW_MS = 1000
MAX_RANGED_LOGINS = 10_000

Flag = Annotated[bool, _must("true or false")]
Text = Annotated[str, _must("text in quotes")]
MaybeText = Annotated[str | None, _must("text in quotes")]
Texts = Annotated[tuple[str, ...], _must('a list of names in quotes, such as ["A", "B"]')]
Tables = Annotated[dict[str, Any], _must("a table of named tables")]
MaybeTable = Annotated[dict[str, Any] | None, _must("a table")]
_Faults = Annotated[tuple[Any, ...], _must('a list of tables, such as [{ fault = "delay", ms = 50 }]')]
_Outcomes = Annotated[
    tuple[Any, ...], _must('a list of tables, such as [{ quantity = 101, outcome = "fill" }]')
]
_Password = Annotated[str, Meta(min_length=1, max_length=256)]
_Seconds = Annotated[float, Meta(gt=0, le=86_400)]
_SECONDS = _must("a number of seconds, above 0 and at most 86400")


class ServerTable(Struct):
    host: Text = "127.0.0.1"
    port_base: Annotated[int, Meta(ge=1, le=65535), _must("a port from 1 to 65535")] = 9800
    fsync: Flag = False
    seed: Annotated[int, Meta(ge=0, le=MAX_SEED), _must(f"a whole number from 0 to {MAX_SEED}")] = 1
    allowed_hosts: Texts = ()
    tls: Flag = False
    certificate: MaybeText = None
    private_key: MaybeText = None


class InstrumentTable(Struct):
    symbol: Text
    prior_close: Annotated[str | int | float | None, _must('a price, such as "100.00"')] = None
    round_lot: Annotated[int, _must("a whole number of shares")] = 100


class SeriesTable(Struct):
    underlying: Text
    expiry: Annotated[Any, _must("a date, such as 2035-01-19")]
    type: Annotated[str, _must('"call" or "put"')]
    strike: Annotated[str | int | float, _must('a price, such as "100.00"')]
    ticks: Annotated[str, _must("one of " + ", ".join(Ticks))]
    id: Annotated[int | None, _must("a whole number")] = None


_Clock = Annotated[Any, _must('a time of day in New York, such as "09:30"')]


class ScheduleTable(Struct):
    pre_open: _Clock
    open: _Clock
    close: _Clock
    early: _Clock = None
    late_close: _Clock = None


Decimals = str | int | float
_DOLLARS = _must('an amount in dollars, such as "0.50"')
_PERCENTAGE = _must("a percentage, such as 10")


class ProtectionTable(Struct):
    amount: Annotated[Decimals, _DOLLARS]
    percent: Annotated[Decimals, _PERCENTAGE]


class BufferTable(Struct):
    percent: Annotated[Decimals | None, _PERCENTAGE] = None
    minimum: Annotated[Decimals | None, _DOLLARS] = None
    maximum: Annotated[Decimals | None, _DOLLARS] = None


_Percent = Annotated[int, Meta(ge=0, le=100)]
_Size = Annotated[Annotated[int, Meta(ge=1, le=999_999)] | None, _must("a whole number from 1 to 999999")]
_Count = Annotated[int, Meta(ge=1, le=999_999), _must("a whole number from 1 to 999999")]
_Limit = Annotated[Annotated[int, Meta(ge=1, le=10**12)] | None, _must("a whole number from 1")]
_Span = Annotated[int, Meta(ge=1, le=86_400_000)]
_MILLISECONDS = _must("a whole number of milliseconds from 1 to 86400000")


class ParametersTable(Struct):
    """A key that is left out takes the engine's default."""

    auction_ms: Annotated[_Span | None, _MILLISECONDS] = None
    block_minimum: _Size = None
    facilitation_minimum: _Size = None
    solicitation_minimum: _Size = None
    pim_minimum: _Size = None
    qcc_minimum: _Size = None
    initiator_percent: Annotated[_Percent | None, _must("a whole number from 0 to 100")] = None
    entitlement_percents: Annotated[
        tuple[_Percent, _Percent, _Percent] | None, _must("three percentages, such as [60, 40, 30]")
    ] = None
    small_order: Annotated[
        Annotated[int, Meta(ge=0, le=999_999)] | None, _must("a whole number from 0 to 999999")
    ] = None
    route_delay_ms: Annotated[_Span | None, _MILLISECONDS] = None
    collar_minimum: Annotated[Decimals | None, _DOLLARS] = None
    collar_percents: Annotated[
        tuple[Decimals, Decimals, Decimals] | None, _must("three percentages, such as [10, 5, 3]")
    ] = None
    collar_breaks: Annotated[
        tuple[Decimals, Decimals] | None, _must('two prices, such as ["25.00", "50.00"]')
    ] = None
    protection: MaybeTable = None
    bulk_entries: Annotated[
        Annotated[int, Meta(ge=1, le=255)] | None, _must("a whole number from 1 to 255")
    ] = None
    fat_finger: MaybeTable = None
    class_fat_fingers: MaybeTable = None
    market_width: MaybeTable = None
    cancel_on_halt: Annotated[bool | None, _must("true or false")] = None


class RiskTable(Struct):
    orders: _Limit = None
    orders_window_ms: Annotated[_Span, _MILLISECONDS] = DEFAULT_WINDOW_MS
    contracts: _Limit = None
    contracts_window_ms: Annotated[_Span, _MILLISECONDS] = DEFAULT_WINDOW_MS
    purges: _Size = None
    purges_window_ms: Annotated[_Span, _MILLISECONDS] = DEFAULT_WINDOW_MS
    action: Annotated[str, _must('"cancel" or "block"')] = "cancel"
    venues: Texts = ()


class VenueTable(Struct):
    rules: Annotated[str, _must('the name of a rulebook, such as "sim"')]
    instruments: Annotated[str | list[Any], _must("the name of a CSV file, or a list of tables")] = []
    schedule: MaybeTable = None
    parameters: MaybeTable = None


class PortTable(Struct):
    offset: Annotated[
        int, Meta(ge=1, le=65534), _must("a whole number from 1 to 65534; 0 is the control API")
    ]
    protocol: Annotated[str, _must('the name of a protocol, such as "fix"')]
    venue: MaybeText = None
    comp_id: MaybeText = None
    tls: Flag = False
    mold: MaybeTable = None


class MemberTable(Struct):
    identifiers: Texts = ()
    groups: Annotated[dict[str, tuple[str, ...]], _must('a table of lists, such as { ALL = ["ABCD"] }')] = {}
    parent: MaybeText = None
    clearing_member: MaybeText = None
    kill_notices: Flag = False
    kill_venues: Annotated[
        dict[str, tuple[str, ...]], _must('a table of lists, such as { ABCD = ["ISE", "GEMX"] }')
    ] = {}
    appointed_in: Texts = ()
    primary_in: Texts = ()
    risk: MaybeTable = None
    protection: MaybeTable = None
    identifier_protections: Tables = {}


_USUAL = Login(name="", ports=())


class LoginTable(Struct):
    ports: Texts
    count: Annotated[
        int, Meta(ge=1, le=MAX_RANGED_LOGINS), _must(f"a whole number from 1 to {MAX_RANGED_LOGINS}")
    ] = 1
    member: MaybeText = None
    identifiers: Texts = ()
    password: Annotated[_Password | None, _must("1 to 256 characters in quotes")] = None
    cancel_on_disconnect: Flag = False
    purge_on_disconnect: Flag = True
    may_kill: Flag = True
    otto_subscriptions: MaybeText = None
    sqf_subscriptions: MaybeText = None
    self_trade: Annotated[SelfTradeAction | None, _must("one of " + ", ".join(SelfTradeAction))] = None
    self_trade_level: Annotated[SelfTradeLevel | None, _must("one of " + ", ".join(SelfTradeLevel))] = None
    silence_s: Annotated[_Seconds | None, _SECONDS] = None
    stall_s: Annotated[_Seconds, _SECONDS] = 30
    fix_version: Annotated[str | float | None, _must('"4.2" or "4.4"')] = None
    sending_time_tolerance_s: Annotated[
        float, Meta(ge=0, le=1e9), _must("a number of seconds, or 0 for no check")
    ] = 120
    reset_on_logon: Flag = False
    daily_reset: Annotated[Any, _must('a time, in UTC or with a zone, such as "17:00 America/New_York"')] = (
        None
    )
    ignored_tags: Annotated[frozenset[Annotated[int, Meta(ge=1)]], _must("a list of tag numbers")] = (
        frozenset()
    )
    copies: Annotated[Literal["fills", "orders"], _must('"fills" or "orders"')] = "fills"
    protection: MaybeTable = None
    sub_id: Annotated[
        str, Meta(pattern=r"^[A-Za-z0-9]{1,4}\Z"), _must('1 to 4 letters or digits in quotes, such as "0001"')
    ] = _USUAL.sub_id
    messages_per_s: _Size = None
    max_order_size: _Count = _USUAL.max_order_size
    max_open_orders: _Count = _USUAL.max_open_orders
    keep_good_till_on_disconnect: Flag = False
    may_reset_firm_risk: Flag = False
    reports_reprices: Flag = True
    faults: _Faults = ()
    outcomes: _Outcomes = ()


class UserTable(Struct):
    password: Annotated[_Password | None, _must("1 to 256 characters in quotes")] = None
    password_hash: MaybeText = None
    member: MaybeText = None
    staff: Flag = False


class MannerTable(Struct):
    """A key that is left out is as in the table above it, or else the house's default."""

    enabled: Annotated[bool | None, _must("true or false")] = None
    spread: Annotated[
        Annotated[int, Meta(ge=1, le=100)] | None, _must("a whole number of ticks from 1 to 100")
    ] = None
    depth: Annotated[
        Annotated[int, Meta(ge=1, le=20)] | None, _must("a whole number of prices from 1 to 20")
    ] = None
    size: Annotated[
        Annotated[int, Meta(ge=1, le=1000)] | None,
        _must("a whole number of round lots or contracts from 1 to 1000"),
    ] = None
    trades_per_minute: Annotated[
        Annotated[float, Meta(ge=0, le=600)] | None, _must("a number from 0 to 600")
    ] = None


class LiquidityTable(MannerTable):
    rate: Annotated[
        Annotated[float, Meta(ge=0.01, le=10)] | None, _must("a number of moves a second, from 0.01 to 10")
    ] = None
    volatility: Annotated[
        Annotated[float, Meta(ge=0, le=1000)] | None, _must("a percentage a year from 0 to 1000, such as 20")
    ] = None
    venues: Tables = {}


class TapeTable(Struct, kw_only=True):
    """The columns of a file to play."""

    symbol: Text
    time: Annotated[str, _must("a time, such as 09:30:00.250")]
    venue: MaybeText = None
    bid: MaybeText = None
    bid_size: MaybeText = None
    ask: MaybeText = None
    ask_size: MaybeText = None
    trade_price: MaybeText = None
    trade_size: MaybeText = None


class Document(Struct):
    ports: Tables
    server: Annotated[dict[str, Any], _must("a table")] = {}
    venues: Tables = {}
    members: Tables = {}
    logins: Tables = {}
    users: Tables = {}
    liquidity: Annotated[dict[str, Any], _must("a table")] = {}
    outcomes: _Outcomes = ()
