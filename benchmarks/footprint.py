"""Memory, and the time to start."""

import os
import subprocess
import sys
import tempfile
import tracemalloc
from collections.abc import Iterator
from pathlib import Path

import pandas as pd

import dotstack
from benchmarks.data import TABLES, on_a_map
from benchmarks.timing import Amount, Result, seconds

_ROWS = 10_000_000


def memory() -> Iterator[Amount]:
    """The peak of all arrays from the table to a frame, a hover, a brush and a restack."""

    def peak(table: pd.DataFrame, kind: str) -> float:
        columns = ("x", "y") if kind == "dots" else ()
        tracemalloc.start()
        plot = getattr(dotstack, kind)(table, *columns, color="kind")
        plot.pick(*(plot.locate(0) or (640, 360)))
        plot.brush([(500, 300), (700, 500)])
        plot.render()
        plot.camera.zoom *= 4
        plot.restack().render()
        most = tracemalloc.get_traced_memory()[1]
        tracemalloc.stop()
        return most / len(table)

    peaks: dict[str, dict[str, float]] = {"dots": {}, "geo": {}}
    for name, make in TABLES.items():
        table = on_a_map(make(_ROWS, 0))
        for kind, own in peaks.items():
            peak(table.head(_ROWS // 10), kind)  # Imports and compiling are not the plot's.
            own[name] = peak(table, kind)
    for kind, own in peaks.items():
        name = max(own, key=own.__getitem__)
        work = f"Peak memory, `{kind}`, {_ROWS / 1e6:g}M rows: {name}"
        yield Amount(work, own[name], "bytes a row", 20)


def start_up() -> Iterator[Result]:
    """The warm-up may write bytecode, which an installed wheel has, as the peer does."""
    environment = os.environ | {"PYTHONDONTWRITEBYTECODE": ""}

    def run(*arguments: object) -> float:
        command = [sys.executable, *map(str, arguments)]
        return seconds(
            lambda: subprocess.run(command, check=True, capture_output=True, env=environment)
        )

    with tempfile.TemporaryDirectory() as folder:
        data, picture = Path(folder, "faithful.csv"), Path(folder, "faithful.png")
        dotstack.sample("faithful").to_csv(data, index=False)
        ours = {
            "`dotstack demo -o`": run("-m", "dotstack", "demo", "-o", picture),
            "`dotstack dots` to PNG": run(
                "-m", "dotstack", "dots", data, "eruptions", "-o", picture
            ),
        }
    imports = run("-c", "import pandas, numba, OpenGL.GL")
    for work, time in ours.items():
        yield Result(work, "importing pandas, numba, OpenGL.GL", [(time, imports)], 1.5)
