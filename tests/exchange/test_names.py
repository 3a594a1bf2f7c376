from random import Random

import pytest

from exchange.orders.names import Names

SPELLINGS = {
    "counted": lambda random: f"O{random.randrange(3000)}",
    "random": lambda random: f"{random.randrange(3000) * 0x9E3779B97F4A7C15:x}",
    "awkward": lambda random: "".join(random.choices("\0\1>\xfe\xffa€", k=random.randrange(5))),
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_it_answers_as_a_dict_does_while_it_grows_and_after_a_snapshot(spelling):
    random, names, plain = Random(1), Names(), {}
    for step in range(20_000):
        name, roll = SPELLINGS[spelling](random), random.random()
        assert names.get(name) == plain.get(name)
        if roll < 0.6:
            plain[name] = SPELLINGS[spelling](random).encode()
            names.put(name, plain[name])
        elif roll < 0.7:
            plain.pop(name, None)
            names.remove(name)
        if step % 997 == 0:
            names = Names(list(names.buckets))

    assert len(names.buckets) > 20
    assert {name: names.get(name) for name in plain} == plain


def test_buckets_stay_small_however_many_names_there_are():
    names = Names()
    for number in range(100_000):
        names.put(f"ORD-{number:08}", b"x" * 40)

    assert max(map(len, names.buckets)) < 8_000


@pytest.mark.parametrize("name", ["A", "O1234", "6f1c9d2e-0b7a-4c55-9e1d-3a8b7c6d5e4f", "é€"])
def test_a_name_has_the_bucket_in_which_stored_snapshots_keep_it(name):
    fnv_1a = 2166136261
    for byte in b"\0" + name.encode()[:-1]:
        fnv_1a = (fnv_1a ^ byte) * 16777619 % 2**32
    buckets = [b""] * 1024
    buckets[(fnv_1a ^ fnv_1a >> 16) % 1024] = b"\xff" + name.encode() + b"\xfetext"

    assert Names(buckets).get(name) == b"text"
