"""Tables with a column of shapely geometries, as GeoPandas and the geographic formats hold them."""

import logging
import weakref
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from stacking.errors import DataError

GEOMETRY = "geometry"


@dataclass(frozen=True, eq=False)
class OwnShapes:
    """The polygons and lines, in degrees, that a table's `lon` and `lat` stand for."""

    shapes: np.ndarray


_own: dict[int, OwnShapes] = {}
"""By the id of a table. As with its origin, they do not pass to copies, which may have changed."""


def shapes_of(table: Any) -> OwnShapes | None:
    return _own.get(id(table))


def with_own_shapes(frame: Any, own: OwnShapes | None) -> pd.DataFrame:
    """The same table, now known to have these shapes."""
    if own:
        _own[id(frame)] = own
        weakref.finalize(frame, _own.pop, id(frame), None)
    return frame


def shapes_in(data: Any) -> OwnShapes | None:
    """Those of a GeoDataFrame, or of a table that was read from a geographic file."""
    if not has_shapes(data):
        return shapes_of(data)
    own = own_shapes_of(np.asarray(data.geometry.array, dtype=object))
    return own and OwnShapes(in_degrees(own.shapes, data.crs))


def own_shapes_of(shapes: np.ndarray) -> OwnShapes | None:
    import shapely

    wide = shapely.force_2d(
        shapes[(shapely.get_dimensions(shapes) > 0) & ~shapely.is_empty(shapes)]
    )
    return OwnShapes(wide) if len(wide) else None


def has_shapes(data: Any) -> bool:
    """Whether this is a GeoDataFrame with its geometry, found without importing GeoPandas."""
    if not (isinstance(data, pd.DataFrame) and hasattr(type(data), "geometry")):
        return False
    return hasattr(data, "geometry")


def holds_shapes(frame: pd.DataFrame) -> bool:
    """Whether a plain table has a `geometry` column of shapes, rather than of words."""
    if list(frame.columns).count(GEOMETRY) != 1 or frame[GEOMETRY].dtype != object:
        return False
    import shapely

    return bool(shapely.is_valid_input(frame[GEOMETRY].to_numpy()).all())


def from_geopandas(data: Any) -> pd.DataFrame:
    plain = pd.DataFrame(data).drop(columns=data.geometry.name)
    return with_shapes(plain, np.asarray(data.geometry.array, dtype=object), data.crs)


def with_shapes(frame: pd.DataFrame, shapes: np.ndarray, crs: Any) -> pd.DataFrame:
    """The table with a `geometry` column in longitude and latitude. No `crs` means no change."""
    column = pd.Series(in_degrees(shapes, crs), index=frame.index, dtype=object)
    return _make_room(frame, GEOMETRY).assign(**{GEOMETRY: column})


def as_points(frame: pd.DataFrame) -> tuple[pd.DataFrame, list[str]]:
    """The table with `lon` and `lat` in place of its geometry, and what the user should know."""
    import shapely

    shapes = frame[GEOMETRY].to_numpy(dtype=object, copy=True)
    shapes[shapely.is_empty(shapes)] = None
    notes, own = [], own_shapes_of(shapes)
    wide = shapely.get_type_id(shapes) > shapely.GeometryType.POINT
    if wide.any():
        shapes[wide] = shapely.point_on_surface(shapes[wide])
        notes.append(
            f"{wide.sum():,} of {len(shapes):,} shapes are not single points; "
            "each is placed at a point that lies on it."
        )
    frame = frame.drop(columns=GEOMETRY)
    for name, values in (("lon", shapely.get_x(shapes)), ("lat", shapely.get_y(shapes))):
        if name in frame.columns and not np.array_equal(frame[name], values):
            frame = _make_room(frame, name)
            notes.append(f'"{name}" comes from the geometry; the column is now "{name}_original".')
        frame = frame.assign(**{name: values})
    return with_own_shapes(frame, own), notes


def located(data: Any) -> pd.DataFrame:
    """A GeoDataFrame as a plain table with `lon` and `lat`."""
    frame, notes = as_points(from_geopandas(data))
    for note in notes:
        logging.getLogger("dotstack").info(note)
    return frame


def _make_room(frame: pd.DataFrame, name: str) -> pd.DataFrame:
    return frame.rename(columns={name: f"{name}_original"})


def in_degrees(shapes: np.ndarray, crs: Any) -> np.ndarray:
    if crs is None:
        return shapes
    import pyproj
    import shapely

    try:
        source = pyproj.CRS.from_user_input(crs)
        if source.equals("OGC:CRS84", ignore_axis_order=True):
            return shapes
        to_degrees = pyproj.Transformer.from_crs(source, "OGC:CRS84", always_xy=True)
    except pyproj.exceptions.ProjError as error:
        named = str(crs)[:60]
        raise DataError(f"The coordinate system {named} cannot be turned into degrees.") from error
    return shapely.transform(shapes, to_degrees.transform, interleaved=False)
