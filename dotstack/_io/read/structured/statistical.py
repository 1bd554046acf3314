"""Stata, SPSS and SAS files, with their value labels."""

import importlib.util
import json
import pickle
import re
import subprocess
import sys
import tempfile
from collections import Counter
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa

from dotstack._io.read.frames import to_frame
from dotstack._io.read.reading import (
    MOST_COLUMNS,
    Reading,
    check_cells,
    check_width,
    most_cells,
    quoted,
)
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes, Payload
from stacking.errors import DataError
from stacking.files import protect

_FORMATS = {
    # Before Stata 13, a file began with its version, its byte order and a 1.
    "Stata": (rb"<stata_dta>|[\x68\x69\x6c\x6e-\x73][\x01\x02]\x01", "read_dta"),
    "SPSS": (rb"\$FL[23]@\(#\)", "read_sav"),
    "SAS": (rb"\0{12}\xc2\xea\x81\x60", "read_sas7bdat"),
    "SAS transport": (rb"HEADER RECORD\*{7}LIB", "read_xport"),
}
_MONTHS = {"m": 1, "q": 3, "h": 6}
_BAD_TEXT = re.compile(r"(?i)convert string|codec can't|character set")


def statistical_format(content: Bytes) -> str | None:
    head = bytes(content[:32])
    return next((name for name, (magic, _) in _FORMATS.items() if re.match(magic, head)), None)


def read_statistical(source: Payload, name: str, reading: Reading) -> pd.DataFrame:
    if importlib.util.find_spec("pyreadstat") is None:
        raise DataError('Stata, SPSS and SAS files need `pip install "dotstack[stats]"`')
    reading.facts["Format"] = name
    size = len(source.content)
    if name == "SAS transport" and size % 80:
        raise DataError("it is truncated")
    keywords: dict[str, Any] = {"encoding": reading.encoding}
    if name == "SPSS":
        keywords["user_missing"] = True
    elif name == "SAS" and source.path and (catalog := _catalog(source.path)):
        keywords["catalog_file"] = reading.facts["Value labels"] = str(catalog)
    with tempfile.TemporaryDirectory() as folder:
        (path := Path(folder) / "table").write_bytes(source.content)
        found = _run(name, path, keywords)
        if reading.encoding is None and _BAD_TEXT.search(found.get("error", "")):
            found = _run(name, path, keywords | {"encoding": "WINDOWS-1252"})
            reading.note(
                Rule.WESTERN_TEXT,
                "Its text is not in the encoding that it names, so it is read as Western text "
                "(cp1252). If that is wrong, give encoding= (--encoding).",
            )
    if cause := found.get("error"):
        if _BAD_TEXT.search(cause):
            raise DataError(f"its text cannot be decoded ({cause}); give encoding= (--encoding)")
        raise DataError(f"it is a truncated or damaged {name} file ({cause})")
    check_width(found["width"])
    check_cells(found["rows"] * found["width"], size)
    if not found["columns"]:
        raise DataError("it is empty")
    return _frame(found, reading)


def _catalog(path: Path) -> Path | None:
    """SAS keeps value labels in a file of their own."""
    for catalog in (path.with_suffix(".sas7bcat"), path.with_name("formats.sas7bcat")):
        if catalog.is_file():
            with catalog.open("rb") as file:
                protect(file)
            return catalog
    return None


def _run(name: str, path: Path, keywords: dict[str, Any]) -> dict[str, Any]:
    size = path.stat().st_size
    request = [_FORMATS[name][1], str(path), keywords, [MOST_COLUMNS, most_cells(size)]]
    program = Path(__file__).with_name("readstat_process.py")
    try:
        done = subprocess.run(
            [sys.executable, "-P", program, json.dumps(request)],
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=30 + size / 50_000,
        )
    except subprocess.TimeoutExpired:
        return {"error": "reading it did not come to an end"}
    return {"error": "its reader crashed"} if done.returncode else pickle.loads(done.stdout)


