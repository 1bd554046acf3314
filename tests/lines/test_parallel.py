import numpy as np
import pandas as pd
import pytest
from pictures import overlapping, texts, words

import dotstack

each_style = pytest.mark.parametrize("style", ["lines", "dots", "stacks"])
MIXED = pd.DataFrame(
    {
        "number": [1.5, 1.5, 4.0, 9.0],
        "power": [1, 1, 10, 10_000],
        "day": pd.to_datetime(["2020-01-01", "2020-01-01", "2021-06-01", "2023-01-01"]),
        "kind": ["b", "b", "a", "c"],
    },
    index=list("wxyz"),
)


def normal(rows, columns):
    return pd.DataFrame(np.random.default_rng(1).normal(size=(rows, columns))).add_prefix("c")


def totals(plot):
    return plot.stacks.groupby(plot.stacks.columns[0])["count"].sum().tolist()


def heights_on_screen(plot, labels):
    return [next(text.box[1] for text in texts(plot) if text.text == label) for label in labels]


@each_style
def test_mixed_axes_give_centres_in_their_own_types(style):
    plot = dotstack.parallel(MIXED, style=style, log="power")
    assert totals(plot) == [4] * (4 if style == "dots" else 3)
    sides = {"column": "x"} if style == "dots" else {"left": "x", "right": "y"}
    for index, stack in plot.stacks.iterrows():
        rows = plot.rows(index)
        assert len(rows) == stack["count"] and "".join(rows.index) in ("wx", "y", "z")
        for name, center in sides.items():
            value = rows[stack[name]].iloc[0]
            assert stack[center] == (value if stack[name] == "day" else pytest.approx(value))


@each_style
def test_weights_are_counts(style):
    plot = dotstack.parallel(MIXED.assign(w=[3, 2.5, 1e9, 1]), style=style, weight="w", log="power")
    assert sorted(plot.stacks["count"]) == sorted([5.5, 1e9, 1] * (4 if style == "dots" else 3))


@each_style
@pytest.mark.parametrize("column", list(MIXED))
def test_a_missing_value_has_a_labelled_slot(style, column):
    table = MIXED.assign(power=[0, 0, 0, 5], other=1.0)[[column, "other"]]
    table.loc["x", column] = None
    plot = dotstack.parallel(table, style=style, size=0.9)
    slot = plot.stacks.index[plot.stacks["x"].isna()]
    assert plot.omitted == 0 and [list(plot.rows(stack).index) for stack in slot] == [["x"]]
    assert words(plot).count("missing") == 1


@each_style
def test_a_column_that_is_all_missing_is_one_slot(gl, style):
    plot = dotstack.parallel(MIXED.assign(number=np.nan), style=style)
    assert set(totals(plot)) == {4} and "missing" in words(plot)
    assert plot.pick(*plot.locate(3)).row == 3


@each_style
def test_rows_lost_on_one_axis_are_lost_on_all_and_reported_once(style):
    table = MIXED.assign(power=[0, 1, 10, 100], number=[np.inf, 1, 2, np.inf])
    with pytest.warns(UserWarning, match="Left out 2 of 4 rows") as said:
        plot = dotstack.parallel(table, style=style, log="power")
        plot.update(flip="day")
    assert len(said) == 1 and plot.omitted == 2 and set(totals(plot)) == {2}
    assert plot.locate(0) is None
    assert set(totals(plot.update(hide=["power", "number"]))) == {4}


def test_a_row_without_weight_makes_no_missing_slot():
    table = pd.DataFrame({"a": [1, 2, np.nan], "b": [1, 2, 3], "w": [1, 1, np.nan]})
    with pytest.warns(UserWarning, match="Left out 1 of 3"):
        plot = dotstack.parallel(table, weight="w")
    assert totals(plot) == [2, 2] and "missing" not in words(plot)


@each_style
def test_500_levels_are_shown_with_thinned_labels(style):
    table = normal(500, 1).assign(name=[f"n{at}" for at in range(500)])
    plot = dotstack.parallel(table, ["name", "c0"], style)
    assert plot.stacks["x"].isin(table["name"]).sum() == 500
    assert 5 < len(set(words(plot)) & set(table["name"])) < 60 and not overlapping(plot)


@each_style
def test_thirty_axes_are_all_titled(style):
    table = normal(40, 30).add_suffix(" cm")
    plot = dotstack.parallel(table, style=style)
    assert set(table) <= set(words(plot)) and not overlapping(plot)


def test_heavy_levels_go_to_the_rear_unless_they_have_an_order():
    table = pd.DataFrame({"kind": list("aaaabcc"), "x": range(7), "w": [1, 1, 1, 1, 9, 1, 1]})
    ordered = table.astype({"kind": pd.CategoricalDtype(list("cab"), ordered=True)})
    for data, weight, rear_first in (
        (table, None, "acb"),
        (table, "w", "bac"),
        (ordered, None, "bac"),
    ):
        plot = dotstack.parallel(data, ["kind", "x"], "stacks", weight=weight)
        assert (np.diff(heights_on_screen(plot, rear_first)) > 0).all()
        places = plot._view.model.chart.layers[0].shape.ends[:, 0, 1]
        assert "".join(dict.fromkeys(plot.stacks["x"][np.argsort(-places)])) == rear_first


def test_flipping_reverses_labels_and_lines_alike():
    plot = dotstack.parallel(pd.DataFrame({"a": [0, 100], "b": [1, 1]}), style="lines")
    for flip, sign in (((), 1), ("a", -1)):
        plot.update(flip=flip)
        assert sign * np.subtract(*heights_on_screen(plot, ["0", "100"])) > 0
        assert sign * (plot.locate(0)[1] - plot.locate(1)[1]) > 0


@pytest.mark.parametrize("style", ["lines", "stacks"])
@pytest.mark.parametrize(
    ("change", "new_gaps"),
    [({"flip": "c2"}, 0), ({"hide": "c2"}, 1), ({"columns": ["c1", "c2", "c3", "c4", "c0"]}, 1)],
    ids=["flip", "hide", "move"],
)
def test_only_changed_gaps_are_stacked_again(style, change, new_gaps):
    table = normal(60, 5)
    plot = dotstack.parallel(table, style=style)
    before = [layer.membership.labels for layer in plot._view.model.chart.layers]
    after = [layer.membership.labels for layer in plot.update(**change)._view.model.chart.layers]
    assert sum(not any(new is old for old in before) for new in after) == new_gaps
    assert plot.stacks.equals(dotstack.parallel(table, style=style, **change).stacks)


def test_floor_lines_do_not_grow_with_the_rows():
    plot = dotstack.parallel(normal(60_000, 3))
    floor = plot._view.model.chart.layers[3:]
    assert [layer.membership.counts.sum() for layer in floor] == [60_000] * 2
    assert all(len(layer.shape.ends) < 3000 for layer in floor)


@pytest.mark.parametrize(
    ("how", "message"),
    [
        ({"style": "tubes"}, "dots, stacks, lines"),
        ({"columns": ["day"]}, "needs 2 to"),
        ({"columns": ["day", "knid"]}, "kind"),
        ({"flip": "powr"}, "power"),
    ],
)
def test_bad_keywords_are_named(how, message):
    with pytest.raises(dotstack.DataError, match=message):
        dotstack.parallel(MIXED, **how)
