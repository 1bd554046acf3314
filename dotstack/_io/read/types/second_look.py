"""Columns that are not simply what their cells parse as. Each rule is tried in turn."""

import re

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.types import clocks
from dotstack._io.read.types.compact_dates import as_compact_dates, padded_digits
from dotstack._io.read.types.dates import as_dates
from dotstack._io.read.types.gaps import is_gap
from dotstack._io.read.types.quantities import as_quantities
from dotstack._io.read.types.strays import Attempt, Distinct, Interpreted
from stacking.data import angles
from stacking.data.texts import Texts, spread_sample
from stacking.maps.columns import names_an_axis

_DECIMAL = re.compile(r"[-+−]?[\d.,]+")
_LEFT_EMPTY = pa.array([":", "..", "..."])


def second_look(
    name: str, cells: Texts, values: Texts, reading: Reading, mark: str | None
) -> Interpreted:
    """`values` are what the `cells` are at first sight."""
    if values.type == pa.int64():
        dates = as_compact_dates(name, values, reading)
        return Interpreted(values if dates is None else dates)
    if pa.types.is_timestamp(values.type) and values.type.tz:
        offsets = clocks.iso_offsets(
            cells.filter(values.is_valid()) if values.null_count else cells
        )
        return Interpreted(clocks.in_own_zone(name, values, offsets, reading))
    if values.type != pa.string():
        return Interpreted(values)
    few = spread_sample(values)
    if not any(character.isdigit() for cell in few for character in cell[:40]):
        if not all(map(is_gap, set(few))):
            return Interpreted(values)
        if pc.all(pc.is_in(values.drop_null(), _LEFT_EMPTY)).as_py():
            return Interpreted(pa.chunked_array([pa.nulls(len(values), pa.float64())]))
    digits = padded_digits(values, few)
    if digits is not None and (dates := as_compact_dates(name, digits, reading)) is not None:
        return Interpreted(dates)
    return (
        _as_angles(name, values, few, reading)
        or as_dates(name, values, few, reading)
        or as_quantities(name, values, few, reading, mark)
        or Interpreted(values)
    )


def _as_angles(name: str, text: Texts, few: list[str], reading: Reading) -> Interpreted | None:
    few = [cell for cell in few if not is_gap(cell)]
    looks_right = angles.is_angle if names_an_axis(name) else angles.is_plainly_angle
    if sum(looks_right(cell) and not _DECIMAL.fullmatch(cell) for cell in few) <= len(few) / 2:
        return None
    column = Distinct(name, text)
    degrees = angles.degrees_of(column.cells, name)
    attempt = Attempt(column, pa.array(degrees, from_pandas=True))
    if not attempt.has_few_strays():
        return None
    at = int(np.argmax(~np.isnan(degrees)))
    example = f"{column.cells[at]} is {degrees[at]:.6g}"
    reading.note(Rule.ANGLES, f"{quoted(name)} is read as decimal degrees: {example}.", name)
    return attempt.accepted(reading, "angles")
