"""JSON, JSON Lines and GeoJSON."""

import json
import re
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.read.frames import to_frame
from dotstack._io.read.reading import DEEPEST_NESTING, Reading, check_width, option, quoted
from dotstack._io.read.source import Bytes
from dotstack._io.read.structured.geographic import from_features
from dotstack._io.read.structured.workbooks import as_column, choose_name
from dotstack._io.read.types.columns import typed
from stacking.errors import DataError

_START = re.compile(rb'\s*(```\w*\s+|//[^\n]*\n\s*)*(\x1e?\{\s*["}]|\[\s*([\[{"\]]|-?[\d.]+\s*,))')
_WRAPPING = re.compile(r"\A\s*(```\w*\s|//[^\n]*\n\s*)+|```\s*\Z")
_BETWEEN = re.compile(r"[\s\x1e]*")
_STRING = re.compile(rb'"[^"\\]*(?:\\.[^"\\]*)*"?')
_NOT_BRACKETS = bytes(set(range(256)) - set(b"[]{}"))
_SHAPES = ("Point", "LineString", "Polygon", "GeometryCollection")


def is_json(content: Bytes, suffix: str) -> bool:
    named = suffix in (".json", ".jsonl", ".ndjson", ".geojson")
    return bool(_START.match(content[:4096])) or (named and content[:1] in (b"[", b"{"))


def read_json(content: Bytes, reading: Reading) -> pd.DataFrame:
    values = _values(content)
    reading.facts["Format"] = "JSON Lines" if len(values) > 1 else "JSON"
    document = values if len(values) > 1 else values[0]
    if (features := _features(document)) is not None:
        reading.facts["Format"] = "GeoJSON"
        crs = document.get("crs") if isinstance(document, dict) else None
        named = crs.get("properties") if isinstance(crs, dict) else crs
        return from_features(features, named.get("name") if isinstance(named, dict) else named)
    return from_columns(_columns(document, reading), reading)


def from_columns(columns: dict[str, list[Any]], reading: Reading) -> pd.DataFrame:
    def flat(cell: Any) -> Any:
        return json.dumps(cell, ensure_ascii=False) if isinstance(cell, list | dict) else cell

    if not columns:
        raise DataError("it holds no records")
    cells = [as_column([flat(cell) for cell in column]) for column in columns.values()]
    return to_frame(typed([name.strip() for name in columns], cells, reading))


def _values(content: Bytes) -> list[Any]:
    brackets = np.frombuffer(_STRING.sub(b"", content).translate(None, _NOT_BRACKETS), np.uint8)
    steps = np.where(np.isin(brackets, list(b"[{")), np.int8(1), np.int8(-1))
    if steps.cumsum().max(initial=0) > DEEPEST_NESTING:
        raise DataError(f"its JSON is nested deeper than the limit of {DEEPEST_NESTING}")
    text = _WRAPPING.sub(lambda found: "\n" * found[0].count("\n"), str(content, "utf-8"))
    decoder, values, at = json.JSONDecoder(strict=False), [], 0
    try:
        while (gap := _BETWEEN.match(text, at)) and gap.end() < len(text):
            value, at = decoder.raw_decode(text, gap.end())
            values.append(value)
    except json.JSONDecodeError as error:
        cause = "truncated" if steps.sum() > 0 else "not valid"
        raise DataError(
            f"its JSON is {cause} at line {error.lineno:,}, column {error.colno:,}, near "
            f"{quoted(text[max(error.pos - 20, 0) : error.pos + 20])}"
        ) from error
    return values


def _features(document: Any) -> list[Any] | None:
    if isinstance(document, list):
        first = document[0] if document else None
        is_feature = isinstance(first, dict) and first.get("type") == "Feature"
        return document if is_feature and "geometry" in document[0] else None
    kind = str(document.get("type"))
    if kind == "Topology":
        raise DataError("it is TopoJSON; convert it to GeoJSON")
    if kind == "FeatureCollection":
        if not isinstance(document.get("features"), list):
            raise DataError("its FeatureCollection has no list of features")
        return document["features"]
    if kind.removeprefix("Multi") in _SHAPES and {"coordinates", "geometries"} & set(document):
        return [{"geometry": document}]
    return _features([document])


def _columns(document: Any, reading: Reading) -> dict[str, list[Any]]:
    """The columns of a JSON document, whether it is laid out by rows, by columns or by keys."""
    if isinstance(document, list):
        return _from_rows(document)
    values = list(document.values())
    if isinstance(document.get("columns"), list) and isinstance(document.get("data"), list):
        return _from_rows(document["data"], [str(name) for name in document["columns"]])
    tables = [key for key, each in document.items() if _holds(each, dict)]
    if tables:
        if reading.sheet is None and len(tables) > 1:
            listed = ", ".join(map(quoted, tables[:20]))
            raise DataError(f"it holds {listed}. Choose one, as in {option('sheet', tables[0])}")
        name = reading.facts["Sheet"] = choose_name(tables, reading.sheet or 1, "tables")
        return _from_rows(document[name])
    if _holds(values, list):
        if len(set(map(len, values))) > 1:
            raise DataError("its columns differ in length")
        return document
    if _holds(values, dict):
        if all(key.isdecimal() for key in values[0]):  # What pandas writes by default.
            rows = list(dict.fromkeys(key for each in values for key in each))
            return {name: [each.get(row) for row in rows] for name, each in document.items()}
        return _from_rows([{"key": key} | each for key, each in document.items()])
    return _from_rows([document])


def _holds(value: Any, kind: type) -> bool:
    return isinstance(value, list) and bool(value) and all(isinstance(v, kind) for v in value)


def _from_rows(rows: list[Any], names: list[str] | None = None) -> dict[str, list[Any]]:
    if _holds(rows, list):
        if names is None and _holds(rows[0], str):
            names, rows = rows[0], rows[1:]
        names = names or [f"column{at + 1}" for at in range(len(rows[0]))]
        if any(len(row) != len(names) for row in rows) or len(set(names)) < len(names):
            raise DataError("its rows differ in length, or a column's name is repeated")
        return {name: [row[at] for row in rows] for at, name in enumerate(names)}
    records = [_flattened(row) if isinstance(row, dict) else {"value": row} for row in rows]
    keys = dict.fromkeys(key for record in records for key in record)
    check_width(len(keys))
    return {key: [record.get(key) for record in records] for key in keys}


def _flattened(record: dict[str, Any]) -> dict[str, Any]:
    flat: dict[str, Any] = {}
    for key, value in record.items():
        if isinstance(value, dict):
            flat |= {f"{key}.{inner}": cell for inner, cell in _flattened(value).items()}
        else:
            flat[key] = value
    return flat
