"""Settings that change while the market runs: reference prices, members' own, and the configuration."""

from msgspec import structs

from exchange.clock import Alarm
from exchange.commands import AmendMarket, AwayBehaviour, DefineGroup, SetKillNotices, SetReferencePrices
from exchange.floor import Floor
from exchange.market import ReferencePrices
from exchange.prices import format_price
from exchange.refusal import Reason, Refusal
from exchange.rules import routing

DEFAULT_AWAY_SIZE = 100
MAX_GROUPS = 200
MAX_GROUP_NAME = 64


def set_reference_prices(floor: Floor, command: SetReferencePrices) -> None:
    venue = floor.venue(command.venue)
    book = venue.book(command.symbol)
    prices = structs.asdict(book.reference) | command.changes
    for quote in ("away_bid", "away_ask"):
        size = f"{quote}_size"
        if prices[quote] is None:
            if command.changes.get(size) is not None:
                raise Refusal(Reason.INVALID, f"{size} needs an {quote}")
            prices[size] = None
        elif prices[size] is None or (quote in command.changes and size not in command.changes):
            prices[size] = DEFAULT_AWAY_SIZE
    lower, upper = prices["luld_lower"], prices["luld_upper"]
    if lower is not None and upper is not None and lower > upper:
        text = f"luld_lower {format_price(lower)} is above luld_upper {format_price(upper)}"
        raise Refusal(Reason.INVALID, text)
    for check in venue.rules.check_prices:
        check(book, prices)
    was_holding = book.away_behaviour is AwayBehaviour.HOLD
    book.reference = ReferencePrices(**prices)
    book.away_behaviour = command.away_behaviour or book.away_behaviour
    if command.short_sale_test is not None:
        book.short_sale_test = command.short_sale_test
    venue.books[command.symbol] = book
    if was_holding and book.away_behaviour is not AwayBehaviour.HOLD:
        routing.release(floor, venue, book)
    for react in venue.rules.on_prices:
        react(floor, venue, book, command)
    floor.stirred[book] = venue


def amend_market(floor: Floor, command: AmendMarket) -> None:
    before = floor.market.venues
    floor.adopt(command.market)
    for name, venue in floor.venues.items():
        if not venue.rules.phases:
            continue
        if venue.rules.options:
            venue.quotes.count_open_series(list(venue.books.values()), floor.steady_ns)
        # By a timer, because the sessions that must hear of a new phase are not open yet.
        if floor.day_started and (name not in before or before[name].schedule != venue.listing.schedule):
            floor.set_timer(0, Alarm.SCHEDULE, name)


def define_group(floor: Floor, command: DefineGroup) -> None:
    name, own = command.name, floor.groups.get(command.member, {})
    if name in floor.market.members[command.member].groups:
        raise Refusal(
            Reason.NOT_PERMITTED, f"group {name} is set in the configuration, and can change only there"
        )
    if not command.identifiers:
        if own.pop(name, None) is None:
            raise Refusal(Reason.INVALID, f"{command.member} has no group {name[:MAX_GROUP_NAME]}")
        return
    if not 0 < len(name) <= MAX_GROUP_NAME or name != name.strip():
        raise Refusal(
            Reason.INVALID, f"a group's name has 1 to {MAX_GROUP_NAME} characters, and no space at an end"
        )
    if name not in own and len(own) >= MAX_GROUPS:
        raise Refusal(Reason.LIMIT_REACHED, f"{command.member} already has {MAX_GROUPS} groups of its own")
    floor.groups[command.member] = own | {name: command.identifiers}


def set_kill_notices(floor: Floor, command: SetKillNotices) -> None:
    floor.kill_notices[command.clearing_member] = command.wanted
