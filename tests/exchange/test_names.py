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
