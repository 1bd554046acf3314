"""Writing stacks and rows as CSV, Parquet or GeoJSON."""

import csv
import json
import math
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain
from pathlib import Path
from typing import Any, TextIO

import numpy as np
import pandas as pd
import pyarrow as pa

from stacking.data.added import as_given
from stacking.engine.model import Model
from stacking.errors import DataError
from stacking.files import replacing

SUFFIXES = (".csv", ".parquet", ".geojson")

Points = tuple[np.ndarray, np.ndarray] | None
Parts = Iterable[tuple[pd.DataFrame, Points]]
"""A table in pieces, with the longitudes and latitudes of each if they are wanted."""

_FORMULA = re.compile(r"[\t\r]|\s*(?!-(\d+\.?\d*|\.\d+)([eE][-+]?\d+)?\Z)[-=+@]")


def stacks_of(models: Sequence[Model]) -> pd.DataFrame:
    """The stacks of several plots have a first column, `plot`, that counts from 0."""
    if len(models) == 1:
        return models[0].stacks
    table = pd.concat(dict(enumerate(model.stacks for model in models)), names=["plot"])
    return table.reset_index("plot", allow_duplicates=True)


def write_stacks(models: Sequence[Model], path: Path) -> None:
    table, points = stacks_of(models), None
    if _needs_points(models, path):
        points = table["lon"].to_numpy(), table["lat"].to_numpy()
    _write([(table, points)], path)


def write_rows(model: Model, chosen: Any, path: Path) -> None:
    """The chosen rows, with the table's index unless that just counts them."""
    if path.suffix.lower() not in SUFFIXES:
        raise DataError(f"Cannot export {path}: the name must end in {', '.join(SUFFIXES)}.")
    located = _needs_points([model], path)
    geography = model.chart.geography if located else None
    pieces = model.pieces_of(chosen)
    parts: Parts = (
        (as_given(rows, model.frame), geography.degrees_of(rows) if geography else None)
        for rows in pieces
    )
    if _has_index(model):
        parts = ((rows.reset_index(allow_duplicates=True), points) for rows, points in parts)
    _write(parts, path)


def write_csv(frame: pd.DataFrame, file: TextIO, header: bool = True) -> None:
    safe = frame.rename(columns=_as_text)
    returns = any("\r" in str(name) for name in frame.columns)
    for at, dtype in enumerate(frame.dtypes):
        if dtype.kind in "OU":
            cells = [_as_text(cell) for cell in frame.iloc[:, at].astype(object).tolist()]
            returns = returns or any(isinstance(cell, str) and "\r" in cell for cell in cells)
            safe.isetitem(at, pd.Series(cells, frame.index, dtype=object))
    # Python leaves a carriage return unquoted, and what follows it would begin a new row.
    quoting = csv.QUOTE_NONNUMERIC if returns else csv.QUOTE_MINIMAL
    safe.to_csv(file, index=False, header=header, lineterminator="\n", quoting=quoting)


def _as_text(value: Any) -> Any:
    """A leading apostrophe keeps a spreadsheet from running a cell as a formula."""
    return f"'{value}" if isinstance(value, str) and _FORMULA.match(value) else value


def _needs_points(models: Sequence[Model], path: Path) -> bool:
    if path.suffix.lower() != ".geojson":
        return False
    if other := next((m.spec.kind.name for m in models if not m.chart.geography), None):
        raise DataError(
            f"Cannot write {path}: GeoJSON needs the coordinates of a map, and {other} has none. "
            "Use .csv or .parquet."
        )
    return True


def _has_index(model: Model) -> bool:
    index = model.frame.index
    named = any(name is not None for name in index.names)
    return named or index.dtype.kind not in "iu" or not model.is_indexed_by_position()


def _write(parts: Parts, path: Path) -> None:
    """Any other name, such as /dev/stdout, gets CSV."""
    suffix = path.suffix.lower()
    with replacing(path) as draft:
        if suffix == ".parquet":
            _write_parquet((frame for frame, _ in parts), draft)
            return
        with draft.open("w", encoding="utf-8", errors="replace", newline="") as file:
            if suffix == ".geojson":
                _write_geojson(parts, file)
                return
            for number, (frame, _) in enumerate(parts):
                write_csv(frame, file, header=not number)


def _write_parquet(frames: Iterator[pd.DataFrame], path: Path) -> None:
    from pyarrow import parquet

    tables = map(arrow_table, frames)
    first = next(tables)
    while not len(first) and (later := next(tables, None)) is not None:
        first = later  # Text with no rows has no type.
    schema = pa.schema([field.with_type(_roomy(field.type)) for field in first.schema])
    with path.open("wb") as file, parquet.ParquetWriter(file, schema) as writer:
        for table in filter(len, chain([first], tables)):
            try:
                writer.write_table(table.cast(schema))
            except (pa.ArrowException, ValueError) as error:
                raise DataError(f"These rows cannot be written as Parquet: {error}") from error


def _roomy(kind: pa.DataType) -> pa.DataType:
    """A type that will hold later partitions too."""
    if pa.types.is_dictionary(kind):
        return pa.dictionary(pa.int32(), _roomy(kind.value_type), kind.ordered)
    return pa.string() if pa.types.is_null(kind) else kind


def arrow_table(frame: pd.DataFrame) -> pa.Table:
    """Values that Parquet has no type for, such as a mixture or intervals, become text."""
    arrays = []
    for _, series in frame.items():
        try:
            array = pa.array(series, from_pandas=True)
            inner = array.type.value_type if pa.types.is_dictionary(array.type) else array.type
            plain = not isinstance(inner, pa.BaseExtensionType)
        except (pa.ArrowException, TypeError, ValueError, OverflowError):
            plain = False
        if not plain:
            texts = [str(value) for value in series.tolist()]
            array = pa.array(texts, pa.string(), mask=series.isna().to_numpy())
        arrays.append(array)
    return pa.table(arrays, names=_names(frame))


def _write_geojson(parts: Parts, file: TextIO) -> None:
    file.write('{"type": "FeatureCollection", "features": [')
    comma = ""
    for frame, points in parts:
        assert points
        names, columns = _names(frame), [series.tolist() for _, series in frame.items()]
        for lon, lat, *values in zip(*(each.tolist() for each in points), *columns, strict=True):
            east = lon if abs(lon) <= 180 else (lon + 180) % 360 - 180
            point = {"type": "Point", "coordinates": [east, lat]}
            feature = {
                "type": "Feature",
                "geometry": point if math.isfinite(lon + lat) else None,
                "properties": dict(zip(names, map(_plain, values), strict=True)),
            }
            file.write(f"{comma}\n{json.dumps(feature, ensure_ascii=False, allow_nan=False)}")
            comma = ","
    file.write("\n]}\n")


def _plain(value: Any) -> Any:
    if isinstance(value, np.number | np.bool_ | np.ndarray):
        value = value.tolist()
    if isinstance(value, list | tuple):
        return [_plain(each) for each in value]
    if isinstance(value, dict):
        return {str(key): _plain(each) for key, each in value.items()}
    if isinstance(value, float) and math.isinf(value):
        return str(value)
    if pd.isna(value) is True:
        return None
    if isinstance(value, str | int | float):
        return value
    return value.isoformat() if hasattr(value, "isoformat") else str(value)


def _names(frame: pd.DataFrame) -> list[str]:
    """Text, and all different, as Parquet and GeoJSON need."""
    names: dict[str, None] = {}
    for label in frame.columns:
        name, copies = str(label), 1
        while name in names:
            copies += 1
            name = f"{label}_{copies}"
        names[name] = None
    return list(names)
