"""`lines` and `regressions`, against NumPy."""

import numpy as np
import pandas as pd
import pytest

import dotstack

TINY = 1e-7


def groups(count=12, rows=9):
    random = np.random.default_rng(2)
    x = random.uniform(0, 10, count * rows)
    y = x * random.normal(size=count).repeat(rows) + random.normal(size=len(x))
    table = pd.DataFrame({"x": x, "y": y, "case": np.arange(count).repeat(rows)})
    return table.sample(frac=1, random_state=0)


@pytest.mark.parametrize("shared_x", [False, True])
def test_curves_are_interpolated_and_never_extrapolated(shared_x):
    table = groups().round({"x": 0} if shared_x else {})
    assert table.duplicated(["case", "x"]).any() == shared_x
    plot = dotstack.lines(table, "x", "y", "case", size=TINY, stations=None if shared_x else 8)
    at = np.unique(table["x"]) if shared_x else np.linspace(table["x"].min(), table["x"].max(), 8)
    expected = {}
    for case, rows in table.groupby("case"):
        means = rows.groupby("x")["y"].mean()
        values = np.interp(at, means.index, means, np.nan, np.nan)
        for gap in np.flatnonzero(np.isfinite(values[:-1] + values[1:])):
            expected[case, gap] = pytest.approx([*at[gap : gap + 2], *values[gap : gap + 2]])
    found = {
        (plot.rows(index)["case"].iloc[0], stack["gap"]): [*stack[["left", "right", "x", "y"]]]
        for index, stack in plot.stacks.iterrows()
    }
    assert found == expected


def test_curves_over_dates_stack_where_they_run_together():
    days = pd.date_range("2020-01-01", periods=3)
    table = pd.DataFrame({"day": [*days] * 2, "y": [0, 1, 2, 0, 1, 9], "case": list("aaabbb")})
    stacks = dotstack.lines(table, "day", "y", "case").stacks
    assert stacks["count"].tolist() == [2, 1, 1] and stacks["left"].tolist() == [*days[[0, 1, 1]]]


def test_a_curve_of_one_point_is_reported():
    table = pd.DataFrame({"x": [0, 1, 0], "y": [1, 2, 3], "case": list("aab")})
    with pytest.warns(UserWarning, match="1 of 3 rows: in a curve too short"):
        assert dotstack.lines(table, "x", "y", "case").locate(2) is None


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("offset", [0, 1e9])
def test_fits_agree_with_polyfit_at_every_station(weight, offset):
    table = groups().assign(w=np.arange(108) % 4 + 1 if weight else 1)
    far = table.assign(x=table["x"] + offset)
    plot = dotstack.regressions(far, "x", "y", "case", stations=4, size=TINY, weight=weight)
    assert plot.stacks.groupby("station")["count"].sum().tolist() == [12] * 4
    assert np.diff(plot.stacks["x"].unique()) == pytest.approx(np.ptp(table["x"]) / 3)
    for index, stack in plot.stacks.iterrows():
        rows = table.loc[plot.rows(index).index]
        line = np.polyfit(rows["x"], rows["y"], 1, w=np.sqrt(rows["w"]))
        assert len(rows) == 9
        assert stack["y"] == pytest.approx(np.polyval(line, stack["x"] - offset), abs=1e-4)


def test_groups_too_small_to_fit_are_reported():
    small = pd.DataFrame({"x": [1, 0.1, 0.1, 0.1], "y": [1, 2, 3, 4], "case": [20, 21, 21, 21]})
    with pytest.warns(UserWarning, match="4 of 112 rows: in a group too small to fit"):
        plot = dotstack.regressions(pd.concat([small, groups()]), "x", "y", "case")
    assert plot.stacks["count"].sum() == 24 and "2 too small" in repr(plot)


def test_the_bootstrap_is_seeded_and_spreads_as_theory_says():
    table = groups(1, 300)
    one, same, other = (
        dotstack.regressions(table, "x", "y", bootstrap=1000, seed=seed) for seed in (1, 1, 2)
    )
    assert one.stacks.equals(same.stacks) and not one.stacks.equals(other.stacks)
    slopes = pd.concat(map(one.rows, one.stacks.query("station == 0").index))["slope"]
    line, covariance = np.polyfit(table["x"], table["y"], 1, cov=True)
    assert len(slopes) == 1000 and slopes.mean() == pytest.approx(line[0], abs=0.003)
    assert slopes.std() == pytest.approx(covariance[0, 0] ** 0.5, rel=0.15)


def test_contours_of_lines_through_two_points_each_stay_finite(gl):
    plot = dotstack.regressions(groups(30, 2), "x", "y", "case", contours=True)
    bands = [mark for mark in plot._view.display.scene.aside.ground if hasattr(mark, "triangles")]
    assert len(bands) == 4 and all(np.abs(band.triangles).max() < 10 for band in bands)


def test_new_limits_move_the_contours():
    def bands(plot):
        return plot._view.display.scene.aside.ground[0].triangles

    how = {"x": "x", "y": "y", "by": "case", "contours": True}
    plot = dotstack.regressions(groups(), **how).update(limits={"x": (-10, 20)})
    assert (
        bands(plot) == bands(dotstack.regressions(groups(), limits={"x": (-10, 20)}, **how))
    ).all()


@pytest.mark.parametrize("kind", [dotstack.lines, dotstack.regressions])
@pytest.mark.parametrize(
    ("how", "message"), [({"stations": 1}, "stations"), ({"y": "name"}, "categories")]
)
def test_bad_keywords_are_named(kind, how, message):
    with pytest.raises(dotstack.DataError, match=message):
        kind(groups().assign(name="a"), **{"x": "x", "y": "y", "by": "case"} | how)
