"""Which format a file has, by its content rather than its name, and how its failures are worded."""

import logging
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from dotstack._io.read.decoding import to_utf8
from dotstack._io.read.delimited import read_delimited
from dotstack._io.read.layers import read_layer
from dotstack._io.read.parquet import read_arrow, read_folder, read_parquet
from dotstack._io.read.reading import Reading
from dotstack._io.read.records import is_json, read_json
from dotstack._io.read.rules import Rule, summed
from dotstack._io.read.source import load
from dotstack._io.read.workbooks import read_workbook
from stacking.data.shapes import as_points, holds_shapes
from stacking.errors import DataError


def read_any(given: Any, reading: Reading, *, keep_shapes: bool = False) -> pd.DataFrame:
    if not (isinstance(given, str | os.PathLike) or hasattr(given, "read")):
        raise DataError(f"read needs the path of a file, not a {type(given).__name__}.")
    try:
        frame = _read(given, reading)
    except FileNotFoundError as error:
        raise DataError(f"Cannot read {name_of(given)}: there is no such file.") from error
    except MemoryError as error:
        raise DataError(f"Cannot read {name_of(given)}: it does not fit in memory.") from error
    except (OSError, ValueError, pa.ArrowException, zipfile.BadZipFile, zlib.error) as error:
        cause = getattr(error, "strerror", None) or str(error).partition("\n")[0]
        end = "" if cause.endswith((".", "?")) else "."
        raise DataError(f"Cannot read {name_of(given)}: {cause}{end}") from error
    if holds_shapes(frame) and not keep_shapes:
        frame, notes = as_points(frame)
        for note in notes:
            reading.note(Rule.SHAPES, note)
    return frame


def name_of(given: Any) -> str:
    if hasattr(given, "read"):
        return str(getattr(given, "name", "the stream"))
    return "standard input" if given == "-" else str(given)


def tell(given: Any, reading: Reading) -> None:
    """Notes that matter are warnings, which Python shows even when logging is not set up."""
    for note in summed(reading.notes):
        level = logging.WARNING if note.rule.matters else logging.INFO
        logging.getLogger("dotstack").log(level, "%s: %s", Path(name_of(given)).name, note.text)


def _read(given: Any, reading: Reading) -> pd.DataFrame:
    if given == "":
        raise FileNotFoundError
    if not hasattr(given, "read") and given != "-" and Path(given).expanduser().is_dir():
        return read_folder(Path(given).expanduser(), reading)
    source = load(given, reading)
    magic = bytes(source.content[:16])
    if magic.startswith(b"PAR1") or source.suffix in (".parquet", ".pq"):
        return read_parquet(source.content, reading)
    if magic.startswith((b"ARROW1", b"\xff\xff\xff\xff")):
        return read_arrow(source.content, reading)
    if source.kind == "workbook" or magic.startswith(b"\xd0\xcf\x11\xe0"):
        return read_workbook(source.content, reading)
    if source.kind == "shapes" or magic.startswith((b"\0\0\x27\x0a", b"SQLite format 3")):
        return read_layer(source, reading)
    text = to_utf8(source.content, reading)
    if reading.separator is None and is_json(text, source.suffix):
        return read_json(text, reading)
    return read_delimited(text, source.suffix, reading)
