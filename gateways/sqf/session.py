"""An SQF login's requests: quotes, purges, re-entry, sweeps, limits and subscriptions."""

from collections.abc import Callable, Mapping

from exchange.commands import EnterQuotes, PurgeQuotes, Quote, QuoteLimits, ResumeQuoting, SetQuoteLimits
from exchange.events import Event, QuoteAnswered, QuotesPurged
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

_MESSAGE_ID = slice(6, 14)  # every request begins with its type, its badge and this
_SHORTEST_WINDOW_MS, _LONGEST_WINDOW_MS = 100, 30_000
_LIMIT_FIELDS = "Interval", "Percentage", "CumQty", "Delta", "Vega"
_COMPLEX = "complex instruments are not offered"
_ACTIVE_QP = "ActiveQP is not offered: every badge uses the limits that AE sets"
_NOT_OFFERED = {
    messages.ADD_COMPLEX: (status.NOT_PERMITTED, _COMPLEX),
    messages.COMPLEX_BLOCK: (status.BAD_INSTRUMENT, _COMPLEX),
    messages.COMPLEX_BLOCK_DETAILED: (status.BAD_INSTRUMENT, _COMPLEX),
    messages.COMPLEX_SWEEP: (status.BAD_INSTRUMENT, _COMPLEX),
    messages.SET_ACTIVE_LIMIT: (status.NOT_PERMITTED, _ACTIVE_QP),
    messages.REPLENISH: (status.NOT_PERMITTED, _ACTIVE_QP),
}


class SqfSession(SqfReports):
    def on_message(self, message: bytes) -> None:
        layout = messages.LAYOUTS.get(message[:2])
        if layout is None or layout not in REPLIES:
            raise ProtocolError(f"SQF 9.0 has no request of type {message[:2]!r}")
        if len(message) < _MESSAGE_ID.stop:
            raise ProtocolError(f"{layout.name} has {len(message)} bytes, too few to answer")
        message = messages.with_instrument_type(message)
        request = layout.decode(message.ljust(layout.size, b"\0"))
        try:
            _check_length(layout, message, request)
            badge = self._badge(request)
            if layout in _NOT_OFFERED:
                raise status.refusal(*_NOT_OFFERED[layout])
            events = _HANDLERS[layout](self, badge, request, message)
        except Refusal as refusal:
            self._refuse(layout, request, refusal)
        else:
            self.board.publish(events)

    def detach(self) -> None:
        was_connected = self.conversation is not None
        super().detach()
        for badge in self.login.identifiers if self.login.purge_on_disconnect else ():
            classes = (self.venue.quotes.in_class(badge, underlying) for underlying in self.venue.classes)
            # A restart detaches every login, and one that was away must not purge another's quotes.
            if any(was_connected or side.session == self.name for each in classes for side in each.values()):
                self.board.execute(PurgeQuotes(self.name, self.venue.name, badge, None, on_disconnect=True))

    @property
    def cancels_on_disconnect(self) -> bool:
        return self.login.purge_on_disconnect

    def _badge(self, request: Request) -> str:
        if (badge := str(request["Badge"])) not in self.login.identifiers:
            own = ", ".join(self.login.identifiers)
            raise status.refusal(status.BAD_BADGE, f"Badge {badge!r} is not one of this login's: {own}")
        return badge

    def _terms(self, role: Role) -> Instructions:
        return Instructions(
            self_trade=self.login.self_trade, capacity=Capacity.MARKET_MAKER, quoting_port=True, role=role
        )

    # Each handler answers its request, and returns the events that are to be told after the answer.

    def _quote(self, badge: str, request: Request, message: bytes) -> list[Event]:
        layout, venue = messages.LAYOUTS[message[:2]], self.venue
        check_not_killed(venue, badge)
        entries = _read_quotes(layout, message, venue.symbols)
        quotes = [each for each in entries if isinstance(each, Quote)]
        events = self.board.attempt(
            EnterQuotes(self.name, venue.name, badge, quotes, self._terms(Role.QUOTE))
        )
        answers = (event for event in events if isinstance(event, QuoteAnswered))
        verdicts: list[Verdict] = []
        first_fault = None
        for number, entry in enumerate(entries, 1):
            answer = next(answers) if isinstance(entry, Quote) else QuoteAnswered()
            if why := answer.refused if isinstance(entry, Quote) else entry:
                first_fault = first_fault or f"refused quote {number} with {status.of(why)}: {why.text}"
                self.board.meters.count_refusal(self.name, why, status.BY_REASON)
            ids = answer.bid.id if answer.bid else 0, answer.ask.id if answer.ask else 0
            verdicts.append((status.of(why).encode() if why else b" ", answer.sequence, *ids))
        self._answer_block(REPLIES[layout], request, status.VALID, verdicts)
        if first_fault:
            self.note(first_fault)
        return events

    def _purge(self, badge: str, request: Request, message: bytes) -> list[Event]:
        underlying, memo = _underlying(request, simple="O"), message[_MESSAGE_ID]
        events = self.board.attempt(PurgeQuotes(self.name, self.venue.name, badge, underlying, memo=memo))
        sequences = (each.sequence for each in events if isinstance(each, QuotesPurged))
        self.say(messages.PURGE_REPLY, {**request, "Sequence": next(sequences) if underlying else 0})
        return events

    def _re_enter(self, badge: str, request: Request, message: bytes) -> list[Event]:
        underlying, memo = _underlying(request, simple="O"), message[_MESSAGE_ID]
        events = self.board.attempt(ResumeQuoting(self.name, self.venue.name, badge, underlying, memo))
        self.say(messages.RE_ENTER_REPLY, request)
        return events

    def _sweep(self, badge: str, request: Request, message: bytes) -> list[Event]:
        check_not_killed(self.venue, badge)
        events = self.board.attempt(sweeps.translate(self, request, self._terms(Role.ORDER)))
        self.say(messages.SWEEP_ACCEPTED, request)
        return events

    def _set_limits(self, badge: str, request: Request, message: bytes) -> list[Event]:
        if (underlying := _underlying(request, simple="S")) is None:
            raise status.refusal(status.BAD_INSTRUMENT, "limits are set for one Underlying, and not for *")
        values = [int(request[name]) for name in _LIMIT_FIELDS]
        limits = QuoteLimits(*values)
        if not _SHORTEST_WINDOW_MS <= limits.window_ms <= _LONGEST_WINDOW_MS:
            text = f"Interval {limits.window_ms} is not from {_SHORTEST_WINDOW_MS} to {_LONGEST_WINDOW_MS} ms"
            raise status.refusal(status.BAD_INDICATOR, text)
        if 0 in values:
            raise status.refusal(status.BAD_INDICATOR, f"{_LIMIT_FIELDS[values.index(0)]} must be at least 1")
        events = self.board.attempt(SetQuoteLimits(self.name, self.venue.name, badge, underlying, limits))
        self.say(messages.SET_LIMITS_REPLY, request)
        return events

    def _subscribe(self, badge: str, request: Request, message: bytes) -> list[Event]:
        letters = str(request["Subscription"]).replace(" ", "")
        if unknown := set(letters) - set(self.SUBSCRIPTIONS):
            text = f"Subscription {min(unknown)!r} is not one of {self.SUBSCRIPTIONS}"
            raise status.refusal(status.BAD_INDICATOR, text)
        self.subscribe(letters)
        self.say(messages.SUBSCRIBE_REPLY, request)
        return []

    def _refuse(self, layout: Layout, request: Request, refusal: Refusal) -> None:
        letter, reply = status.of(refusal), REPLIES[layout]
        if reply in ENTRIES:
            count = 0 if letter == status.BAD_FORMAT else int(request["QuoteCount"])
            self._answer_block(reply, request, letter, [(letter.encode(), 0, 0, 0)] * count)
        else:
            asked = request.get("ReplenishmentValue", 0)
            self.say(reply, {**request, "Status": letter, "RequestedValue": asked})
        self.note(f"refused {layout.name} with {letter}: {refusal.text}")
        self.board.meters.count_refusal(self.name, refusal, status.BY_REASON)

    def _answer_block(self, reply: Layout, request: Request, letter: str, verdicts: list[Verdict]) -> None:
        pack, width = ENTRIES[reply].pack, len(ENTRIES[reply].fields)
        counts = {"QuoteCount": len(verdicts), "ValidQuoteCount": sum(each[0] == b" " for each in verdicts)}
        entries = b"".join([pack(b"", *verdict[:width]) for verdict in verdicts])
        self.say(reply, {**request, **counts, "BlockStatus": letter}, entries)


