import json

import numpy as np
import pandas as pd
import pytest
from consoles import Consoles
from pictures import color_at, overlapping

import dotstack
from dotstack import DataError
from dotstack._cli import main

FIVE = ["min", "lower_hinge", "median", "upper_hinge", "max"]


@pytest.fixture
def table():
    """Three cells of four. Row 5 is an outlier."""
    y = [1, 2, 3, 4, 5, 30, 10, 14, 18, 22, 1, 2, 3, 4, 5]
    return pd.DataFrame({"a": list("ppppppppppqqqqq"), "b": [1] * 6 + [2] * 9, "y": y})


def chosen(plot):
    return np.flatnonzero(plot.selection.mask).tolist()


def pixel(plot, panel, u, y):
    return tuple(plot._view.layout().viewports[panel].pixels(np.array([u, (y - 1) / 29])))


@pytest.mark.parametrize(
    ("values", "five", "whiskers", "outliers"),
    [
        ([7], [7, 7, 7, 7, 7], [7, 7], 0),
        ([3, 1], [1, 1, 2, 3, 3], [1, 3], 0),
        ([1, 2, 4], [1, 1.5, 2, 3, 4], [1, 4], 0),
        ([1, 2, 4, 8], [1, 1.5, 3, 6, 8], [1, 8], 0),
        ([-1, 2, 3, 4, 7], [-1, 2, 3, 4, 7], [-1, 7], 0),
        ([-1.1, 2, 3, 4, 7.1], [-1.1, 2, 3, 4, 7.1], [2, 4], 2),
    ],
)
def test_hinges_worked_by_hand(values, five, whiskers, outliers):
    box = dotstack.boxmatrix({"y": values}, "y").stacks.iloc[0]
    assert box[FIVE].tolist() == five and box["outliers"] == outliers
    assert box[["lower_whisker", "upper_whisker"]].tolist() == whiskers


def test_boxes_match_r(shared):
    cases = json.loads((shared / "reference/boxplot.json").read_text())["cases"]
    rows = [(at, value) for at, case in enumerate(cases) for value in case["values"]]
    boxes = dotstack.boxmatrix(pd.DataFrame(rows, columns=["case", "y"]), "y", None, "case").stacks
    np.testing.assert_allclose(boxes[FIVE], [case["fivenum"] for case in cases])
    whiskers = [case["stats"][::4] for case in cases]
    np.testing.assert_allclose(boxes[["lower_whisker", "upper_whisker"]], whiskers)
    assert boxes["outliers"].tolist() == [len(case["outliers"]) for case in cases]


def test_weights_are_repeats(table):
    table["w"] = np.arange(15) % 3 + 1
    repeated = dotstack.boxmatrix(table.loc[table.index.repeat(table["w"])], "y", "a", "b")
    weighted = dotstack.boxmatrix(table, "y", "a", "b", weight="w")
    pd.testing.assert_frame_equal(weighted.stacks, repeated.stacks)
    with pytest.raises(DataError, match="whole repeat counts"):
        dotstack.boxmatrix(table.assign(w=0.5), "y", weight="w")


@pytest.mark.parametrize("dots", [False, True])
@pytest.mark.parametrize(
    "how",
    [
        {"rows": "a", "columns": "b"},
        {"rows": "a", "columns": "b", "transpose": True},
        {"rows": ["a", "b"]},
        {"columns": "b:a"},
        {"columns": "b", "given": "a"},
    ],
)
def test_every_arrangement_has_the_same_cells(gl, table, how, dots):
    plot = dotstack.boxmatrix(table, "y", **how, dots=dots, pixels=(640, 480))
    counts = plot.stacks.groupby(["a", "b"])["count"].sum().to_dict()
    assert counts == {("p", 1): 6, ("p", 2): 4, ("q", 2): 5}
    for stack, cell in plot.stacks.iterrows():
        assert (plot.rows(stack)[["a", "b"]] == cell[["a", "b"]]).all(axis=None)
    assert plot.pick(*plot.locate(5)).row == 5 and not overlapping(plot)


