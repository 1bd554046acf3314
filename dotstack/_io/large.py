"""Opening Parquet data as a Dask table, and finding a cluster for it."""

import glob
import os
from collections.abc import Iterator
from contextlib import contextmanager
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from stacking.data.origins import File, noted
from stacking.errors import DataError
from stacking.files import protect

_SUFFIXES = (".parquet", ".parq", ".pq")
_SHARE_OF_MEMORY = 0.25
_INSTALL = 'Run pip install ".[dask]" in the dotstack checkout.'


def parquet_files(path: str | os.PathLike) -> list[Path] | None:
    """The files of a folder or a glob, or a single file that is too large to read. Else None."""
    path = Path(path).expanduser()
    if path.is_dir():
        found = [file for file in path.rglob("*") if file.suffix.lower() in _SUFFIXES]
    elif not path.exists() and glob.has_magic(str(path)):
        found = [Path(name) for name in glob.glob(str(path), recursive=True)]  # noqa: PTH207
    else:
        return [path] if path.suffix.lower() in _SUFFIXES and is_too_large([path]) else None
    files = [file for file in found if file.is_file() and file.name[0] not in "._"]
    if not files:
        raise DataError(f"There are no Parquet files in {path}.")
    return sorted(files)


def open_if_large(path: str | os.PathLike, lazy: bool) -> Any:
    """A Dask table of `parquet_files`, or their rows in memory if Dask is not to be used."""
    import pyarrow

    files = parquet_files(path)
    if files is None:
        return None
    names = [str(file.resolve()) for file in files]
    try:
        for file in files:
            with file.open("rb") as opened:
                protect(opened)
        if not (lazy and find_spec("dask")):
            if is_too_large(files) and lazy:
                raise DataError(f"This data is too large for memory, and needs Dask. {_INSTALL}")
            import pandas as pd

            return noted(pd.read_parquet(names), File(Path(path).expanduser().resolve()))
        import dask.dataframe

        origin = File(Path(path).expanduser().resolve(), lazy=True)
        return noted(dask.dataframe.read_parquet(names), origin)
    except (OSError, pyarrow.ArrowException) as error:
        raise DataError(f"These files cannot be read as Parquet: {error}") from error


def is_too_large(files: list[Path]) -> bool:
    """Whether Parquet files, once decoded, would take more than their share of memory."""
    import pyarrow.parquet

    try:
        footers = [pyarrow.parquet.read_metadata(file) for file in files]
    except (OSError, pyarrow.ArrowException):
        return False  # Whichever reader gets the file will say what is wrong with it.
    return sum(8 * f.num_rows * f.num_columns for f in footers) > _SHARE_OF_MEMORY * _memory()


@contextmanager
def cluster(scheduler: str | None) -> Iterator[None]:
    """Join a scheduler, or else run a cluster of this machine's cores on the loopback address."""
    if not find_spec("distributed"):
        raise DataError(f"A cluster needs Dask. {_INSTALL}")
    import logging

    from distributed import Client

    quiet = {"dashboard_address": None, "silence_logs": logging.CRITICAL, "host": "127.0.0.1"}
    try:
        client = Client(scheduler, timeout=10) if scheduler else Client(**quiet)
    except (OSError, ValueError) as error:
        raise DataError(f"Cannot reach the scheduler at {scheduler}: {error}") from error
    with client:
        yield


def _memory() -> int:
    import psutil

    return psutil.virtual_memory().total
