"""Banking against the median run over rise, one segment at a time."""

import json
from itertools import pairwise
from statistics import median
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest

import dotstack
from stacking.stats.banking import banking


def plain_banking(x, y):
    """Level and upright segments are left out."""
    segments = pairwise(zip(x, y, strict=True))
    return median(
        abs((x1 - x0) / (y1 - y0)) for (x0, y0), (x1, y1) in segments if x0 != x1 and y0 != y1
    )


def plain_aspect(x, y):
    """The height over the width of the rectangle that just holds the banked curve."""
    return plain_banking(x, y) * (max(y) - min(y)) / (max(x) - min(x))


def test_the_oracle_matches_r(shared):
    for case in json.loads((shared / "reference/banking.json").read_text())["cases"]:
        if "file" in case:
            table = pd.read_csv(shared / "data" / case["file"])
            x, y = table[case["x"]], table[case["y"]]
        else:
            x, y = case["x_values"], case["y_values"]
        assert plain_banking(x, y) == pytest.approx(case["banking"], rel=1e-8)
        assert plain_aspect(x, y) == pytest.approx(case["aspect"], rel=1e-8)


def curve(slanted):
    """Some slanted segments, mixed with 3 upright ones, 6 level ones and 2 of no length."""
    random = np.random.default_rng(slanted)
    runs = [*random.uniform(0.5, 3, slanted), *[0] * 3, *[1] * 6, 0, 0]
    rises = [*random.normal(0, 40, slanted), *[9] * 3, *[0] * 6, 0, 0]
    steps = random.permutation(np.column_stack([runs, rises]))
    return np.cumsum([[0, 0], *steps], axis=0).T


@pytest.mark.parametrize("slanted", [1, 2, 7, 8, 100, 101])
def test_odd_and_even_numbers_of_segments(slanted):
    x, y = curve(slanted)
    assert banking(np.diff(x), np.diff(y)) == pytest.approx(plain_banking(x, y), rel=1e-12)
    assert banking(-np.diff(x), np.diff(y)) == pytest.approx(plain_banking(-x, y), rel=1e-12)


@pytest.mark.parametrize("slanted", [8, 31])
def test_the_saved_curve_has_the_banked_shape(slanted, tmp_path):
    x, y = curve(slanted)
    plot = dotstack.scatter(
        {"x": x, "y": y}, "x", "y", bank=True, panel=lambda p: p.line(x, y, color="#123456")
    )
    plot.save(tmp_path / "banked.svg")
    paths = ElementTree.parse(tmp_path / "banked.svg").iterfind(".//*[@stroke='#123456']")
    numbers = " ".join(path.get("d") for path in paths).replace("M", " ").split()
    width, height = np.ptp(np.array(numbers, float).reshape(-1, 2), axis=0)
    # Panels are a whole number of pixels wide and high.
    assert height == pytest.approx(width * plain_aspect(x, y), abs=1.5)
    assert min(width, height) > 50
