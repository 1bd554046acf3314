"""The analysis of variance against a series of ever larger least-squares fits."""

import json

import numpy as np
import pandas as pd
import pytest
from pandas.testing import assert_frame_equal
from scipy import stats

import dotstack


def plain_anova(table, y, terms, factors):
    """The table and projections. A term's projection is how far it moves the fitted values."""
    design = np.ones((len(y), 1))
    fitted, rank = np.full(len(y), y.mean()), 1
    projections, dfs = {"(Intercept)": fitted}, {}
    for term in terms:
        columns = [np.ones(len(y))]
        for name in term.split(":"):
            values = table[name].to_numpy()
            parts = (
                [values == level for level in pd.unique(values)] if name in factors else [values]
            )
            columns = [column * part for column in columns for part in parts]
        design = np.column_stack([design, *columns])
        slopes, _, new_rank, _ = np.linalg.lstsq(design, y, rcond=1e-10)
        projections[term], dfs[term] = design @ slopes - fitted, new_rank - rank
        fitted, rank = design @ slopes, new_rank
    projections["Residuals"], dfs["Residuals"] = y - fitted, len(y) - rank

    lines = pd.DataFrame({"term": list(dfs), "df": [int(df) for df in dfs.values()]})
    lines["sum_sq"] = [(projections[term] ** 2).sum() for term in dfs]
    lines["mean_sq"] = lines["sum_sq"] / lines["df"]
    lines["F"] = lines["mean_sq"].iloc[:-1] / lines["mean_sq"].iloc[-1]
    lines["p"] = stats.f.sf(lines["F"], lines["df"], dfs["Residuals"])
    return lines, pd.DataFrame(projections)


def response(table, formula):
    name = formula.split(" ~ ")[0]
    if name.startswith("log10("):
        return np.log10(table[name.removeprefix("log10(").removesuffix(")")].to_numpy(float))
    return table[name].to_numpy(float)


def test_the_oracle_matches_r(shared):
    for case in json.loads((shared / "reference/anova.json").read_text())["cases"]:
        table = pd.read_csv(shared / "data" / case["file"])
        terms = [line["term"] for line in case["table"][:-1]]
        y = response(table, case["formula"])
        lines, projections = plain_anova(table, y, terms, case["factors"])
        assert_frame_equal(lines, pd.DataFrame(case["table"]), rtol=1e-8, atol=0)
        assert_frame_equal(projections, pd.DataFrame(case["projections"]), rtol=1e-8, atol=1e-8)


def unbalanced(seed):
    """Cells of unequal sizes, some empty, with ties in the covariate and in the response."""
    random = np.random.default_rng(seed)
    a = random.choice(list("pqr"), 150, p=[0.5, 0.3, 0.2])
    b = random.choice([1, 2, 4, 8], 150, p=[0.4, 0.3, 0.2, 0.1])
    x = random.integers(0, 6, 150) + b / 2
    y = (30 + x / 2 + (a == "p") * np.log(b) + random.normal(0, 2, 150)).round()
    table = pd.DataFrame({"a": a, "b": b, "c": random.choice(list("uv"), 150), "x": x, "y": y})
    return table[(a != "r") | (b != 2)].reset_index(drop=True)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(
    ("formula", "terms"),
    [
        ("y ~ a * b", "a b a:b"),
        ("y ~ b * a", "b a b:a"),
        ("log10(y) ~ a * b * c", "a b c a:b a:c b:c a:b:c"),
        ("y ~ (a + b + c)^2", "a b c a:b a:c b:c"),
        ("y ~ x + (a / b / c)", "x a a:b a:b:c"),
        ("y ~ a * x + b", "a x b a:x"),
        ("y ~ b + a:x", "b a:x"),
    ],
)
def test_tables_and_projections_of_unbalanced_designs(formula, terms, seed):
    table = unbalanced(seed)
    y = response(table, formula)
    lines, projections = plain_anova(table, y, terms.split(), ["a", "b", "c"])
    fit = dotstack.anova(table, formula, "b")
    assert_frame_equal(fit.table, lines, rtol=1e-8, atol=0)
    assert_frame_equal(fit.projections, projections, rtol=1e-8, atol=1e-8)
