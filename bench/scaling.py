"""Judging how a cost grows: each case's time as a multiple of that of the case before it."""

from collections.abc import Mapping, Sequence
from itertools import pairwise
from typing import Any, NamedTuple


class Step(NamedTuple):
    case: object
    before: object
    ratio: float
    most: float


def steps(times: Mapping[Any, float], limits: Sequence[float]) -> list[Step]:
    """There is a limit for each case but the first."""
    pairs = zip(pairwise(times), limits, strict=True)
    return [Step(case, before, times[case] / times[before], most) for (before, case), most in pairs]


def missed(taken: list[Step]) -> list[str]:
    return [
        f"{case} took {ratio:.3f} times as long as {before}, above its target of {most:g}"
        for case, before, ratio, most in taken
        if ratio > most
    ]


def cells(taken: list[Step]) -> list[tuple[str, str]]:
    """A table's last two columns, for every case."""
    return [("-", "-"), *((f"{step.ratio:.2f}", f"{step.most:.2f}") for step in taken)]
