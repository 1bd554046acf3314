"""A frame's time as one thing changes, to show any setting at which it leaps."""

from collections.abc import Iterator

import dotstack
from benchmarks import peers
from benchmarks.data import MANY, TABLES
from benchmarks.timing import Series, frame

SIZES = (0.001, 0.002, 0.004, 0.006, 0.008, 0.01, 0.015, 0.02, 0.03, 0.05, 0.1)
ROWS = (100, 1000, 3000, 10_000, 100_000, 1_000_000, MANY)
ZOOMS = (1, 2, 4, 16, 64, 256)
ELEVATIONS = (0, 10, 27, 45, 70, 90)


def cliffs() -> Iterator[Series]:
    for name, make in TABLES.items():
        table = make(MANY, 0)
        peer = peers.datashader_points(table)
        times = [frame(dotstack.dots(table, "x", "y", size=size), 5) for size in SIZES]
        yield Series(f"Frame by size, {name}", SIZES, times, peer)
        times = [frame(dotstack.dots(table[:rows], "x", "y"), 5) for rows in ROWS]
        yield Series(f"Frame by rows, {name}", ROWS, times, peer)
        for setting, values in (("zoom", ZOOMS), ("elevation", ELEVATIONS)):
            plot, times = dotstack.dots(table, "x", "y"), []
            for value in values:
                setattr(plot.camera, setting, value)
                times.append(frame(plot.restack(), 5))
            yield Series(f"Frame by {setting}, {name}", values, times, peer)
