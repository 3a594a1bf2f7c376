import tracemalloc

from gateways.meters.meters import Meters
from gateways.meters.sample import History, Sample

START_S = 1_800_000_000


def test_a_long_history_is_coarsened_to_its_limit_and_loses_no_count_or_peak():
    history = History()
    for second in range(20_000):
        burst = 999 if second == 5 else 1
        history.append(Sample(START_S + second, START_S + second + 1, messages_in=second, burst=burst))

    samples = history.samples()

    assert 450 <= len(samples) <= 600
    assert [each.messages_in for each in samples[-300:]] == list(range(19_700, 20_000))
    assert sum(each.messages_in for each in samples) == sum(range(20_000))
    assert (samples[0].start_s, samples[0].burst) == (START_S, 999)
    assert [each.start_s for each in samples[1:]] == [each.end_s for each in samples[:-1]]


def test_thousands_of_logins_that_only_beat_take_little_memory_and_no_more_with_time():
    meters = Meters(0, START_S * 10**9)

    def beat(seconds):
        for now_s in seconds:
            for login in range(2_000):
                meter = meters.of(f"port/{login}")
                meter.count_read(1, now_s, 0.001)
                meter.second.bytes_in += 3
            meters.count_turn([], now_s, now_s)
            meters.take_samples((START_S + now_s) * 10**9)
        return tracemalloc.get_traced_memory()[0]

    tracemalloc.start()
    try:
        early, late = beat(range(1, 3)), beat(range(3, 13))
    finally:
        tracemalloc.stop()

    assert early < 2_000 * 1_500
    assert late < 1.05 * early
