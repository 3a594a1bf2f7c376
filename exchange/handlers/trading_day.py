"""The trading day: its start and end, each book's phase and halts, the schedule, and the timers."""

from datetime import datetime, timedelta
from heapq import heappop

from exchange.books.book import Book
from exchange.clock import NEW_YORK, SECOND_NS, Alarm, in_new_york, next_weekday
from exchange.commands import AdvanceClock, EndDay, Phase, SetClock, SetHalt, SetPhase, StartDay
from exchange.events import CarriedOver, HaltChanged, PhaseChanged
from exchange.floor import Floor
from exchange.matching import settle
from exchange.options import quoting_time
from exchange.options.auction_ending import conclude
from exchange.options.quote_book import QuoteState
from exchange.refusal import Reason, Refusal
from exchange.rules import expiry, routing
from exchange.terms import GOOD_TILL
from exchange.venue import Venue


def start_day(floor: Floor, _: StartDay) -> None:
    clock, today = floor.clock, in_new_york(floor.market_ns).date()
    clock.trade_date = max(today, next_weekday(clock.trade_date))
    floor.day_started = True
    for venue in _venues_with_hours(floor):
        books = list(venue.books.values())
        if venue.rules.options:
            venue.quotes.count_open_series(books, floor.steady_ns)
        expiry.expire_stale(floor, venue)
        floor.events += (CarriedOver(order) for book in books for order in book)
        _follow_schedule(floor, venue, Phase.OPEN)


def end_day(floor: Floor, _: EndDay) -> None:
    """Day orders expire and their names are free again. Blocks, halts and GTC orders carry over."""
    for venue in floor.venues.values():
        venue.lockouts.clear()
        if venue.rules.phases:
            _set_venue_phase(floor, venue, Phase.CLOSED)
        for book in venue.books.values():
            for order in routing.routed(book):
                routing.come_back(floor, order)
            book.last_price = None
            book.trades.clear()
    settle(floor)
    for _name, blotter in sorted(floor.blotters.items()):
        expiry.expire(floor, [each for each in blotter.live.values() if each.time_in_force not in GOOD_TILL])
        blotter.forget_the_past()
    floor.quoting_times += quoting_time.today(floor, floor.steady_ns)
    for venue in floor.venues.values():
        venue.quotes.state = QuoteState(limits=venue.quotes.state.limits)
    floor.clock.timers.clear()
    floor.windows.clear()
    floor.tape.clear()
    floor.day_started, floor.day_over = False, True


def set_halt(floor: Floor, command: SetHalt) -> None:
    venue = floor.venue(command.venue)
    book = venue.books[command.symbol] = venue.book(command.symbol)
    if book.halted != command.halted:
        floor.events.append(HaltChanged(venue.name, command.symbol, command.halted))
        _move(floor, venue, book, book.phase, command.halted)


def set_phase(floor: Floor, command: SetPhase) -> None:
    venue = floor.venue(command.venue)
    if not venue.rules.phases:
        raise Refusal(Reason.NOT_OFFERED, f"{venue.name} has no opening or close: it is open at any hour")
    if command.phase not in venue.rules.phases:
        known = ", ".join(phase for phase in Phase if phase in venue.rules.phases)
        raise Refusal(Reason.NOT_OFFERED, f"{venue.name} has no {command.phase} hours: use {known}")
    if command.symbol is None:
        _set_venue_phase(floor, venue, command.phase)
    else:
        book = venue.book(command.symbol)
        _move(floor, venue, book, command.phase, book.halted)


def set_clock(floor: Floor, command: SetClock) -> None:
    """A jump, in which no time passes. Scheduled venues go straight to the phase of the new time."""
    if command.trade_date is not None:
        floor.clock.trade_date = command.trade_date
        for venue in _venues_with_hours(floor):
            expiry.expire_stale(floor, venue)
    if command.market_ns is not None:
        floor.clock.offset_ns = command.market_ns - floor.time_ns
        for venue in _venues_with_hours(floor):
            expiry.reset_timers(floor, venue)
            _follow_schedule(floor, venue, None)


def advance_clock(floor: Floor, command: AdvanceClock) -> None:
    clock, until_ns = floor.clock, floor.steady_ns + command.by_ns
    clock.skipped_ns += command.by_ns
    clock.offset_ns += command.by_ns
    while clock.timers and clock.timers[0].due_ns <= until_ns:
        timer = heappop(clock.timers)
        floor.steady_ns = timer.due_ns
        venue = floor.venues[timer.venue]
        if timer.alarm is Alarm.SCHEDULE:
            _follow_schedule(floor, venue, Phase.OPEN)
        elif timer.alarm is Alarm.ROUTE:
            routing.on_timer(floor, venue, venue.books[timer.symbol], timer.subject)
        elif timer.alarm is Alarm.EXPIRY:
            expiry.on_timer(floor, venue, timer.symbol, timer.subject)
        elif timer.subject in venue.auctions:
            conclude(floor, venue, venue.auctions[timer.subject])
        settle(floor)
    floor.steady_ns = until_ns


def _venues_with_hours(floor: Floor) -> list[Venue]:
    return [venue for venue in floor.venues.values() if venue.rules.phases]


def _follow_schedule(floor: Floor, venue: Venue, unscheduled: Phase | None) -> None:
    """Take the phase that the clock calls for, or `unscheduled`, and set a timer for the next."""
    floor.clock.cancel_timers(Alarm.SCHEDULE, venue.name)
    schedule = venue.listing.schedule
    if schedule is None:
        if unscheduled is not None:
            _set_venue_phase(floor, venue, unscheduled)
        return
    now_ns, today = floor.market_ns, in_new_york(floor.market_ns).date()
    starts = (
        (schedule.pre_open, Phase.PRE_OPEN),
        (schedule.early, Phase.EARLY),
        (schedule.open, Phase.OPEN),
        (schedule.close, Phase.LATE if schedule.late_close is not None else Phase.CLOSED),
        (schedule.late_close, Phase.CLOSED),
    )
    changes = [
        (int(datetime.combine(today + timedelta(days), at, NEW_YORK).timestamp()) * SECOND_NS, phase)
        for days in (-1, 0, 1)
        for at, phase in starts
        if at is not None
    ]
    _set_venue_phase(floor, venue, [phase for at_ns, phase in changes if at_ns <= now_ns][-1])
    floor.set_timer(min(at_ns for at_ns, _ in changes if at_ns > now_ns) - now_ns, Alarm.SCHEDULE, venue.name)


def _set_venue_phase(floor: Floor, venue: Venue, phase: Phase) -> None:
    venue.phase = phase
    floor.events.append(PhaseChanged(venue.name, phase))
    for book in venue.books.values():
        _move(floor, venue, book, phase, book.halted)


def _move(floor: Floor, venue: Venue, book: Book, phase: Phase, halted: bool) -> None:
    was, was_trading = book.phase, book.is_trading
    book.phase, book.halted = phase, halted
    for react in venue.rules.on_phase:
        react(floor, venue, book, was, was_trading)
    floor.stirred[book] = venue
