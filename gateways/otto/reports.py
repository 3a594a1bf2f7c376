"""An OTTO account's outbound side: the engine's events as OTTO messages, all of them sequenced."""

from collections.abc import Mapping

from exchange.books.book import Book
from exchange.commands import CancelReason
from exchange.events import (
    AuctionEnded,
    AuctionStarted,
    Cancelled,
    CancelPending,
    CancelTooLate,
    Filled,
    Notice,
    NoticeKind,
    OrderEvent,
    Replaced,
    SelfTradePrevented,
    TradeAmended,
    VenueEvent,
)
from exchange.orders.order import Order
from exchange.refusal import Refusal
from exchange.terms import BUY, AuctionKind
from gateways import amendments
from gateways.binary import Layout, Reject, Value
from gateways.nasdaq.eastern import since_midnight_ns
from gateways.nasdaq.options import AUCTION_LETTERS, TICK_LETTERS, cross_and_match_ids, liquidity
from gateways.otto import codes, messages
from gateways.soupbin.options_session import OptionsSession, exposed

Values = dict[str, Value]

_STANDARD_SERIES: Values = {"ClosingType": "N", "ClosingOnly": "N", "ContractSize": 100}
_SIMPLE_FILL: Values = {"OrdExecType": "A", "LegInstrumentId": 0, "LegId": 0, "StockLegShortSale": "N"}
_NEW_TRADE: Values = {
    "TransType": "A",
    "EventSource": "A",
    "RefMatchId": 0,
    "StockVenue": "X",
    "StockLegMpid": "",
}
_UNDISCLOSED: Values = {
    **messages.AUCTION.blank(),
    "InstrumentType": "O",
    "OrderType": "N",
    "Side": "N",
    "ExecFlag": "0",
}
# A reason code does not say which price stood in the way.
_WORTH_A_NOTE = (CancelReason.AWAY_MARKET, CancelReason.POST_ONLY)


