"""200M rows from Parquet on a local Dask cluster. The driver is a process of its own."""

import multiprocessing
import tempfile
import threading
from collections.abc import Iterator
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path

import dotstack
from benchmarks.data import SIZE, clustered
from benchmarks.timing import PIXELS, Amount, Result, seconds

FILES, ROWS_EACH = 40, 5_000_000


def dask() -> Iterator[Result | Amount]:
    with tempfile.TemporaryDirectory() as folder:
        table = clustered(FILES * ROWS_EACH, 0)
        for number in range(FILES):
            part = table.iloc[number * ROWS_EACH : (number + 1) * ROWS_EACH]
            part.to_parquet(
                Path(folder, f"{number:02}.parquet"), index=False, use_dictionary=["kind"]
            )
        del table, part
        with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as pool:
            ours, theirs, peak = pool.submit(_drive, folder).result()
    yield Result("Parquet to first frame, 200M on Dask", "datashader there", [(ours, theirs)], 2)
    yield Amount("Peak memory of that driver", peak / 1e9, "GB", 2)


def _drive(folder: str) -> tuple[float, float, int]:
    import dask.dataframe
    import datashader
    import psutil
    from distributed import Client

    peak, done = 0, threading.Event()

    def watch() -> None:
        nonlocal peak
        while not done.wait(0.01):
            peak = max(peak, psutil.Process().memory_info().rss)

    def theirs() -> None:
        counts = datashader.Canvas(*PIXELS).points(dask.dataframe.read_parquet(folder), "x", "y")
        datashader.transfer_functions.shade(counts)

    with Client(host="127.0.0.1", dashboard_address=None):
        threading.Thread(target=watch).start()
        try:
            ours = seconds(lambda: dotstack.dots(folder, "x", "y", size=SIZE).render(), 3)
        finally:
            done.set()
        return ours, seconds(theirs, 3), peak
