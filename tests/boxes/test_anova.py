import json

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dotstack
from dotstack import DataError
from dotstack._cli import main
from stacking.stats.formula import parse


@pytest.fixture
def table():
    """Unbalanced, with one empty cell and an index that repeats."""
    random = np.random.default_rng(1)
    frame = pd.DataFrame({"a": random.choice(list("pqr"), 90), "b": random.integers(0, 4, 90)})
    frame["x"] = random.normal(size=90) + frame["b"]
    frame["y"] = 20 + frame["x"] + (frame["a"] == "p") * frame["b"] + random.normal(size=90)
    return frame.set_axis(np.arange(90)[::-1] // 2).query("not (a == 'r' and b == 3)")


@pytest.mark.parametrize(
    ("text", "terms"),
    [
        ("a * b * c", "a b c a:b a:c b:c a:b:c"),
        ("(a + b + c)^2 - a:c", "a b c a:b b:c"),
        ("a / b / c + d", "a d a:b a:b:c"),
        ("(a + b) / c", "a b a:b:c"),
        ("a + b %in% a + b:a", "a a:b"),
        ("a * b:c", "a b:c a:b:c"),
        ("log(x.1) + C(b) + 'p+q':`é`", "log(x.1) C(b) `p+q`:é"),
    ],
)
def test_formulas_expand_as_in_r(text, terms):
    assert [":".join(map(str, term)) for term in parse(f"y ~ {text}").terms] == terms.split()


@pytest.mark.parametrize(
    ("formula", "cause"),
    [
        ("y ~ print(x)", 'no function "print"'),
        ("y ~ log(x + 1)", "just one column"),
        ("y ~ a; x", 'found ";" at character 6'),
        ("y ~ a +", "the text ends"),
        ("a + b", "after the response"),
        ("y ~ a^x", "whole number"),
        ("y ~ " + "(" * 999, "nested"),
        ("y ~ " + "*".join("abcdefghijklmnop"), "more than 512 terms"),
        ("y ~ y", "also on the right"),
        ("y ~ z", 'no column "z"'),
        ("a ~ x", "must hold numbers"),
    ],
)
def test_bad_formulas_name_the_cause(table, formula, cause):
    with pytest.raises(DataError, match=cause):
        dotstack.anova(table, formula)


@pytest.mark.parametrize("intercept", [True, False])
def test_projections_are_the_steps_between_least_squares_fits(table, intercept):
    fit = dotstack.anova(table, "log(y) ~ x + a * b + x:a" + " - 1" * (not intercept), "b")
    a, b = (pd.get_dummies(table[name]).to_numpy(float) for name in "ab")
    x, y = table[["x"]].to_numpy(), np.log(table["y"].to_numpy())
    blocks = {"(Intercept)": x**0} if intercept else {}
    blocks |= {"x": x, "a": a, "b": b, "a:b": np.hstack([a * b[:, [j]] for j in range(4)])}
    blocks["x:a"] = a * x
    design, before, ranks = np.empty((len(y), 0)), 0, [0]
    for name, block in blocks.items():
        design = np.hstack([design, block])
        slopes, _, rank, _ = np.linalg.lstsq(design, y)
        np.testing.assert_allclose(fit.projections[name], design @ slopes - before, atol=1e-10)
        before, ranks = design @ slopes, [*ranks, rank]
    np.testing.assert_allclose(fit.projections["Residuals"], y - before, atol=1e-10)
    assert fit.table["df"].tolist() == np.diff([*ranks, len(y)])[intercept:].tolist()
    assert list(fit.projections) == [*blocks, "Residuals"]
    assert fit.projections.index.equals(table.index)


def test_one_way_agrees_with_scipy_and_numbers_are_covariates_unless_named(table):
    line = dotstack.anova(table, "y ~ factor(b)").table.iloc[0]
    expected = stats.f_oneway(*(rows["y"] for _, rows in table.groupby("b")))
    assert (line["F"], line["p"]) == pytest.approx(tuple(expected), rel=1e-9, abs=0)
    slope = dotstack.anova(table.assign(b=table["b"] + 10**12), "y ~ b")
    chance = stats.linregress(table["b"], table["y"]).pvalue
    assert slope.table["p"][0] == pytest.approx(chance, rel=1e-9, abs=0)
    assert "Covariates" in repr(slope)


def test_unusable_rows_and_idle_terms_are_reported(table):
    table = table.reset_index(drop=True)
    table.loc[0, "a"], table.loc[1, "y"] = None, -1
    with pytest.warns(UserWarning, match=r'Left out 2 .*log\(y\)" is not finite.*missing "a"'):
        fit = dotstack.anova(table.assign(twin=table["a"]), "log(y) ~ a + twin")
    assert fit.omitted == 2 and fit.projections.index.equals(table.index[2:])
    assert fit.table["term"].tolist() == ["a", "Residuals"] and "terms: twin" in repr(fit)


def test_rounding_is_not_taken_for_an_effect(table):
    assert dotstack.anova(table.assign(y=1.1), "y ~ a").table["F"].isna().all()
    exact = dotstack.anova(table.assign(y=table["b"] * 0.1), "y ~ b + a").table
    assert exact["sum_sq"].tolist()[1:] == [0, 0] and np.isnan(exact["F"][1])


def test_the_matrices_are_linked_and_scaled_as_asked(table):
    fit = dotstack.anova(table, "y ~ a + b", "b")

    def spans(scale):
        return np.array([plot._model.panel.y.span for plot in fit.plot(scale).plots])

    effects = fit.projections.iloc[:, 1:]
    assert spans("own") == pytest.approx(np.ptp(effects.to_numpy(), axis=0))
    assert spans("same") == pytest.approx(np.ptp(effects.to_numpy()))
    errors = np.sqrt([*((1 / table[name].value_counts()).mean() for name in "ab"), 1])
    assert spans("sed") / errors == pytest.approx(spans("sed")[-1])
    plots = fit.plot("sed").plots
    plots[0].select("x > 2")
    assert [len(plot.selection) for plot in plots] == [(table["x"] > 2).sum()] * 3
    assert not any(plot.omitted for plot in plots)


def test_the_command_prints_the_table_and_saves_the_matrices(gl, table, tmp_path, capsys):
    table.to_csv(tmp_path / "in.csv", index=False)
    command = ["anova", str(tmp_path / "in.csv"), "y ~ a * b", "--factors", "b"]
    assert main(command) == 0
    lines = [line.split()[:2] for line in capsys.readouterr().out.splitlines()]
    assert lines[:4] == [["term", "df"], ["a", "2"], ["b", "3"], ["a:b", "5"]]
    assert main([*command, "-o", str(tmp_path / "a.png")]) == 0 and (tmp_path / "a.png").exists()
    assert main([*command[:2], "y ~ a +"]) == 2


def test_tables_and_projections_match_r(shared):
    for case in json.loads((shared / "reference/anova.json").read_text())["cases"]:
        fit = dotstack.anova(shared / "data" / case["file"], case["formula"], case["factors"])
        pd.testing.assert_frame_equal(fit.table, pd.DataFrame(case["table"]), rtol=1e-8, atol=0)
        pd.testing.assert_frame_equal(fit.projections, pd.DataFrame(case["projections"]), atol=1e-8)


def test_tables_1_and_5_of_the_paper(shared):
    cells, bekk = ["lab", "material"], shared / "data/bekk.csv"
    table = dotstack.anova(bekk, "log10(smoothness) ~ lab * material", cells).table
    assert table["sum_sq"].tolist() == pytest.approx([0.1961, 54.8091, 0.1393, 0.3344], abs=2e-4)
    spread = dotstack.spread(bekk, "smoothness", cells)
    assert (round(spread.slope, 4), round(spread.power, 4)) == (1.1318, -0.1318)
    formula = "second_count ~ block + first_count + (ctl_vs_trt/dose/fumigant)"
    table = dotstack.anova(shared / "data/eelworms.csv", formula, "dose").table
    assert table["df"].tolist() == [3, 1, 1, 1, 6, 35]
    assert table["F"][:5].round(4).tolist() == [13.528, 30.1958, 14.851, 0.3949, 3.0022]
