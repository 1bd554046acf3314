"""Columns that are given as values. Each plot is compared with that of a table that has them."""

import datetime as dt
import json

import numpy as np
import pandas as pd
import polars as pl
import pyarrow as pa
import pytest

import dotstack
from dotstack import DataError
from dotstack._io.python_call import python_call

pytestmark = pytest.mark.filterwarnings("error::UserWarning")

AGES = [20, 20, 20, 60, 61]


@pytest.fixture
def table():
    random = np.random.default_rng(0)
    columns = {"a": random.normal(size=24).round(2), "b": random.integers(1, 9, 24)}
    columns |= {"c": random.uniform(1, 50, 24), "g": list("pqr") * 8}
    return pd.DataFrame(columns, index=random.permutation(24) + 100)


def assert_same_stacks(plot, other):
    pd.testing.assert_frame_equal(plot.stacks, other.stacks, check_names=False)


def row_colors(plot):
    coloring = plot._model.coloring
    return coloring.palette[coloring.color_indices].tolist()


@pytest.mark.parametrize(
    "make",
    [
        *(list, tuple, np.array, pd.Series, pd.Index, pd.array, pl.Series, pa.array),
        lambda ages: pa.chunked_array([ages[:2], ages[2:]]),
        lambda ages: np.array(ages)[:, None],
        lambda ages: {"age": ages},
        lambda ages: pl.LazyFrame({"age": ages}),
    ],
)
def test_values_alone(make):
    stacks = dotstack.dots(make(AGES), binwidth=5).stacks
    assert stacks["count"].tolist() == [3, 2] and stacks["x"].iloc[0] == 20
    assert dotstack.bars(make(AGES), bins=2).stacks["count"].tolist() == [3, 2]


def test_a_name_titles_the_axis_and_an_index_comes_back():
    series = pd.Series(AGES, list("vwxyz"), name="age")
    for values, title in (
        (series, "age"),
        (pl.Series("years", AGES), "years"),
        (range(5), "value"),
    ):
        assert dotstack.dots(values)._model.panel.x.name == title
        assert dotstack.bars(x=values)._model.panel.x.name == title
    assert dotstack.dots(series).select("age > 50").rows.index.tolist() == ["y", "z"]
    assert dotstack.bars(["u", "v", "u"]).stacks.set_index("x")["count"]["u"] == 2
    assert dotstack.dots(series, "age").stacks["count"].sum() == 5
    assert dotstack.dots([]).stacks.empty


def test_arrays_by_position(table):
    a, b, c, g = (table[name].to_numpy() for name in "abcg")
    for kind in ("dots", "scatter"):
        make = getattr(dotstack, kind)
        for plot in (make(a, c), make(list(a), y=c), make(x=a, y=c), make(np.c_[a, c])):
            assert_same_stacks(plot, make(table, "a", "c"))
    assert_same_stacks(dotstack.geo(a, c), dotstack.geo(table, "a", "c"))
    assert_same_stacks(dotstack.lines(a, c, by=g), dotstack.lines(table, "a", "c", "g"))
    assert_same_stacks(dotstack.scatter(table.a, table.c[::-1]), dotstack.scatter(table, "a", "c"))
    rows = dotstack.dots(a, c, color=b).select("x > 1").rows
    assert rows.to_dict("list") == {"x": [*a[a > 1]], "y": [*c[a > 1]], "color": [*b[a > 1]]}
    axes = dotstack.parallel(columns=[table.a, c])._model.chart.axes
    assert axes == ("a", "columns 2")


@pytest.mark.parametrize(
    ("kind", "columns", "others"),
    [
        ("dots", {"x": "a", "y": "c", "weight": "b", "per": "c"}, {}),
        ("bars", {"x": "c", "given": "g"}, {}),
        ("scatter", {"x": "a", "y": "c", "adjust": "g", "play": "g"}, {}),
        ("geo", {"lon": "a", "lat": "c", "color": "g"}, {}),
        ("regressions", {"x": "a", "y": "c", "by": "g"}, {}),
        ("boxmatrix", {"response": "a", "columns": "g"}, {}),
        ("spread", {"response": "c", "columns": "g"}, {}),
        ("levels", {"columns": "g"}, {}),
        ("parallel", {"columns": ["a", "c", "g"], "flip": "a", "log": "c"}, {"style": "stacks"}),
    ],
)
def test_every_argument_takes_values(table, kind, columns, others):
    def shuffled(names):
        return [*map(shuffled, names)] if isinstance(names, list) else table[names].sort_index()

    make, arrays = getattr(dotstack, kind), {key: shuffled(name) for key, name in columns.items()}
    bare = pd.DataFrame({"other": 1}, table.index)
    assert_same_stacks(make(bare, **arrays, **others), make(table, **columns, **others))
    assert list(bare.columns) == ["other"]


