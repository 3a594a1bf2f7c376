"""Quote Update, long and short: Cboe's bulk message, and the news of its bids and offers."""

from exchange import nbbo
from exchange.books.book import Book
from exchange.commands import BulkEntry, CancelReason, EnterBulk
from exchange.events import (
    BulkAnswered,
    BulkOutcome,
    BulkResult,
    Cancelled,
    Filled,
    OrderEvent,
    Rejected,
    Repriced,
    SelfTradePrevented,
    TradeAmended,
)
from exchange.orders.order import Order
from exchange.orders.standing import BOOK
from exchange.refusal import Reason, Refusal
from exchange.terms import BUY, DAY, Capacity, Instructions, Role, Sliding, TimeInForce
from gateways.boe import messages, reports
from gateways.boe.layout import HIGHEST_PRICE, PRICE_UNIT, Message, Values
from gateways.boe.session import BoeSession
from gateways.cboe.reasons import SELF_MATCH, LetteredRefusal, cancel_letters
from gateways.cboe.requests import check_id, quoted
from gateways.cboe.routing import is_bzx
from gateways.cboe.series import matching_unit, native_book, native_symbol
from gateways.cboe.terms import SIDE_LETTERS, SIDES, check_market_maker_account

NONE = " "  # as a reason or a subreason

# By PostingInstruction: whether it is Post Only, how it slides, and how long it lasts.
_POSTINGS = {
    "P": (True, None, DAY),
    "R": (True, Sliding.CANCEL_BACK, DAY),
    "B": (False, None, DAY),
    "N": (False, Sliding.CANCEL_BACK, DAY),
    "I": (False, None, TimeInForce.IOC),
}
_SIDES = {letter.encode(): side for letter, side in SIDES.items()}
_POSITIONS = b"OCN\0"
_HIGHEST_ON_THE_WIRE = HIGHEST_PRICE // PRICE_UNIT
_SETTER = nbbo.NbboRole.SETTER

# The letter of an entry that only rests, and of one that has more news to come.
_ACCEPTED = {
    BulkOutcome.NEW: (b"A", b"D"),
    BulkOutcome.CHANGED: (b"L", b"d"),
    BulkOutcome.REDUCED: (b"R", b"R"),
}
_UNDONE = {BulkOutcome.DELETED: b"U", BulkOutcome.NOTHING_TO_DELETE: b"O"}
# Whatever is not in these two is `a`, for admin.
_ENTRY_REFUSALS = {
    Reason.CANCEL_BACK: b"P",
    Reason.CAPACITY: b"r",
    Reason.CLASS_LOCKED_OUT: b"s",
    Reason.EXPIRED: b"S",
    Reason.FAT_FINGER: b"p",
    Reason.LOCKED_OUT: b"f",
    Reason.NOT_PERMITTED: b"r",
    Reason.POST_ONLY: b"P",
    Reason.PRICE: b"p",
    Reason.SYMBOL: b"S",
}
_MESSAGE_REFUSALS = {Reason.CLASS_LOCKED_OUT: "p", Reason.LOCKED_OUT: "f", Reason.NOT_PERMITTED: "F"}


def bad(letter: str, text: str) -> LetteredRefusal:
    return LetteredRefusal(Reason.INVALID, text, letter)


