"""Linking, after Hurley (2000)."""

import numpy as np
import pandas as pd
import pytest
from pictures import red
from selection.every_kind import chosen, make, only, table

import dotstack
from dotstack import DataError, link


def plot_of(**columns):
    frame = pd.DataFrame(columns)
    return dotstack.bars(frame.assign(row=np.arange(len(frame))), "row")


@pytest.mark.parametrize(
    ("mode", "lit"),
    [("replace", "abc"), ("union", "abcd"), ("intersect", "c"), ("difference", "d")],
)
def test_figure_5(mode, lit):
    """Four views, three links, two lit. S is b, which is linked to a and c but not to d."""
    views = {name: plot_of(key=[0]) for name in "abcd"}
    for name in "cd":
        views[name].select([True])
    for a, b in ("ab", "bc", "cd"):
        link(views[a], views[b])
    views["b"].select([True], mode)
    assert "".join(name for name, view in views.items() if len(view.selection)) == lit


def test_smokes_brand_and_eq_brand():
    smokers, brands = plot_of(brand=list("AAB")), plot_of(name=list("BAC"))
    link(smokers, brands, on={"brand": "name"})
    smokers.select("row == 0")
    assert (chosen(smokers), chosen(brands)) == ([0], [1])
    brands.select("name == 'A'")
    assert chosen(smokers) == [0, 1]
    same_brand = link(smokers, smokers, on="brand")
    smokers.selection.clear()
    smokers.select("row == 0")
    assert (chosen(smokers), chosen(brands)) == ([0, 1], [1])
    same_brand.unlink()
    same_brand.unlink()
    smokers.select("row == 0")
    assert chosen(smokers) == [0]


def test_paint_travels_one_link_and_no_further(gl):
    a, b, c = (make("bars") for _ in range(3))
    link(a, b)
    link(b, c)
    a.select("g < 5").paint("red")
    assert [red(plot.render()).any() for plot in (a, b, c)] == [True, True, False]


def test_directed_links_and_user_tests():
    a, b = plot_of(v=[1, 5, 9]), plot_of(w=[4, 8])
    one_way = link(a, b, on=lambda ours, theirs: ours["v"] > theirs["w"], directed=True)
    a.select("v == 5")
    assert chosen(b) == [0]
    b.select("w == 8")
    assert chosen(a) == [1]
    one_way.unlink()
    link(a, b, on=lambda ours, theirs: ours["v"] > theirs["w"])
    b.select("w == 8")
    assert chosen(a) == [2]


def test_a_figure_links_one_table_and_undoes_across_it():
    frame, heard = table(), []
    a, b, other = make("towers", frame), make("bars", frame), make("bars")
    for _ in range(2):
        dotstack.Figure([a, b, other])
    b.selection.on_change(lambda now: heard.append((len(a.selection), len(now))))
    a.select("g == 0")
    b.select("g == 1", "toggle")
    assert a.selection.undo() and b.selection.undo() and a.selection.redo()
    assert heard == [(n, n) for n in (4, 8, 4, 0, 4)] and not chosen(other)


def test_undo_takes_back_what_changed_only_a_linked_plot():
    a, b = plot_of(key=[1]), plot_of(key=[1, 2])
    link(a, b, on="key")
    b.select("key == 2")
    a.selection.clear()
    assert not chosen(b) and a.selection.undo() and chosen(b) == [1]


def test_a_sorted_or_filtered_copy_follows_by_index():
    frame = table().reset_index(drop=True)
    a, b = make("bars", frame), make("bars", frame[frame["t"] > 0].sort_values("x"))
    link(a, b)
    a.select("g == 1")
    assert sorted(b.selection.rows.index) == [5, 6, 7]


def test_subset_links_on_the_suicide_margins():
    cells = dotstack.sample("suicide")
    sums = [cells.groupby(by)["count"].sum().reset_index() for by in (["age", "sex"], "method")]
    margins = pd.concat(sums, ignore_index=True)
    a, b = dotstack.bars(cells, "count"), dotstack.bars(margins, "count")
    link(a, b, on=["age", "sex", "method"], subset=True)
    b.select("method == 'drown'")
    assert a.selection.mask.tolist() == (cells["method"] == "drown").tolist()
    b.select("age == 30 and sex == 'female'", "intersect")
    assert a.selection.rows[["age", "sex", "method"]].values.tolist() == [[30, "female", "drown"]]
    a.select("age == 10 and sex == 'male' and method == 'gun'")
    found = b.selection.rows[["age", "sex", "method"]].astype(object).fillna("").values.tolist()
    assert found == [[10, "male", ""], ["", "", "gun"]]


DAYS = pd.to_datetime(["2020-01-01", "2020-01-02", None])


@pytest.mark.parametrize(
    ("ours", "theirs"),
    [
        (pd.array([1, 2, None], "Int64"), [np.nan, 2.0, 1.0]),
        (pd.Categorical(["a", "b", None], ["b", "a"]), [None, "b", "a"]),
        (DAYS.as_unit("s"), DAYS.as_unit("ns")[::-1]),
        (DAYS.tz_localize("UTC"), DAYS.tz_localize("UTC").tz_convert("Asia/Tokyo")[::-1]),
        (pd.array([2**60, 2**60 + 1, None], "Int64"), pd.array([None, 2**60 + 1, 2**60], "UInt64")),
    ],
    ids=["numbers", "text", "dates", "zones", "long"],
)
def test_keys_of_mixed_types_match_and_missing_ones_do_not(ours, theirs):
    a, b = plot_of(key=ours), plot_of(key=theirs)
    link(a, b, on="key")
    a.select(only(a, 0, 2))
    assert chosen(b) == [2]


@pytest.mark.parametrize("theirs", [["a", "b"], DAYS[:2]], ids=["text", "dates"])
def test_keys_that_can_never_match_are_refused(theirs):
    with pytest.raises(DataError, match="cannot match"):
        link(plot_of(key=[1, 2]), plot_of(key=theirs), on="key")


def test_a_join_of_a_million_rows_on_two_keys():
    random, rows = np.random.default_rng(0), 1_000_000
    (i, j), (k, m) = random.integers(0, 1000, (2, 2, rows))
    lost, picked = random.random(rows) < 0.1, random.random(rows) < 0.01
    a, b = plot_of(p=i, q=j), plot_of(p=np.where(lost, np.nan, k), q=m.astype(np.int16))
    link(a, b, on=["p", "q"])
    a.select(picked)
    assert (b.selection.mask == np.isin(k * 1000 + m, (i * 1000 + j)[picked]) & ~lost).all()
