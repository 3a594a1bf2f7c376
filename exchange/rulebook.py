"""A venue is a list of rules. This is the shape of a rule, and of the list."""

from collections.abc import Callable, Iterator, Sequence
from enum import Enum, auto
from typing import TYPE_CHECKING

from msgspec import Struct

from exchange.book import Book, Level
from exchange.commands import CancelReason
from exchange.events import OrderEvent
from exchange.order import Order

if TYPE_CHECKING:
    from exchange.floor import Floor
    from exchange.venue import Venue


class Verdict(Enum):
    """What becomes of an incoming and a resting order that meet."""

    TRADE = auto()
    PASS_OVER = auto()
    STOP = auto()
    SELF_TRADE = auto()


Cancellation = tuple[CancelReason, str]

Allocation = Callable[["Venue", Book, Level, Order], Iterator[tuple[Order, int]]]
EntryCheck = Callable[["Venue", Book, Order], None]
ArrivalCheck = Callable[["Venue", Book, Order], Cancellation | None]
MeetingCheck = Callable[["Venue", Order, Order, int], Verdict]
Reach = Callable[[Book, Order, int | None], int | None]
Diversion = Callable[["Floor", "Venue", Book, Order], bool]
Watcher = Callable[["Floor", "Venue", OrderEvent], None]


class Rule(Struct, frozen=True, kw_only=True):
    """The moments of an order's life at which a rule can act, in order. Most use one or two."""

    # A new or replaced order asks to be accepted. Raises a Refusal.
    on_entry: EntryCheck | None = None
    # An accepted order arrives. True where the rule has taken it elsewhere.
    divert: Diversion | None = None
    # An accepted order is about to trade. Says why it must be cancelled instead.
    on_arrival: ArrivalCheck | None = None
    # Narrows the worst price at which an incoming order may trade.
    reach: Reach | None = None
    # An incoming order is about to trade this quantity with a resting one.
    on_meeting: MeetingCheck | None = None
    # An order has traded all that it can. True where the rule has dealt with the rest.
    on_leftover: Diversion | None = None
    # Something happened to an order, and the incoming one is done. It sees plain orders too.
    watch: Watcher | None = None
    # False for a rule that concerns only orders with instructions: plain ones then skip it.
    covers_plain_orders: bool = False


class Checks:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self.on_entry = tuple(rule.on_entry for rule in rules if rule.on_entry)
        self.divert = tuple(rule.divert for rule in rules if rule.divert)
        self.on_arrival = tuple(rule.on_arrival for rule in rules if rule.on_arrival)
        self.on_meeting = tuple(rule.on_meeting for rule in rules if rule.on_meeting)
        self.reach = tuple(rule.reach for rule in rules if rule.reach)
        self.on_leftover = tuple(rule.on_leftover for rule in rules if rule.on_leftover)


class Rulebook:
    def __init__(
        self, *rules: Rule, allocate: Allocation, options: bool = False, lists_on_first_use: bool = False
    ) -> None:
        self.allocate = allocate
        self.lists_on_first_use = lists_on_first_use
        # An options venue has quotes, auctions, and a day with an opening and a close.
        self.options = options
        self.watchers = tuple(rule.watch for rule in rules if rule.watch)
        self.all = Checks(rules)
        self.plain = Checks([rule for rule in rules if rule.covers_plain_orders])