class Quoting:
    """A bulk port's quotes. Each one's memo is the QuoteUpdateID that last changed it."""

    def __init__(self, session: BoeSession) -> None:
        self._session = session
        self._symbols: dict[bytes, tuple[str, str]] = {}  # from Cboe's symbol to ours and the underlying

    def update(self, layout: Message, message: bytes) -> None:
        """Raises a Refusal for a bad field. The engine's refusal is an acknowledgment with a reason."""
        session = self._session
        head = self._head(layout, message)
        time_in_force, instructions = self._terms(head)
        identifier, name = self._identifier(head), str(head["QuoteUpdateID"])
        entries, unknown = self._entries(layout, message, name.encode())
        command = EnterBulk(
            session.name, session.venue.name, identifier, entries, time_in_force, instructions
        )
        events = session.board.sequencer.apply(command) if entries else []
        answer = events[0] if events else BulkAnswered([])
        if isinstance(answer, Rejected):
            letter = _MESSAGE_REFUSALS.get(answer.reason, "a")
            session.say_no(messages.QUOTE_ACKNOWLEDGMENT, {"QuoteUpdateID": name}, letter, answer.text)
            session.board.meters.count_refusal(session.name, answer)
            return
        assert isinstance(answer, BulkAnswered)
        results = answer.results.copy()
        for place, symbol in unknown:
            why = Rejected(Reason.SYMBOL, f"Symbol {quoted(symbol)} is no series on {session.venue.name}")
            results.insert(place, BulkResult(BulkOutcome.REFUSED, refused=why))
        self._acknowledge(name, results, time_in_force is not DAY)
        session.board.publish(events)

    def report(self, event: OrderEvent) -> None:
        """What an update itself did to a quote is in its acknowledgment."""
        session, order = self._session, event.order
        if isinstance(event, Filled):
            self._say(messages.QUOTE_EXECUTION, order, reports.execution(session, event))
        elif isinstance(event, TradeAmended):
            about = self._about(event.fill.order)
            reports.amended(session, event, about | {"ClOrdID": about["QuoteUpdateID"], "Capacity": "M"})
        elif isinstance(event, Cancelled):
            if event.reason is not CancelReason.REQUOTED and reports.is_reported(event):
                self._cancelled(order, *cancel_letters(event))
                reports.note_cause(session, f"quote {order.id}", event)
        elif isinstance(event, Repriced):
            # The acknowledgment has no price, so a move on arrival is news too.
            if session.login.reports_reprices:
                self._restate(order, event.leaves, event.working, "K" if is_bzx(session.venue) else "Q")
        elif isinstance(event, SelfTradePrevented):
            if event.leaves:
                self._restate(order, event.leaves, order.working, "W")
            else:
                self._cancelled(order, SELF_MATCH, "")

    def _head(self, layout: Message, message: bytes) -> Values:
        most = self._session.venue.listing.parameters.bulk_entries
        try:
            head = layout.read(message)
        except Refusal as malformed:
            raise bad("L", malformed.text) from None
        if not 0 < int(head["QuoteCnt"]) <= most:
            raise bad("L", f"QuoteCnt {head['QuoteCnt']} is not from 1 to {most}")
        try:
            check_id("QuoteUpdateID", str(head["QuoteUpdateID"]))
        except Refusal as refusal:
            raise bad("Q", refusal.text) from None
        if not head["SendTime"]:
            raise bad("t", "SendTime is 0, and must be the time of sending")
        if head["SessionEligibility"] not in ("R", ""):
            raise bad("E", f"SessionEligibility {head['SessionEligibility']!a}: only R is offered")
        return head

    def _terms(self, head: Values) -> tuple[TimeInForce, Instructions]:
        if head["Capacity"] != "M":
            raise bad("c", f"Capacity {head['Capacity']!a} is not M, which a quote must have")
        if (posting := str(head["PostingInstruction"])) not in _POSTINGS:
            raise bad("P", f"PostingInstruction {posting!a} is not one of {', '.join(_POSTINGS)}")
        post_only, sliding, time_in_force = _POSTINGS[posting]
        if time_in_force is not DAY and head["QuoteCnt"] != 1:
            raise bad("P", f"PostingInstruction I takes one quote, and QuoteCnt is {head['QuoteCnt']}")
        return time_in_force, Instructions(
            post_only=post_only,
            sliding=sliding,
            self_trade=self._session.login.self_trade,
            cancel_group=int(head["CustomGroupID"]),
            capacity=Capacity.MARKET_MAKER,
            role=Role.BULK,
            bulk_port=True,
        )

    def _identifier(self, head: Values) -> str:
        session = self._session
        if not session.member.appointed_in:
            raise bad("F", f"only a market maker may quote, and {session.login.member} has no appointment")
        try:
            check_market_maker_account(session, str(head["ClearingAccount"]), str)
            return session.identifier("ClearingFirm", str(head["ClearingFirm"]))
        except Refusal as refusal:
            raise bad("C", refusal.text) from None

    def _entries(
        self, layout: Message, message: bytes, memo: bytes
    ) -> tuple[list[BulkEntry], list[tuple[int, str]]]:
        """The entries for the engine. Then the place and the symbol of each that names no series."""
        assert layout.group is not None
        symbols, most = self._symbols, self._session.login.max_order_size
        entries: list[BulkEntry] = []
        unknown: list[tuple[int, str]] = []
        roots = set()
        for symbol, side, position, price, size in layout.group.unpack_each(message[layout.size :]):
            if side not in _SIDES or position not in _POSITIONS or size > most:
                raise _bad_entry(len(entries) + len(unknown) + 1, side, position, size, most)
            if (series := symbols.get(symbol) or self._look_up(symbol)) is None:
                unknown.append((len(entries) + len(unknown), symbol.rstrip(b"\0").decode("latin-1")))
                continue
            if not -_HIGHEST_ON_THE_WIRE <= price <= _HIGHEST_ON_THE_WIRE:
                # The engine must see it, to refuse it and to cancel the quote that it would have replaced.
                price = _HIGHEST_ON_THE_WIRE if price > 0 else -_HIGHEST_ON_THE_WIRE
            roots.add(series[1])
            entries.append(BulkEntry(series[0], _SIDES[side], price * PRICE_UNIT, size, memo))
        if len(roots) > 1:
            raise bad("R", f"an update is for one underlying, and this has {', '.join(sorted(roots))}")
        return entries, unknown

    def _look_up(self, symbol: bytes) -> tuple[str, str] | None:
        if (book := native_book(self._session.venue, symbol.decode("latin-1"))) is None:
            return None
        self._symbols[symbol] = book.instrument.symbol, book.series.underlying
        return self._symbols[symbol]

    def _acknowledge(self, name: str, results: list[BulkResult], is_immediate: bool) -> None:
        session, pack = self._session, messages.QUOTE_RESULT.pack
        books, packed, faults = session.venue.books, [], []
        for number, result in enumerate(results, 1):
            order = result.order
            if (why := result.refused) is not None:
                packed.append(pack(0, _ENTRY_REFUSALS.get(why.reason, b"a"), b" ", b" "))
                faults.append(f"quote {number}: {why.text}")
                session.board.meters.count_refusal(session.name, why)
            elif order is None or result.outcome in _UNDONE:
                packed.append(pack(0 if order is None else order.id, _UNDONE[result.outcome], b" ", b" "))
            else:
                letter = b"I" if is_immediate else _ACCEPTED[result.outcome][result.has_news]
                packed.append(pack(order.id, letter, _standing(books[order.symbol], order), b" "))
        values: Values = {"QuoteUpdateID": name, "QuoteRejectReason": NONE, "QuoteCnt": len(packed)}
        session.say(messages.QUOTE_ACKNOWLEDGMENT, values, entries=b"".join(packed))
        if faults:
            session.note("; ".join(faults))

    def _restate(self, order: Order, leaves: int, working: int, reason: str) -> None:
        values: Values = {
            "LeavesQty": leaves,
            "WorkingPrice": working // PRICE_UNIT,
            "RestatementReason": reason,
        }
        self._say(messages.QUOTE_RESTATED, order, values)

    def _cancelled(self, order: Order, reason: str, subreason: str) -> None:
        self._say(
            messages.QUOTE_CANCELLED, order, {"CancelReason": reason, "CancelSubreason": subreason or NONE}
        )

    def _say(self, layout: Message, order: Order, values: Values) -> None:
        unit = matching_unit(self._session.venue.books[order.symbol].series)
        self._session.say(layout, values | self._about(order), unit)

    def _about(self, order: Order) -> Values:
        return {
            "QuoteUpdateID": order.memo.decode(),
            "OrderID": order.id,
            "Symbol": native_symbol(self._session.venue.books[order.symbol].series),
            "Side": SIDE_LETTERS[order.side],
            "ClearingFirm": order.identifier,
        }


def _standing(book: Book, order: Order) -> bytes:
    """Its SubLiquidityIndicator."""
    if order.place is not BOOK:
        return b" "
    if nbbo.role(book, order) is _SETTER:
        return b"S"
    return b"J" if order.shown_at == nbbo.protected(book, order.side is BUY) else b"N"


def _bad_entry(number: int, side: bytes, position: bytes, size: int, most: int) -> LetteredRefusal:
    if side not in _SIDES:
        return bad("s", f"Side {side.decode('latin-1')!a} of quote {number} is not 1 or 2")
    if position not in _POSITIONS:
        return bad("o", f"OpenClose {position.decode('latin-1')!a} of quote {number} is not O, C or N")
    return bad("x", f"OrderQty {size} of quote {number} is above this port's {most:,}")