def test_a_box_is_its_cell_and_an_outlier_is_its_row(gl, table):
    plot = dotstack.boxmatrix(table, "y", "a", "b")
    assert pixel(plot, 0, 0, 1)[1] < pixel(plot, 1, 0, 30)[1]
    plot.click(*pixel(plot, 0, 0.72, 18))
    assert chosen(plot) == [6, 7, 8, 9]
    plot.click(*pixel(plot, 0, 0.25, 30))
    assert chosen(plot) == [5]
    plot.brush([pixel(plot, 0, 0, 25), pixel(plot, 0, 1, 31)])
    assert chosen(plot) == [5]
    plot.brush([pixel(plot, 1, 0, 1), pixel(plot, 1, 1, 3)])
    assert chosen(plot) == [10, 11, 12, 13, 14]
    assert plot.pick(*pixel(plot, 1, 0.25, 3)) is None


def test_a_linked_selection_fills_its_share_of_a_box(gl, table):
    boxes, other = dotstack.boxmatrix(table, "y", "a", "b", color="red"), dotstack.dots(table, "y")
    dotstack.link(other, boxes)
    other.select("y == 10 or y == 14")
    picture = boxes.render()
    left, right = (color_at(picture, pixel(boxes, 0, u, 18)) for u in (0.74, 0.76))
    assert left[1] < 40 and right[1] > 150


@pytest.mark.parametrize("dots", [False, True])
def test_missing_values_and_no_rows(gl, table, dots):
    table.loc[0, "a"], table.loc[1, "y"] = None, np.nan
    with pytest.warns(UserWarning, match="Left out 2 of 15"):
        assert dotstack.boxmatrix(table, "y", "a", "b", dots=dots).stacks["count"].sum() == 13
    empty = dotstack.boxmatrix(table[:0], "y", "a", "b", dots=dots, pixels=(300, 200))
    assert empty.stacks.empty and empty.render().shape == (200, 300, 4)


def test_levels_sort_by_their_medians(table):
    plot = dotstack.boxmatrix(table, "y", columns="a", sort="median")
    assert plot.stacks["a"].tolist() == ["q", "p"]


@pytest.mark.parametrize("transpose", [False, True])
def test_a_plain_matrix_has_a_box_from_zero_to_each_entry(gl, transpose):
    matrix = pd.DataFrame({"one": [4, -2], "two": [np.nan, 1]}, index=["r", "s"])
    plot = dotstack.boxmatrix(matrix, transpose=transpose)
    entries = plot.stacks[["row", "column", "value"]].to_numpy().tolist()
    assert entries == [["r", "one", 4], ["s", "one", -2], ["s", "two", 1]]
    spans = np.vstack([layer.shape.ends[..., 1] for layer in plot._model.chart.layers]) * 6 - 2
    np.testing.assert_allclose(spans, [[0, 4], [-2, 0], [0, 1]], atol=1e-12)
    assert plot.click(*plot.locate(1)).rows.index.tolist() == ["s"]


def test_spread_that_grows_as_the_root_of_level_suggests_a_square_root(gl):
    rows = [(level, level + side * level**0.5) for level in (4, 25, 100) for side in (-1, 0, 1)]
    with pytest.warns(UserWarning, match="cell with no spread"):
        plot = dotstack.spread(pd.DataFrame([*rows, (7, 7)], columns=["g", "y"]), "y", "g")
    assert (plot.slope, plot.power) == pytest.approx((0.5, 0.5))
    assert plot.stacks["sd"].tolist() == pytest.approx([2, 5, 10])
    assert plot.click(*plot.locate(4)).rows.index.tolist() == [3, 4, 5]


def test_the_commands(table, tmp_path, capsys):
    table.to_csv(source := tmp_path / "in.csv", index=False)
    for command, last in (("boxmatrix", "q,2,5,1.0,2.0,3.0,4.0,5.0"), ("spread", "q,2,5,3.0,1.58")):
        assert main([command, str(source), "y", "a", "b", "--stacks", "-"]) == 0
        assert capsys.readouterr().out.splitlines()[-1].startswith(last)
    assert main(["boxmatrix", str(source), "a", "b", "--stacks", "-"]) == 2


def test_the_console_transposes_and_analyses(display, table, tmp_path):
    table.to_csv(source := tmp_path / "in.csv", index=False)
    with Consoles(display) as desktop:
        call = f"dotstack.boxmatrix({str(source)!r}, 'y', 'a', 'b', pixels=(420, 660))"
        window = desktop.show(f"from renderer.ui.console.variance import Fit; plot = {call}")
        window.click("Transpose", "Analyse")
        assert window.ask("plot._model.panel.x.name") == "a"
        lines, notes = window.ask("viewer.dock.kept(Fit).work.result()")
        assert [line[:2] for line in lines[1:]] == [["a", "1"], ["b", "1"], ["Residuals", "12"]]
        assert "a:b" in notes[0]
