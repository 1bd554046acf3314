"""Writing tables, such that text stays text when a spreadsheet opens them."""

from pathlib import Path
from typing import Any, TextIO

import pandas as pd

from stacking.files import replacing

_FORMULA_STARTS = ("=", "+", "-", "@", "\t", "\r")


def write_table(frame: pd.DataFrame, path: Path) -> None:
    with replacing(path) as draft, draft.open("w", encoding="utf-8", newline="") as file:
        write_csv(frame, file)


def write_csv(frame: pd.DataFrame, file: TextIO) -> None:
    safe = frame.rename(columns=_as_text)
    for at, dtype in enumerate(frame.dtypes):
        if dtype.kind in "OU":
            safe.isetitem(at, frame.iloc[:, at].astype(object).map(_as_text))
    safe.to_csv(file, index=False, lineterminator="\n")


def _as_text(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{value}" if isinstance(value, str) and value.startswith(_FORMULA_STARTS) else value
