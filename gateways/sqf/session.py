"""An SQF login's requests: quotes, purges, re-entry, sweeps, limits and subscriptions."""

from collections.abc import Callable, Mapping

from exchange.commands import EnterQuotes, PurgeQuotes, Quote, QuoteLimits, ResumeQuoting, SetQuoteLimits
from exchange.events import QuoteAnswered, QuotesPurged
from exchange.options.quoting import check_not_killed
from exchange.refusal import Refusal
from exchange.terms import Capacity, Instructions, Role
from gateways.binary import Layout, Value
from gateways.soupbin.packets import ProtocolError
from gateways.sqf import messages, status, sweeps
from gateways.sqf.messages import ENTRIES, MAX_QUOTES, PRICE_UNIT, REPLIES
from gateways.sqf.reports import SqfReports

Request = Mapping[str, Value]
# A quote's status, its sequence, and the ids of its bid and ask.
Verdict = tuple[bytes, int, int, int]

_ANSWERABLE_BYTES = 14  # the type, the badge and the message id
_SHORTEST_WINDOW_MS, _LONGEST_WINDOW_MS = 100, 30_000
_COMPLEX = "complex instruments are not offered"
_ACTIVE_QP = status.NOT_PERMITTED, "ActiveQP is not offered: every badge uses the limits that AE sets"
_NOT_OFFERED = {
    messages.ADD_COMPLEX: (status.NOT_PERMITTED, _COMPLEX),
    messages.COMPLEX_BLOCK: (status.BAD_INSTRUMENT, _COMPLEX),
    messages.COMPLEX_BLOCK_DETAILED: (status.BAD_INSTRUMENT, _COMPLEX),
    messages.COMPLEX_SWEEP: (status.BAD_INSTRUMENT, _COMPLEX),
}


