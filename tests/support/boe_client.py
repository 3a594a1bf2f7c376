"""A BOE v2 client, with layouts of its own. Prices are decimal text, such as "1.25", both ways.

maker = boe(exchange, "123A01", "edgx-boe-bulk").login()
maker.quote("Q1", bid("1.00", 10), offer("1.10", 10))
assert maker.expect("QuoteUpdateAcknowledgment").results == "AA"
"""

import struct
import threading
import time
from contextlib import suppress
from decimal import Decimal
from functools import partial
from types import SimpleNamespace

SERIES = "000001"  # AAPL350119C00100000
BUY, SELL = "1", "2"

# Each optional field's format. P is a price.
FORMATS = dict(
    each.split(":")
    for each in """Side:1s Price:P ExecInst:1s OrdType:1s TimeInForce:1s MinQty:I MaxRemovePct:B Symbol:8s
    Capacity:1s ContraTrader:4s Account:16s ClearingFirm:4s ClearingAccount:4s DisplayIndicator:1s MaxFloor:I
    OrderQty:I PreventMatch:3s MaturityDate:I StrikePrice:P PutOrCall:1s OpenClose:1s OrigClOrdID:20s
    LeavesQty:I LastShares:I LastPx:P DisplayPrice:P WorkingPrice:P BaseLiquidityIndicator:1s ExpireTime:Q
    SecondaryOrderID:Q ContraCapacity:1s AttributedQuote:1s ExtExecInst:1s SubLiquidityIndicator:1s FeeCode:2s
    EchoText:64s StopPx:P RoutingInst:4s RoutStrategy:6s RouteDeliveryMethod:3s ExDestination:1s CMTANumber:I
    TargetPartyID:4s AuctionID:Q RoutingFirmID:4s TradeDate:I ClearingOptionalData:16s CumQty:I AvgPx:P
    MassCancelID:20s Subreason:1s RiskReset:8s SessionEligibility:1s DisplayRange:I CustomGroupID:H
    CorrectedSize:I
    ClientIDAttr:4s FrequentTraderID:6s Compression:1s MassCancelLockout:1s MassCancel:1s RiskRoot:6s
    MassCancelInst:16s SendTime:Q CancelOrigOnReject:1s MatchingUnit:B DayOrderQty:I DayCumQty:I DayAvgPx:P
    """.split()  # noqa: SIM905
)


def _map(table):
    """A line for each bitfield byte, from its lowest bit. A dot is a bit that this client does not use."""
    lines = enumerate(line.split() for line in table.strip().splitlines())
    return {name: 8 * byte + bit for byte, names in lines for bit, name in enumerate(names) if name != "."}


NEW_ORDER_BITS = _map("""
    ClearingFirm ClearingAccount Price ExecInst OrdType TimeInForce MinQty MaxFloor
    Symbol . . . . . Capacity RoutingInst
    Account DisplayIndicator MaxRemovePct . . PreventMatch . ExpireTime
    MaturityDate StrikePrice PutOrCall RiskReset OpenClose CMTANumber TargetPartyID
    SessionEligibility AttributedQuote . ExtExecInst
    DisplayRange StopPx RoutStrategy RouteDeliveryMethod ExDestination EchoText AuctionID RoutingFirmID
    . CustomGroupID
    . . ClearingOptionalData ClientIDAttr FrequentTraderID Compression""")
CANCEL_BITS = _map("""
    ClearingFirm MassCancelLockout MassCancel RiskRoot MassCancelID RoutingFirmID
    MassCancelInst . . SendTime""")
MODIFY_BITS = _map("""
    ClearingFirm . OrderQty Price OrdType CancelOrigOnReject ExecInst Side
    MaxFloor StopPx RoutingFirmID""")
PURGE_BITS = _map("""
    ClearingFirm MassCancelLockout MassCancelInst RiskRoot MassCancelID RoutingFirmID
    . . . . . . SendTime MatchingUnit""")
RETURN_BITS = _map("""
    Side . Price ExecInst OrdType TimeInForce MinQty MaxRemovePct
    Symbol . . . . . Capacity ContraTrader
    Account ClearingFirm ClearingAccount DisplayIndicator MaxFloor . OrderQty PreventMatch
    MaturityDate StrikePrice PutOrCall OpenClose . CorrectedSize
    OrigClOrdID LeavesQty LastShares LastPx DisplayPrice WorkingPrice BaseLiquidityIndicator ExpireTime
    SecondaryOrderID . ContraCapacity AttributedQuote ExtExecInst
    SubLiquidityIndicator
    FeeCode EchoText StopPx RoutingInst RoutStrategy RouteDeliveryMethod ExDestination
    . TargetPartyID AuctionID . . CMTANumber
    . . . RoutingFirmID
    .
    . . . TradeDate . . . ClearingOptionalData
    CumQty DayOrderQty DayCumQty AvgPx DayAvgPx
    .
    . . . MassCancelID
    .
    .
    . . Subreason""")

