"""`dotstack info`: how a file was read."""

from typing import Any

import pandas as pd

from dotstack._io.read import read_table
from dotstack._io.read.formats import name_of
from dotstack._io.read.reading import Reading
from dotstack._io.read.rules import summed
from stacking.data.table import format_value, typed
from stacking.data.units import titled
from stacking.guess import location_of

_TYPES = {"b": "boolean", "i": "integer", "u": "integer", "f": "number", "M": "date"}


def describe(file: str, options: dict[str, Any]) -> str:
    reading = Reading(**options)
    frame = read_table(file, reading)
    facts = {"File": name_of(file), "Format": "", **reading.facts, "Rows": f"{len(frame):,}"}
    facts |= _whereabouts(frame)
    lines = [f"{name + ':':14}{value}" for name, value in facts.items()]
    lines += [f"{'Note:':14}{note.text}" for note in summed(reading.notes)]
    rows = [("Column", "Type", "Missing", "First value")]
    rows += [_summary(typed(frame.iloc[:, at]), reading) for at in range(frame.shape[1])]
    width = max(len(row[0]) for row in rows)
    table = [f"{name:{width}}  {kind:8}  {gaps:>9}  {first}" for name, kind, gaps, first in rows]
    return "\n".join([*lines, "", *table])


def _whereabouts(frame: pd.DataFrame) -> dict[str, str]:
    found = location_of(frame)
    if found is None:
        return {"Coordinates": "none found"}
    names = ", ".join(map(str, dict.fromkeys(found.columns)))
    if found.are_regions:
        return {"Regions": names}
    return {"Coordinates": f"{names} (they need --crs)" if found.is_projected else names}


def _summary(column: pd.Series, reading: Reading) -> tuple[str, str, str, str]:
    known = column.dropna()
    kind = "duration" if column.dtype.kind == "m" else _TYPES.get(column.dtype.kind, "text")
    first = format_value(known.iloc[0]) if len(known) else ""
    name = titled(column.name, reading.units.get(str(column.name), ""))
    return format_value(name), kind, f"{len(column) - len(known):,}", first
