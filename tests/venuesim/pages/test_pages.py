"""A report's parts, read back as a browser would read them."""

import re
from itertools import pairwise

import pytest

from tests.support.pages import Page
from venuesim.pages import page, plots

HOSTILE = '"><img src=x onerror=alert(1)>&\x1b[2J'
AS_SHOWN = '"><img src=x onerror=alert(1)>&\\x1b[2J'


def lines(figure):
    """Each series, as runs of points."""
    return [
        [[tuple(map(float, pair.split(","))) for pair in run.split()] for run in re.findall("M(.*?)h0", path)]
        for path in re.findall(r'<path [^>]*d="(.*?)"', figure)
    ]


def ticks(figure, anchor, coordinate):
    found = re.findall(rf'<text x="([^"]*)" y="([^"]*)"[^>]*"{anchor}">(.*?)<', figure)
    return {words: float(place[coordinate]) for *place, words in found}


def test_whatever_a_part_is_given_stays_text():
    series = {HOSTILE: [(1, 2)]}
    parts = (
        page.header(HOSTILE, HOSTILE, {HOSTILE: HOSTILE}, HOSTILE),
        page.section(
            HOSTILE, HOSTILE, page.headlines({HOSTILE: HOSTILE}), page.table([HOSTILE], [[HOSTILE]])
        ),
        page.side_by_side(
            plots.over_time(HOSTILE, HOSTILE, series), plots.by_percentile(HOSTILE, HOSTILE, series)
        ),
    )
    shown = Page(page.document(HOSTILE, parts))

    assert shown.text.count(AS_SHOWN) == 18
    assert shown.is_self_contained


def test_a_table_sets_numbers_to_the_right():
    rows = page.table(["Login", "Sent", "Rate"], [["A", 1234567, 1234.56], ["B", "none", 0.0]])

    assert '<tr><td>A<td class="number">1,234,567<td class="number">1,234.6' in rows
    assert '<td class="number">none' in rows


def test_points_lie_where_the_axes_say():
    figure = plots.over_time("Rate", "a second", {"sent": [(0, 0), (4, 20_000), (6, None), (10, 50_000)]})
    x, y = ticks(figure, "middle", 0), ticks(figure, "end", 1)

    assert lines(figure) == [[[(x["0"], y["0"]), (x["4"], y["20k"])], [(x["10"], y["50k"])]]]


def test_each_nine_and_each_decade_is_as_wide_as_the_last():
    figure = plots.by_percentile("Latency", "ms", {"all": [(0, 0.1), (90, 1), (99, 10), (99.9, 100)]})
    x, y = ticks(figure, "middle", 0), ticks(figure, "end", 1)
    labels = ("0%", "0.1"), ("90%", "1"), ("99%", "10"), ("99.9%", "100")

    assert lines(figure) == [[[(x[across], y[up]) for across, up in labels]]]
    assert x["99.9%"] - x["99%"] == pytest.approx(x["90%"] - x["0%"], abs=0.2)
    assert y["10"] - y["100"] == pytest.approx(y["0.1"] - y["1"], abs=0.2)


def test_a_long_run_stays_small_and_keeps_its_spike():
    figure = plots.over_time(
        "Rate", "", {"sent": [(at, 50 if at == 43_210 else at % 7) for at in range(86_400)]}
    )

    assert len(figure) < 20_000
    assert min(y for _, y in lines(figure)[0][0]) == ticks(figure, "end", 1)["50"]


@pytest.mark.parametrize("logarithmic", [False, True])
def test_nothing_and_zeros_can_be_plotted(logarithmic):
    assert "Nothing to plot" in plots.over_time("Rate", "", {"sent": [(1, None)]}, logarithmic=logarithmic)
    assert len(lines(plots.over_time("Rate", "", {"sent": [(0, 0)]}, logarithmic=logarithmic))[0]) == 1


def test_a_step_down_is_drawn_as_a_step():
    svg = str(plots.over_time("Rate", "a second", {"in": [(0, 1), (1, 1), (1, 5), (2, 5), (2, 1), (3, 1)]}))

    points = [each.split(",") for each in re.search(r' d="M([^"]*)h0"', svg)[1].split()]
    assert len(points) == 6
    assert all(here[0] == there[0] or here[1] == there[1] for here, there in pairwise(points))
