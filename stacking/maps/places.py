"""Where on the globe a table's rows are: by coordinates, or by the regions that they name."""

from dataclasses import dataclass, field
from functools import cached_property
from typing import Any

import numpy as np
import pandas as pd

from stacking.blocks import by_block, rows_where, with_values
from stacking.data import table
from stacking.errors import DataError
from stacking.jit import kernel
from stacking.maps.crs import to_degrees
from stacking.maps.frame import fit_survey
from stacking.maps.insets import MAINLAND, Plane, insets_for
from stacking.maps.matching import MISSING, UNMATCHED, Match, match
from stacking.maps.projections import Floats
from stacking.maps.strays import Bulk, Strays, closer_frame, strays_of
from stacking.maps.survey import survey
from stacking.scales import Omitted
from stacking.scales.categories import count_levels, recode
from stacking.scene.marks import Box


@dataclass(frozen=True, eq=False)
class Coordinates:
    columns: tuple[pd.Series, ...]
    crs: Any
    placeholders: Omitted = field(default_factory=dict, kw_only=True)
    """The rows whose values have been made missing, and why."""

    @property
    def names(self) -> tuple[str, str]:
        return str(self.columns[0].name), str(self.columns[1].name)

    def numbers(self) -> tuple[Floats, Floats]:
        """The two columns, in their own units."""
        return self._numbers(self.columns[0]), self._numbers(self.columns[1])

    @property
    def remark(self) -> str:
        lon, lat = (f'"{column.name}"' for column in self.columns)
        if lon == lat:
            return f"Rows are placed by {lon}."
        if self.crs is None:
            return f"Longitude is {lon} and latitude is {lat}."
        return f"Easting is {lon} and northing is {lat}."

    def degrees(self, rows: slice = slice(None)) -> tuple[Floats, Floats]:
        x, y = (self._numbers(column.iloc[rows]) for column in self.columns)
        return (x, y) if self.crs is None else to_degrees(x, y, self.crs)

    def located(self) -> tuple[Floats, Floats, Omitted]:
        """Degrees that are both NaN where a row is omitted, and why."""
        lon, lat = self.numbers()
        lacking, omitted = rows_where(_lacks_either, lon, lat), {}
        own = np.setdiff1d(
            lacking, np.concatenate([lacking[:0], *self.placeholders.values()]), True
        )
        for column, values in zip(self.columns, (lon[own], lat[own]), strict=True):
            omitted[f'missing "{column.name}"'] = own[np.isnan(values)]
            omitted[f'infinite "{column.name}"'] = own[np.isinf(values)]
        omitted |= self.placeholders
        if self.crs is not None:
            lon, lat = to_degrees(lon, lat, self.crs)
            nowhere = rows_where(_lacks_either, lon, lat)
            omitted["nowhere in the crs"] = np.setdiff1d(nowhere, lacking, True)
            lacking = np.union1d(nowhere, lacking)
        lon, lat = (
            each if np.isnan(each[lacking]).all() else with_values(each, lacking, np.nan)
            for each in (lon, lat)
        )
        return lon, lat, omitted

    def reach(self) -> tuple[Floats, Floats] | None:
        """Points that the map must show, if they are more than the rows' own."""
        return None

    def _numbers(self, series: pd.Series) -> Floats:
        series = table.typed(series)
        if series.dtype.kind not in "iuf" and len(series):
            wanted = "degrees" if self.crs is None else "numbers"
            why = table.why_not_numbers(series)
            raise DataError(f'"{series.name}" must hold {wanted}, but {why}.')
        return table.floats(series)


@dataclass(frozen=True, eq=False)
class Named:
    columns: tuple[pd.Series, ...]
    match: Match

    @property
    def title(self) -> str:
        return " and ".join(f'"{column.name}"' for column in self.columns)

    @property
    def remark(self) -> str:
        return f"Rows are placed by {self.title}, taken as {self.match.kind}."

    @cached_property
    def used(self) -> np.ndarray:
        # The two negative codes are counted at the end, in places that no region has.
        return np.flatnonzero(
            count_levels(self.match.found, len(self.match.regions.codes) + 1)[:-1]
        )

    def located(self) -> tuple[Floats, Floats, Omitted]:
        found, used = self.match.found, self.used
        points = np.full((2, len(self.match.regions.codes) + 2), np.nan)
        points[:, used] = self.match.regions.points(used).T
        omitted = {
            f"missing {self.title}": np.flatnonzero(found == MISSING),
            self.match.why_unmatched: np.flatnonzero(found == UNMATCHED),
        }
        return recode(found, points[0]), recode(found, points[1]), omitted

    def reach(self) -> tuple[Floats, Floats]:
        """Points round the regions in use, so that the map shows them whole."""
        import shapely

        lon, lat = shapely.get_coordinates(self.match.regions.mainlands(self.used)).T.copy()
        return lon, lat