class SqfSession(SqfReports):
    def on_message(self, message: bytes) -> None:
        layout = messages.LAYOUTS.get(message[:2])
        if layout not in REPLIES:
            raise ProtocolError(f"SQF 9.0 has no request of type {message[:2]!r}")
        assert layout is not None
        if len(message) < _ANSWERABLE_BYTES:
            raise ProtocolError(f"{layout.name} has {len(message)} bytes, too few to answer")
        message = messages.with_instrument_type(layout, message)
        request = layout.decode(message.ljust(layout.size, b"\0"))
        try:
            if layout in _NOT_OFFERED:
                raise status.refusal(*_NOT_OFFERED[layout])
            _check_length(layout, message, request)
            if request["Badge"] not in self.login.identifiers:
                own = ", ".join(self.login.identifiers)
                raise status.refusal(
                    status.BAD_BADGE, f"Badge {request['Badge']!r} is not one of this login's: {own}"
                )
            _HANDLERS[layout](self, layout, request, message)
        except Refusal as refusal:
            self._refuse(layout, request, refusal)

    def detach(self) -> None:
        super().detach()
        for badge in self.login.identifiers if self.login.purge_on_disconnect else ():
            if self._was_quoting(badge):
                self.board.execute(PurgeQuotes(self.name, self.venue.name, badge, None, on_disconnect=True))

    @property
    def cancels_on_disconnect(self) -> bool:
        return self.login.purge_on_disconnect

    def _was_quoting(self, badge: str) -> bool:
        return any(self.venue.quotes.in_class(badge, underlying) for underlying in self.venue.classes)

    def _terms(self, role: Role) -> Instructions:
        return Instructions(
            self_trade=self.login.self_trade, capacity=Capacity.MARKET_MAKER, quoting_port=True, role=role
        )

    def _quote(self, layout: Layout, request: Request, message: bytes) -> None:
        badge, entry, symbols = str(request["Badge"]), ENTRIES[layout], self.venue.symbols
        check_not_killed(self.venue, badge)
        quotes: list[Quote] = []
        faults: list[Refusal | None] = []
        for at in range(layout.size, len(message), entry.size):
            *_, name, instrument, bid, bid_size, ask, ask_size, re_entry = entry.unpack(message, at)
            if instrument not in symbols:
                faults.append(status.refusal(status.BAD_INSTRUMENT, f"there is no InstrumentId {instrument}"))
            elif re_entry not in b"NR":
                faults.append(
                    status.refusal(status.BAD_INDICATOR, f"ReentryIndicator {re_entry!r} is not N or R")
                )
            else:
                faults.append(None)
                sides = bid * PRICE_UNIT, bid_size, ask * PRICE_UNIT, ask_size
                # A short quote has no id, so its fills carry the block's.
                quotes.append(Quote(symbols[instrument], *sides, re_entry == b"R", name or message[6:14]))
        events = self.board.attempt(
            EnterQuotes(self.name, self.venue.name, badge, quotes, self._terms(Role.QUOTE))
        )
        answers = (event for event in events if isinstance(event, QuoteAnswered))
        verdicts: list[Verdict] = []
        first_fault = None
        for fault in faults:
            answer = QuoteAnswered() if fault else next(answers)
            if why := fault or answer.refused:
                first_fault = first_fault or f"{len(verdicts) + 1} with {status.of(why)}: {why.text}"
            ids = answer.bid.id if answer.bid else 0, answer.ask.id if answer.ask else 0
            verdicts.append((status.of(why).encode() if why else b" ", answer.sequence, *ids))
        self._answer_block(layout, request, status.VALID, verdicts)
        if first_fault:
            self.note(f"refused quote {first_fault}")
        self.board.publish(events)

    def _purge(self, layout: Layout, request: Request, message: bytes) -> None:
        underlying = _underlying(request, simple="O")
        command = PurgeQuotes(
            self.name, self.venue.name, str(request["Badge"]), underlying, memo=message[6:14]
        )
        events = self.board.attempt(command)
        sequence = (
            next(each.sequence for each in events if isinstance(each, QuotesPurged)) if underlying else 0
        )
        self.say(REPLIES[layout], {**request, "Sequence": sequence})
        self.board.publish(events)

    def _re_enter(self, layout: Layout, request: Request, message: bytes) -> None:
        underlying = _underlying(request, simple="O")
        events = self.board.attempt(
            ResumeQuoting(self.name, self.venue.name, str(request["Badge"]), underlying, message[6:14])
        )
        self.say(REPLIES[layout], request)
        self.board.publish(events)

    def _sweep(self, layout: Layout, request: Request, message: bytes) -> None:
        events = self.board.attempt(sweeps.translate(self, request, self._terms(Role.ORDER)))
        self.say(messages.SWEEP_ACCEPTED, request)
        self.board.publish(events)

    def _set_limits(self, layout: Layout, request: Request, message: bytes) -> None:
        underlying = _underlying(request, simple="S") or "*"
        window_ms, *limits = (
            int(request[name]) for name in ("Interval", "Percentage", "CumQty", "Delta", "Vega")
        )
        if not _SHORTEST_WINDOW_MS <= window_ms <= _LONGEST_WINDOW_MS or not all(limits):
            text = f"Interval must be {_SHORTEST_WINDOW_MS} to {_LONGEST_WINDOW_MS} ms, and no threshold 0"
            raise status.refusal(status.BAD_INDICATOR, text)
        command = SetQuoteLimits(
            self.name, self.venue.name, str(request["Badge"]), underlying, QuoteLimits(window_ms, *limits)
        )
        events = self.board.attempt(command)
        self.say(REPLIES[layout], request)
        self.board.publish(events)

    def _subscribe(self, layout: Layout, request: Request, message: bytes) -> None:
        letters = str(request["Subscription"]).replace(" ", "")
        if unknown := set(letters) - set(self.SUBSCRIPTIONS):
            raise status.refusal(
                status.BAD_INDICATOR, f"Subscription {min(unknown)!r} is not one of {self.SUBSCRIPTIONS}"
            )
        self.subscribe(letters)
        self.say(REPLIES[layout], request)

    def _active_qp(self, layout: Layout, request: Request, message: bytes) -> None:
        raise status.refusal(*_ACTIVE_QP)

    def _refuse(self, layout: Layout, request: Request, refusal: Refusal) -> None:
        letter, reply = status.of(refusal), REPLIES[layout]
        if reply in ENTRIES:
            count = int(request["QuoteCount"])
            count = count if count <= MAX_QUOTES and letter != status.BAD_FORMAT else 0
            self._answer_block(layout, request, letter, [(letter.encode(), 0, 0, 0)] * count)
        else:
            self.say(
                reply, {**request, "Status": letter, "RequestedValue": request.get("ReplenishmentValue", 0)}
            )
        self.note(f"refused {layout.name} with {letter}: {refusal.text}")

    def _answer_block(self, layout: Layout, request: Request, letter: str, verdicts: list[Verdict]) -> None:
        reply = REPLIES[layout]
        pack, width = ENTRIES[reply].pack, len(ENTRIES[reply].fields)
        counts = {"QuoteCount": len(verdicts), "ValidQuoteCount": sum(each[0] == b" " for each in verdicts)}
        entries = b"".join([pack(b"", *verdict[:width]) for verdict in verdicts])
        self.say(reply, {**request, **counts, "BlockStatus": letter}, entries)


_HANDLERS: dict[Layout, Callable[[SqfSession, Layout, Request, bytes], None]] = {
    **{layout: SqfSession._quote for layout in ENTRIES if layout in REPLIES},
    messages.PURGE: SqfSession._purge,
    messages.RE_ENTER: SqfSession._re_enter,
    messages.SWEEP: SqfSession._sweep,
    messages.SET_LIMITS: SqfSession._set_limits,
    messages.SUBSCRIBE: SqfSession._subscribe,
    messages.SET_ACTIVE_LIMIT: SqfSession._active_qp,
    messages.REPLENISH: SqfSession._active_qp,
}


def _check_length(layout: Layout, message: bytes, request: Request) -> None:
    size = layout.size
    if layout in ENTRIES and len(message) >= size:
        if not 0 < (count := int(request["QuoteCount"])) <= MAX_QUOTES:
            raise status.refusal(status.BAD_FORMAT, f"QuoteCount {count} is not from 1 to {MAX_QUOTES}")
        size += count * ENTRIES[layout].size
    if len(message) != size:
        raise status.refusal(status.BAD_FORMAT, f"it has {len(message)} bytes and should have {size}")


def _underlying(request: Request, simple: str) -> str | None:
    """None stands for every class."""
    if request["InstrumentType"] == "C":
        raise status.refusal(status.BAD_INSTRUMENT, _COMPLEX)
    if request["InstrumentType"] != simple:
        raise status.refusal(
            status.BAD_INDICATOR, f"InstrumentType {request['InstrumentType']!r} is not {simple} or C"
        )
    if not request["Underlying"]:
        raise status.refusal(status.BAD_INSTRUMENT, "Underlying is blank")
    return None if request["Underlying"] == "*" else str(request["Underlying"])