def test_a_series_goes_by_its_index_and_an_array_by_position(table):
    expected = row_colors(dotstack.dots(table, "a", color="g"))
    backward = table.g[::-1]
    assert row_colors(dotstack.dots(table[["a"]], "a", color=backward)) == expected
    assert row_colors(dotstack.dots(table, "a", color=backward.to_numpy())) == expected[::-1]
    assert row_colors(dotstack.dots(table[3:], "a", color=table.g + "")) == expected[3:]
    no_index = pl.from_pandas(table)
    assert row_colors(dotstack.dots(no_index, "a", color=backward)) == expected[::-1]


@pytest.mark.parametrize(
    ("call", "said"),
    [
        (lambda t: dotstack.dots(t, "a", color=np.arange(9)), "color has 9 values, for 24 rows"),
        (lambda t: dotstack.dots(t, "a", weight=[1, 2]), "weight has 2 values"),
        (lambda t: dotstack.dots(t, "a", t.c[2:]), "y: the index .* lacks 2 of"),
        (lambda t: dotstack.dots(t, "a", given=t.g.reset_index(drop=True)), "given: .*to_numpy"),
        (lambda t: dotstack.dots(t, "a", pd.Series(1, [7] * 24)), "y: .*repeated labels"),
        (lambda t: dotstack.parallel(t, ["a", np.ones(5)]), r"columns\[1\] has 5 values"),
        (lambda t: dotstack.parallel(t, ["a", "cc"]), 'no column "cc"'),
        (lambda t: dotstack.dots(t, np.ones((24, 2))), r"x must be one column.*\(24, 2\)"),
        (lambda t: dotstack.scatter(t.a[:9], t.c), "y has 24 values, and x has 9"),
        (lambda t: dotstack.dots(t, ["a", "b"]), "x must be the name of one column"),
        (lambda t: dotstack.scatter(t.a), "scatter needs y"),
        (lambda t: dotstack.bars(t.a, t.b), "only x by position"),
        (lambda t: dotstack.dots(t), 'dots needs x.*"a", "b"'),
        (lambda t: dotstack.dots(np.ones((4, 3))), "dots needs x"),
        (lambda t: dotstack.dots(x="a"), "needs a table"),
    ],
)
def test_a_mistake_names_its_argument(table, call, said):
    with pytest.raises(DataError, match=said):
        call(table)


def test_a_clash_of_names_loses_nothing(table):
    before = table.copy()
    plot = dotstack.dots(table, "a", "b", color=table.b > 3, weight=table.c.rename("A"))
    named = table.assign(big=table.b > 3)
    other = dotstack.dots(named, "a", "b", color="big", weight="c")
    assert_same_stacks(plot, other)
    assert row_colors(plot) == row_colors(other) and plot._model.spec.color == "b (color)"
    pd.testing.assert_frame_equal(plot.select("b > 3").rows, before[before.b > 3])
    assert list(plot.rows(0).columns) == list("abcg")
    pd.testing.assert_frame_equal(table, before)
    assert dotstack.dots(table, table.a)._model.spec.x == "a"
    assert dotstack.parallel(table, color=table.b > 3)._model.chart.axes == tuple("abcg")


def test_lists_of_names_and_colours_keep_their_meaning():
    two = pd.DataFrame({"x": [0, 9], "a": [1, 2], "b": [10, 20]})
    assert dotstack.dots(two, "x", weight=["a", "b"]).stacks["count"].tolist() == [22, 11]
    assert dotstack.dots(two, "x", weight=[5, 7]).stacks["count"].tolist() == [7, 5]
    for names in (np.array(["b", "x"]), pd.Series(["b", "x"]), two.columns[[2, 0]], ("b", "x")):
        assert dotstack.parallel(two, names)._model.chart.axes == ("b", "x")
    assert dotstack.parallel(two.to_numpy(), range(2))._model.chart.axes == (0, 1)
    assert dotstack.bars(two.to_numpy(), 0, weight=[1, 2]).stacks["count"].sum() == 33
    assert dotstack.dots(two, "x", color=[0, 128, 128])._model.spec.color == [0, 128, 128]
    with pytest.warns(UserWarning, match="taken for one colour") as caught:
        dotstack.dots({"x": [1, 2, 3]}, "x", color=[0, 128, 128])
    assert caught[0].filename == __file__
    assert len(set(map(tuple, row_colors(dotstack.dots([1, 2, 3], color=[0, 1, 1]))))) == 2
    regions = dotstack.geo(two, region=["France", "Kenya"]).regions
    assert sorted(regions["name"]) == ["France", "Kenya"]
    tiers = two.set_axis(pd.MultiIndex.from_product([["t"], two.columns]), axis=1)
    plot = dotstack.dots(tiers, ("t", "x"), color=np.array(["u", "v"]))
    pd.testing.assert_frame_equal(plot.select([True, True]).rows, tiers)


