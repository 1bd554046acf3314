"""The thin-bar display: its cells, its pixels and its selection."""

import numpy as np
import pandas as pd
import pytest
from pictures import overlapping

import dotstack
from dotstack._cli import main
from stacking.stats.ordering import METHODS, order_of

TABLE = pd.DataFrame(
    np.random.default_rng(0).normal(size=(8, 6)), list("abcdefgh"), list("uvwxyz")
).round(3)


def orders(plot):
    cells = plot.stacks
    return [
        cells.sort_values(at)[of].unique().tolist() for at, of in (("y", "row"), ("x", "column"))
    ]


def corners(plot):
    return plot._model.chart.layers[0].shape.ends


@pytest.mark.parametrize("method", METHODS)
def test_cells_keep_their_values_in_any_order(method):
    plot, values = dotstack.profiles(TABLE, method), TABLE.to_numpy()
    assert orders(plot) == [
        TABLE.index[order_of(values, method)].tolist(),
        TABLE.columns[order_of(values.T, method)].tolist(),
    ]
    cells = plot.stacks.pivot(index="row", columns="column", values="value")
    assert (cells.to_numpy() == values).all()
    assert [plot.rows(at).index[0] for at in range(48)] == plot.stacks["row"].tolist()


def test_bars_rise_and_hang_from_zero_on_one_scale():
    plot = dotstack.profiles(TABLE)
    values, v = plot.stacks["value"].to_numpy(), corners(plot)[:, :, 1]
    assert np.ptp((v[:, 1] - v[:, 0]) / np.abs(values)) < 1e-9
    zeros = np.where(values > 0, v[:, 0], v[:, 1]).reshape(8, 6)
    assert np.ptp(zeros, axis=1).max() < 1e-12 and (np.diff(zeros[:, 0]) < 0).all()


@pytest.mark.parametrize(("gaps", "after"), [("auto", [2]), (2, [1, 3, 5]), (0, [])])
def test_gaps(gaps, after):
    plot = dotstack.profiles({"v": [50, 1, 2, 51, 52, 3, 53, 54]}, gaps=gaps)
    steps = -np.diff(corners(plot)[:, 0, 1])
    assert np.flatnonzero(steps > 1.2 * steps.min()).tolist() == after


def test_groups_labels_and_missing_cells():
    table = TABLE.reset_index(names="name").assign(side=list("RL") * 4)
    table.loc[0, "u"], table.loc[7, "u":"z"] = np.nan, np.nan
    with pytest.warns(UserWarning, match="every cell is missing"):
        plot = dotstack.profiles(table, by="side", groups={"late": "[yz]"})
    rows, columns = orders(plot)
    assert set(rows[:3]) == set("bdf") and set(columns[:2]) == set("yz")
    assert plot.omitted == 1 and len(plot.stacks) == 41


def test_pointing_brushing_and_linking(gl):
    plot, other = dotstack.profiles(TABLE, pixels=(640, 420)), dotstack.scatter(TABLE, "u", "v")
    dotstack.link(plot, other)
    for row, label in enumerate(TABLE.index):
        hit, column = plot.pick(*plot.locate(row)), TABLE.loc[label].abs().idxmax()
        told = dict(plot._model.describe(hit.row, hit.stack))
        assert (hit.row, told["row"], told["column"]) == (row, label, column)
        assert float(told["value"].replace("−", "-")) == TABLE.loc[label, column]
    top = orders(plot)[0][:2]
    plot.brush([(0, 0), (640, plot.locate(TABLE.index.get_loc(top[1]))[1])])
    assert set(other.selection.rows.index) == set(top)
    plot.click(*plot.locate(3))
    assert other.selection.rows.index.tolist() == ["d"] and not overlapping(plot)


@pytest.mark.parametrize("table", [TABLE[:0], TABLE[:1], TABLE[["u"]], TABLE * 0])
def test_slight_tables(gl, table):
    plot = dotstack.profiles(table, pixels=(300, 200))
    assert len(plot.stacks) == table.size and plot.render().shape == (200, 300, 4)


@pytest.mark.parametrize(
    ("table", "keywords", "cause"),
    [
        (TABLE, {"percent": True}, "zero or more"),
        (TABLE.assign(u=np.inf), {}, '"u" is inf in row a'),
        (TABLE.assign(t="text"), {"columns": ["t"]}, 'numbers in "t"'),
        (TABLE, {"groups": {"one": "u", "two": ["u"]}}, "another group"),
        (TABLE, {"gaps": -1}, "gaps must"),
        (TABLE, {"sort": {"row": "mst"}}, "rows"),
    ],
)
def test_refusals(table, keywords, cause):
    with pytest.raises(dotstack.DataError, match=cause):
        dotstack.profiles(table, **keywords)


def test_the_command(tmp_path):
    file, out = str(tmp_path / "in.csv"), str(tmp_path / "out.csv")
    TABLE.abs().to_csv(file, index_label="name")
    flags = ["--sort", "rows=h,g", "--groups", "last=z", "--gaps", "2", "--percent"]
    assert main(["profiles", file, *flags, "--stacks", out]) == 0
    cells = pd.read_csv(out)
    assert "".join(cells["row"].unique()) == "hgabcdef" and cells["column"][0] == "z"
    assert cells.groupby("row")["value"].sum().tolist() == pytest.approx([100] * 8)
