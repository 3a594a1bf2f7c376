"""Line plots, as inline SVG."""

import math
from collections.abc import Iterator, Mapping, Sequence
from itertools import groupby

from msgspec import Struct

from venuesim.pages.page import Html, text

Point = tuple[float, float]
Series = Mapping[str, Sequence[tuple[float, float | None]]]
"""Points by the name that the legend shows, from left to right. A value of None breaks the line."""

COLOURS = 6
MAX_NINES = 6

_WIDTH, _HEIGHT = 560, 230
_LEFT, _RIGHT, _TOP, _BOTTOM = 54, _WIDTH - 28, 10, _HEIGHT - 38
_TICKS = 5


class _Axis(Struct, frozen=True):
    ticks: dict[float, str]
    """The first and the last are its ends."""
    logarithmic: bool = False

    def share(self, value: float) -> float:
        """How far along the value lies, from 0 to 1."""
        low, high = min(self.ticks), max(self.ticks)
        if self.logarithmic:
            return math.log(max(value, low) / low) / math.log(high / low)
        return (value - low) / (high - low)


def over_time(title: str, unit: str, series: Series, *, logarithmic: bool = False) -> Html:
    """Each point is seconds from the start, and a value in `unit` that is not negative."""
    last = max((x for points in series.values() for x, _ in points), default=0)
    return _figure(title, unit, series, _even(last), "seconds", logarithmic)


def by_percentile(title: str, unit: str, series: Series) -> Html:
    """Each point is a percentile from 0 to 100, and a latency in `unit`. Every further nine is as wide."""
    spread = {name: [(_nines(x), y) for x, y in points] for name, points in series.items()}
    last = max((x for points in spread.values() for x, _ in points), default=0)
    nines = range(max(2, math.ceil(last - 1e-6)) + 1)
    axis = _Axis({count: f"{100 - 100 / 10**count:.{max(0, count - 2)}f}%" for count in nines})
    return _figure(title, unit, spread, axis, "percentile", logarithmic=True)


def _nines(percentile: float) -> float:
    return -math.log10(max(1 - percentile / 100, 10.0**-MAX_NINES))


def _figure(title: str, unit: str, series: Series, across: _Axis, label: str, logarithmic: bool) -> Html:
    caption = f"<figcaption><b>{text(title)}</b> <i>{text(unit)}</i></figcaption>"
    values = [y for points in series.values() for _, y in points if y is not None]
    if not values:
        return Html(f'<figure>{caption}<p class="note">Nothing to plot.</p></figure>')
    up = _decades(values) if logarithmic else _even(max(values))
    drawing = [*_grid(across, up, label)]
    legend = []
    for number, (name, points) in enumerate(series.items()):
        colour = f"series-{number % COLOURS}"
        drawing.append(f'<path class="{colour}" d="{_path(points, across, up)}"/>')
        legend.append(f'<li class="{colour}">{text(name)}')
    svg = f'<svg viewBox="0 0 {_WIDTH} {_HEIGHT}" role="img" aria-label="{text(title)}">'
    return Html(f"<figure>{caption}{svg}{''.join(drawing)}</svg><ul>{''.join(legend)}</ul></figure>")


def _even(highest: float) -> _Axis:
    """From zero, in steps of 1, 2 or 5 times a power of ten."""
    highest = highest or 1
    power = 10.0 ** math.floor(math.log10(highest / _TICKS))
    step = next(each * power for each in (1, 2, 5, 10, 20) if each * power * _TICKS >= highest)
    return _Axis({count * step: _short(count * step) for count in range(math.ceil(highest / step) + 1)})


def _decades(values: list[float]) -> _Axis:
    positive = [value for value in values if value > 0] or [1]
    low, high = math.floor(math.log10(min(positive))), math.ceil(math.log10(max(positive)))
    powers = range(low, max(high, low + 1) + 1)
    return _Axis({10.0**power: _short(10.0**power) for power in powers}, logarithmic=True)


def _short(value: float) -> str:
    for size, suffix in ((1e9, "G"), (1e6, "M"), (1e4, "k")):
        if value >= size:
            return f"{value / (1e3 if suffix == 'k' else size):g}{suffix}"
    return f"{value:,g}"


def _place(x: float, y: float, across: _Axis, up: _Axis) -> Point:
    return _LEFT + across.share(x) * (_RIGHT - _LEFT), _BOTTOM - up.share(y) * (_BOTTOM - _TOP)


def _grid(across: _Axis, up: _Axis, label: str) -> Iterator[str]:
    for value, words in up.ticks.items():
        _, y = _place(0, value, across, up)
        yield f'<line x1="{_LEFT}" x2="{_RIGHT}" y1="{y:.1f}" y2="{y:.1f}"/>'
        yield f'<text x="{_LEFT - 7}" y="{y:.1f}" dy="4" text-anchor="end">{words}</text>'
    for value, words in across.ticks.items():
        x, _ = _place(value, 0, across, up)
        yield f'<line x1="{x:.1f}" x2="{x:.1f}" y1="{_BOTTOM}" y2="{_BOTTOM + 4}"/>'
        yield f'<text x="{x:.1f}" y="{_BOTTOM + 17}" text-anchor="middle">{words}</text>'
    yield f'<text x="{(_LEFT + _RIGHT) // 2}" y="{_HEIGHT - 4}" text-anchor="middle">{label}</text>'


def _path(points: Sequence[tuple[float, float | None]], across: _Axis, up: _Axis) -> str:
    runs: list[list[Point]] = [[]]
    for x, y in points:
        if y is None:
            runs.append([])
        else:
            runs[-1].append(_place(x, y, across, up))
    # The closing "h0" draws a point that stands alone as a dot.
    return "".join("M" + " ".join(f"{x:.1f},{y:.1f}" for x, y in _thinned(run)) + "h0" for run in runs if run)


def _thinned(run: list[Point]) -> Iterator[Point]:
    """The ends and extremes of each column of pixels: a long run stays small, and keeps its shape."""
    for _, group in groupby(run, key=lambda point: int(point[0])):
        column = list(group)
        by_height = sorted(range(len(column)), key=lambda at: column[at][1])
        yield from (column[at] for at in sorted({0, by_height[0], by_height[-1], len(column) - 1}))
