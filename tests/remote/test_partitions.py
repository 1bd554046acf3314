import warnings

import dask.dataframe as dd
import numpy as np
import pandas as pd
import pytest
from remote.tables import made

import dotstack

pytestmark = pytest.mark.filterwarnings("ignore:Left out")


TABLE = made()
CALLS = {
    "plane": ("dots", {"x": "x", "y": "y", "color": "kind"}),
    "line": ("dots", {"x": "y", "log": "y", "color": "share"}),
    "rows": ("dots", {"x": "when", "y": "kind", "weight": "times"}),
    "fractions": ("dots", {"x": "x", "y": "y", "weight": "share", "limits": {"x": (-1, 2)}}),
    "classes": ("dots", {"x": "x", "y": "share", "color": "many"}),
    "map": ("geo", {"weight": "times", "color": "kind"}),
    "walls": ("parallel", {"columns": ["x", "y", "kind"], "style": "stacks", "color": "kind"}),
    "towers": ("parallel", {"columns": ["x", "when", "kind", "y"]}),
}


def both(name, partitions=4, method="auto"):
    kind, keywords = CALLS[name]
    make, lazy = getattr(dotstack, kind), dd.from_pandas(TABLE, partitions)
    local = make(lazy.compute(), method="even" if method == "auto" else method, **keywords)
    return make(lazy, method=method, **keywords), local


@pytest.mark.parametrize("method", ["auto", "grid"])
@pytest.mark.parametrize("partitions", [1, 11])
@pytest.mark.parametrize("name", CALLS)
def test_stacks_equal_the_result_in_memory(name, partitions, method):
    remote, local = both(name, partitions, method)
    pd.testing.assert_frame_equal(remote.stacks, local.stacks, check_dtype=False, rtol=1e-12)
    assert remote.omitted == local.omitted
    assert remote.rows(3).compute().index.tolist() == local.rows(3).index.tolist()


@pytest.mark.parametrize("name", ["plane", "line", "classes", "map", "walls"])
def test_the_picture_is_the_same(gl, name):
    remote, local = both(name)
    assert np.array_equal(remote.render(), local.render())


def test_empty_partitions_and_empty_tables():
    lazy = dd.from_pandas(TABLE, 6)
    some = dotstack.dots(lazy[lazy.x > 1], "x", "y")
    local = dotstack.dots(TABLE[TABLE.x > 1], "x", "y", method="grid")
    pd.testing.assert_frame_equal(some.stacks, local.stacks)
    assert dotstack.dots(lazy[lazy.x > 99], "x", "y").stacks.empty


def test_lost_rows_are_reported_once_for_the_whole_table():
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        dotstack.dots(dd.from_pandas(TABLE, 5), "x", "y")
    assert [str(w.message) for w in caught] == ['Left out 3 of 6,000 rows: missing "y" (3).']


@pytest.mark.parametrize("query", [None, "share > 0.5"])
def test_a_pick_leads_back_to_the_row_that_was_located(gl, query):
    table = pd.DataFrame({"x": [1, 2, 1, 1, 2, 3, 1, 2] * 2, "share": np.arange(16) % 5 / 4})
    plot = dotstack.dots(dd.from_pandas(table, 4), "x", size=0.03)
    if query:
        plot.select(query)
    assert [plot.pick(*plot.locate(row)).row for row in range(16)] == list(range(16))
    assert plot.click(*plot.locate(6)).rows.compute().index.tolist() == [6]
    assert len(plot.click(*plot.locate(6))) == 0


def test_a_pick_reads_one_partition(gl):
    read = []

    def load(number):
        read.append(number)
        return TABLE.iloc[number * 1000 : (number + 1) * 1000]

    plot = dotstack.dots(dd.from_map(load, range(6), meta=TABLE.iloc[:0]), "x", "y")
    spot = plot.locate(2500)
    read.clear()
    hit = plot.pick(*spot)
    assert read == [hit.row // 1000]
    assert TABLE.index[hit.row] in plot.rows(hit.stack).compute().index


@pytest.mark.parametrize("name", ["plane", "walls"])
def test_selections_are_lazy_and_match_those_in_memory(gl, name):
    pair = both(name)
    legend = pair[1]._view.layout().legend[1][0]
    steps = [
        lambda plot: plot.brush([(450, 300), (700, 560)], unit="stack"),
        lambda plot: plot.select("share > 0.7", mode="toggle"),
        lambda plot: plot.click(legend[0] + 5, legend[1] + 5, mode="difference"),
        lambda plot: plot.selection.invert(),
        lambda plot: plot.update(size=0.05).selection.undo(),
    ]
    for step in steps:
        for plot in pair:
            step(plot)
        remote, local = (plot.selection for plot in pair)
        assert isinstance(remote.rows, dd.DataFrame)
        assert 0 < len(remote) == len(local) < len(TABLE)
        assert remote.rows.compute().index.tolist() == local.rows.index.tolist()
    assert remote.mask.compute().tolist() == local.mask.tolist()
    assert remote.open().stacks["count"].sum() == local.open().stacks["count"].sum()


def test_a_brush_takes_part_of_a_tower(gl):
    plot = dotstack.dots(dd.from_pandas(TABLE, 3), "x", color="kind", size=0.05)
    _, top = plot.locate(int(np.flatnonzero(TABLE.kind == "c")[1000]))
    whole = len(plot.brush([(0, 0), (1280, 720)]))
    assert whole == len(TABLE) > len(plot.brush([(0, 0), (1280, top)])) > 0


def test_a_range_on_a_parallel_axis():
    remote, _ = both("walls")
    assert len(remote.brush_axis("x", 0, 1)) == TABLE.x.between(0, 1).sum()


@pytest.mark.parametrize("pattern", ["", "*.parquet"])
def test_a_folder_or_glob_of_parquet(tmp_path, pattern):
    dd.from_pandas(TABLE, 3).to_parquet(tmp_path)
    plot = dotstack.dots(tmp_path / pattern, "x", "y")
    pd.testing.assert_frame_equal(plot.stacks, both("plane")[1].stacks)
    assert isinstance(plot.selection.rows, dd.DataFrame)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda lazy: dotstack.dots(lazy, "xx"), 'Did you mean "x"'),
        (lambda lazy: dotstack.dots(lazy, "x", method="exact"), "grid"),
        (lambda lazy: dotstack.scatter(lazy, "x", "y", loess=0.5), "compute"),
        (lambda lazy: dotstack.dots(lazy, "y", weight="x"), "not negative"),
        (lambda lazy: dotstack.dots(lazy, "x").select("x > 0").paint("red"), "in memory"),
        (lambda lazy: dotstack.dots(lazy, "x").select([True]), "query"),
    ],
)
def test_what_cannot_be_done_is_named(call, message):
    with pytest.raises(dotstack.DataError, match=message):
        call(dd.from_pandas(TABLE, 2))
