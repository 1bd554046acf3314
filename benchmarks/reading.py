"""Reading a clean CSV file of synthetic data."""

import tempfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
import pyarrow as pa
from pyarrow import csv

import dotstack
from benchmarks.timing import Result, seconds

ROWS = 2_000_000


def csv_files() -> Iterator[Result]:
    random = np.random.default_rng(0)
    numbers = {"x": random.normal(size=ROWS).round(6), "y": random.random(ROWS)}
    mixed = numbers | {
        "count": random.integers(0, 5000, ROWS),
        "kind": random.choice(["alder", "birch", "cedar", "douglas fir"], ROWS),
        "day": np.datetime64("2020-01-01") + random.integers(0, 2000, ROWS),
    }
    with tempfile.TemporaryDirectory() as folder:
        for name, columns in (("numbers", numbers), ("mixed", mixed)):
            path = Path(folder, f"{name}.csv")
            csv.write_csv(pa.table(columns), path, csv.WriteOptions(quoting_style="none"))
            pairs = [
                (
                    seconds(lambda p=path: dotstack.read(p), 3),
                    seconds(lambda p=path: csv.read_csv(p).to_pandas(), 3),
                )
                for _ in range(3)
            ]
            yield Result(f"Reading CSV, 2M rows, {name}", "pyarrow", pairs, 1.3)
