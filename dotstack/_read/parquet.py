"""Parquet files."""

from pathlib import Path

import pandas as pd
import pyarrow as pa

from dotstack._read.frames import to_frame
from stacking.errors import DataError


def read_parquet(file: Path) -> pd.DataFrame:
    from pyarrow import parquet

    try:
        with parquet.ParquetFile(file) as source:
            return to_frame(source.read())
    except pa.ArrowInvalid as error:
        raise DataError(f"it is damaged, or is not Parquet ({error})") from error
