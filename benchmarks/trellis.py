"""Many panels."""

import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pandas as pd

import dotstack
from benchmarks.data import cities
from benchmarks.timing import Result, frame, seconds


def panels() -> Iterator[Result]:
    random = np.random.default_rng(0)
    table = cities(1_000_000, 0).assign(hour=random.integers(24, size=1_000_000))
    pair = frame(dotstack.geo(table, given="hour")), frame(dotstack.geo(table))
    yield Result("Frame, 24 maps of 1M jittered cities", "one map", [pair], 3)

    points = pd.DataFrame(random.normal(size=(20_000, 2)), columns=["x", "y"])
    points["group"] = np.arange(len(points)) % 200
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "panels.png")

        def ours() -> None:
            dotstack.scatter(points, "x", "y", given="group", layout=20, pixels=(2000, 1000)).save(
                path
            )

        pair = seconds(ours, 3), _facet_grid(points, path)
    yield Result("200 flat panels, laid out and saved", "seaborn FacetGrid", [pair], 1)


def _facet_grid(points: pd.DataFrame, path: Path) -> float:
    """The seconds of one run, which takes too long to repeat."""
    import seaborn
    from matplotlib import pyplot

    pyplot.switch_backend("agg")
    start = time.perf_counter()
    grid = seaborn.FacetGrid(points, col="group", col_wrap=20, height=1)
    grid.map(pyplot.scatter, "x", "y", s=4).figure.savefig(path, dpi=100)
    pyplot.close(grid.figure)
    return time.perf_counter() - start
