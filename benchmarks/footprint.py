"""Memory, and the time to start."""

import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import dotstack
from benchmarks.data import SIZE, clustered
from benchmarks.timing import Amount, Result, seconds


def memory() -> Iterator[Amount]:
    """The peak of all arrays from the table to a frame, a hover and a brush."""

    def peak(rows: int, kind: str) -> int:
        table = clustered(rows, 0)
        table = table.assign(lon=table.x * 50 - 10, lat=table.y * 30 + 35)
        columns = ("x", "y") if kind == "dots" else ()
        tracemalloc.start()
        plot = getattr(dotstack, kind)(table, *columns, color="kind", size=SIZE)
        plot.pick(*plot.locate(0))
        plot.brush([(500, 300), (700, 500)])
        plot.render()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most

    for kind in ("dots", "geo"):
        peak(2_000_000, kind)  # Imports and compiling are not the plot's.
        yield Amount(
            f"Peak memory, `{kind}`, 20M clustered",
            peak(20_000_000, kind) / 20e6,
            "bytes a row",
            20,
        )


def start_up() -> Iterator[Result]:
    def run(*arguments: object) -> float:
        command = [sys.executable, *map(str, arguments)]
        return seconds(lambda: subprocess.run(command, check=True, capture_output=True))

    with tempfile.TemporaryDirectory() as folder:
        data, picture = Path(folder, "faithful.csv"), Path(folder, "faithful.png")
        dotstack.sample("faithful").to_csv(data, index=False)
        ours = run("-m", "dotstack", "dots", data, "eruptions", "-o", picture)
    pair = ours, run("-c", "import pandas, numba, OpenGL.GL")
    yield Result("`dotstack dots` to PNG", "importing pandas, numba, OpenGL.GL", [pair], 3)