def _frame(found: dict[str, Any], reading: Reading) -> pd.DataFrame:
    arrays = {str(name): _array(cells) for name, cells in found["columns"].items()}
    frame = to_frame(pa.table(arrays))
    for name in frame.columns:
        column = _without_missing(frame[name], found["missing"].get(name, []), reading)
        # SPSS and SAS store every number as a fraction.
        if column.dtype == float and (column.abs() < 2**53).all() and not (column % 1).any():
            column = column.astype(np.int64)
        column = _dated(column, found["formats"].get(name) or "")
        frame[name] = _labelled(column, found["labels"].get(name, {}), reading)
    return frame


def _array(cells: Any) -> pa.Array:
    array = pa.array([None if cell == "" else cell for cell in cells], from_pandas=True)
    if pa.types.is_time(array.type):
        return array.cast(pa.int64()).cast(pa.duration("us"))
    return array.cast(pa.float64()) if array.type == pa.null() else array


def _without_missing(column: pd.Series, ranges: list[Any], reading: Reading) -> pd.Series:
    """SPSS lets a file declare that codes such as 99 stand for no answer."""
    missing = pd.Series(False, column.index)
    for each in ranges:
        low, high = each["lo"], each["hi"]
        if isinstance(low, str):
            missing |= column.isin([low])
        elif column.dtype.kind in "if":
            missing |= column.between(-np.inf if np.isnan(low) else low, high)
    if missing.any():
        reading.note(
            Rule.DECLARED_MISSING,
            f"{quoted(column.name)}: {missing.sum():,} value(s) that the file declares missing, "
            f"such as {_shown(column[missing].iloc[0])}, are missing.",
            column.name,
        )
    return column.mask(missing)


def _dated(column: pd.Series, shown_as: str) -> pd.Series:
    """Weeks, months and quarters, which pyreadstat leaves as numbers, as their first days."""
    if column.dtype.kind not in "if":
        return column
    counts = column.to_numpy(float)
    known = ~np.isnan(counts)
    if shown_as.startswith(("WKYR", "MOYR", "QYR")) and (abs(counts[known]) < 1e11).all():
        days = np.datetime64("1582-10-14") + counts.astype("m8[s]")
    elif (unit := re.match(r"%-?t([wmqh])", shown_as)) and (abs(counts[known]) < 1e5).all():
        if unit[1] == "w":
            years = np.datetime64("1960") + np.floor(counts / 52).astype("m8[Y]")
            days = years + (counts % 52 * 7).astype("m8[D]")
        else:
            days = np.datetime64("1960-01") + (counts * _MONTHS[unit[1]]).astype("m8[M]")
    else:
        return column
    return pd.Series(days.astype("M8[us]"), name=column.name)


def _labelled(column: pd.Series, labels: dict[Any, str], reading: Reading) -> Any:
    """Classes in the order of their codes. A measure with a label or two stays a number."""
    codes = sorted(column.dropna().unique().tolist()) if labels else []
    named = [code for code in codes if labels.get(code)]
    if not named:
        return column
    if len(named) < 0.8 * len(codes) and column.dtype.kind in "if":
        example = f"{_shown(named[-1])} is {quoted(labels[named[-1]])}"
        reading.note(
            Rule.PARTLY_LABELLED,
            f"{quoted(column.name)} stays numbers, as only some of them have labels: {example}.",
            column.name,
        )
        return column
    names = [labels.get(code) or _shown(code) for code in codes]
    copies = Counter(names)
    names = [
        f"{name} ({_shown(code)})" if copies[name] > 1 else name
        for name, code in zip(names, codes, strict=True)
    ]
    return pd.Categorical(column, codes, ordered=True).rename_categories(names)


def _shown(code: Any) -> str:
    return f"{code:.15g}" if isinstance(code, float) else str(code)
