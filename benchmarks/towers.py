"""Stacking and drawing dots."""

from collections.abc import Iterator

import dotstack
from benchmarks import peers
from benchmarks.data import SEEDS, SIZE, cities, clustered, uniform
from benchmarks.timing import Result, frame, seconds

MANY = 10_000_000


def frames() -> Iterator[Result]:
    for make, most_frame, most_grid in ((clustered, 1 / 2, 4), (uniform, None, None)):
        drawn, stacked = [], []
        for seed in SEEDS:
            table = make(MANY, seed)
            points, peer = table[["x", "y"]].to_numpy(), peers.datashader_points(table)
            drawn.append((frame(dotstack.dots(table, "x", "y", size=SIZE)), peer))
            stacked.append((seconds(lambda p=points: dotstack.stack(p, SIZE, method="grid")), peer))
        yield Result(f"Frame, 10M {make.__name__}", "datashader", drawn, most_frame)
        yield Result(f"Grid stacking, 10M {make.__name__}", "datashader", stacked, most_grid)
    table = cities(MANY, 0)
    pair = frame(dotstack.geo(table)), peers.datashader_points(table)
    yield Result("Map frame, 10M jittered cities", "datashader", [pair])


def markers() -> Iterator[Result]:
    pairs = []
    for seed in SEEDS:
        table = clustered(1_000_000, seed)
        peer = peers.vispy_frame("Markers", table[["x", "y"]].to_numpy("float32"))
        pairs.append((frame(dotstack.dots(table, "x", "y", size=SIZE)), peer))
    yield Result("Frame, 1M clustered", "vispy Markers", pairs, 1 / 40)


def exact() -> Iterator[Result]:
    for make, most in ((clustered, 1), (uniform, None), (cities, None)):
        pairs = []
        for seed in SEEDS:
            points = make(100_000, seed)[["x", "y"]].to_numpy()
            ours = seconds(lambda p=points: dotstack.stack(p, SIZE, method="exact"), 3)
            pairs.append((ours, peers.kdtree_neighbours(points, SIZE / 2)))
        yield Result(f"Exact stacking, 100k {make.__name__}", "cKDTree counts", pairs, most)
