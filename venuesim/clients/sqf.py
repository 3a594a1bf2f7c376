"""SQF 9.0, for market makers' quotes and sweeps on ISE and GEMX."""

from collections.abc import Callable
from typing import ClassVar, Unpack

from gateways.binary import Layout
from gateways.sqf import messages
from gateways.sqf.meanings import MEANINGS
from venuesim.clients.binary import cause, decode, encode
from venuesim.clients.core import Account
from venuesim.clients.instructions import Fields, Instructions, Spelling
from venuesim.clients.orders import Kind, Quote, Report, Side, Terms
from venuesim.clients.soup import SoupSession

_KINDS = {
    messages.BLOCK_REPLY: Kind.QUOTED,
    messages.DETAILED_REPLY: Kind.QUOTED,
    messages.PURGE_REPLY: Kind.PURGED,
    messages.SERIES_PURGED: Kind.CANCELLED,
    messages.CLASS_PURGED: Kind.CANCELLED,
    messages.RE_ENTER_REPLY: Kind.UNLOCKED,
    messages.SWEEP_ACCEPTED: Kind.ACCEPTED,
    messages.QUOTE_EXECUTED: Kind.FILL,
    messages.SWEEP_NEWS: Kind.FILL,
}
_BADGE: Spelling = {"identifier": "Badge"}
_KILL_REASONS = ("M", "K")


class SqfCore(SoupSession):
    """An order is a sweep, which never rests."""

    SPELLING: ClassVar[Spelling] = {"time_in_force": {"ioc": {}}, **_BADGE}

    def __init__(self, account: Account, clock: Callable[[], float]) -> None:
        super().__init__(account, clock)
        self._symbols = {series.id: symbol for symbol, series in account.series.items()}

    def next_id(self) -> str:
        """A MessageID has 8 characters, and may repeat."""
        return super().next_id()[-8:]

    def quote(self, *quotes: Quote, **how: Unpack[Instructions]) -> str:
        if not 0 < len(quotes) <= messages.MAX_QUOTES:
            raise ValueError(f"a block has 1 to {messages.MAX_QUOTES} quotes, not {len(quotes)}")
        head = {"SentTimestamp": int(self.clock() * 1e9), "QuoteCount": len(quotes)} | self._spell(
            how, _BADGE
        )
        return self._ask(messages.SHORT_BLOCK, head, b"".join(map(self._entry, quotes)))

    def purge(self, underlying: str | None = None, *, lock_out: bool = False) -> str:
        """SQF's purge always locks out."""
        return self._ask(messages.PURGE, _scope(underlying) | {"SentTimestamp": int(self.clock() * 1e9)})

    def unlock(self, underlying: str | None = None) -> str:
        return self._ask(messages.RE_ENTER, _scope(underlying))

    def _ask(self, layout: Layout, values: Fields, entries: bytes = b"") -> str:
        self._check_up()
        request_id = self.next_id()
        self.send(
            encode(layout, {"Badge": self.account.identifier, "MessageID": request_id} | values) + entries
        )
        return request_id

    def _entry(self, quote: Quote) -> bytes:
        entry = {
            "InstrumentId": self._series(quote.symbol).id,
            "BidPrice": quote.bid,
            "BidSize": quote.bid_size,
            "AskPrice": quote.ask,
            "AskSize": quote.ask_size,
            "ReentryIndicator": "N",
        }
        return encode(messages.SHORT_QUOTE, entry)

    def _enter(self, order_id: str, terms: Terms) -> None:
        if terms.price is None:
            raise self._not_offered("market orders: give a price")
        sweep = {
            "Badge": self.account.identifier,
            "MessageID": order_id,
            "InstrumentId": self._series(terms.symbol).id,
            "MsarType": "M",
            "Price": terms.price,
            "Side": "S" if terms.side is Side.BUY else "B",  # the side of the book that it hits
            "Contracts": terms.quantity,
        }
        self.send(encode(messages.SWEEP, sweep | self._spell(terms.instructions)))

    def _on_payload(self, message: bytes, packet: bytes) -> None:
        if (layout := messages.LAYOUTS.get(message[:2])) is None:
            raise ValueError(f"there is no message of type {message[:2]!r}")
        fields = decode(layout, message)
        if entry := messages.ENTRIES.get(layout):
            places = range(layout.size, len(message), entry.size)
            fields["Entries"] = [decode(entry, message[at : at + entry.size]) for at in places]
        report = _read(layout, fields)
        report.symbol = self._symbols.get(fields.get("InstrumentId", 0)) or fields.get("Underlying", "")
        self._tell(report, layout.name, fields, packet)


def _scope(underlying: str | None) -> Fields:
    return {"Underlying": underlying or "*", "InstrumentType": "O"}


def _read(layout: Layout, fields: Fields) -> Report:
    report = Report(_KINDS.get(layout, Kind.OTHER), fields.get("MessageID", ""))
    if faults := _faults(layout, fields):
        report.kind, report.text = Kind.REJECTED, faults
    elif fields.get("NotificationType") == "C":
        report.kind = Kind.CANCELLED
    elif report.kind is Kind.FILL:
        report.quantity, report.price = fields["Contracts"], fields["Price"]
        report.execution_id = str(fields["MatchId"])
        bought = (fields["Side"] == "B") == (layout is messages.QUOTE_EXECUTED)
        report.side = Side.BUY if bought else Side.SELL
    elif "PurgeReason" in fields:
        report.text = cause(MEANINGS, layout.name, fields, "PurgeReason")
        if layout is messages.CLASS_PURGED and fields["PurgeReason"] in _KILL_REASONS:
            report.kind, report.identifier = Kind.KILLED, fields["Badge"]
    elif fields.get("ReentryScope") == "K":
        report.kind, report.identifier = Kind.RE_ENTERED, fields["Badge"]
    return report


def _faults(layout: Layout, fields: Fields) -> str:
    for name in ("Status", "BlockStatus"):
        if fields.get(name, " ") != " ":
            return cause(MEANINGS, layout.name, fields, name)
    return "; ".join(
        f"quote {number}: {cause(MEANINGS, layout.name, entry, 'QuoteStatus')}"
        for number, entry in enumerate(fields.get("Entries", ()), 1)
        if entry.get("QuoteStatus", " ") != " "
    )
