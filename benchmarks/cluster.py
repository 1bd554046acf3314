"""Parquet files on a local Dask cluster, at default options. The driver is a process of its own.

The rows are in random order, which is the worst case: every partition has some in every view.
"""

import itertools
import multiprocessing
import os
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dotstack
from benchmarks.data import clustered
from benchmarks.timing import PIXELS, Amount, Result, seconds
from benchmarks.towers import lasso

FILES, ROWS_EACH = 40, 5_000_000


def dask() -> Iterator[Result | Amount]:
    return _timed("200M", 1)


def billion() -> Iterator[Result | Amount]:
    """The same files five times over, timed once. This is run only when it is named."""
    return _timed("1B", 5)


def _timed(rows: str, copies: int) -> Iterator[Result | Amount]:
    with tempfile.TemporaryDirectory() as folder:
        _write(Path(folder), copies)
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            first, theirs, gestures, peaks = pool.submit(_drive, folder, copies == 1).result()
    yield Result(f"Parquet to first frame, {rows} on Dask", "datashader", [(first, theirs)], 1.1)
    for work, time in gestures.items():
        yield Result(f"{work}, {rows} on Dask", "that first frame", [(time, first)], 0.1)
    for when, peak in peaks.items():
        yield Amount(f"Peak memory of the driver {when}, {rows}", peak / 1e9, "GB", 2)


def _write(folder: Path, copies: int) -> None:
    table = clustered(FILES * ROWS_EACH, 0)
    for number in range(FILES):
        part = table.iloc[number * ROWS_EACH : (number + 1) * ROWS_EACH]
        path = folder / f"0-{number:02}.parquet"
        part.to_parquet(path, index=False, use_dictionary=["kind"])
        for copy in range(1, copies):
            os.link(path, folder / f"{copy}-{number:02}.parquet")


def _drive(folder: str, in_full: bool) -> tuple[float, float, dict[str, float], dict[str, int]]:
    import dask.dataframe
    import datashader
    import psutil
    from distributed import Client

    peak, done = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.01):
            peak = max(peak, psutil.Process().memory_info().rss)

    def ours(files: str = folder) -> None:
        dotstack.dots(files, "x", "y").render()

    def theirs(files: str = folder) -> None:
        counts = datashader.Canvas(*PIXELS).points(dask.dataframe.read_parquet(files), "x", "y")
        datashader.transfer_functions.shade(counts)

    some, repeats = str(Path(folder, "0-0*.parquet")), 3 if in_full else 1
    with Client(host="127.0.0.1", dashboard_address=None):
        threading.Thread(target=watch).start()
        try:
            first = seconds(ours, repeats, warm_up=lambda: ours(some))
            gestures, peaks = {}, {"to the first frame": peak}
            if in_full:
                gestures = _gestures(folder)
                peaks["with classes, brushed and zoomed"] = peak
        finally:
            done.set()
        return first, seconds(theirs, repeats, warm_up=lambda: theirs(some)), gestures, peaks


def _gestures(folder: str) -> dict[str, float]:
    plot, steps = dotstack.dots(folder, "x", "y", color="kind"), itertools.count()
    tallest = plot.stacks.iloc[plot.stacks["count"].argmax()]

    zooms = iter((16, 16, 32, 64, 128))

    def brush(unit: str) -> None:
        plot.selection.clear()
        plot.brush(lasso(next(steps) % 5), unit)
        plot.render()

    def zoom(plot: dotstack.Plot) -> None:
        plot.camera.pan, plot.camera.zoom = (tallest.x - 0.5, tallest.y - 0.5), next(zooms)
        plot.restack().render()

    times = {"Lasso": seconds(lambda: brush("dot"), 3)}
    times["Class brush"] = seconds(lambda: brush("class"), 3)
    plot.selection.clear()
    # Kernels are warmed on a few files, so that the first zoom of this plot is timed too.
    few = dotstack.dots(str(Path(folder, "0-0[0-3].parquet")), "x", "y", color="kind")
    times["First zoom"] = seconds(lambda: zoom(plot), 1, warm_up=lambda: zoom(few))
    times["Zoom further in"] = seconds(lambda: zoom(plot), 3, warm_up=lambda: None)
    return times
