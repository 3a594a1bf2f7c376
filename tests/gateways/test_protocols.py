"""Every protocol's messages can be read back, whatever their bytes, and every code that we send has words."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from gateways.fix import reports as fix_reports
from gateways.fix.ise import reports as ise_reports
from gateways.fix.validation import RejectReason
from gateways.nasdaq import options as nasdaq_options
from gateways.otto import codes as otto
from gateways.otto import messages as otto_messages
from gateways.ouch import codes as ouch
from gateways.ouch import messages as ouch_messages
from gateways.ouch.v42 import messages as ouch42_messages
from gateways.protocols import PROTOCOLS
from gateways.sqf import messages as sqf_messages
from gateways.sqf import status as sqf
from tests.support.fix_samples import framed
from tests.support.soup_client import packet

KINDS = {
    "ouch50": [*ouch_messages.INBOUND, *ouch_messages.OUTBOUND],
    "ouch42": [*ouch42_messages.INBOUND, *ouch42_messages.OUTBOUND],
    "otto": [*otto_messages.INBOUND, *otto_messages.OUTBOUND],
    "sqf": list(sqf_messages.LAYOUTS),
}
TAGS = st.sampled_from([b"35", b"11", b"41", b"95", b"96", b"354", b"355", b"9730", b"-1", b"", b"9" * 12])
FIELDS = st.lists(st.tuples(TAGS, st.binary(max_size=4) | st.just(b"3")).map(b"%b=%b\x01".__mod__))
LIQUIDITY = {1, 2, *(code for pair in nasdaq_options._LIQUIDITY.values() for code in pair)}


def check_readable(protocol, message):
    reading = PROTOCOLS[protocol].reading
    for describe in reading.received, reading.sent:
        decoded = describe(message).explained(reading.meanings)
        assert all(type(text) is str for pair in decoded.fields for text in pair)
        # What skimming passed over would be missing from an order's life.
        for name in reading.order_names(decoded.fields) if protocol in KINDS else ():
            assert reading.as_skimmed(name) in reading.skim(message)


@pytest.mark.parametrize("protocol", PROTOCOLS)
@given(st.binary(max_size=60) | FIELDS.map(b"".join))
def test_any_bytes_can_be_described(protocol, message):
    check_readable(protocol, message)


@pytest.mark.parametrize("protocol", KINDS)
@given(st.binary(min_size=200, max_size=200), st.integers(0, 200))
def test_every_type_of_message_can_be_described_at_any_length(protocol, noise, size):
    for kind in KINDS[protocol]:
        check_readable(protocol, packet(b"U", kind + noise[:size]))
    for kind in b"LAJRHOZ+":
        check_readable(protocol, packet(bytes([kind]), noise[:size]))


def numbers_of(module, *others):
    return {value for name, value in vars(module).items() if type(value) is int and name not in others}


@pytest.mark.parametrize(
    ("protocol", "field", "codes"),
    [
        ("otto", "RejectCode", numbers_of(otto) | set(otto.REJECT_CODES.values())),
        ("otto", "CancelReason", {otto.SELF_TRADE, *otto.CANCEL_REASONS.values()}),
        ("otto", "LiquidityInd", LIQUIDITY),
        ("otto", "Capacity", set(nasdaq_options.CAPACITIES)),
        ("otto", "AuctionType", set(nasdaq_options.AUCTION_LETTERS.values())),
        (
            "ouch50",
            "Rejected.Reason",
            numbers_of(ouch, "MAX_QUANTITY", "LOWEST_MARKET_PRICE", "MARKET_PRICE"),
        ),
        ("ouch50", "Rejected.Reason", set(ouch.REJECT_CODES.values())),
        ("ouch50", "Reason", set(ouch.CANCEL_REASONS.values())),
        ("ouch50", "AIQStrategy", set(ouch.AIQ_STRATEGIES)),
        ("sqf", "Status", {*sqf.BY_REASON.values(), *(v for k, v in vars(sqf).items() if k[:4] == "BAD_")}),
    ],
)
def test_every_binary_code_that_we_send_has_a_meaning(protocol, field, codes):
    sent = {code.decode() if isinstance(code, bytes) else str(code) for code in codes}

    assert sent - PROTOCOLS[protocol].reading.meanings[field].keys() == set()


@pytest.mark.parametrize(
    ("protocol", "tag", "codes"),
    [
        ("fix", 102, {2, 99, *fix_reports._CANCEL_REJECTS_44.values()}),
        ("fix", 103, {0, 5, 99, *fix_reports._ORDER_REJECTS_44.values()}),
        ("fix", 373, set(RejectReason)),
        ("fix-ise", 373, set(RejectReason)),
        ("fix-ise", 102, {code for code, _ in ise_reports._CANCEL_REJECTS.values()}),
        ("fix-ise", 103, {code for code, _ in ise_reports._ORDER_REJECTS.values()}),
        ("fix-ise", 9730, LIQUIDITY),
    ],
)
def test_every_fix_code_that_we_send_has_a_meaning(protocol, tag, codes):
    message = framed("|".join(["35=8", *(f"{tag}={code}" for code in codes)]))

    values = [value for _, value in PROTOCOLS[protocol].reading.sent(message).fields]

    assert [value.endswith(")") for value in values] == [True] * len(codes)
