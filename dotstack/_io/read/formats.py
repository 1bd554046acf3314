"""Which format a file has, by its content rather than its name, and how its failures are worded."""

import logging
import os
import zipfile
import zlib
from pathlib import Path
from typing import Any

import pandas as pd
import pyarrow as pa

from dotstack._io.read.reading import OPTIONS, Reading
from dotstack._io.read.rules import Rule, summed
from dotstack._io.read.source import Payload, load
from dotstack._io.read.structured.gpx import read_gpx
from dotstack._io.read.structured.kml import read_kml
from dotstack._io.read.structured.layers import read_layer
from dotstack._io.read.structured.markup import root_name
from dotstack._io.read.structured.parquet import read_arrow, read_folder, read_parquet
from dotstack._io.read.structured.records import is_json, read_json
from dotstack._io.read.structured.statistical import read_statistical, statistical_format
from dotstack._io.read.structured.workbooks import is_xls, read_workbook
from dotstack._io.read.text.decoding import to_utf8
from dotstack._io.read.text.delimited import read_delimited
from stacking.data.shapes import as_points, holds_shapes
from stacking.errors import DataError

_FOR_CELLS = ("decimal", "dayfirst")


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
    used: tuple[str, ...]
    if not hasattr(given, "read") and given != "-" and Path(given).expanduser().is_dir():
        frame, used = read_folder(Path(given).expanduser(), reading), _FOR_CELLS
    else:
        source = load(given, reading)
        frame, used = _read_content(source, reading)
        used = (*used, "sheet") if source.member and source.member == reading.sheet else used
    for name in OPTIONS:
        if name not in used and getattr(reading, name) is not None:
            reading.note(
                Rule.UNUSED_OPTION,
                f"{name}= (--{name}) has no effect on this format, {reading.facts['Format']}.",
            )
    return frame


def _read_content(source: Payload, reading: Reading) -> tuple[pd.DataFrame, tuple[str, ...]]:
    """The table, and the options that mean something for its format."""
    magic = bytes(source.content[:16])
    if magic.startswith(b"PAR1") or source.suffix in (".parquet", ".pq"):
        return read_parquet(source.content, reading), ()
    if magic.startswith((b"ARROW1", b"\xff\xff\xff\xff")):
        return read_arrow(source.content, reading), ()
    if source.kind == "workbook" or is_xls(magic):
        return read_workbook(source.content, reading), ("sheet", "header", *_FOR_CELLS)
    if source.kind == "shapes" or magic.startswith((b"\0\0\x27\x0a", b"SQLite format 3")):
        return read_layer(source, reading), ("sheet", "encoding")
    more = reading.follows(Rule.MORE_FORMATS)
    if more and (name := statistical_format(source.content)):
        return read_statistical(source, name, reading), ("encoding",)
    text = to_utf8(source.content, reading)
    root = root_name(text) if more else None
    if root == "gpx":
        return read_gpx(text, reading), ("sheet", "encoding", *_FOR_CELLS)
    if root == "kml":
        return read_kml(text, reading), ("encoding", *_FOR_CELLS)
    if reading.separator is None and is_json(text, source.suffix):
        frame = read_json(text, reading)
        chosen = ("sheet",) if "Sheet" in reading.facts else ()
        return frame, ("encoding", *chosen, *_FOR_CELLS)
    frame = read_delimited(text, source.suffix, reading)
    return frame, ("encoding", "separator", "header", *_FOR_CELLS)
