"""The shape of an input, and mutations that know a little about text and about binary fields.

An input's first byte chooses a variant, such as a port. The rest is one document, or a run of steps, each a
byte that says how to deliver it and then its body.
"""

import re
from random import Random

MAX_BYTES = 32 << 10
MAX_STEPS = 24

_BETWEEN_STEPS = b"\xf7\xf8\xf9"
_WORD = re.compile(rb"[\w.:+-]+")
_CLAUSE = re.compile(rb"[^\x01\n]*[\x01\n]")  # a FIX field, or a line
_AWKWARD = [
    *b"0 1 2 -1 -0 01 . - .5 5. 1e2 1e999 1_0".split(),
    *b"nan inf Y N true null [] {} [[1]] %b%s = \\ud800 \\u0000".split(),
    *b"00000101-00:00:00 99991231-23:59:60.999999999999 20260231".split(),
    *b"0001-01-01 9999-12-31T23:59:59-23:59".split(),
    *(each.encode() for each in ("", " ", "\0", "\n", '"', "\xe9", "\xb2", "\u0663", "\xdf")),
    *(b"%d" % (2**bits + step) for bits in (8, 16, 31, 32, 63, 64) for step in (-1, 0)),
    *(b"9" * digits for digits in (6, 9, 12, 18, 19, 30, 400, 5000)),
    *(b"\xb2", b"-" + b"9" * 18, b"0." + b"0" * 29 + b"1", b"x" * 300),
]


def join(variant, steps):
    return bytes([variant]) + _BETWEEN_STEPS.join(how + body for how, body in steps)


def split(data):
    steps = data[1:].split(_BETWEEN_STEPS)[:MAX_STEPS]
    return (data or b"\0")[0], [(step[:1], step[1:]) for step in steps]


class Mutator:
    """`scramble` is libFuzzer's own mutation of some bytes, which learns from the comparisons it sees."""

    def __init__(self, seeds, scramble=None):
        self.random, self._scramble = Random(0), scramble or self._overwrite
        self._steps = [step for seed in seeds for step in split(seed)[1]]
        self._words = sorted({word for seed in seeds for word in _WORD.findall(seed)})
        self._clauses = sorted({each for _, body in self._steps for each in _CLAUSE.findall(body)}) or [b""]

    def steps(self, data, hows, change):
        """Mostly it changes one step's body, with `change`."""
        (variant, steps), random = split(data), self.random
        at, roll = random.randrange(len(steps)), random.random()
        if roll < 0.03:
            variant = random.randrange(256)
        elif roll < 0.09:
            steps[at] = bytes([random.choice(hows)]), steps[at][1]
        elif roll < 0.2:
            steps.insert(at + 1, random.choice(random.choice([steps, self._steps])))
        elif roll < 0.27:
            del steps[at]
        else:
            steps[at] = steps[at][0], change(steps[at][1])
        return join(variant, steps)

    def text(self, data):
        pick, roll = self.random.choice, self.random.random()
        spans = [each.span() for each in (_WORD if roll < 0.5 else _CLAUSE).finditer(data)]
        if not spans or roll > 0.75:
            return self._scramble(data)
        start, end = pick(spans)
        if roll < 0.5:
            return data[:start] + pick(pick([_AWKWARD, self._words])) + data[end:]
        old = data[start:end]
        return data[:start] + pick([b"", old * 2, *[old + pick(self._clauses)] * 3]) + data[end:]

    def binary(self, data):
        """Most layouts have one length, so most changes keep it."""
        roll = self.random.random()
        if roll < 0.55:
            return self._overwrite(data)
        changed = self._scramble(data)
        return changed if roll > 0.8 else changed[: len(data)] + data[len(changed) :]

    def _overwrite(self, data):
        random = self.random
        at, width = random.randrange(len(data) + 1), random.choice([1, 1, 2, 4, 8])
        edge = random.choice([b"\x7f".ljust(width, b"\xff"), b"\x80".ljust(width, b"\0")])
        same = (each * width for each in (b"\0", b"\xff", b" "))
        letter = bytes([random.randrange(ord("0"), ord("z") + 1)])
        new = random.choice([edge, edge[::-1], *same, random.randbytes(width), *[letter] * 4])
        return data[:at] + new + data[at + len(new) :]
