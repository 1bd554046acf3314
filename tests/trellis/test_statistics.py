"""Loess, banking, shingles and partial residuals, against R and against least squares."""

import json

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.stats.banking import banking
from stacking.stats.loess import loess
from stacking.stats.residuals import partial_residuals


def cases(shared, name):
    for case in json.loads((shared / "reference" / f"{name}.json").read_text())["cases"]:
        yield case, pd.read_csv(shared / "data" / case["file"]) if "file" in case else None


def test_loess_matches_r(shared):
    for case, table in cases(shared, "loess"):
        x, y = table[case["x"]].to_numpy(), table[case["y"]].to_numpy()
        for at, expected in ((x, case["fitted"]), (case.get("grid"), case.get("grid_fitted"))):
            if expected:
                fit = loess(x, y, at, case["span"], case["degree"])
                assert fit == pytest.approx(expected, rel=1e-8, abs=1e-8)


def test_banking_matches_r(shared):
    for case, table in cases(shared, "banking"):
        if table is None:
            table = pd.DataFrame({"x": case["x_values"], "y": case["y_values"]})
        x, y = case.get("x", "x"), case.get("y", "y")
        assert banking(np.diff(table[x]), np.diff(table[y])) == pytest.approx(case["banking"])
        plot = dotstack.scatter(
            table, x, y, bank=True, panel=lambda p, x=x, y=y: p.line(p.rows[x], p.rows[y])
        )
        viewport, ends = plot._view.layout().viewports[0], table[[x, y]].agg(["min", "max"])
        shares = [viewport.panel.x.share(ends[x]), viewport.panel.y.share(ends[y])]
        width, height = np.ptp(viewport.pixels(np.transpose(shares)), axis=0)
        assert height == pytest.approx(width * case["aspect"], abs=1.5)


def test_equal_count_matches_r(shared):
    for case, table in cases(shared, "equal_count"):
        values = table[case["column"]] if table is not None else case["values"]
        shingle = dotstack.equal_count(values, case["number"], case["overlap"])
        assert shingle.intervals == pytest.approx(np.array(case["data_endpoints"]))
        assert shingle.counts.tolist() == case["counts"]


@pytest.mark.parametrize("degree", [1, 2])
def test_loess_is_a_weighted_polynomial_fit(degree):
    x, y = np.random.default_rng(0).normal(size=(2, 40))
    far = np.abs(x - 0.3) / np.sort(np.abs(x - 0.3))[19]
    expected = np.polyval(np.polyfit(x, y, degree, w=(1 - far.clip(0, 1) ** 3) ** 1.5), 0.3)
    assert loess(x, y, [0.3], 0.5, degree) == pytest.approx([expected])


def test_loess_weights_are_repeats_and_many_rows_fit_alike():
    random = np.random.default_rng(1)
    x, counts, at = random.random(300), random.integers(1, 60, 300), np.linspace(0.1, 0.9, 5)
    y = np.sin(6 * x) + random.normal(0, 0.1, 300)
    repeated = loess(x.repeat(counts), y.repeat(counts), at, 0.4, 2)
    assert loess(x, y, at, 0.4, 2, counts) == pytest.approx(repeated, abs=2e-3)


def test_partial_residuals_are_those_of_least_squares():
    random = np.random.default_rng(2)
    table = pd.DataFrame(random.normal(size=(60, 3)), columns=["x", "y", "c"])
    table = table.assign(a=random.choice(list("pq"), 60), b=random.integers(3, size=60))
    terms = np.column_stack([pd.get_dummies(table["a"] + table["b"].astype(str)), table["c"]])
    terms = terms.astype(float)
    expected = table["y"] - terms @ np.linalg.lstsq(terms, table["y"])[0]
    stacks = dotstack.scatter(table, "x", "y", adjust=["a", "b", "c"]).stacks.sort_values("x")
    assert stacks["y"].tolist() == pytest.approx(expected[table["x"].argsort()].tolist())
    left = partial_residuals(np.array([1, 3, 9.0]), [np.array([0, 0, np.nan])])
    assert left == pytest.approx([-1, 1, np.nan], nan_ok=True)
