"""The market data desk: prices, statuses, and lists of what a venue trades."""

from functools import partial

from exchange.books.book import Book
from gateways.fix import codec
from gateways.fix.codec import Fields, Pairs
from gateways.fix.market_data import requests, securities
from gateways.fix.market_data.limits import (
    MAX_ID_LENGTH,
    MAX_ROUTE_BYTES,
    MAX_SECURITIES,
    OVER_LIMIT,
    UNKNOWN_SYMBOL,
    Allowance,
    Declined,
)
from gateways.fix.market_data.requests import SNAPSHOT, SUBSCRIBE, UNSUBSCRIBE, choice
from gateways.fix.market_data.subscriptions import Subscriptions
from gateways.fix.market_data.views import Increments, Snapshots, Status
from gateways.fix.session import Desk, FixSession
from gateways.fix.standard import FIX42
from gateways.fix.validation import Fault

_ID_TAGS = {b"V": 262, b"e": 324, b"x": 320, b"c": 320}
# No login can have these ignored.
_ESSENTIAL_TAGS = frozenset((*_ID_TAGS.values(), 263))
# By SecurityListRequestType (559): it needs one of these.
_LIST_NEEDS = {b"0": (55, 48, 311), b"1": (167, 461), b"2": (460,)}


class MarketDataDesk(Desk):
    def __init__(self, session: FixSession) -> None:
        super().__init__(session)
        self._is_42 = session.begin_string == FIX42
        self._ignored = session.login.ignored_tags - _ESSENTIAL_TAGS
        self._allowance = Allowance()
        self._subscriptions = Subscriptions(session, self._allowance)

    def on_message(self, fields: Fields, message: bytes) -> None:
        session, kind = self.session, fields[35]
        if kind not in _ID_TAGS:
            self.refuse_type(fields)
            return
        tag, route = _ID_TAGS[kind], session.route(fields)
        head = route + b"%d=%b\x01" % (tag, fields[tag])
        pairs = [pair for pair in session.reader.pairs(message) if pair[0] not in self._ignored]
        answer = {b"V": self._prices, b"e": self._status, b"x": self._list, b"c": self._definitions}[kind]
        self._allowance.renew(session.board.now_s)
        try:
            if len(fields[tag]) > MAX_ID_LENGTH:
                raise Declined(f"{requests.name(tag)} is longer than {MAX_ID_LENGTH} characters")
            if len(route) > MAX_ROUTE_BYTES:
                raise Declined(
                    f"the header fields that answers repeat come to more than {MAX_ROUTE_BYTES} bytes"
                )
            # Whatever else it repeats of its subscription, it asks for one thing.
            if kind in (b"V", b"e") and fields[263] == UNSUBSCRIBE:
                self._subscriptions.close((tag, fields[tag]))
            else:
                requests.check_tags(kind, pairs)
                answer(dict(pairs), pairs, head)
        except Declined as declined:
            self._decline(fields, head, declined)
        except Fault as fault:
            session.reject(fields, fault)

    def on_leave(self) -> None:
        self._subscriptions.close_all()

    def on_resend(self) -> None:
        """The gap fill may have passed over what a live subscription has yet to hear."""
        self._allowance.renew(self.session.board.now_s)
        try:
            self._subscriptions.show_again()
        except Declined as declined:
            assert self.session.conversation is not None
            self.session.conversation.dismiss(f"a resend needs new snapshots, and {declined.text}")

    def _prices(self, fields: Fields, pairs: Pairs, head: bytes) -> None:
        lasts = choice(fields, 263, "012") == SUBSCRIBE
        wanted = requests.wanted(fields, pairs)
        view_of = partial(
            Increments if wanted.is_incremental else Snapshots, self.session, head, wanted=wanted
        )
        self._subscriptions.open((262, fields[262]), requests.instruments(fields, pairs), view_of, lasts)

    def _status(self, fields: Fields, pairs: Pairs, head: bytes) -> None:
        lasts = choice(fields, 263, "012") == SUBSCRIBE
        view_of = partial(Status, self.session, head)
        self._subscriptions.open((324, fields[324]), requests.instruments(fields, pairs), view_of, lasts)

    def _list(self, fields: Fields, pairs: Pairs, head: bytes) -> None:
        scope = choice(fields, 559, "0124")
        if scope in _LIST_NEEDS and fields.keys().isdisjoint(_LIST_NEEDS[scope]):
            needs = " or ".join(map(requests.name, _LIST_NEEDS[scope]))
            raise Declined(f"{requests.name(559)} {scope.decode()} needs {needs}")
        books = self._listed(fields, pairs)
        if not books:
            self._respond(b"y", head, b"560=2\x01393=0\x01893=Y\x01")
        for at in range(0, len(books), MAX_SECURITIES):
            fragment = books[at : at + MAX_SECURITIES]
            last = b"Y" if at + len(fragment) == len(books) else b"N"
            counts = b"560=0\x01393=%d\x01893=%b\x01146=%d\x01" % (len(books), last, len(fragment))
            self._respond(b"y", head, counts + b"".join(map(self._definition, fragment)))

    def _definitions(self, fields: Fields, pairs: Pairs, head: bytes) -> None:
        is_list = choice(fields, 321, "013") == b"3"
        if not (books := self._listed(fields, pairs)):
            wanted = requests.in_words(requests.criteria(pairs))
            text = f"{self.session.venue.name} lists nothing {wanted and 'with'} {wanted}".strip()
            self._define(head, 6, 0, codec.text_field(text))
        for book in books:
            # FIX 4.4 has dropped the value for a list.
            self._define(head, 4 if is_list and self._is_42 else 1, len(books), self._definition(book))

    def _listed(self, fields: Fields, pairs: Pairs) -> list[Book]:
        choice(fields, 263, SNAPSHOT.decode(), SNAPSHOT)
        return securities.listed(self.session.venue, requests.criteria(pairs), self._allowance)

    def _definition(self, book: Book) -> bytes:
        return securities.definition(book, self.session.begin_string)

    def _define(self, head: bytes, result: int, total: int, body: bytes) -> None:
        count = b"393=%d\x01" % total if self._is_42 else b""
        self._respond(b"d", head, b"323=%d\x01%b%b" % (result, count, body))

    def _respond(self, kind: bytes, head: bytes, body: bytes) -> None:
        self.session.send_message(kind, b"%b322=%d\x01%b" % (head, self.session.next_number, body))

    def _decline(self, fields: Fields, head: bytes, declined: Declined) -> None:
        reason, text = declined.reason, codec.text_field(declined.text)
        match fields[35]:
            case b"e":
                # FIX 4.2's SecurityStatus has no Text.
                self.reject_business(fields, 2 if reason == UNKNOWN_SYMBOL else 0, declined.text, fields[324])
                return
            case b"V":
                # FIX 4.2's reasons end at 8.
                code = b"281=%b\x01" % reason if reason and not (self._is_42 and reason > b"8") else b""
                self.session.send_message(b"Y", head + code + text)
            case b"x":
                # A SecurityList has Text only in an entry. [N/A] is FIX's Symbol for no instrument.
                result = 4 if reason == OVER_LIMIT else 1
                self._respond(b"y", head, b"560=%d\x01893=Y\x01146=1\x0155=[N/A]\x01%b" % (result, text))
            case _:
                self._define(head, 5, 0, text)
        self.session.note(declined.text)
        self.session.board.meters.count_reject(self.session.name, "invalid", declined.text)