_HANDLERS: dict[Layout, Callable[[SqfSession, str, Request, bytes], list[Event]]] = {
    messages.SHORT_BLOCK: SqfSession._quote,
    messages.SHORT_BLOCK_DETAILED: SqfSession._quote,
    messages.LONG_BLOCK: SqfSession._quote,
    messages.LONG_BLOCK_DETAILED: SqfSession._quote,
    messages.PURGE: SqfSession._purge,
    messages.RE_ENTER: SqfSession._re_enter,
    messages.SWEEP: SqfSession._sweep,
    messages.SET_LIMITS: SqfSession._set_limits,
    messages.SUBSCRIBE: SqfSession._subscribe,
}


def _check_length(layout: Layout, message: bytes, request: Request) -> None:
    size = layout.size
    if layout in ENTRIES and len(message) >= size:
        count = int(request[layout.fields[-1].name])
        if "QuoteCount" in request and not 0 < count <= MAX_QUOTES:
            raise status.refusal(status.BAD_FORMAT, f"QuoteCount {count} is not from 1 to {MAX_QUOTES}")
        size += count * ENTRIES[layout].size
    if len(message) != size:
        raise status.refusal(status.BAD_FORMAT, f"it has {len(message)} bytes and should have {size}")


def _read_quotes(layout: Layout, message: bytes, symbols: Mapping[int, str]) -> list[Quote | Refusal]:
    entry = ENTRIES[layout]
    entries: list[Quote | Refusal] = []
    for at in range(layout.size, len(message), entry.size):
        *_, quote_id, instrument, bid, bid_size, ask, ask_size, re_entry = entry.unpack(message, at)
        if instrument not in symbols:
            entries.append(status.refusal(status.BAD_INSTRUMENT, f"there is no InstrumentId {instrument}"))
        elif re_entry not in b"NR":
            text = f"ReentryIndicator {re_entry.decode('latin-1')!r} is not N or R"
            entries.append(status.refusal(status.BAD_INDICATOR, text))
        else:
            sides = bid * PRICE_UNIT, bid_size, ask * PRICE_UNIT, ask_size
            # A short quote has no id, so its fills carry the block's.
            memo = quote_id or message[_MESSAGE_ID]
            entries.append(Quote(symbols[instrument], *sides, re_entry == b"R", memo))
    return entries


def _underlying(request: Request, simple: str) -> str | None:
    """None stands for every class."""
    kind, underlying = request["InstrumentType"], str(request["Underlying"])
    if kind == "C":
        raise status.refusal(status.BAD_INSTRUMENT, _COMPLEX)
    if kind != simple:
        raise status.refusal(status.BAD_INDICATOR, f"InstrumentType {kind!r} is not {simple} or C")
    if not underlying:
        raise status.refusal(status.BAD_INSTRUMENT, "Underlying is blank")
    return None if underlying == "*" else underlying
