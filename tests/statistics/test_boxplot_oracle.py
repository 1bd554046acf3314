"""Boxplots against Tukey's definition: a hinge is the median of half the values."""

import json
from statistics import median

import numpy as np
import pandas as pd
import pytest

import dotstack

FIVE = ["min", "lower_hinge", "median", "upper_hinge", "max"]


def plain_box(values):
    """The five numbers, whisker ends and outliers. An odd middle value is in both halves."""
    values, half = sorted(values), (len(values) + 1) // 2
    lower, upper = median(values[:half]), median(values[-half:])
    step = 1.5 * (upper - lower)
    inside = [value for value in values if lower - step <= value <= upper + step]
    five = [values[0], lower, median(values), upper, values[-1]]
    return five, [inside[0], inside[-1]], [value for value in values if value not in inside]


def test_the_oracle_matches_r(shared):
    for case in json.loads((shared / "reference/boxplot.json").read_text())["cases"]:
        five, whiskers, outliers = plain_box(case["values"])
        assert five == pytest.approx(case["fivenum"], rel=1e-8)
        assert whiskers == pytest.approx(case["stats"][::4], rel=1e-8)
        assert outliers == pytest.approx(case["outliers"], rel=1e-8)


@pytest.mark.parametrize("weight", [None, "w"])
@pytest.mark.parametrize("seed", range(3))
def test_cells_of_every_size_from_1_to_40(seed, weight):
    random = np.random.default_rng(seed)
    cells = random.permutation(np.repeat(np.arange(40), np.arange(1, 41)))
    # Whole numbers with long tails give ties, outliers, and values exactly on a fence.
    y = (3 * random.standard_t(2, len(cells))).round()
    table = pd.DataFrame({"a": cells // 7, "b": cells % 7, "y": y})
    table["w"] = random.integers(1, 5, len(table)) if weight else 1
    boxes = dotstack.boxmatrix(table, "y", "a", "b", weight=weight).stacks.set_index(["a", "b"])
    assert len(boxes) == 40
    for cell, rows in table.groupby(["a", "b"]):
        five, whiskers, outliers = plain_box(rows["y"].repeat(rows["w"]).tolist())
        box = boxes.loc[cell]
        assert box[FIVE].tolist() == five
        assert box[["lower_whisker", "upper_whisker"]].tolist() == whiskers
        assert box["outliers"] == len(outliers)
