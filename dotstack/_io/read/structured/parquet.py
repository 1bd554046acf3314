"""Parquet, GeoParquet and Arrow files."""

import json
import re
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pandas as pd
import pyarrow as pa

from dotstack._io.read.frames import to_frame
from dotstack._io.read.reading import Reading, check_width
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from dotstack._io.read.structured.geographic import from_wkb
from dotstack._io.read.types.columns import typed
from stacking.errors import DataError
from stacking.files import protect


def read_parquet(content: Bytes, reading: Reading) -> pd.DataFrame:
    reading.facts["Format"] = "Parquet"
    return _frame(_table(pa.BufferReader(pa.py_buffer(content)), reading), reading)


def _table(file: Any, reading: Reading) -> pa.Table:
    from pyarrow import parquet

    newer = reading.follows(Rule.PARQUET_TYPES)
    try:
        # Nanoseconds reach only from 1677 to 2262, and dates beyond would wrap round.
        with parquet.ParquetFile(
            file, coerce_int96_timestamp_unit="us" if newer else None
        ) as source:
            check_width(len(source.schema_arrow))
            table = source.read()
            return _with_native_shapes(table, source) if newer else table
    except (pa.ArrowInvalid, OSError) as error:
        if "LogicalType" in str(error):
            raise DataError(
                f"it has a type that pyarrow {pa.__version__} does not know, such as GEOMETRY; "
                "`pip install --upgrade pyarrow`"
            ) from error
        raise DataError(f"it is truncated or damaged, or is not Parquet ({error})") from error


def _with_native_shapes(table: pa.Table, source: Any) -> pa.Table:
    """The table with its first GEOMETRY or GEOGRAPHY column described as GeoParquet would."""
    metadata = table.schema.metadata or {}
    for column in map(source.schema.column, range(len(source.schema))):
        kind = column.logical_type
        if str(kind).startswith(("Geometry", "Geography")) and b"geo" not in metadata:
            # The description is not always valid JSON, so the system is taken from the plain one.
            named = re.search(r"crs=(.*?)(, algorithm=\w+)?\)$", str(kind), re.DOTALL)
            crs = re.sub(r"^srid:", "EPSG:", named[1] if named else "")
            if crs.startswith("projjson:"):
                key = crs.removeprefix("projjson:").encode()
                crs = (source.metadata.metadata or {}).get(key, crs.encode()).decode()
            described = {"encoding": "WKB", "crs": None if crs in ("", "EPSG:0") else crs}
            geo = {"primary_column": column.path, "columns": {column.path: described}}
            return table.replace_schema_metadata(metadata | {b"geo": json.dumps(geo)})
    return table


def read_folder(folder: Path, reading: Reading) -> pd.DataFrame:
    """Read all the Parquet files under a folder. Folders named `key=value` become columns."""
    files = [
        file
        for file in sorted(folder.rglob("*"))
        if file.suffix.lower() in (".parquet", ".pq") and file.is_file()
        if not any(part.startswith((".", "_")) for part in file.relative_to(folder).parts)
    ]
    if not files:
        raise DataError("it is a folder with no Parquet files")
    reading.facts["Format"] = f"Parquet, {len(files):,} file(s)"
    parts = []
    for file in files:
        with file.open("rb") as stream:
            protect(stream)
        part = _table(file, reading)
        for step in file.relative_to(folder).parts[:-1]:
            name, equals, value = step.partition("=")
            if equals and name not in part.column_names:
                part = part.append_column(name, pa.repeat(_key(value), len(part)))
        parts.append(part)
    table = pa.concat_tables(parts, promote_options="permissive")
    for at, name in enumerate(table.column_names):
        if any(f"{name}=" in str(file.relative_to(folder).parent) for file in files):
            table = table.set_column(at, name, typed([name], [table[name]], reading)[0])
    return _frame(table, reading)


def _key(value: str) -> pa.Scalar:
    return pa.scalar("" if value == "__HIVE_DEFAULT_PARTITION__" else unquote(value))


def read_arrow(content: Bytes, reading: Reading) -> pd.DataFrame:
    reading.facts["Format"] = "Arrow"
    opener = pa.ipc.open_file if content[:6] == b"ARROW1" else pa.ipc.open_stream
    try:
        # A copy, or the table would change with a file that is mapped into memory.
        table = opener(pa.py_buffer(bytes(content))).read_all()
        table.validate(full=True)
    except (pa.ArrowInvalid, OSError) as error:
        raise DataError(f"it is truncated or damaged, or is not Arrow ({error})") from error
    return _frame(table, reading)


def _frame(table: pa.Table, reading: Reading) -> pd.DataFrame:
    """An Arrow table as a frame, with its shapes decoded if it has GeoParquet metadata."""
    check_width(table.num_columns)
    if not (geo := (table.schema.metadata or {}).get(b"geo")):
        return to_frame(table)
    try:
        about = json.loads(geo)
        name = about["primary_column"]
        column = about["columns"][name]
        encoding = column["encoding"]
    except (KeyError, TypeError) as error:
        raise DataError("its GeoParquet metadata is damaged") from error
    if name not in table.column_names:
        return to_frame(table)
    reading.facts["Format"] = f"Geo{reading.facts['Format']}"
    if encoding == "point":
        import shapely

        x, y = (part.to_numpy() for part in table[name].flatten()[:2])
        points = shapely.to_wkb(shapely.points(x, y))
        table = table.drop_columns(name).append_column(name, pa.array(points, pa.binary()))
    elif encoding != "WKB":
        raise DataError(f"its shapes are encoded as {encoding}; save them as WKB")
    return from_wkb(table, name, column.get("crs"))
