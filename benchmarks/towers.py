"""Stacking, drawing and brushing dots. D is datashader's points + colour index of the same rows."""

import itertools
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
import pandas as pd

import dotstack
from benchmarks import peers
from benchmarks.data import SEEDS, SIZE, cities, clustered, uniform
from benchmarks.timing import Result, frame, seconds

MANY = 10_000_000

_TARGETS = {
    "Frame": 1 / 4,
    "Grid stacking": 1.5,
    "Table to first frame, `dots`": 5,
    "Table to first frame, `geo`": 10,
    "Size slider to new frame": 2,
    "Lasso to new frame": 1 / 2,
    "Stack click to new frame": 1,
}
_NAMES = {clustered: "clustered", uniform: "uniform", cities: "jittered cities"}


def ten_million() -> Iterator[Result]:
    for make, name in _NAMES.items():
        pairs, hovers = defaultdict(list), []
        for seed in SEEDS if make is clustered else SEEDS[:1]:
            table = make(MANY, seed)
            peer, times = peers.datashader_points(table), _times(table)
            hovers.append((times.pop("Hover pick"), times["Frame"]))
            for work, time in times.items():
                pairs[work].append((time, peer))
        for work, timed in pairs.items():
            most = _TARGETS.get(work) if make is clustered else None
            most = 4 if (make, work) == (uniform, "Grid stacking") else most
            yield Result(f"{work}, 10M {name}", "D", timed, most)
        yield Result(
            f"Hover pick, 10M {name}", "a frame", hovers, 0.1 if make is clustered else None
        )


def _times(table: pd.DataFrame) -> dict[str, float]:
    if "lon" not in table:
        table = table.assign(lon=table.x * 50 - 10, lat=table.y * 30 + 35)
    points, sizes = table[["x", "y"]].to_numpy(), itertools.cycle([SIZE * 1.1, SIZE * 0.9])

    def dots(**keywords: object) -> dotstack.Plot:
        return dotstack.dots(table, "x", "y", size=SIZE, **keywords)

    times = {
        "Frame": frame(dots()),
        "Frame at the default size": frame(dotstack.dots(table, "x", "y")),
        "Grid stacking": seconds(lambda: dotstack.stack(points, SIZE, method="grid")),
        "Even stacking": seconds(lambda: dotstack.stack(points, SIZE, method="even"), 3),
        "Table to first frame, `dots`": seconds(lambda: dots(color="kind").render(), 3),
        "Table to first frame, `geo`": seconds(
            lambda: dotstack.geo(table, color="kind").render(), 3
        ),
    }
    plot = dots()
    times["Size slider to new frame"] = seconds(lambda: plot.update(size=next(sizes)).render())
    plot.update(size=SIZE).render()
    spots = [plot.locate(row) for row in range(41)]
    hovered = iter(spots)
    times["Hover pick"] = seconds(lambda: plot.pick(*next(hovered)), 39)

    turns = np.linspace(0, 2 * np.pi, 200, endpoint=False)
    ring = np.column_stack([np.cos(turns), np.sin(turns)]) * (140 + 30 * np.sin(5 * turns))[:, None]
    lassos = itertools.cycle([ring + np.array([520 + 40 * step, 400]) for step in range(5)])
    times["Lasso to new frame"] = seconds(lambda: (plot.brush(next(lassos)), plot.render()), 9)
    clicks = iter(spots)
    times["Stack click to new frame"] = seconds(
        lambda: (plot.click(*next(clicks), unit="stack"), plot.render()), 9
    )
    return times


def hundred_million() -> Iterator[Result]:
    pairs = [
        tuple(
            frame(dotstack.dots(clustered(rows, seed), "x", "y", size=SIZE))
            for rows in (10 * MANY, MANY)
        )
        for seed in SEEDS
    ]
    yield Result("Frame, 100M clustered", "the 10M frame", pairs, 1.5)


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