_ORDER, _QUOTE = "time:Q ClOrdID:20s", "time:Q QuoteUpdateID:16s"
_WHY, _FILL = "reason:1s Text:60s", "LastShares:I LastPx:P LeavesQty:I"
_LIQUIDITY = "BaseLiquidityIndicator:1s SubLiquidityIndicator:1s"
_RETURNS = "_:1s bitfields:B"
# By type: the name, and the fields after the header. Whichever field says why is called `reason`.
ANSWERS = {
    0x24: ("LoginResponse", "status:1s Text:60s only_listed:B last_received:I units:B"),
    0x08: ("Logout", f"{_WHY} last_received:I units:B"),
    0x09: ("ServerHeartbeat", ""),
    0x13: ("ReplayComplete", ""),
    0x25: ("OrderAcknowledgment", f"{_ORDER} OrderID:Q {_RETURNS}"),
    0x26: ("OrderRejected", f"{_ORDER} {_WHY} {_RETURNS}"),
    0x27: ("OrderModified", f"{_ORDER} OrderID:Q {_RETURNS}"),
    0x28: ("OrderRestated", f"{_ORDER} OrderID:Q reason:1s {_RETURNS}"),
    0x29: ("UserModifyRejected", f"{_ORDER} {_WHY} {_RETURNS}"),
    0x2A: ("OrderCancelled", f"{_ORDER} reason:1s {_RETURNS}"),
    0x2B: ("CancelRejected", f"{_ORDER} {_WHY} {_RETURNS}"),
    0x2C: ("OrderExecution", f"{_ORDER} ExecID:Q {_FILL} {_LIQUIDITY} ContraBroker:4s {_RETURNS}"),
    0x2D: (
        "TradeCancelOrCorrect",
        f"{_ORDER} OrderID:Q ExecRefID:Q Side:1s BaseLiquidityIndicator:1s ClearingFirm:4s "
        f"ClearingAccount:4s LastShares:I LastPx:P CorrectedPrice:P OrigTime:Q {_RETURNS}",
    ),
    0x44: ("CrossOrderRejected", f"time:Q CrossID:20s {_WHY} {_RETURNS}"),
    0x4E: ("ComplexInstrumentRejected", f"{_ORDER} {_WHY} NoOfSecurities:I {_RETURNS}"),
    0x51: ("QuoteUpdateAcknowledgment", f"{_QUOTE} reason:1s _:17s quotes:B"),
    0x58: ("QuoteUpdateRejected", f"{_QUOTE} reason:1s _:17s"),
    0x52: ("QuoteRestated", f"{_QUOTE} OrderID:Q LeavesQty:I WorkingPrice:P Symbol:6s Side:1s reason:1s"),
    0x53: ("QuoteCancelled", f"{_QUOTE} OrderID:Q Symbol:6s Side:1s reason:1s Subreason:1s"),
    0x54: (
        "QuoteExecution",
        f"{_QUOTE} OrderID:Q ExecID:Q Symbol:6s ClearingFirm:4s {_FILL} ContraTrader:4s ContraCapacity:1s "
        f"Side:1s {_LIQUIDITY} FeeCode:2s MarketingFeeCode:2s",
    ),
    0x36: ("MassCancelAcknowledgment", "time:Q MassCancelID:20s count:I _:1s SourceMatchingUnit:B"),
    0x48: ("PurgeRejected", f"time:Q {_WHY} {_RETURNS}"),
    0x63: (
        "PurgeNotification",
        "time:Q MassCancelID:20s count:I SourceMatchingUnit:B ClearingFirm:4s RiskRoot:6s "
        f"MassCancelLockOut:1s {_RETURNS}",
    ),
    0x57: ("ResetRiskAcknowledgment", "RiskStatusID:16s result:1s"),
}

_STATE = "Side Price Symbol OrderQty OrigClOrdID LeavesQty DisplayPrice WorkingPrice"
# What `login` asks for unless it is told otherwise, by message type.
USUAL_RETURNS = {
    **dict.fromkeys((0x25, 0x27, 0x28), _STATE),
    0x2A: "LeavesQty Subreason",
    0x2C: "Side Symbol ContraTrader ContraCapacity",
    0x48: "MassCancelID",
}


def message(kind, body=b"", sequence=0):
    return struct.pack("<HHBBI", 0xBABA, 8 + len(body), kind, 0, sequence) + body


def pack(code, value):
    if code == "P":
        return struct.pack("<q", int(Decimal(value) * 10_000))
    return struct.pack("<" + code, value.encode("latin-1") if isinstance(value, str) else value)


