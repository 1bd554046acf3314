"""A longitude and a latitude for a table that has its places only in a column of text."""

import pandas as pd

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from stacking.data.shapes import with_own_shapes
from stacking.data.texts import spread_sample, texts_of
from stacking.data.written_places import likely_form, places_in
from stacking.errors import DataError
from stacking.maps.columns import degree_pairs

_TRIED = 2000


def with_lon_and_lat(frame: pd.DataFrame, reading: Reading) -> pd.DataFrame:
    """The table with `lon` and `lat` added, if only a column of pairs or WKT has them."""
    names = list(frame.columns)
    if not reading.follows(Rule.PLACES_IN_TEXT) or {"lon", "lat"} & set(names):
        return frame
    for at, (name, dtype) in enumerate(frame.dtypes.items()):
        first = texts_of(frame.iloc[:_TRIED, at]) if dtype.kind == "O" else None
        if first is None or not (form := likely_form(name, spread_sample(first))):
            continue
        if degree_pairs(names):
            return frame
        try:
            if not places_in(first, form, name).are_degrees:
                continue
            if (cells := texts_of(frame.iloc[:, at])) is None:
                continue
            found = places_in(cells, form, name)
        except DataError:  # An unknown system. A map of the column will say so.
            continue
        how = f", in which {found.how}" if found.how else ""
        reading.note(Rule.PLACES_IN_TEXT, f'"lon" and "lat" come from {quoted(str(name))}{how}.')
        return with_own_shapes(frame.assign(lon=found.lon, lat=found.lat), found.shapes)
    return frame
