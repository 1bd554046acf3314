"""Calls that once gave a wrong result. See also regression/test_updates.py."""

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack._io.python_call import python_call


def indexed(labels):
    return dotstack.dots(pd.DataFrame({"x": range(len(labels))}, index=labels), "x")


@pytest.mark.parametrize(
    ("ours", "theirs", "wanted"),
    [
        ([0, 1, 2, 3], [2, 3, 4, 5], [2]),
        ([0, 1, 2, 3], [2, 9], [2]),
        ([1, 2, 2, 3], [2, 3, 2, 1], [2, 2]),
    ],
)
def test_a_link_follows_labels_when_indexes_only_overlap(ours, theirs, wanted):
    a, b = indexed(ours), indexed(theirs)
    dotstack.link(a, b)
    a.select(np.array(ours) == 2)
    assert b.selection.rows.index.tolist() == wanted


@pytest.mark.parametrize("flip", [(), "age"])
@pytest.mark.parametrize("lazy", [False, True])
@pytest.mark.parametrize(
    ("low", "high", "wanted"), [(0, 30, [18, 25]), (30, 99, [40]), (0, 17, [])]
)
def test_a_range_on_an_axis_never_takes_in_missing_values(flip, lazy, low, high, wanted):
    table = pd.DataFrame({"age": [18, 25, np.nan, 40], "pay": [1, 2, 3, 4]})
    plot = dotstack.parallel(dd.from_pandas(table, 2) if lazy else table, flip=flip)
    rows = plot.brush_axis("age", low, high).rows
    assert list((rows.compute() if lazy else rows)["age"]) == wanted


@pytest.fixture
def lazy_plot():
    return dotstack.dots(dd.from_pandas(pd.DataFrame({"x": np.arange(10.0)}), 3), "x")


def test_a_query_on_dask_keeps_the_variables_it_was_given(lazy_plot):
    limit, also = 6, [0.0]
    selection = lazy_plot.select("x > @limit or x in @also")
    limit = also[0] = 3
    lazy_plot.update(size=0.2)
    assert limit == 3 and len(selection) == 4
    assert selection.rows.compute()["x"].tolist() == [0, 7, 8, 9]


@pytest.mark.parametrize(
    "wanted", ["x > @nothing", lambda part: part.x > 1 / int(part.x.max() < 9)]
)
def test_a_selection_that_fails_on_any_partition_changes_nothing(lazy_plot, wanted):
    lazy_plot.select("x < 2")
    with pytest.raises((dotstack.DataError, ZeroDivisionError)):
        lazy_plot.select(wanted)
    assert len(lazy_plot.selection) == 2 and len(lazy_plot.select("x > 4")) == 5


def workbook(folder):
    path = folder / "book.xlsx"
    with pd.ExcelWriter(path) as book:
        pd.DataFrame({"x": [1, 2]}).to_excel(book, sheet_name="first", index=False)
        pd.DataFrame({"x": [5, 5, 9]}).to_excel(book, sheet_name="second", index=False)
    return dotstack.dots(dotstack.read(path, sheet="second"), "x")


def day_first(folder):
    (path := folder / "days.csv").write_text("day\n01/02/2024\n03/02/2024\n01/03/2024\n")
    limits = {"day": (pd.Timestamp("2024-01-15"), None)}
    table = dotstack.read(path, dayfirst=True)
    return dotstack.dots(table, "day", limits=limits, binwidth=pd.Timedelta(days=3))


def changed_since_read(folder):
    (path := folder / "t.csv").write_text("x\n1\n2\n")
    table = dotstack.read(path)
    table["x"] *= 7
    return dotstack.dots(table, "x")


def shingled(folder, spell=lambda shingle: shingle):
    table = pd.DataFrame({"x": np.arange(30) % 7, "e": np.arange(30) / 7})
    return dotstack.dots(table, "x", given=spell(dotstack.equal_count(table["e"], 3)))


def own_boundaries(folder):
    ring = "[[[0, 51], [1, 51], [1, 52], [0, 51]]]"
    (path := folder / "ward.geojson").write_text(f'{{"type": "Polygon", "coordinates": {ring}}}')
    return dotstack.geo({"lon": [0.6, 0.9], "lat": [51.2, 51.5]}, basemap=path)


@pytest.mark.parametrize(
    "make",
    [
        workbook,
        day_first,
        changed_since_read,
        shingled,
        lambda folder: shingled(folder, lambda shingle: [{"e": shingle}]),
        own_boundaries,
    ],
)
def test_the_python_call_makes_the_same_picture(gl, tmp_path, make):
    plot = make(tmp_path).update(pixels=(320, 240))
    plot.camera.zoom = 1.5
    names = {"dotstack": dotstack}
    code = python_call(plot._view, opened=False)
    if make not in (workbook, day_first):
        names["data"] = plot._model.table
    exec(code, names)
    assert np.array_equal(names["plot"].render(), plot.render())


def test_only_a_spread_plot_has_a_slope():
    plot = dotstack.bars({"n": [1, 2, 3, 10, 20, 30], "plot": list("aaabbb")}, "n")
    assert not hasattr(plot, "slope")
    assert plot.update(kind="spread").slope == pytest.approx(1)


def test_times_of_day_colour_rows_along_a_clock():
    times = pd.date_range("2024-01-01 06:00", periods=30, freq="20min").time
    plot = dotstack.dots({"x": range(30), "t": times}, "x", color="t")
    (bar,) = plot._model.coloring.keys
    assert "12:00" in [label for _, label in bar.scale.ticks(0, 1, 6)]


def test_a_short_series_of_shares_is_still_one_colour():
    table = {"x": range(5)}
    red = dotstack.dots(table, "x", color=pd.Series([1.0, 0.0, 0.0]))
    assert (red._model.coloring.palette == (255, 0, 0)).all()
