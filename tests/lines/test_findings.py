"""The demos show what Dang et al. found."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scipy.spatial import KDTree

import dotstack


def demo(name):
    return runpy.run_path(str(Path(__file__).parents[2] / "demos" / f"{name}.py"))["build"]()


def test_most_cars_are_american_and_of_1973():
    plot = demo("cars")
    tallest = plot.stacks.query("left == 'year' and right == 'origin'")["count"].idxmax()
    assert plot.stacks.loc[tallest, ["x", "y", "count"]].tolist() == [1973, "USA", 29]
    assert plot.rows(tallest)[["year", "origin"]].to_numpy().tolist() == [[1973, "USA"]] * 29


def test_the_titanic_lost_1364_men_and_its_crew_was_the_largest_class():
    stacks = demo("titanic").stacks
    assert stacks.query("x == 'Male' and y == 'No'")["count"].tolist() == [1364]
    classes = stacks.query("left == 'class'").groupby("x")["count"].sum()
    assert (classes.idxmax(), classes.max()) == ("Crew", 885)


def test_the_tallest_pollen_stack_is_the_hidden_word():
    # The word's 99 rows lie far closer together, in all five columns, than any others do.
    points = dotstack.sample("pollen").to_numpy()
    word = np.argsort(KDTree(points).query(points, 11)[0][:, -1])[:99]
    assert (np.abs(points[word]) < 2.5).all()
    plot = demo("pollen")
    counts = plot.stacks["count"]
    assert plot.rows(counts.idxmax()).index.isin(word).sum() > 85
    first, second = counts[plot.stacks["gap"] == plot.stacks["gap"][counts.idxmax()]].nlargest(2)
    assert first > 1.5 * second


def test_the_ends_of_regression_lines_follow_theory():
    stations = demo("regressions").stacks.groupby("x")
    assert len(stations) == 2
    for x, end in stations:
        values = end["y"].repeat(end["count"].astype(int))
        # Over random normal x, the reciprocal of its sum of squares has mean 1 / (n - 3).
        spread = np.sqrt((1 - 0.7**2) * (1 / 25 + (x**2 + 1 / 25) / 22))
        assert len(values) == 5000
        assert values.mean() == pytest.approx(0.7 * x, abs=3 * spread / np.sqrt(5000))
        assert values.std() == pytest.approx(spread, rel=0.03)


def test_the_months_of_least_gas_are_summer_ones():
    plot = demo("utilities_parallel")
    gas = plot.stacks.query("column == 'ccf'")
    assert plot.rows(gas["count"].idxmax())["season"].mode()[0] == "summer"
    assert plot.rows(gas["x"].idxmax())["season"].mode()[0] == "winter"


def test_storms_begin_weak_and_grow_fewer():
    stacks = demo("storms").stacks
    tallest = stacks.loc[stacks["count"].idxmax()]
    assert tallest["gap"] == 0 and tallest["x"] < 40
    assert (np.diff(stacks.groupby("gap")["count"].sum()) < 0).all()
