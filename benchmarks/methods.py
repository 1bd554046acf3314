"""The stacking methods alone, and frames against one mark a row. Dots here have a fixed size."""

from collections.abc import Iterator

import numpy as np

import dotstack
from benchmarks import peers
from benchmarks.data import MANY, SEEDS, SIZE, cities, clustered, uniform
from benchmarks.timing import Result, frame, seconds

_NAMES = {clustered: "clustered", uniform: "uniform", cities: "jittered cities"}


def by_cells() -> Iterator[Result]:
    for make, most in ((clustered, 1.5), (uniform, 4)):
        table = make(MANY, 0)
        points, peer = table[["x", "y"]].to_numpy(), peers.datashader_points(table)
        for method in ("grid", "even"):
            ours = seconds(lambda p=points, how=method: dotstack.stack(p, SIZE, method=how))
            work = f"{method.title()} stacking, 10M {_NAMES[make]}"
            yield Result(work, "D", [(ours, peer)], most if method == "grid" else None)


def markers() -> Iterator[Result]:
    pairs = []
    for seed in SEEDS:
        table = clustered(1_000_000, seed)
        peer = peers.vispy_frame("Markers", table[["x", "y"]].to_numpy("float32"))
        pairs.append((frame(dotstack.dots(table, "x", "y", size=SIZE)), peer))
    yield Result("Frame, 1M clustered", "vispy Markers", pairs, 1 / 40)


def exact() -> Iterator[Result]:
    def timed(points: np.ndarray) -> float:
        return seconds(lambda: dotstack.stack(points, SIZE, method="exact"), 3)

    for make, name in _NAMES.items():
        few, many = [], []
        for seed in SEEDS if make is clustered else SEEDS[:1]:
            points, more = (make(rows, seed)[["x", "y"]].to_numpy() for rows in (100_000, 10**6))
            few.append((timed(points), peers.kdtree_neighbours(points, SIZE / 2)))
            many.append((timed(more), few[-1][0]))
        aimed = make is clustered
        yield Result(
            f"Exact stacking, 100k {name}", "cKDTree counts", few, 1 / 3 if aimed else None
        )
        yield Result(f"Exact stacking, 1M {name}", "the 100k time", many, 15 if aimed else None)
    line = clustered(MANY, 0).x.to_numpy()
    pair = timed(line), seconds(lambda: np.argsort(line), 3)
    yield Result("Exact 1D stacking, 10M clustered", "numpy.argsort", [pair], 3)


def tiny_dots() -> Iterator[Result]:
    """Nearly every row stands alone. Four times the stacks should take four times as long."""
    times = [
        frame(dotstack.dots(uniform(rows, 0), "x", "y", size=1e-5), 3) for rows in (10**6, 250_000)
    ]
    yield Result("Frame, 1M lone dots", "250k lone dots", [tuple(times)], 5)
