"""Columns of coordinates that are text, as columns of numbers."""

import numpy as np
import pandas as pd

from stacking.data import angles
from stacking.data.shapes import OwnShapes
from stacking.data.texts import encoded, spread_sample, texts_of
from stacking.data.written_places import cells_of, form_of, places_in

Columns = tuple[pd.Series, pd.Series]


def as_numbers(lon: pd.Series, lat: pd.Series) -> tuple[Columns, OwnShapes | None]:
    """The two may be one column, of pairs or shapes. What cannot be read is returned as it is."""
    if lon is not lat:
        return (_from_angles(lon), _from_angles(lat)), None
    cells = cells_of(lon)
    if cells is None or not (form := form_of(spread_sample(cells))):
        return (lon, lat), None
    found = places_in(cells, form, lon.name)
    east, north = (pd.Series(each, name=lon.name, copy=False) for each in (found.lon, found.lat))
    return (east, north), found.shapes


def _from_angles(series: pd.Series) -> pd.Series:
    cells = texts_of(series)
    if cells is None:
        return series
    distinct, places = encoded(cells)
    degrees = angles.degrees_of(distinct, series.name)
    if np.isnan(degrees).sum() > len(degrees) / 2:
        return series
    values = np.append(degrees, np.nan)[places.fill_null(len(degrees)).to_numpy()]
    return pd.Series(values, name=series.name, copy=False)