def bitfields(bit_map, names):
    """With their count in front."""
    bits = sum(1 << bit_map[name] for name in names)
    size = (bits.bit_length() + 7) // 8
    return bytes([size]) + bits.to_bytes(size, "little")


def optional(bit_map, fields, between=b""):
    """A field whose value is None is left out."""
    names = sorted((name for name, value in fields.items() if value is not None), key=bit_map.__getitem__)
    return bitfields(bit_map, names) + between + b"".join(pack(FORMATS[name], fields[name]) for name in names)


def group(kind, body):
    return struct.pack("<HB", 3 + len(body), kind) + body


def login_request(username, password="secret", sub_id="0001", groups=()):
    head = pack("4s", sub_id) + pack("4s", username) + pack("10s", password)
    return message(0x37, head + bytes([len(groups)]) + b"".join(groups))


def units_group(received, only_listed=False):
    pairs = b"".join(struct.pack("<BI", *pair) for pair in received.items())
    return group(0x80, bytes([only_listed, len(received)]) + pairs)


def returns_group(kind, names):
    return group(0x81, bytes([kind]) + bitfields(RETURN_BITS, names.split()))


def bid(price, size, symbol=SERIES, open_close="N"):
    return symbol, BUY, open_close, price, size


def offer(price, size, symbol=SERIES, open_close="N"):
    return symbol, SELL, open_close, price, size


class _Reader:
    def __init__(self, data):
        self.rest = data

    def fields(self, table):
        found = {key: self.take(code) for key, code in (each.split(":") for each in table.split())}
        assert not found.pop("_", ""), "a reserved field is not zero"
        return found

    def take(self, code):
        size = struct.calcsize(layout := "<" + code.replace("P", "q"))
        (value,), self.rest = struct.unpack_from(layout, self.rest), self.rest[size:]
        if code == "P":
            return f"{Decimal(value) / 10_000:.{4 if value % 100 else 2}f}"
        return value.rstrip(b"\0").decode("latin-1") if isinstance(value, bytes) else value


def decode(data):
    """It insists on the exact length."""
    start, length, kind, unit, sequence = struct.unpack_from("<HHBBI", data)
    assert (start, length) == (0xBABA, len(data) - 2)
    (name, table), reader = ANSWERS[kind], _Reader(data[10:])
    fields = reader.fields(table)
    if "bitfields" in fields:
        fields["bitfields"] = bytes(reader.take("B") for _ in range(fields["bitfields"]))
        bits = int.from_bytes(fields["bitfields"], "little")
        fields |= {key: reader.take(FORMATS[key]) for key, bit in RETURN_BITS.items() if bits >> bit & 1}
    if "units" in fields:
        fields["units"] = {reader.take("B"): reader.take("I") for _ in range(fields["units"])}
    if "quotes" in fields:
        table = "OrderID:Q result:1s SubLiquidityIndicator:1s Subreason:1s _:5s"
        entries = (reader.fields(table) for _ in range(fields["quotes"]))
        fields["quotes"] = [SimpleNamespace(**entry) for entry in entries]
        fields["results"] = "".join(each.result for each in fields["quotes"])
    if kind == 0x24:
        fields["groups"], reader.rest = reader.rest, b""
    assert not reader.rest, f"{name} has {len(reader.rest)} bytes too many"
    return SimpleNamespace(name=name, unit=unit, sequence=sequence, raw=data, **fields)


def boe(exchange, login="ABCD01", port="edgx-boe", **options):
    """A client of a process or a rig: connected, and not yet logged in."""
    return BoeClient(partial(exchange.connect, port), login[:4], **options)


