"""The faults that a session can be given. Each converts from a table whose `fault` key names it."""

from typing import Annotated, Literal

from msgspec import Meta, Struct

from exchange.market import MAX_SYMBOL_LENGTH

MAX_COUNT = 1_000_000
MAX_PIECES = 10_000
MAX_STORM_PER_S = 100_000
MAX_STORM_COUNT = 10_000_000

Count = Annotated[int, Meta(ge=1, le=MAX_COUNT)]
Symbol = Annotated[str, Meta(min_length=1, max_length=MAX_SYMBOL_LENGTH)] | None
Answer = Literal["reject", "pause", "disconnect"]


class _Fault(Struct, frozen=True, tag_field="fault", forbid_unknown_fields=True):
    pass


class Delay(_Fault, frozen=True, tag="delay"):
    """Everything that we send waits this long and up to the jitter more, and keeps its order."""

    ms: Annotated[int, Meta(ge=1, le=60_000)]
    jitter_ms: Annotated[int, Meta(ge=0, le=60_000)] = 0


class Drop(_Fault, frozen=True, tag="drop"):
    """Our next reports take their numbers, and are lost on the way."""

    count: Count = 1


class Duplicate(_Fault, frozen=True, tag="duplicate"):
    """Reports come twice: on FIX the next ones, and elsewhere the last ones, in the next login's replay."""

    count: Count = 1
    as_new: bool = False  # FIX's PossResend, under a new number


class Gap(_Fault, frozen=True, tag="gap"):
    """Outbound, our numbers jump. Inbound, the client's next requests are lost on the way."""

    direction: Literal["in", "out"]
    count: Count = 1


class Disconnect(_Fault, frozen=True, tag="disconnect"):
    """The connection ends without a word: now, or after so many more reports, replays included."""

    after: Annotated[int, Meta(ge=0, le=MAX_COUNT)] = 0


class Silence(_Fault, frozen=True, tag="silence"):
    """We send nothing, not even heartbeats, but go on trading. It ends with its connection, if not before."""

    seconds: Annotated[float, Meta(gt=0, le=86_400)]


class Throttle(_Fault, frozen=True, tag="throttle"):
    """Requests beyond this many in a second wait their turn."""

    per_s: Count


class RateLimit(_Fault, frozen=True, tag="rate-limit"):
    """Requests beyond this many in a second get the venue's own answer, or the one given."""

    per_s: Count
    answer: Answer | None = None


class Reject(_Fault, frozen=True, tag="reject"):
    """The next orders, or messages of quotes, are refused."""

    count: Count = 1
    symbol: Symbol = None
    text: Annotated[str, Meta(pattern=r"\A[ -~]{1,200}\Z")] = "rejected on cue"


class FillInPieces(_Fault, frozen=True, tag="fill-in-pieces"):
    """The house fills the next orders that rest, each in so many trades."""

    pieces: Annotated[int, Meta(ge=1, le=MAX_PIECES)]
    count: Count = 1
    symbol: Symbol = None


class _Storm(_Fault, frozen=True):
    per_s: Annotated[int, Meta(ge=1, le=MAX_STORM_PER_S)]
    count: Annotated[int, Meta(ge=1, le=MAX_STORM_COUNT)]
    symbol: Symbol = None


class FillStorm(_Storm, frozen=True, tag="fill-storm"):
    """The house trades with each resting order or quote in turn, for up to this quantity at a time."""

    quantity: Count = 1


class CancelStorm(_Storm, frozen=True, tag="cancel-storm"):
    """Open orders are cancelled unasked, oldest first."""


class MarketDataBurst(_Storm, frozen=True, tag="market-data-burst"):
    """The house's orders come and go at the best prices. The rate and the count are of book changes."""


Storm = FillStorm | CancelStorm | MarketDataBurst
Counted = Drop | Duplicate | Gap | Reject | FillInPieces
Fault = Delay | Disconnect | Silence | Throttle | Counted | RateLimit | Storm
