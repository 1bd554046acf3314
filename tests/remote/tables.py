"""A synthetic table whose partitions differ: in range, in classes and in what is missing."""

import numpy as np
import pandas as pd


def made(rows=6000):
    random = np.random.default_rng(5)
    table = pd.DataFrame(
        {
            "x": np.sort(random.normal(size=rows)),
            "y": random.lognormal(size=rows),
            "when": pd.Timestamp("2020-01-01")
            + pd.to_timedelta(random.integers(0, 900, rows), "D"),
            "kind": random.choice(list("abc"), rows),
            "many": [f"class {at}" for at in random.geometric(0.1, rows)],
            "times": random.integers(0, 5, rows),
            "share": random.random(rows),
            "lon": random.normal(10, 9, rows),
            "lat": random.normal(48, 4, rows),
        },
        index=np.arange(rows) * 3 + 7,
    )
    table.iloc[[0, 17, rows - 1], 1] = np.nan
    table.iloc[[40, 41], 3] = None
    table.iloc[-5:, 3] = "late"
    return table
