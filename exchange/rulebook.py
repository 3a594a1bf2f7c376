"""A venue is a list of rules. This is the shape of a rule, and of the list."""

from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass, field
from enum import Enum, auto
from operator import attrgetter
from typing import TYPE_CHECKING

from exchange.books.book import Book, Level
from exchange.commands import CancelReason, Phase, SetReferencePrices
from exchange.events import Accepted, Cancelled, Filled, OrderEvent
from exchange.orders.order import Order
from exchange.orders.standing import Standing, Trigger
from exchange.refusal import Reason, Refusal
from exchange.terms import DAY, PLAIN, Instructions, Sliding, TimeInForce

if TYPE_CHECKING:
    from exchange.floor import Floor
    from exchange.venue import Venue


class Verdict(Enum):
    """What becomes of an incoming and a resting order that meet."""

    TRADE = auto()
    PASS_OVER = auto()
    STOP = auto()
    SELF_TRADE = auto()


@dataclass
class Hold:
    """How far an order may go, and what to watch for a change in that."""

    price: int  # 0 where it has no price
    trigger: Trigger
    why: str = ""  # where it holds the order back


Cancellation = tuple[CancelReason, str]

Allocation = Callable[["Venue", Book, Level, Order], Iterator[tuple[Order, int]]]
EntryCheck = Callable[["Venue", Book, Order], None]
ArrivalCheck = Callable[["Venue", Book, Order], Cancellation | None]
MeetingCheck = Callable[["Venue", Order, Order, int], Verdict]
Bound = Callable[[Book, Order, int | None], Hold | None]
Reach = Callable[["Venue", Book, Order, int | None], int | None]
Diversion = Callable[["Floor", "Venue", Book, Order], bool]
# Given how it slides, its price within the bounds, and the price at which it shows now, if it does.
Position = Callable[[Book, Order, Sliding, int, int | None], Standing | Cancellation | None]
Uprooting = Callable[["Venue", Book, Order, bool], bool]
Watcher = Callable[["Floor", "Venue", OrderEvent], None]


@dataclass(kw_only=True)
class Rule:
    """The moments of an order's life at which a rule can act, in order. Most use one or two."""

    # An order is about to be replaced by another. Raises a Refusal.
    on_replace: Callable[[Order, Order], None] | None = None
    # A new or replaced order asks to be accepted. Raises a Refusal. One that keeps its time has its place.
    on_entry: EntryCheck | None = None
    # An accepted order arrives. True where the rule has taken it elsewhere.
    divert: Diversion | None = None
    # An accepted order is about to trade. Says why it must be cancelled instead.
    on_arrival: ArrivalCheck | None = None
    # Narrows the worst price at which an order may trade or rest.
    bound: Bound | None = None
    # Narrows the worst price at which an incoming order may trade.
    reach: Reach | None = None
    # An incoming order is about to trade this quantity with a resting one.
    on_meeting: MeetingCheck | None = None
    # An order has traded all that it can. True where the rule has dealt with the rest.
    on_leftover: Diversion | None = None
    # Where an order rests, for each way of sliding that the rule offers. None is at the price given.
    positions: dict[Sliding, Position] = field(default_factory=dict)
    # The market has moved a resting order forward, or has not. True where it must arrive afresh.
    uproot: Uprooting | None = None
    # One of the events in `watches` happened to an order, and the incoming one is done.
    watch: Watcher | None = None
    watches: tuple[type[OrderEvent], ...] = (OrderEvent,)
    # A book with followers has changed, and no order is on its way. True where the rule changed it again.
    review: Callable[["Floor", "Venue", Book], bool] | None = None

    # And the moments of a book's. Staff ask to set its prices: raises a Refusal. They have set them.
    check_prices: Callable[[Book, dict[str, int | None]], None] | None = None
    on_prices: Callable[["Floor", "Venue", Book, SetReferencePrices], None] | None = None
    # Its phase or its halt may have changed. Given its last phase, and whether it was trading.
    on_phase: Callable[["Floor", "Venue", Book, Phase, bool], None] | None = None

    # False for a rule that concerns only orders with instructions: plain ones then skip it.
    covers_plain_orders: bool = False
    # What it adds to the venue. An order that asks for anything else is refused.
    honours: tuple[str, ...] = ()  # fields of Instructions
    times_in_force: tuple[TimeInForce, ...] = ()
    phases: tuple[Phase, ...] = ()
    parameters: tuple[str, ...] = ()  # the fields of Parameters that it reads


