"""The ranges of a selection on parallel axes. Whether they fit its rows is checked when shown."""

from dataclasses import replace
from typing import Any

from dotstack._io.views.checks import listed, member
from dotstack._io.views.values import decoded, encoded
from stacking.engine.model import Model
from stacking.selection.brushed import AxisRange, Ranges

_MOST_RANGES = 200


def ranges_record(ranges: Ranges) -> dict[str, Any]:
    """The member "ranges" of a plot, if it has any."""
    records = [
        {"column": each.name}
        | encoded(
            {"ends": [each.low, each.high]} if each.levels is None else {"levels": [*each.levels]}
        )
        for each in ranges
    ]
    return {"ranges": records} if records else {}


def with_saved_ranges(state: Any, entry: Any, model: Model) -> Any:
    ranges = []
    for record in listed(entry, "ranges", _MOST_RANGES):
        name, levels = member(record, "column", str), member(record, "levels", list, None)
        if levels is None:
            low, high = decoded(member(record, "ends", list))
            ranges.append(AxisRange(name, low, high, among=model.drawn_rows_key))
        else:
            ranges.append(AxisRange(name, levels=(*decoded(levels),), among=model.drawn_rows_key))
    return replace(state, ranges=tuple(ranges)) if ranges else state
