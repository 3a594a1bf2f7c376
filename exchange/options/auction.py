"""An auction while it runs. Its orders are among the book's held ones."""

from msgspec import Struct

from exchange.terms import AuctionKind


class Auction(Struct):
    id: int
    kind: AuctionKind
    symbol: str
    agency_id: int
    contra_id: int | None  # a Block has none
    initiator_percent: int = 0
    response_ids: dict[int, None] = {}  # oldest first; some may have been cancelled since