class BoeClient:
    """On a real socket it sends heartbeats by itself, unless told not to. It checks each unit's numbers."""

    def __init__(self, connect, username, sub_id="0001", heartbeats=True):
        self._connect, self.username, self.sub_id, self._heartbeats = connect, username, sub_id, heartbeats
        self._lock = threading.Lock()
        self.sent, self.received = 0, {}
        self.connect()

    def connect(self):
        self.wire, self._buffer = self._connect(), bytearray()
        return self

    def login(self, received=None, only_listed=False, returns=USUAL_RETURNS, password="secret"):
        """By default it resumes after what it has read. The replay is kept in `replayed`."""
        self.received = dict(self.received if received is None else received)
        groups = [
            units_group(self.received, only_listed),
            *(returns_group(*each) for each in returns.items()),
        ]
        self.send_raw(login_request(self.username, password, self.sub_id, groups))
        self.response = self.expect("LoginResponse", status="A")
        self.sent = self.response.last_received
        if only_listed:
            self.received = self.response.units | self.received
        if self._heartbeats and hasattr(self.wire, "socket"):
            threading.Thread(target=self._beat, args=(self.wire,), daemon=True).start()
        self.replayed = []
        while (got := self.read()).name != "ReplayComplete":
            self.replayed.append(got)
        return self

    def logout(self):
        """Returns all that came before the exchange closed."""
        self.send_raw(message(0x02))
        return self.read_to_end()

    def send_raw(self, data):
        with self._lock:
            self.wire.send(data)

    def send(self, kind, body):
        self.sent += 1
        self.send_raw(message(kind, body, self.sent))

    def order(self, name, side, quantity, price, **fields):
        """A customer's opening day order in the first series, unless the fields say otherwise."""
        fields = {"Price": price, "Symbol": SERIES, "Capacity": "C", "OpenClose": "O", **fields}
        head = pack("20s", name) + pack("1s", side) + pack("I", quantity)
        self.send(0x38, head + optional(NEW_ORDER_BITS, fields))

    def buy(self, name, quantity, price, **fields):
        self.order(name, BUY, quantity, price, **fields)

    def sell(self, name, quantity, price, **fields):
        self.order(name, SELL, quantity, price, **fields)

    def rest(self, name, side, quantity, price, **fields):
        """Enter an order, and return its acknowledgment."""
        self.order(name, side, quantity, price, **fields)
        return self.expect("OrderAcknowledgment", ClOrdID=name)

    def modify(self, original, name, quantity, price, **fields):
        fields = {"OrderQty": quantity, "Price": price, **fields}
        self.send(0x3A, pack("20s", name) + pack("20s", original) + optional(MODIFY_BITS, fields))

    def cancel(self, name, **fields):
        self.send(0x39, pack("20s", name) + optional(CANCEL_BITS, {"SendTime": 1, **fields}))

    def mass_cancel(self, instruction, **fields):
        self.cancel("", MassCancelInst=instruction, **fields)

    def purge(self, instruction, groups=(), **fields):
        listed = struct.pack(f"<B{len(groups)}H", len(groups), *groups)
        fields = {"MassCancelInst": instruction, "SendTime": 1, **fields}
        self.send(0x47, b"\0" + optional(PURGE_BITS, fields, listed))

    def reset_risk(self, name, letters, firm="", root="", group=0, unit=0):
        texts = (each.encode() for each in (name, letters, firm, root))
        self.send(0x56, struct.pack("<16s8sB3x4s6sH", next(texts), next(texts), unit, *texts, group))

    def quote(self, name, *entries, posting="P", short=False, firm="", account=None, **terms):
        """The entries come from `bid` and `offer`. The terms are capacity, group, send_time and session."""
        terms = SimpleNamespace(**{"capacity": "M", "group": 0, "send_time": 1, "session": "R", **terms})
        body = pack("16s", name) + pack("4s", firm)
        body += pack("4s", firm or self.username if account is None else account) + bytes(0 if short else 20)
        body += pack("H", terms.group) + pack("1s", terms.capacity) + bytes(3 if short else 15)
        body += pack("Q", terms.send_time) + pack("1s", posting) + pack("1s", terms.session)
        body += bytes([len(entries)])
        for symbol, side, open_close, price, size in entries:
            body += pack("6s", symbol) + pack("1s", side) + pack("1s", open_close)
            body += struct.pack("<iH2x" if short else "<qI12x", int(Decimal(price) * 10_000), size)
        self.send(0x59 if short else 0x55, body)

    def read_any(self):
        """The next message, or None once the exchange has closed."""
        while len(self._buffer) < (end := 2 + max(int.from_bytes(self._buffer[2:4], "little"), 8)):
            if not (data := self.wire.recv()):
                return None
            self._buffer += data
        got = decode(bytes(self._buffer[:end]))
        del self._buffer[:end]
        if got.unit or got.sequence:
            assert got.sequence == self.received.get(got.unit, 0) + 1, (got, self.received)
            self.received[got.unit] = got.sequence
        return got

    def read(self):
        """The next message but a heartbeat."""
        while (got := self.read_any()) is not None and got.name == "ServerHeartbeat":
            pass
        assert got is not None, "disconnected while expecting a message"
        return got

    def expect(self, name, /, **fields):
        got = self.read()
        assert got.name == name, got
        assert {key: getattr(got, key) for key in fields} == fields, got
        return got

    def read_to_end(self):
        return [each for each in iter(self.read_any, None) if each.name != "ServerHeartbeat"]

    def drain(self):
        """All that the exchange has said so far. A request that every port refuses marks the end."""
        self.send(0x4C, pack("20s", "END"))
        found = []
        while (got := self.read()).name != "ComplexInstrumentRejected":
            found.append(got)
        return found

    def _beat(self, wire):
        with suppress(OSError):
            while True:
                time.sleep(1)
                with self._lock:
                    wire.send(message(0x03))
