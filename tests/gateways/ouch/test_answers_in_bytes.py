"""Whole conversations, written out from the protocol's offsets. The rig's clock says 10:00 in New York."""

import pytest

NOW = "000020bde7364000"  # 36,000 s
AAPL, OCHA = "4141504c20202020", "4f434841"
TEN = "00000000000186a0"
ID = "4f4e45" + "20" * 11
# AppendageLength and options where they are always sent, and where they are left out on channel 0.
CHANNELS = pytest.mark.parametrize(("always", "maybe"), [("0000", ""), ("0003 021c07", "0003 021c07")])


def talk(client, request, *answers):
    client.send_raw(bytes.fromhex(request))
    assert [each.raw.hex() for each in client.drain()] == [each.replace(" ", "") for each in answers]


def test_the_day_starts_with_a_system_event(rig):
    wire = rig.ouch().wire
    wire.send(b"\x00\x2fLCLNT01secret    " + b" " * 29 + b"1")

    assert wire.recv()[33:] == bytes.fromhex(f"000b 53 53 {NOW} 53")


@CHANNELS
def test_an_order_is_entered_filled_replaced_modified_and_cancelled(client, other, always, maybe):
    talk(
        client,
        f"4f 00000005 53 000001f4 {AAPL} {TEN} 35 41 50 59 4e {ID} {always}",
        f"41 {NOW} 00000005 53 000001f4 {AAPL} {TEN} 35 41 0000000000000001 50 59 4e 4c {ID} {always}",
    )
    talk(
        other,
        f"4f 00000001 42 00000064 {AAPL} 00000000000186a1 33 59 41 4e 4e {ID} 0000",
        f"41 {NOW} 00000001 42 00000064 {AAPL} 00000000000186a1 33 59 0000000000000002 41 4e 4e 4c {ID} 0000",
        f"45 {NOW} 00000001 00000064 {TEN} 52 0000000000000001 0000",
    )
    two = "54574f" + "20" * 11
    talk(
        client,
        f"55 00000005 00000006 00000258 0000000000018704 30 4e 4e {two} {always}",
        f"45 {NOW} 00000005 00000064 {TEN} 41 0000000000000001 {always}",
        f"55 {NOW} 00000005 00000006 53 000001f4 {AAPL} 0000000000018704 30 4e 0000000000000003"
        f"50 4e 4e 4c {two} {always}",
    )
    talk(client, f"4d 00000006 54 00000190 {maybe}", f"4d {NOW} 00000006 54 0000012c {maybe}")
    talk(client, f"58 00000006 00000000 {always}", f"43 {NOW} 00000006 0000012c 55 {maybe}")


@CHANNELS
def test_a_reject(client, always, maybe):
    talk(
        client,
        f"4f 00000005 42 00000000 {AAPL} {TEN} 30 59 41 4e 4e {ID} {always}",
        f"4a {NOW} 00000005 0013 {ID} {maybe}",
    )


@CHANNELS
def test_requests_about_a_firm_and_the_query(client, always, maybe):
    talk(client, f"43 00000001 {OCHA} {AAPL} {always}", f"58 {NOW} 00000001 {OCHA} {AAPL} {always}")
    talk(client, f"44 00000002 {OCHA} {always}", f"47 {NOW} 00000002 {OCHA} {always}")
    talk(client, f"45 00000003 {OCHA} {always}", f"4b {NOW} 00000003 {OCHA} {always}")

    client.send_raw(bytes.fromhex(f"51 {maybe}"))
    assert client.read_raw() == bytes.fromhex(f"51 {NOW} 00000004 {maybe}")


@pytest.mark.parametrize(("options", "maybe"), [("0003 021d4f", ""), ("0006 021d4f 021c07", "0003 021c07")])
def test_a_self_match(client, options, maybe):
    client.send_raw(bytes.fromhex(f"4f 00000001 42 000001f4 {AAPL} {TEN} 30 59 41 4e 4e {ID} {options}"))
    client.expect("A")

    talk(
        client,
        f"4f 00000002 53 00000064 {AAPL} {TEN} 30 59 41 4e 4e {ID} {options}",
        f"41 {NOW} 00000002 53 00000064 {AAPL} {TEN} 30 59 0000000000000002 41 4e 4e 4c {ID} {options}",
        f"44 {NOW} 00000001 000001f4 51 00000064 {TEN} 41 4f {maybe}",
    )
