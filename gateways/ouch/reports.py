"""From the engine's events to OUCH messages."""

import struct
from collections.abc import Iterator

from exchange.events import (
    Accepted,
    Cancelled,
    Filled,
    Modified,
    OrderEvent,
    Refilled,
    Replaced,
    Repriced,
    SelfTradePrevented,
)
from exchange.orders.order import Order
from gateways.ouch import codes, messages, news
from gateways.ouch.messages import NO_OPTIONS, PRICE_UNIT, Options, option_names

# An order's memo: TimeInForce, Display, Capacity, ISO and ClOrdID as sent, then its appendage.
MEMO = struct.Struct("cccc14s")

# An order's ref holds its UserRefIdx above its UserRefNum.
CHANNEL_SHIFT = 32
NUMBER_MASK = (1 << CHANNEL_SHIFT) - 1

_PLAIN_MEMO_SIZE = MEMO.size + len(NO_OPTIONS)
_STAMP_END = 9  # in any message, where its type and timestamp end
_ACCEPTED = messages.ACCEPTED.pack
_EXECUTED = messages.EXECUTED.pack
_CANCELED = messages.CANCELED.pack
_READ_MEMO = MEMO.unpack_from
_SPACES = b" " * 8
_ON_ACCEPTED = option_names(2, 3, 5, 6, 7, 12, 13, 15, 24, 25, 28, 29, 30)
_ON_REPLACED = option_names(2, 3, 5, 6, 12, 15, 28, 29, 30)
_ON_MODIFIED = option_names(25, 26, 28)


def channel_appendage(channel: int) -> bytes:
    """Most messages leave AppendageLength out altogether on channel 0."""
    return b"\0\3\2\x1c%c" % channel if channel else b""


def memo(
    time_in_force: bytes, display: bytes, capacity: bytes, iso: bytes, name: bytes, appendage: bytes
) -> bytes:
    return b"%b%b%b%b%b%b" % (time_in_force, display, capacity, iso, name, appendage)


def memo_options(order: Order) -> Options:
    return messages.read_appendage(order.memo[MEMO.size :])


def _split(ref: int | str) -> tuple[int, bytes]:
    assert isinstance(ref, int)
    return (ref, b"") if ref <= NUMBER_MASK else (ref & NUMBER_MASK, channel_appendage(ref >> CHANNEL_SHIFT))


def _echoed(order: Order, names: frozenset[str]) -> bytes:
    return messages.write_appendage(
        {name: value for name, value in memo_options(order).items() if name in names}
    )


def _as_accepted(order: Order, quantity: int, names: frozenset[str], now: int) -> bytes:
    time_in_force, display, capacity, iso, cl_ord_id = _READ_MEMO(order.memo)
    return _ACCEPTED(
        b"A",
        now,
        _split(order.ref)[0],
        codes.SIDE_LETTERS[order.side],
        quantity,
        order.symbol.encode() + _SPACES,  # which the field cuts to its size
        codes.MARKET_PRICE if order.price is None else order.price // PRICE_UNIT,
        time_in_force,
        display if order.instructions is None else news.display(order, display),
        order.id,
        capacity,
        iso,
        b"N",
        b"L" if quantity else b"D",
        cl_ord_id,
    ) + (NO_OPTIONS if len(order.memo) == _PLAIN_MEMO_SIZE else _echoed(order, names))


def _accepted(event: Accepted, now: int) -> bytes:
    return _as_accepted(event.order, event.quantity, _ON_ACCEPTED, now)


def _replaced(event: Replaced, now: int) -> bytes:
    """It is an Accepted with the former UserRefNum before the new one."""
    accepted = _as_accepted(event.order, event.leaves, _ON_REPLACED, now)
    former = _split(event.previous_ref)[0].to_bytes(4)
    return b"U" + accepted[1:_STAMP_END] + former + accepted[_STAMP_END:]


def _modified(event: Modified, now: int) -> bytes:
    order = event.order
    number, channel = _split(order.ref)
    fixed = messages.MODIFIED.pack(b"M", now, number, codes.SIDE_LETTERS[order.side], event.leaves)
    return fixed + _echoed(order, _ON_MODIFIED) if channel else fixed


def _filled(event: Filled, now: int) -> bytes:
    number, channel = _split(event.order.ref)
    liquidity = news.liquidity(event.order, event.resting, event.contra, event.source)
    price = event.price // PRICE_UNIT
    fixed = _EXECUTED(b"E", now, number, event.quantity, price, liquidity, event.match_id)
    return fixed + (channel or NO_OPTIONS)


def _cancelled(event: Cancelled, now: int) -> bytes:
    number, channel = _split(event.order.ref)
    reason = codes.CANCEL_REASONS[event.reason]
    return _CANCELED(b"C", now, number, event.quantity, reason) + channel


def _prevented(event: SelfTradePrevented, now: int) -> bytes:
    order = event.order
    number, channel = _split(order.ref)
    strategy = str(memo_options(order).get("AIQStrategy") or news.aiq_strategy(order))
    if strategy in codes.AIQ_WITHOUT_DETAILS:
        return _CANCELED(b"C", now, number, event.quantity, b"Q") + channel
    liquidity = news.liquidity(order, event.resting, event.contra)
    trade = event.trade_quantity, event.trade_price // PRICE_UNIT, liquidity
    return (
        messages.AIQ_CANCELED.pack(b"D", now, number, event.quantity, b"Q", *trade, strategy.encode())
        + channel
    )


def _restated(order: Order, reason: bytes, options: Options, now: int) -> bytes:
    channel, number = divmod(int(order.ref), 1 << CHANNEL_SHIFT)
    appendage = messages.write_appendage(options | {"UserRefIdx": channel} if channel else options)
    return messages.RESTATED.pack(b"R", now, number, reason) + appendage


def _refilled(event: Refilled, now: int) -> bytes:
    options: Options = {"SecondaryOrdRefNum": event.display_id, "DisplayQuantity": event.shown}
    return _restated(event.order, b"R", options, now)


def repriced(event: Repriced, now: int) -> Iterator[bytes]:
    order = event.order
    if news.changes_priority(event):
        number, channel = _split(order.ref)
        display = news.display(order, MEMO.unpack_from(order.memo)[1])
        state = news.limit(order), display, event.public_id
        yield messages.PRIORITY_UPDATE.pack(b"T", now, number, *state) + channel
    if event.shown_at:
        yield _restated(order, b"P", {"DisplayPrice": event.shown_at // PRICE_UNIT}, now)


def broken(fill: Filled, now: int) -> bytes:
    (number, channel), cl_ord_id = _split(fill.order.ref), MEMO.unpack_from(fill.order.memo)[-1]
    return messages.BROKEN_TRADE.pack(b"B", now, number, fill.match_id, codes.ERRONEOUS, cl_ord_id) + channel


def one_message(event: OrderEvent, now: int) -> bytes | None:
    """None for an event that may be more messages, or fewer."""
    if isinstance(event, Accepted):
        return _accepted(event, now)
    if isinstance(event, Cancelled):
        return _cancelled(event, now)
    if isinstance(event, Filled):
        return _filled(event, now)
    if isinstance(event, Replaced):
        return _replaced(event, now)
    if isinstance(event, Modified):
        return _modified(event, now)
    if isinstance(event, SelfTradePrevented):
        return _prevented(event, now)
    return _refilled(event, now) if isinstance(event, Refilled) else None
