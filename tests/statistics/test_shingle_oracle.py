"""Equal-count shingles against Cleveland's rule, one interval at a time."""

import json
from itertools import product

import numpy as np
import pandas as pd
import pytest
from numpy.testing import assert_allclose

import dotstack


def plain_shingle(values, number, overlap):
    """The intervals and their counts. As in R, ranks round half to even and repeats are dropped."""
    by_rank = dict(enumerate(sorted(value for value in values if not np.isnan(value)), 1))
    length = len(by_rank) / (number * (1 - overlap) + overlap)
    intervals = []
    for earlier in range(number):
        passed = earlier * (1 - overlap) * length
        interval = [by_rank[round(passed + 1)], by_rank[round(passed + length)]]
        if interval not in intervals:
            intervals.append(interval)
    counts = [sum(low <= value <= high for value in values) for low, high in intervals]
    return intervals, counts


def test_the_oracle_matches_r(shared):
    for case in json.loads((shared / "reference/equal_count.json").read_text())["cases"]:
        values = case.get("values") or pd.read_csv(shared / "data" / case["file"])[case["column"]]
        intervals, counts = plain_shingle(values, case["number"], case["overlap"])
        assert_allclose(intervals, case["data_endpoints"], rtol=1e-8, atol=1e-8)
        assert counts == case["counts"]


@pytest.mark.parametrize("rows", [10, 21, 50, 173])
@pytest.mark.parametrize("ties", ["none", "some", "heavy"])
def test_intervals_and_counts(ties, rows):
    values = np.random.default_rng(rows).exponential(size=rows)
    values = {"none": values, "some": values.round(1), "heavy": values // 1.5}[ties]
    values = np.insert(values, [0, 5], np.nan).tolist()
    for number, overlap in product([1, 2, 4, 6, 9], [0, 0.1, 0.25, 0.5, 0.9]):
        shingle = dotstack.equal_count(values, number, overlap)
        found = shingle.intervals.tolist(), shingle.counts.tolist()
        assert found == plain_shingle(values, number, overlap), (number, overlap)
