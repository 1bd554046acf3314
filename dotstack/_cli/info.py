"""`dotstack info`: how a file was read."""

from typing import Any

import pandas as pd

from dotstack._io.read.formats import name_of, read_any
from dotstack._io.read.reading import Reading
from dotstack._io.read.rules import summed
from stacking.data.table import format_value, typed
from stacking.errors import DataError
from stacking.maps.columns import find_coordinates

_TYPES = {"b": "boolean", "i": "integer", "u": "integer", "f": "number", "M": "date"}


def describe(file: str, options: dict[str, Any]) -> str:
    reading = Reading(**options)
    frame = read_any(file, reading)
    facts = {"File": name_of(file), "Format": "", **reading.facts, "Rows": f"{len(frame):,}"}
    try:
        facts["Coordinates"] = ", ".join(map(str, find_coordinates(list(frame.columns))))
    except DataError:
        facts["Coordinates"] = "no one pair found"
    lines = [f"{name + ':':14}{value}" for name, value in facts.items()]
    lines += [f"{'Note:':14}{note.text}" for note in summed(reading.notes)]
    rows = [("Column", "Type", "Missing", "First value")]
    rows += [_summary(typed(frame.iloc[:, at])) for at in range(frame.shape[1])]
    width = max(len(row[0]) for row in rows)
    table = [f"{name:{width}}  {kind:8}  {gaps:>9}  {first}" for name, kind, gaps, first in rows]
    return "\n".join([*lines, "", *table])


def _summary(column: pd.Series) -> tuple[str, str, str, str]:
    known = column.dropna()
    kind = "duration" if column.dtype.kind == "m" else _TYPES.get(column.dtype.kind, "text")
    first = format_value(known.iloc[0]) if len(known) else ""
    return format_value(str(column.name)), kind, f"{len(column) - len(known):,}", first
