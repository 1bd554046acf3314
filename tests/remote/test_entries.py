"""Sums and searches over keys, against pandas, whether the keys are close together or far apart."""

import numpy as np
import pandas as pd
import pytest

from stacking.backends.dask.entries import EntryCounts, positions_in

SPREADS = [(1, np.int32), (10**6, np.int32), (10**12, np.int64)]


def drawn(spread, kind, rows=600):
    random = np.random.default_rng(spread)
    keys = (random.integers(0, 200, rows) * spread).astype(kind)
    keys[random.random(rows) < 0.1] = -1
    return keys, random.integers(1, 2**50, rows)


@pytest.mark.parametrize("weighted", [False, True])
@pytest.mark.parametrize(("spread", "kind"), SPREADS)
def test_parts_add_up_to_the_sums_by_key(spread, kind, weighted):
    keys, units = drawn(spread, kind)
    parts = [slice(0, 0), slice(0, 250), slice(250, None)]
    found = EntryCounts.total(
        [EntryCounts.of_rows(keys[part], units[part] if weighted else None) for part in parts]
    )
    groups = pd.Series(units if weighted else 1, keys)[keys >= 0].groupby(level=0)
    assert found.keys.tolist() == groups.size().index.tolist()
    assert found.rows.tolist() == groups.size().tolist()
    assert found.units.tolist() == groups.sum().tolist()


@pytest.mark.parametrize(("spread", "kind"), SPREADS)
def test_keys_are_found_among_those_that_are_wanted(spread, kind):
    keys, wanted = drawn(spread, kind)[0], [step * spread for step in range(20, 150, 3)]
    expected = [wanted.index(key) if key in wanted else -1 for key in keys.tolist()]
    assert positions_in(np.array(wanted), keys).tolist() == expected
    assert (positions_in(np.empty(0, np.int64), keys) == -1).all()