def test_an_update_keeps_the_selection_and_links_and_no_old_array(table):
    plot, other = dotstack.dots(table, "a", color=table.b > 3), dotstack.bars(table, "g")
    dotstack.Figure([plot, other])
    plot.select("a > 0")
    for limit in (10, 20, 30):
        plot.update(color=table.c.to_numpy() > limit)
    expected = dotstack.dots(table.assign(far=table.c > 30), "a", color="far")
    assert row_colors(plot) == row_colors(expected)
    assert list(plot._model.frame.columns) == [*"abcg", "color"]
    assert plot.selection.mask.tolist() == (table.a > 0).tolist()
    with pytest.raises(DataError, match="color has 5 values"):
        plot.update(color=np.arange(5))
    panels = dotstack.trellis(plot, table.b % 2)
    other.select("g == 'p'")
    assert len(plot.selection) == 8 and panels.stacks["panel"].nunique() == 2
    opened = plot.selection.open(weight=table.b.to_numpy())
    assert opened.stacks["count"].sum() == table.b[table.g == "p"].sum()
    assert list(opened.rows(0).columns) == list("abcg")


@pytest.mark.parametrize(
    "make",
    [
        lambda t: t.b > 3,
        lambda t: t.c.where(t.b > 2).to_numpy(),
        lambda t: t.g.where(t.b > 2).str.upper(),
        lambda t: pd.cut(t.c, 3),
        lambda t: t.b.where(t.b > 2).astype("Int64"),
        lambda t: pd.date_range("2024-03-20", periods=24, tz="Europe/Paris"),
        lambda t: [dt.date(2024, 1, day) for day in t.b],
    ],
)
def test_a_saved_view_holds_the_arrays(table, tmp_path, make):
    table.to_csv(tmp_path / "in.csv", index=False)
    plot = dotstack.dots(tmp_path / "in.csv", "a", color=make(table))
    opened = plot.select("a > 0").open(by_stack=True)
    opened.update(color=plot._model.spec.color)
    dotstack.Figure([plot, opened]).save(tmp_path / "view.json")
    for old, new in zip((plot, opened), dotstack.load(tmp_path / "view.json").plots, strict=True):
        assert row_colors(new) == row_colors(old)
        pd.testing.assert_frame_equal(
            new.selection.rows, old.selection.rows, check_dtype=False, check_categorical=False
        )


def test_a_plot_of_arrays_loads_with_them(table, tmp_path):
    path, a, c = tmp_path / "view.json", table.a.to_numpy(), table.c.to_numpy()
    for plot, data in ((dotstack.dots(a, weight=c), a), (dotstack.dots(a, c), (a, c))):
        plot.save(path)
        assert_same_stacks(dotstack.load(path, data=data), plot)
    with pytest.raises(DataError, match="in memory"):
        dotstack.load(path)
    with pytest.raises(DataError, match="values differ"):
        dotstack.load(path, data=(c, a))
    dotstack.dots(a, weight=c).save(path)
    record = json.loads(path.read_text())
    record["plots"][0]["arrays"][1]["type"] = "|O"
    path.write_text(json.dumps(record))
    with pytest.raises(DataError, match="no array of type"):
        dotstack.load(path, data=a)


def test_the_copied_call_names_the_arrays(table):
    a, c = table.a.to_numpy(), table.c.to_numpy()
    for plot, names in (
        (dotstack.dots(table, "a", weight=table.b * 2), {"data": table, "weight": table.b * 2}),
        (dotstack.dots(a, weight=c, limits={"value": (-9, 9)}), {"data": a, "weight": c}),
        (dotstack.scatter(a, c, log="y"), {"x": a, "y": c}),
        (dotstack.parallel(table, ["b", a, c]), {"data": table, "columns_1": a, "columns_2": c}),
    ):
        exec(python_call(plot._view, opened=False), scope := {"dotstack": dotstack, **names})
        assert_same_stacks(scope["plot"], plot)


def test_a_file_keeps_its_units_and_its_places(tmp_path):
    (path := tmp_path / "in.csv").write_text("country,price\nFrance,$5.50\nKenya,$7.25\n")
    titles = [
        dotstack.dots(path, "price", color=c)._model.panel.x.title for c in (None, ["u", "v"])
    ]
    assert titles == ["price ($)"] * 2
    regions = dotstack.geo(path, weight=np.array([3, 4])).regions
    assert regions.set_index("name")["count"].to_dict() == {"France": 3, "Kenya": 4}


def test_a_dask_table_takes_only_names(table):
    lazy = pytest.importorskip("dask.dataframe").from_pandas(table, 2)
    assert dotstack.bars(lazy.g).stacks["count"].tolist() == [8, 8, 8]
    for values in (lazy.b > 3, table.b, table.b.tolist()):
        with pytest.raises(DataError, match=r"weight: with a Dask table.*assign"):
            dotstack.dots(lazy, "a", weight=values)
    with pytest.raises(DataError, match=r"color: this is a Dask column"):
        dotstack.dots(table, "a", color=lazy.b)