class Checks:
    def __init__(self, rules: Sequence[Rule]) -> None:
        self.on_entry = tuple(rule.on_entry for rule in rules if rule.on_entry)
        self.divert = tuple(rule.divert for rule in rules if rule.divert)
        self.on_arrival = tuple(rule.on_arrival for rule in rules if rule.on_arrival)
        self.bound = tuple(rule.bound for rule in rules if rule.bound)
        self.reach = tuple(rule.reach for rule in rules if rule.reach)
        self.on_meeting = tuple(rule.on_meeting for rule in rules if rule.on_meeting)
        self.on_leftover = tuple(rule.on_leftover for rule in rules if rule.on_leftover)
        self.uproot = tuple(rule.uproot for rule in rules if rule.uproot)
        self.watch = {
            kind: tuple(rule.watch for rule in rules if rule.watch and issubclass(kind, rule.watches))
            for kind in OrderEvent.__subclasses__()
        }


class Rulebook:
    def __init__(
        self,
        *rules: Rule,
        allocate: Allocation,
        options: bool = False,
        lists_on_first_use: bool = False,
        reuses_names: bool = False,
        keeps_time_despite: tuple[str, ...] = (),
    ) -> None:
        self.allocate = allocate
        self.options = options
        self.lists_on_first_use = lists_on_first_use
        # A client's id is a duplicate only while an open order has it.
        self.reuses_names = reuses_names
        # The instructions that a replace can change without losing the order's time.
        self.keeps_time_despite = keeps_time_despite
        self.all = Checks(rules)
        self.plain = Checks([rule for rule in rules if rule.covers_plain_orders])
        # Whether a rule must hear of a plain order's coming and going, and of its trades.
        self.watches_orders = bool(self.plain.watch[Accepted] or self.plain.watch[Cancelled])
        self.watches_trades = bool(self.plain.watch[Filled])
        self.on_replace = tuple(rule.on_replace for rule in rules if rule.on_replace)
        self.review = tuple(rule.review for rule in rules if rule.review)
        self.check_prices = tuple(rule.check_prices for rule in rules if rule.check_prices)
        self.on_prices = tuple(rule.on_prices for rule in rules if rule.on_prices)
        self.on_phase = tuple(rule.on_phase for rule in rules if rule.on_phase)
        self.positions = {way: position for rule in rules for way, position in rule.positions.items()}
        self.default_sliding = next(iter(self.positions), Sliding.CANCEL_BACK)
        self.honours = frozenset(("cancel_group", *(name for rule in rules for name in rule.honours)))
        self.times_in_force = frozenset(
            (DAY, TimeInForce.IOC, *(each for rule in rules for each in rule.times_in_force))
        )
        self.phases = frozenset(phase for rule in rules for phase in rule.phases)  # none: open at any hour
        self.parameters = frozenset(name for rule in rules for name in rule.parameters)
        self._lacks = [name for name in Instructions.__struct_fields__ if name not in self.honours]
        self._lacking = attrgetter(*self._lacks)
        self._unasked = self._lacking(PLAIN)

    def sliding_of(self, order: Order) -> Sliding:
        terms = order.instructions
        return self.default_sliding if terms is None or terms.sliding is None else terms.sliding

    def check_offered(self, order: Order) -> None:
        terms = order.terms
        if order.time_in_force not in self.times_in_force:
            text = f"{order.venue} does not offer the time in force {order.time_in_force}"
            raise Refusal(Reason.NOT_OFFERED, text)
        if self._lacking(terms) != self._unasked:
            name = next(name for name in self._lacks if getattr(terms, name) != getattr(PLAIN, name))
            raise Refusal(Reason.NOT_OFFERED, f"{order.venue} does not offer {name.replace('_', ' ')}")
        if terms.sliding is not None and terms.sliding not in self.positions:
            text = (
                f"{order.venue} does not offer the sliding {terms.sliding}: use {', '.join(self.positions)}"
            )
            raise Refusal(Reason.NOT_OFFERED, text)
