"""`sort` on levels and on parallel axes."""

import json

import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack._cli import main
from stacking.stats.ordering import order_of

RANDOM = np.random.default_rng(0)
TABLE = pd.DataFrame(
    {"a": RANDOM.choice(list("pqrstu"), 400), "b": RANDOM.choice(list("wxyz"), 400)}
).assign(year=RANDOM.choice([2001, 2002], 400), v=RANDOM.normal(size=400))
TABLE["v"] -= TABLE["year"] - 2001


def panels(plot, name):
    return plot.stacks[name].unique().tolist()


def by_median(name):
    return TABLE.groupby(name)["v"].median().sort_values().index.tolist()


def test_main_effects_against_r(shared):
    for case in json.loads((shared / "reference/main_effects_order.json").read_text())["cases"]:
        table, name = pd.read_csv(shared / "data" / case["file"]), case["factor"]
        plot = dotstack.dots(table, case["response"], given=name, sort={name: "median"})
        assert list(map(str, panels(plot, name))) == case["order"]


def test_given_sorts_what_has_no_order_of_its_own():
    plot = dotstack.dots(TABLE, "v", "b", given=["a", "year"])
    assert panels(plot, "a") == by_median("a") and panels(plot, "year") == [2001, 2002]
    assert list(plot._model.panel.y.levels) == by_median("b")
    for stack, cell in plot.stacks.iloc[::17].iterrows():
        assert set(plot.rows(stack)[["a", "b"]].itertuples(index=False)) == {(cell.a, cell.y)}
    plot.update(sort={"year": "median", "a": ["t", "q"]})
    assert panels(plot, "year") == [2002, 2001] and panels(plot, "a") == list("tqprsu")
    plot.update(sort="none")
    assert panels(plot, "a") == list("pqrstu")
    ordered = TABLE.assign(a=pd.Categorical(TABLE["a"], list("utsrqp"), ordered=True))
    assert panels(dotstack.dots(ordered, "v", given="a", sort="mst"), "a") == list("utsrqp")
    assert dotstack.dots(TABLE, "v", "b")._model.panel.y.levels == tuple("wxyz")


@pytest.mark.parametrize("method", ["pca", "dendrogram", "mst"])
def test_levels_go_by_their_two_way_table(method):
    table = TABLE.pivot_table("v", "a", ["b", "year"], "median")
    plot = dotstack.dots(TABLE, "v", "b", given=["a", "year"], sort=method)
    assert panels(plot, "a") == table.index[order_of(table.to_numpy(), method)].tolist()


def test_with_no_numeric_axis_the_response_is_the_total_weight():
    table = pd.DataFrame({"k": list("aabc"), "w": [4, 4, 7, 1], "lon": 3.0, "lat": 50.0})
    assert panels(dotstack.bars(table, "k", weight="w", sort="median"), "x") == list("cba")
    assert panels(dotstack.geo(table, weight="w", given="k", basemap=None), "k") == list("cba")


def test_correlated_axes_become_neighbours_until_put_in_order():
    one, other, noise = np.random.default_rng(1).normal(size=(3, 100))
    table = pd.DataFrame({"a": one, "b": other, "A": 900 * one + noise, "B": other + noise / 9})
    plot = dotstack.parallel(table, sort="mst")
    assert "".join(panels(plot, "column")).lower() in ("aabb", "bbaa")
    plot.update(columns=list("abAB"))
    assert panels(plot, "column") == list("abAB")


@pytest.mark.parametrize(
    ("sort", "cause"),
    [("best", "one of"), ({"v": "mst"}, "no levels"), ({"a": ["zz"]}, "zz"), (["p"], "mapping")],
)
def test_refusals(sort, cause):
    with pytest.raises(dotstack.DataError, match=cause):
        dotstack.dots(TABLE, "v", "a", sort=sort)


def test_the_flag(tmp_path):
    file, out = str(tmp_path / "in.csv"), str(tmp_path / "out.csv")
    TABLE.to_csv(file, index=False)
    assert main(["bars", file, "b", "--sort", "b=z,x", "--stacks", out]) == 0
    assert pd.read_csv(out)["x"].tolist() == list("zxwy")
