"""An SQF login's notifications. Each login that may use a badge hears of that badge."""

from collections.abc import Mapping
from itertools import islice

from exchange.books.book import Book
from exchange.clock import SECOND_NS
from exchange.commands import QuoteLimits
from exchange.events import (
    AuctionEnded,
    AuctionStarted,
    Cancelled,
    ClassEvent,
    Filled,
    Notice,
    NoticeKind,
    OrderEvent,
    PurgeCause,
    QuoteLimitsSet,
    QuoteRemoved,
    QuotesPurged,
    QuotingResumed,
    SelfTradePrevented,
    TradeAmended,
    VenueEvent,
)
from exchange.terms import BUY, Role
from gateways import amendments
from gateways.binary import Layout, Value
from gateways.nasdaq.eastern import since_midnight_ns
from gateways.nasdaq.options import AUCTION_LETTERS, TICK_LETTERS, cross_and_match_ids, liquidity
from gateways.soupbin.options_session import OptionsSession, exposed
from gateways.sqf import messages
from gateways.sqf.messages import PRICE_UNIT

Fields = dict[str, Value]

_PURGE_REASONS = {PurgeCause.REQUESTED: "U", PurgeCause.LIMIT: "S", PurgeCause.DISCONNECT: "P"}
_HIDDEN = {"OrderType": "N", "Side": "*", "ExecFlag": "0"}
_BLANKS = {layout: layout.blank() for layout in messages.LAYOUTS.values()}
_U32 = 0xFFFFFFFF


