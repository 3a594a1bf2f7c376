"""Each badge's two-sided quoting today. The series stay open during a kill, which counts against it."""

from exchange.floor import Floor
from exchange.options.quote_book import QuotingTime, Stopwatch


def today(floor: Floor, steady_ns: int) -> list[QuotingTime]:
    times = []
    # Only a quoting port's quotes are timed.
    for venue in (each for each in floor.venues.values() if "quoting_port" in each.rules.honours):
        state = venue.quotes.state
        for identifier in venue.members:
            if classes := venue.appointments(identifier):
                quoted_ns, any_ns = state.quoting.get(identifier, Stopwatch()).read(steady_ns)
                open_ns = sum(state.open.get(name, Stopwatch()).read(steady_ns)[0] for name in classes)
                times.append(
                    QuotingTime(floor.clock.trade_date, venue.name, identifier, any_ns, quoted_ns, open_ns)
                )
    return times
