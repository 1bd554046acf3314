"""The ranges of parallel axes. Whatever is reported must give the selection back in pandas."""

import datetime as dt

import numpy as np
import pandas as pd
import pytest

import dotstack
from renderer.interaction import tools
from renderer.layout.sketch import Rule, Text
from stacking.scene import theme

pytestmark = pytest.mark.filterwarnings("ignore:Left out")

ROWS = np.arange(60)
TABLE = pd.DataFrame(
    {
        "x": np.random.default_rng(0).uniform(1, 100, 60),
        "n": ROWS % 12,
        "kind": pd.Categorical.from_codes(ROWS % 5, list("abcde"), ordered=True),
        "day": pd.date_range("2024-03-01", periods=60, tz="Europe/Paris"),
        "wait": pd.to_timedelta(ROWS * 7, "min"),
        "clock": [dt.time(8 + n // 6, n % 6 * 10) for n in ROWS],
        "month": pd.period_range("2020-01", periods=60, freq="M"),
        "stray": np.append(np.linspace(0, 1, 59), 1e6),
    }
)


def plot_of(columns=("x", "n", "kind"), **keywords):
    return dotstack.parallel(TABLE, list(columns), **{"style": "lines"} | keywords)


def checked_ranges(plot):
    inside = np.ones(len(TABLE), bool)
    for name, held in plot.selection.ranges.items():
        inside &= TABLE[name].isin(held) if isinstance(held, list) else TABLE[name].between(*held)
    assert plot.selection.ranges and plot.selection.mask.tolist() == inside.tolist()
    return plot.selection.ranges


def pixel(plot, axis, v):
    viewport = plot._view.layout().viewports[0]
    return tuple(viewport.pixels(np.array([viewport.panel.parallel_axes[axis].u, v])))


def drag(plot, axis, *places, tool="range", mode="replace"):
    gesture = tools.begin(plot._view, pixel(plot, axis, places[0]), 1, tools.Brush(tool), mode)
    for v in places[1:]:
        gesture.move(pixel(plot, axis, v))
        gesture.work()
    gesture.finish()


def test_ranges_are_in_data_units():
    plot = plot_of(["x", "kind", "day"], flip="x", log="x")
    assert plot.selection.ranges == {}
    plot.brush_axis("day", "2024-03-05", dt.date(2024, 4, 20))
    plot.brush_axis("x", 90.5, 10, "intersect")
    plot.brush_axis("kind", "d", "b", "intersect")
    days = tuple(pd.Timestamp(day, tz="Europe/Paris") for day in ("2024-03-05", "2024-04-20"))
    assert checked_ranges(plot) == {"x": (10, 90.5), "kind": ["b", "c", "d"], "day": days}
    assert dotstack.parallel(np.eye(3)).brush_axis(1, 0.5, 2).ranges == {1: (0.5, 2)}
    assert dotstack.bars(TABLE, "x").select("x > 5").ranges == {}


@pytest.mark.parametrize(
    ("second", "mode", "ranges"),
    [
        (("n", 4, 9), "replace", {"n": (4, 9)}),
        (("n", 4, 9), "intersect", {"n": (4, 6)}),
        (("n", 4, 9), "union", {"n": (2, 9)}),
        (("n", 9, 10), "difference", {"n": (2, 6)}),
        (("n", 9, 10), "union", {}),
        (("n", 3, 4), "difference", {}),
        (("n", 4, 9), "toggle", {}),
        (("x", 0, 50), "union", {}),
    ],
)
def test_brushes_combine(second, mode, ranges):
    plot = plot_of()
    plot.brush_axis("n", 2, 6)
    plot.brush_axis(*second, mode)
    assert (checked_ranges(plot) if ranges else plot.selection.ranges) == ranges


def test_other_gestures_end_the_ranges_and_undo_brings_them_back():
    plot, other = plot_of(), dotstack.bars(TABLE, "kind")
    dotstack.link(plot, other)
    selection = plot.brush_axis("n", 2, 6)
    for gesture in (
        selection.clear,
        selection.invert,
        lambda: plot.brush([(0, 0), (300, 300), (0, 300)]),
        lambda: plot.select("x > 50", "intersect"),
        lambda: other.select("kind == 'a'"),
    ):
        gesture()
        assert selection.ranges == {}
        selection.undo()
        assert checked_ranges(plot) == {"n": (2, 6)}
    selection.paint("teal")
    selection.paint(None)
    selection.save("kept")
    assert plot.brush_axis("n", 2.2, 2.8).ranges == {"n": (2.2, 2.8)} and not len(selection)
    selection.clear()
    assert selection.ranges == {}
    selection.restore("kept")
    assert checked_ranges(plot) == {"n": (2, 6)}


def test_ranges_hold_through_changes_for_as_long_as_they_are_true(tmp_path):
    plot = plot_of(["x", "n", "kind", "day"])
    plot.brush_axis("day", "2024-03-05", "2024-04-20")
    plot.brush_axis("kind", "a", "c", "intersect")
    ranges = checked_ranges(plot)
    for change in (
        {"flip": ["day", "kind"]},
        {"columns": ["kind", "day", "x"]},
        {"where": "x > 9"},
    ):
        assert plot.update(**change).selection.ranges == ranges
    plot.update(sort={"kind": list("adbec")}).save(tmp_path / "view.json")
    assert checked_ranges(dotstack.load(tmp_path / "view.json", data=TABLE)) == ranges
    assert plot.update(hide="day").selection.ranges == {}
    assert plot.update(hide=()).selection.ranges == ranges
    assert plot.brush_axis("x", 0, 50).ranges == {"x": (0, 50)}
    assert plot.update(where=None).selection.ranges == {}  # Rows up to 9 were not there to brush.


@pytest.mark.parametrize("name", TABLE.columns)
@pytest.mark.parametrize("flipped", [False, True])
def test_a_drag_selects_just_what_it_reports(name, flipped):
    plot = plot_of([name, "n" if name == "x" else "x"], flip=[name] * flipped)
    drag(plot, 0, 0.25, 0.75)
    checked_ranges(plot)
    assert 20 <= len(plot.selection) <= 40
    drag(plot, 0, -0.08, 1.08)
    checked_ranges(plot)
    assert len(plot.selection) == 60


@pytest.mark.parametrize("style", ["lines", "dots"])
def test_handles_and_ranges_are_dragged(style):
    plot = plot_of(style=style, unselected="hide")
    plot.brush_axis("n", 2, 6)
    plot.brush_axis("kind", "a", "b", "intersect")
    drag(plot, 1, 6 / 11, 8 / 11, 9 / 11, tool="turn")
    assert checked_ranges(plot) == {"n": (2, 9), "kind": ["a", "b"]}
    drag(plot, 1, 5 / 11, 1.0)
    assert checked_ranges(plot)["n"] == (4, 11)
    drag(plot, 2, 0.2, 0.62)
    assert checked_ranges(plot) == {"n": (4, 11), "kind": ["c", "d"]}
    for _ in range(3):
        plot.selection.undo()
    assert checked_ranges(plot) == {"n": (2, 6), "kind": ["a", "b"]}


def test_handles_and_bounds_are_drawn_where_the_values_lie(tmp_path):
    plot = plot_of(flip="n")
    plot.brush_axis("n", 2.25, 7.75)
    items = plot._view.layout().over.items
    rules = [each for each in items if isinstance(each, Rule) and each.color == theme.ACCENT]
    handles = sorted(each.start[1] for each in rules if each.start[1] == each.end[1])
    expected = [pixel(plot, 1, 1 - value / 11)[1] for value in (2.25, 7.75)]
    assert handles == pytest.approx(expected)
    texts = {each.text: each.box for each in items if isinstance(each, Text)}
    assert [sum(texts[text][1::2]) / 2 for text in ("2.25", "7.75")] == pytest.approx(expected)
    plot.save(tmp_path / "plot.svg")
    drawn = (tmp_path / "plot.svg").read_text(encoding="utf-8")
    assert "2.25" in drawn and "#e63946" in drawn


def test_ranges_of_a_dask_table():
    lazy = pytest.importorskip("dask.dataframe").from_pandas(TABLE[["x", "n"]], 2)
    plot = dotstack.parallel(lazy, style="lines")
    selection = plot.brush_axis("n", 2, 6)
    assert plot.update(flip="n").selection.ranges == {"n": (2, 6)} and len(selection) == 25
    selection.invert()
    assert selection.ranges == {}