class SqfReports(OptionsSession):
    STAGE_CODES = ("SB", "Q", "NL")
    # The letters for complex instruments and ActiveQP are taken, and never have anything to send.
    SUBSCRIPTIONS = "UMFfHAIZEQOhqeoL"

    def default_subscriptions(self) -> str | None:
        return self.login.sqf_subscriptions

    def say(self, layout: Layout, values: Mapping[str, Value], entries: bytes = b"") -> None:
        """Fields that are not given are zero or spaces."""
        if messages.LETTERS.get(layout, "") not in self.subscriptions:
            return
        seconds, nanoseconds = divmod(since_midnight_ns(self.board.market_ns), SECOND_NS)
        message = layout.encode({**_BLANKS[layout], **values, "Seconds": seconds, "Nanoseconds": nanoseconds})
        send = self.send_sequenced if layout in messages.SEQUENCED else self.send_unsequenced
        send(message + entries)

    def system_event(self, code: str) -> None:
        self.say(messages.SYSTEM_EVENT, {"EventCode": code, "Version": 9})

    def list_series(self, books: list[Book], first_of_day: bool) -> None:
        for book in books:
            series, expiry = book.series, book.series.expiry
            listing: Fields = {
                "InstrumentId": series.id,
                "SecuritySymbol": series.underlying,
                "Expiration": (expiry.year - 2000) << 9 | expiry.month << 5 | expiry.day,
                "StrikePrice": series.strike // PRICE_UNIT,
                "OptionType": "C" if series.is_call else "P",
                "Underlying": series.underlying,
                "ClosingType": "N",
                "Tradable": self.tradable(book),
                "MPV": TICK_LETTERS[series.ticks],
            }
            self.say(messages.DIRECTORY, listing)
        earlier = islice(self.venue.books.values(), len(self.venue.books) - len(books))
        known = {book.series.underlying for book in earlier}
        classes = dict.fromkeys(book.series.underlying for book in books)
        self._list_classes([each for each in classes if each not in known])
        for badge in self.login.identifiers if first_of_day else ():
            for underlying, limits in self.venue.quotes.state.limits.get(badge, {}).items():
                self._limits({"Badge": badge, "Underlying": underlying}, limits)

    def trading_action(self, book: Book, halted: bool) -> None:
        state = "H" if halted else "T"
        self.say(messages.TRADING_ACTION, {"InstrumentId": book.series.id, "TradingState": state})

    def hear(self, event: VenueEvent) -> None:
        super().hear(event)
        if isinstance(event, ClassEvent) and event.identifier in self.login.identifiers:
            self._class_news(event)
        elif isinstance(event, Notice) and event.interest.covers_quotes and self.is_told_of(event):
            self._kill_notice(event)
        elif isinstance(event, AuctionStarted | AuctionEnded):
            self._auction(event)

    def report(self, event: OrderEvent, index: int) -> None:
        order = event.order
        is_quote = order.terms.role is Role.QUOTE
        if isinstance(event, Filled):
            self._tell_badge(
                event, messages.QUOTE_EXECUTED if is_quote else messages.SWEEP_NEWS, _fill(event)
            )
        elif isinstance(event, Cancelled | SelfTradePrevented) and not is_quote:
            auction_id = int.from_bytes(order.memo[8:])
            news: Fields = {"NotificationType": "C", "AuctionId": auction_id, "Contracts": event.quantity}
            self._tell_badge(event, messages.SWEEP_NEWS, news)
        elif isinstance(event, Cancelled):
            self.note(f"purged the quote of {order.identifier} in {order.symbol}: {event.text}")
        elif isinstance(event, TradeAmended):
            self.note(f"{amendments.in_words(event)}, for which SQF has no message")

    def _tell_badge(self, event: OrderEvent, layout: Layout, news: Fields) -> None:
        order = event.order
        # A quote's side is what it did. A sweep's is the side of the book that it hit.
        sides = "BS" if order.terms.role is Role.QUOTE else "SB"
        about: Fields = {
            "Badge": order.identifier,
            "InstrumentId": self.venue.books[order.symbol].series.id,
            "MessageID": order.memo[:8].decode("latin-1"),
            "Side": sides[order.side is not BUY],
        }
        for session in self.board.sessions_on[self.port.venue]:
            if isinstance(session, SqfReports) and order.identifier in session.login.identifiers:
                session.say(layout, about | news)

    def _list_classes(self, classes: list[str]) -> None:
        for badge in self.login.identifiers:
            for name in classes:
                permitted = "Y" if self.member.is_appointed(name) else "N"
                self.say(messages.PERMISSION, {"Badge": badge, "Underlying": name, "Permitted": permitted})
        for name in filter(self.member.is_appointed, classes):
            self.say(messages.MULTIPLIER, {"Underlying": name, "Multiplier": 1})

    def _class_news(self, event: ClassEvent) -> None:
        badge, underlying = event.identifier, event.underlying
        about: Fields = {"Badge": badge, "Underlying": underlying, "MessageID": event.memo.decode("latin-1")}
        if isinstance(event, QuoteLimitsSet):
            self._limits(about, event.limits)
        elif isinstance(event, QuotingResumed):
            self.say(messages.RE_ENTERED, {**about, "ReentryScope": "N"})
        elif isinstance(event, QuoteRemoved):
            about["InstrumentId"] = self.venue.books[event.symbol].series.id
            reason = "Q" if event.is_self_trade else "S"
            self.say(messages.SERIES_PURGED, {**about, "PurgeReason": reason, "Sequence": event.sequence})
        elif isinstance(event, QuotesPurged):
            reason = _PURGE_REASONS[event.cause]
            self.say(messages.CLASS_PURGED, {**about, "PurgeReason": reason, "Sequence": event.sequence})
            if event.text:
                self.note(f"purged the quotes of {badge} in {underlying}: {event.text}")

    def _limits(self, about: Fields, limits: QuoteLimits) -> None:
        values: Fields = {
            "InstrumentType": "S",
            "Interval": limits.window_ms,
            "Percentage": limits.percentage,
            "CumQty": limits.volume,
            "Delta": limits.delta,
            "Vega": limits.vega,
        }
        self.say(messages.LIMITS, about | values)

    def _kill_notice(self, notice: Notice) -> None:
        for underlying in self.venue.appointments(notice.identifier):
            about: Fields = {"Badge": notice.identifier, "Underlying": underlying}
            if notice.kind is NoticeKind.RE_ENTRY:
                self.say(messages.RE_ENTERED, {**about, "ReentryScope": "K"})
            else:
                reason = "K" if notice.automatic else "M"
                sequence = self.venue.quotes.state.sequences[underlying]
                self.say(messages.CLASS_PURGED, {**about, "PurgeReason": reason, "Sequence": sequence})

    def _auction(self, event: AuctionStarted | AuctionEnded) -> None:
        series = self.venue.books[event.symbol].series
        about: Fields = {"InstrumentType": "S", "InstrumentId": series.id, "AuctionId": event.auction_id}
        running: Fields = {**about, **_HIDDEN, "AuctionType": AUCTION_LETTERS[event.kind]}
        if isinstance(event, AuctionStarted):
            shown = exposed(event, "BS*", PRICE_UNIT)
            shown["Volume"] = shown.pop("Quantity", 0)
            self.say(messages.AUCTION, {**running, **shown, "AuctionEvent": "S"})
            return
        if event.matched:
            opening: Fields = {
                "OrderType": "L",
                "Price": event.price // PRICE_UNIT,
                "MatchedVolume": min(event.matched, _U32),
                "Volume": min(event.unmatched, _U32),
            }
            self.say(messages.AUCTION, {**running, **opening, "AuctionEvent": "U"})
        self.say(messages.AUCTION, {**about, "AuctionEvent": "E"})


def _fill(fill: Filled) -> Fields:
    cross_id, match_id = cross_and_match_ids(fill)
    return {
        "NotificationType": "E",
        "AuctionId": fill.auction_id,
        "Price": fill.price // PRICE_UNIT,
        "Contracts": fill.quantity,
        "Liquidity": liquidity(fill),
        "CrossId": cross_id,
        "MatchId": match_id,
    }
