"""An SQF login's notifications. Each login that may use a badge hears of that badge."""

from collections.abc import Mapping

from exchange.book import Book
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
    QuotesPurged,
    SelfTradePrevented,
    VenueEvent,
)
from exchange.terms import BUY, Role
from gateways.binary import Layout, Value
from gateways.eastern import since_midnight_ns
from gateways.nasdaq_options import AUCTION_LETTERS, TICK_LETTERS, cross_and_match_ids, liquidity
from gateways.soupbin.options_session import OptionsSession, exposed
from gateways.sqf import messages
from gateways.sqf.messages import PRICE_UNIT

_PURGE_REASONS = {PurgeCause.REQUESTED: "U", PurgeCause.LIMIT: "S", PurgeCause.DISCONNECT: "P"}
_HIDDEN = {"OrderType": "N", "Side": "*", "ExecFlag": "0"}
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
        message = (
            layout.encode({**layout.blank(), **values, "Seconds": seconds, "Nanoseconds": nanoseconds})
            + entries
        )
        (self.send_sequenced if layout in messages.SEQUENCED else self.send_unsequenced)(message)

    def system_event(self, code: str) -> None:
        self.say(messages.SYSTEM_EVENT, {"EventCode": code, "Version": 9})

    def list_series(self, books: list[Book], first_of_day: bool) -> None:
        for series in (book.series for book in books):
            expiry = series.expiry
            listing: dict[str, Value] = {
                "InstrumentId": series.id,
                "SecuritySymbol": series.underlying,
                "Expiration": (expiry.year - 2000) << 9 | expiry.month << 5 | expiry.day,
                "StrikePrice": series.strike // PRICE_UNIT,
                "OptionType": "C" if series.is_call else "P",
                "Underlying": series.underlying,
                "ClosingType": "N",
                "Tradable": "Y",
                "MPV": TICK_LETTERS[series.ticks],
            }
            self.say(messages.DIRECTORY, listing)
        classes = dict.fromkeys(book.series.underlying for book in books)
        for badge in self.login.identifiers:
            for underlying in classes:
                permitted = "Y" if self.member.is_appointed(underlying) else "N"
                self.say(
                    messages.PERMISSION, {"Badge": badge, "Underlying": underlying, "Permitted": permitted}
                )
        for underlying in filter(self.member.is_appointed, classes):
            self.say(messages.MULTIPLIER, {"Underlying": underlying, "Multiplier": 1})
        for badge in self.login.identifiers if first_of_day else ():
            for underlying, limits in self.venue.quotes.state.limits.get(badge, {}).items():
                self._limits({"Badge": badge, "Underlying": underlying}, limits)

    def trading_action(self, book: Book, halted: bool) -> None:
        self.say(
            messages.TRADING_ACTION, {"InstrumentId": book.series.id, "TradingState": "H" if halted else "T"}
        )

    def hear(self, event: VenueEvent) -> None:
        super().hear(event)
        if isinstance(event, ClassEvent) and event.identifier in self.login.identifiers:
            self._class_news(event)
        elif isinstance(event, Notice) and event.interest.covers_quotes and self.is_told_of(event):
            self._kill_notice(event)
        elif isinstance(event, AuctionStarted | AuctionEnded):
            self._auction(event)

    def report(self, event: OrderEvent, index: int) -> None:
        if (news := self._order_news(event)) is None:
            return
        for session in self.board.sessions_on[self.port.venue]:
            if isinstance(session, SqfReports) and event.order.identifier in session.login.identifiers:
                session.say(*news)
        if isinstance(event, Cancelled) and event.order.terms.role is Role.QUOTE:
            self.note(f"purged the quote of {event.order.identifier} in {event.order.symbol}: {event.text}")

    def _order_news(self, event: OrderEvent) -> tuple[Layout, dict[str, Value]] | None:
        order, series = event.order, self.venue.books[event.order.symbol].series
        about: dict[str, Value] = {"Badge": order.identifier, "InstrumentId": series.id}
        is_quote, bought = order.terms.role is Role.QUOTE, order.side is BUY
        if isinstance(event, Cancelled | SelfTradePrevented) and is_quote:
            sequence = self.venue.quotes.state.sequences[series.underlying]
            reason = "S" if isinstance(event, Cancelled) else "Q"
            return messages.SERIES_PURGED, {**about, "PurgeReason": reason, "Sequence": sequence}
        # A sweep's side is the side of the book that it hit.
        about |= {"MessageID": order.memo[:8].decode("latin-1"), "Side": "B" if bought == is_quote else "S"}
        about["AuctionId"] = int.from_bytes(order.memo[8:])
        if isinstance(event, Cancelled | SelfTradePrevented):
            return messages.SWEEP_NEWS, {**about, "NotificationType": "C", "Contracts": event.quantity}
        if not isinstance(event, Filled):
            return None
        about["CrossId"], about["MatchId"] = cross_and_match_ids(event)
        about |= {
            "Price": event.price // PRICE_UNIT,
            "Contracts": event.quantity,
            "Liquidity": liquidity(event),
        }
        about |= {"AuctionId": event.auction_id, "NotificationType": "E"}
        return messages.QUOTE_EXECUTED if is_quote else messages.SWEEP_NEWS, about

    def _class_news(self, event: ClassEvent) -> None:
        about: dict[str, Value] = {"Badge": event.identifier, "Underlying": event.underlying}
        if isinstance(event, QuoteLimitsSet):
            self._limits(about, event.limits)
            return
        about["MessageID"] = event.memo.decode("latin-1")
        if not isinstance(event, QuotesPurged):
            self.say(messages.RE_ENTERED, {**about, "ReentryScope": "N"})
            return
        self.say(
            messages.CLASS_PURGED,
            {**about, "PurgeReason": _PURGE_REASONS[event.cause], "Sequence": event.sequence},
        )
        if event.text:
            self.note(f"purged the quotes of {event.identifier} in {event.underlying}: {event.text}")

    def _limits(self, about: Mapping[str, Value], limits: QuoteLimits) -> None:
        values = {"Interval": limits.window_ms, "Percentage": limits.percentage, "CumQty": limits.volume}
        self.say(
            messages.LIMITS,
            {**about, **values, "Delta": limits.delta, "Vega": limits.vega, "InstrumentType": "S"},
        )

    def _kill_notice(self, notice: Notice) -> None:
        for underlying in self.venue.appointments(notice.identifier):
            about: dict[str, Value] = {"Badge": notice.identifier, "Underlying": underlying}
            if notice.kind is NoticeKind.RE_ENTRY:
                self.say(messages.RE_ENTERED, {**about, "ReentryScope": "K"})
            else:
                sequence = self.venue.quotes.state.sequences[underlying]
                self.say(
                    messages.CLASS_PURGED,
                    {**about, "PurgeReason": "K" if notice.automatic else "M", "Sequence": sequence},
                )

    def _auction(self, event: AuctionStarted | AuctionEnded) -> None:
        series, kind = self.venue.books[event.symbol].series, AUCTION_LETTERS[event.kind]
        about: dict[str, Value] = {
            "InstrumentType": "S",
            "InstrumentId": series.id,
            "AuctionId": event.auction_id,
        }
        if isinstance(event, AuctionStarted):
            told = {
                **about,
                **_HIDDEN,
                **exposed(event, "BS*", PRICE_UNIT),
                "AuctionEvent": "S",
                "AuctionType": kind,
            }
            self.say(messages.AUCTION, {**told, "Volume": told.get("Quantity", 0)})
            return
        if event.matched:
            volumes = {"MatchedVolume": min(event.matched, _U32), "Volume": min(event.unmatched, _U32)}
            opening: dict[str, Value] = {
                "OrderType": "L",
                "Price": event.price // PRICE_UNIT,
                "AuctionEvent": "U",
                "AuctionType": kind,
            }
            self.say(messages.AUCTION, {**about, **_HIDDEN, **volumes, **opening})
        self.say(messages.AUCTION, {**about, "AuctionEvent": "E"})