class OttoReports(OptionsSession):
    STAGE_CODES = ("S", "Q", "NL")
    SUBSCRIPTIONS = "SsHAT"

    def default_subscriptions(self) -> str | None:
        return self.login.otto_subscriptions

    def say(self, layout: Layout, values: Mapping[str, Value]) -> None:
        self.send_sequenced(layout.encode({**values, "Timestamp": since_midnight_ns(self.board.market_ns)}))

    def reject(self, kind: str, name: Value, why: Refusal) -> None:
        code = why.code if isinstance(why, Reject) else codes.REJECT_CODES.get(why.reason, codes.ATTRIBUTE)
        self.say(messages.REJECT, {"RejectMsgType": kind, "ClOrdId": name, "RejectCode": code})
        self.note(f"rejected {kind} {name} with {code}: {why.text}")
        self.board.meters.count_refusal(self.name, why, codes.REASON_CODES)

    def system_event(self, code: str) -> None:
        self.say(messages.SYSTEM_EVENT, {"EventCode": code, "Version": 3, "SubVersion": 0})

    def list_series(self, books: list[Book], first_of_day: bool) -> None:
        if "S" in self.subscriptions:
            for book in books:
                self.say(messages.DIRECTORY, {**_directory_entry(book), "Tradable": self.tradable(book)})

    def trading_action(self, book: Book, halted: bool) -> None:
        if "H" in self.subscriptions:
            self.say(messages.TRADING_ACTION, {**_ids(book), "TradingState": "H" if halted else "T"})

    def hear(self, event: VenueEvent) -> None:
        super().hear(event)
        if isinstance(event, Notice):
            self._kill_notice(event)
        elif isinstance(event, AuctionStarted | AuctionEnded) and "A" in self.subscriptions:
            self._auction_notice(event)

    def report(self, event: OrderEvent, index: int) -> None:
        """An acceptance echoes its request, so the inbound side sends that."""
        order = event.order
        if isinstance(event, Cancelled):
            self._cancelled(order, codes.CANCEL_REASONS[event.reason])
            if event.reason in _WORTH_A_NOTE:
                self.note(f"cancelled {order.ref}: {event.text}")
        elif isinstance(event, Filled):
            self._filled(event)
        elif isinstance(event, Replaced):
            self._replaced(order, event.previous_revision or order.id, str(event.previous_ref), event.leaves)
        elif isinstance(event, SelfTradePrevented) and event.leaves:
            # OTTO has no partial cancel, so an order that only shrinks is replaced by itself.
            self._replaced(order, order.revision or order.id, str(order.ref), event.leaves)
        elif isinstance(event, SelfTradePrevented):
            self._cancelled(order, codes.SELF_TRADE)
        elif isinstance(event, CancelPending) and event.requested:
            self.say(messages.PENDING, {**self._about(order), "PendingMsgType": "C", "PendingReason": "A"})
        elif isinstance(event, TradeAmended):
            self._amended(event)
        elif isinstance(event, CancelTooLate):
            self.reject("C", order.ref, Reject(codes.TOO_LATE, "the away market filled the order"))

    def _about(self, order: Order) -> Values:
        return {
            **messages.MEMO.decode(order.memo),
            **_ids(self.venue.books[order.symbol]),
            "FirmID": order.identifier,
            "OrderId": order.revision or order.id,
            "ClOrdId": order.ref,
            "Side": "B" if order.side is BUY else "S",
        }

    def _cancelled(self, order: Order, reason: bytes) -> None:
        """Packed by position, because a kill may send a hundred thousand."""
        now, series = since_midnight_ns(self.board.market_ns), self.venue.books[order.symbol].series
        firm, name = order.identifier.encode().ljust(4), str(order.ref).encode("latin-1").ljust(16)
        self.send_sequenced(
            messages.CANCELED.pack(b"c", now, firm, series.id, order.revision or order.id, name, reason)
        )

    def _replaced(self, order: Order, previous_id: int, previous_name: str, leaves: int) -> None:
        values: Values = {
            **self._about(order),
            "OrigOrderId": previous_id,
            "OrigClOrdId": previous_name,
            "OrderType": "M" if order.price is None else "L",
            "Price": order.price or 0,
            "Quantity": leaves,
        }
        # A contra side was entered before its auction had an id.
        if (auction := self.venue.auction_of.get(order.id)) is not None:
            values["AuctionId"] = auction.id
        self.say(messages.REPLACED, values)

    def _filled(self, event: Filled) -> None:
        fill = self._fill(event)
        self.say(messages.EXECUTED, fill)
        if "T" in self.subscriptions:
            self._trade_details(fill)

    def _amended(self, event: TradeAmended) -> None:
        fill = self._fill(event.fill)
        if "T" not in self.subscriptions:
            self.note(f"{amendments.in_words(event)}, which only subscription T would have reported")
        elif event.quantity:
            corrected: Values = {
                "Price": event.price,
                "Quantity": event.quantity,
                "RefMatchId": fill["MatchId"],
            }
            self._trade_details({**fill, **corrected, "TransType": "C", "EventSource": "E"})
        else:
            busted: Values = {"Price": event.old_price, "Quantity": event.old_quantity}
            self._trade_details({**fill, **busted, "TransType": "B", "EventSource": "B"})

    def _trade_details(self, fill: Values) -> None:
        opens = int(fill["PositionEffectMask"]) & 1
        self.say(messages.TRADE_DETAILS, {**_NEW_TRADE, **fill, "OpenClose": "O" if opens else "C"})

    def _fill(self, event: Filled) -> Values:
        cross_id, match_id = cross_and_match_ids(event)
        auction = AUCTION_LETTERS.get(event.source) if isinstance(event.source, AuctionKind) else None
        return {
            **self._about(event.order),
            **_SIMPLE_FILL,
            "AuctionType": auction or "N",
            "CrossId": cross_id,
            "MatchId": match_id,
            "Price": event.price,
            "Quantity": event.quantity,
            "LiquidityInd": liquidity(event),
        }

    def _auction_notice(self, event: AuctionStarted | AuctionEnded) -> None:
        values: Values = {
            **_UNDISCLOSED,
            "InstrumentId": self.venue.books[event.symbol].series.id,
            "AuctionId": event.auction_id,
            "AuctionType": AUCTION_LETTERS[event.kind],
            "AuctionEvent": "E",
        }
        if isinstance(event, AuctionStarted):
            values |= {"AuctionEvent": "S", **exposed(event, "BON", price_unit=1)}
        self.say(messages.AUCTION, values)

    def _kill_notice(self, notice: Notice) -> None:
        if not (notice.interest.covers_orders and self.is_told_of(notice)):
            return
        action = "R" if notice.kind is NoticeKind.RE_ENTRY else "A" if notice.cancels else "B"
        # Only an OTTO request has a memo: who asked, and under what id.
        layout = messages.KILL_REQUEST
        request = layout.decode(notice.memo) if notice.memo else layout.blank()
        self.say(messages.KILL_NOTICE, {**request, "TargetFirmID": notice.identifier, "KillAction": action})


def _ids(book: Book) -> Values:
    return {"ProductId": book.series.class_id, "InstrumentId": book.series.id}


def _directory_entry(book: Book) -> Values:
    series = book.series
    return {
        **_ids(book),
        **_STANDARD_SERIES,
        "ProductName": series.underlying,
        "SecuritySymbol": series.underlying,
        "ExpirYear": series.expiry.year - 2000,
        "ExpirMon": series.expiry.month,
        "ExpirDay": series.expiry.day,
        "StrikePrice": series.strike,
        "OptionType": "C" if series.is_call else "P",
        "MPV": TICK_LETTERS[series.ticks],
    }
