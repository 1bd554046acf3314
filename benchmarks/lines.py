"""Stacking and drawing parallel coordinates, on six axes at the default size."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

import dotstack
from benchmarks import peers
from benchmarks.data import MANY, SEEDS, clustered, clustered_columns
from benchmarks.timing import Result, frame, seconds

AXES = 6


def walls() -> Iterator[Result]:
    peer = peers.datashader_points(clustered(MANY, 0))
    tables = {
        "Pollen": dotstack.sample("pollen"),
        "1M rows by 6 axes": clustered_columns(10**6, AXES, 0),
    }
    for name, table in tables.items():
        ours = frame(dotstack.parallel(table, style="stacks"))
        yield Result(f"A frame of walls, {name}", "D of the clustered table", [(ours, peer)], 0.4)


def parallel() -> Iterator[Result]:
    small, large, stacked = {}, {}, []
    for seed in SEEDS:
        few, many = (clustered_columns(rows, AXES, seed) for rows in (100_000, 1_000_000))
        peer = peers.vispy_frame("Line", *_polylines(few))
        for style in ("stacks", "dots"):
            times = [frame(dotstack.parallel(table, style=style), 7) for table in (few, many)]
            small.setdefault(style, []).append((times[0], peer))
            large.setdefault(style, []).append((times[1], times[0]))
        ours = seconds(lambda table=many: dotstack.parallel(table, style="stacks"), 3)
        stacked.append((ours, peers.datashader_lines(many)))
    for style in small:
        yield Result(f"Parallel frame ({style}), 100k", "vispy Line", small[style], 1 / 10)
        yield Result(f"Parallel frame ({style}), 1M", "the 100k frame", large[style], 1.5)
    yield Result("Line stacking, 1M", "datashader lines", stacked, 1)


def _polylines(table: pd.DataFrame) -> tuple[np.ndarray, np.ndarray]:
    values = table.to_numpy(np.float32)
    across = np.broadcast_to(np.linspace(0, 1, AXES, dtype=np.float32), values.shape)
    joined = np.arange(values.size) % AXES < AXES - 1
    return np.column_stack([across.ravel(), values.ravel()]), joined
