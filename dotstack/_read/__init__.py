"""Files to tables. Each format has a module; this one picks it and words its failures."""

import os
from pathlib import Path

import pandas as pd
import pyarrow as pa

from dotstack._read.delimited import read_delimited
from dotstack._read.parquet import read_parquet
from stacking.errors import DataError

__all__ = ["read"]


def read(path: str | os.PathLike[str]) -> pd.DataFrame:
    """Read a CSV file, gzipped or not, or a Parquet file.

    Codes such as `01001` stay text, and ISO dates become datetimes. Every row is read, or else
    a DataError says why not.
    """
    if not isinstance(path, str | os.PathLike):
        raise DataError(f"read needs the path of a file, not a {type(path).__name__}.")
    try:
        return _read(Path(path).expanduser())
    except FileNotFoundError as error:
        raise DataError(f"Cannot read {path}: there is no such file.") from error
    except (OSError, ValueError, pa.ArrowException) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        raise DataError(f"Cannot read {path}: {cause.rstrip('.')}.") from error


def _read(file: Path) -> pd.DataFrame:
    if file.is_dir():
        raise DataError("it is a folder")
    with file.open("rb") as stream:
        magic = stream.read(4)
    if not magic:
        raise DataError("it is empty")
    if magic == b"PAR1" or file.suffix.lower() in (".parquet", ".pq"):
        return read_parquet(file)
    return read_delimited(file, "gzip" if magic.startswith(b"\x1f\x8b") else None)
