"""A bulk message: bids and offers that are each handled as an order, in one transaction."""

from exchange.commands import BulkEntry, CancelReason, EnterBulk
from exchange.events import Accepted, BulkAnswered, BulkOutcome, BulkResult, Modified, Rejected
from exchange.floor import Floor
from exchange.handlers.order_entry import admit
from exchange.matching import execute, show_events
from exchange.options.quoting import check_not_killed
from exchange.orders.blotter import Blotter
from exchange.orders.order import Order
from exchange.orders.standing import NOWHERE
from exchange.refusal import Reason, Refusal
from exchange.rules.lockout import check_not_locked_out
from exchange.terms import BUY
from exchange.venue import Venue


def enter_bulk(floor: Floor, command: EnterBulk) -> None:
    venue, blotter = floor.venues[command.venue], floor.blotters[command.session]
    _check_whole(venue, command)
    answer = BulkAnswered([])
    floor.events.append(answer)
    # The spaces keep these names apart from any that a client can give an order.
    names = [
        f"{command.identifier} {e.symbol} {'bid' if e.side is BUY else 'offer'}" for e in command.entries
    ]
    # All leave first, or a bid that moves up would meet the very offer that moves up with it.
    withdrawn = {
        name: old
        for name, entry in zip(names, command.entries, strict=True)
        if (old := _withdraw(floor, blotter.live.get(name), command, entry)) is not None
    }
    for name, entry in zip(names, command.entries, strict=True):
        old = _withdraw(floor, blotter.live.get(name), command, entry) or withdrawn.pop(name, None)
        if (standing := blotter.live.get(name)) is not None:
            answer.results.append(_reduce(floor, standing, entry))
        else:
            answer.results.append(_enter(floor, venue, blotter, command, entry, name, old))
        show_events(floor)


def _check_whole(venue: Venue, command: EnterBulk) -> None:
    count, most = len(command.entries), venue.listing.parameters.bulk_entries
    if not 0 < count <= most:
        raise Refusal(Reason.LIMIT_REACHED, f"a bulk message holds 1 to {most} entries, and this has {count}")
    check_not_killed(venue, command.identifier)
    books = (venue.books.get(entry.symbol) for entry in command.entries)
    classes = sorted({book.series.underlying for book in books if book is not None})
    if len(classes) > 1:
        raise Refusal(
            Reason.INVALID, f"a bulk message is for one underlying, and this has {', '.join(classes)}"
        )
    check_not_locked_out(venue, command.identifier, "".join(classes), command.instructions.cancel_group)


def _withdraw(floor: Floor, old: Order | None, command: EnterBulk, entry: BulkEntry) -> Order | None:
    """Take out the quote that an entry replaces, unless the entry only cuts its size."""
    if old is None:
        return None
    terms = entry.price, command.time_in_force, command.instructions
    if 0 < entry.size < old.leaves and terms == (old.price, old.time_in_force, old.instructions):
        return None
    floor.cancel(old, CancelReason.REQUOTED)
    return old


def _reduce(floor: Floor, quote: Order, entry: BulkEntry) -> BulkResult:
    quote.leaves, quote.quantity, quote.memo = entry.size, quote.filled + entry.size, entry.memo
    floor.events.append(Modified(quote, quote.leaves))
    return BulkResult(BulkOutcome.REDUCED, quote)


def _enter(
    floor: Floor,
    venue: Venue,
    blotter: Blotter,
    command: EnterBulk,
    entry: BulkEntry,
    name: str,
    old: Order | None,
) -> BulkResult:
    blotter.past.remove(name)
    posting = command.time_in_force, command.instructions
    keeps_id = old is not None and (old.time_in_force, old.instructions) == posting
    order = Order(
        old.id if old is not None and keeps_id else floor.last_order_id + 1,
        command.session,
        name,
        command.venue,
        command.identifier,
        entry.symbol,
        entry.side,
        entry.size,
        entry.price,
        command.time_in_force,
        command.instructions,
        entry.memo,
        entry.size,
    )
    try:
        book = venue.book(entry.symbol)
        if not entry.price or not entry.size:
            return BulkResult(BulkOutcome.NOTHING_TO_DELETE if old is None else BulkOutcome.DELETED, old)
        admit(venue, book, blotter, order)
    except Refusal as refusal:
        return BulkResult(BulkOutcome.REFUSED, old, Rejected(refusal.reason, refusal.text))
    floor.last_order_id += not keeps_id
    floor.events.append(Accepted(order, order.quantity))
    execute(floor, venue, book, order)
    has_news = order.place is NOWHERE or order.leaves != entry.size
    return BulkResult(BulkOutcome.NEW if old is None else BulkOutcome.CHANGED, order, None, has_news)