Places = Coordinates | Named


def named_places(columns: tuple[pd.Series, ...], basemap: Any) -> Named:
    return Named(columns, match(columns, basemap))


def project(
    places: Places, limits: tuple, projection: Any, gap: float, coarse: bool, bulk: Bulk | None
) -> tuple[Plane, Floats, Floats, Omitted, Strays | None]:
    """The plane that suits the rows, their km on it, and those that have no place there.

    If much is gained by framing only the `bulk`, there are strays too.
    """
    lon, lat, omitted = places.located()
    names = (str(places.columns[0].name), str(places.columns[-1].name))
    cells = survey(*(places.reach() or (lon, lat)), names)
    box = _box(lon, lat, limits)
    insets = insets_for(cells) if box is None and projection is None else ()
    plane = Plane(MAINLAND, insets, gap) if insets else Plane(fit_survey(cells, box, projection))
    closer = None
    if bulk and not insets and isinstance(places, Coordinates):
        closer = closer_frame(plane.frame, bulk, places.crs, projection)
        plane = Plane(closer) if closer else plane
    if box:
        west, east, south, north = box
        width = east - west if east > west else east - west + 360
        outside = omitted["outside the limits"] = rows_where(
            lambda x, y: ((x - west) % 360 > width) | (y < south) | (y > north), lon, lat
        )
        lon = with_values(lon, outside, np.nan)
    x, y = _coarsely(plane, lon, lat) if coarse else plane.forward(lon, lat)
    strays = strays_of(closer, lon, lat, x, y) if closer else None
    if projection is not None and not closer:
        omitted["outside the projection"] = rows_where(
            lambda km, degrees: np.isnan(km) & ~np.isnan(degrees), x, lon
        )
    left_out = {why: rows for why, rows in omitted.items() if len(rows)}
    return plane, x, y, left_out, strays


def _lacks_either(x: Floats, y: Floats) -> np.ndarray:
    return ~(np.isfinite(x) & np.isfinite(y))


def _coarsely(plane: Plane, lon: Floats, lat: Floats) -> tuple[np.ndarray, np.ndarray]:
    """Km as float32, which halves what a large map keeps. That is within 1 m on a world map, and
    far finer than a cell of the grid method on any."""
    x, y = np.empty((2, len(lon)), np.float32)

    def fill(rows: slice) -> None:
        x[rows], y[rows] = plane.forward(lon[rows], lat[rows])

    by_block(fill, len(lon))
    return x, y


def _box(lon: Floats, lat: Floats, limits: tuple) -> Box | None:
    """West, east, south and north, with the data's own range for whichever is not given."""
    if limits == (None, None):
        return None
    box: list[float] = []
    for values, given in zip((lon, lat), limits, strict=True):
        own = np.nan_to_num(table.extent(values, skip_missing=True))
        try:
            box += [float(b if a is None else a) for a, b in zip(given or own, own, strict=True)]
        except (TypeError, ValueError):
            raise DataError(f"The limits of a map are two degrees, not {given!r}.") from None
    return box[0], box[1], box[2], box[3]


def outermost_rows(lon: Floats, lat: Floats) -> np.ndarray:
    """The west, east, south and north row of each one-degree cell: what a map is fitted to."""
    cells = np.full((720 * 180, 4), -1)
    _outermost(lon, lat, cells)
    return cells[cells >= 0]


@kernel
def _outermost(lon: np.ndarray, lat: np.ndarray, cells: np.ndarray) -> None:
    for row in range(len(lon)):
        x, y = lon[row], lat[row]
        if -180 <= x <= 360 and abs(y) <= 90:
            cell = int(x + 180) * 180 + min(int(y + 90), 179)
            for side in range(4):
                best, values, sign = cells[cell, side], lon if side < 2 else lat, 1 - side % 2 * 2
                if best < 0 or sign * values[row] < sign * values[best]:
                    cells[cell, side] = row
