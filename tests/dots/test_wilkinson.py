import csv
import json

import numpy as np
from numpy.testing import assert_allclose, assert_array_equal

from stacking.algorithms.dots import stack


def test_matches_ggplot2(shared):
    for case in json.loads((shared / "reference/dotdensity.json").read_text())["cases"]:
        values = case.get("values")
        if values is None:
            with (shared / "data" / case["file"]).open(newline="") as file:
                cells = [row[case["column"]] for row in csv.DictReader(file)]
            values = [float(cell) for cell in cells if cell not in ("", "NA")]
        stacks = stack(values, case["binwidth"], method="wilkinson")
        assert_array_equal(stacks.counts, case["counts"])
        assert_allclose(stacks.centers[:, 0], case["centres"], rtol=1e-8, atol=1e-8)


def test_a_value_one_width_along_starts_the_next_stack():
    stacks = stack([4, 0, 2, 1], 2, method="wilkinson")
    assert stacks.labels.tolist() == [2, 0, 1, 0]
    assert stacks.centers[:, 0].tolist() == [0.5, 2, 4]


def smoothed(values):
    return stack(values, 1, method="wilkinson", smooth=True).counts.tolist()


def test_smoothing_moves_half_the_difference_either_way():
    assert smoothed([0, 0.2, 0.4, 0.6, 0.8, 1.1]) == [3, 3]
    assert smoothed([0, 1, 1.1, 1.2, 1.3]) == [2, 3]


def test_smoothing_crosses_no_gap_and_splits_no_value():
    assert smoothed([0, 0.2, 0.4, 0.6, 0.8, 2]) == [5, 1]
    assert smoothed([0, 0, 0, 0, 0, 1]) == [5, 1]


def test_smoothing_evens_the_outline_and_keeps_every_row():
    values = np.random.default_rng(0).normal(size=500)
    rough, smooth = (stack(values, 0.1, method="wilkinson", smooth=s) for s in (False, True))
    assert np.abs(np.diff(smooth.counts)).sum() < np.abs(np.diff(rough.counts)).sum()
    assert_array_equal(np.bincount(smooth.labels), smooth.counts)
    assert_array_equal(smooth.centers, rough.centers)
