"""Eurostat's tables, whose first column packs several: `freq,unit,geo\\TIME_PERIOD`."""

import re

import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types.columns import Columns

_PACKED = re.compile(r"(\w++(?:,\w++)*+)\\\w+")


def unpacked(names: list[str], columns: Columns, reading: Reading) -> tuple[list[str], Columns]:
    """What follows the backslash says only what the other columns' names are, and is dropped."""
    packed = _PACKED.fullmatch(names[0])
    if not packed or columns[0].type != pa.string() or reading.facts["Separator"] != "tab":
        return names, columns
    own = packed[1].split(",")
    parts = pc.split_pattern(columns[0], ",")
    if not pc.all(pc.equal(pc.list_value_length(parts), len(own))).as_py():
        return names, columns
    reading.note(Rule.PACKED_COLUMNS, f"Split {quoted(names[0])} into {', '.join(own)}.")
    return own + names[1:], [pc.list_element(parts, at) for at in range(len(own))] + columns[1:]
