"""The feed's benchmark checks that its subscriber got the whole feed."""

from bench import Options, drivers, feed


def test_a_subscriber_gets_all_that_ouch_reported_and_one_message_short_is_a_fault(exchange, tmp_path):
    ports = {name: exchange.port(name) for name in ("sim-ouch50", "sim-itch")}

    result, kinds = feed.with_subscriber(
        ports, drivers.bundled("ouch50", "CLNT01", Options(4_000, 5, 1, tmp_path))
    )

    assert min(result.fills, result.cancels) > 0
    assert feed.shortfalls(result, kinds) == []
    kinds["D"] -= 1
    assert len(feed.shortfalls(result, kinds)) == 1
