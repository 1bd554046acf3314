"""A longitude and a latitude that are written in one cell: as a pair, or as a geometry."""

import re
from collections.abc import Hashable
from dataclasses import dataclass
from typing import Literal

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

from stacking.data import angles
from stacking.data.names import vocabulary, words_of
from stacking.data.shapes import OwnShapes, in_degrees, own_shapes_of
from stacking.data.texts import Texts, encoded, groups_of, texts_of

Form = Literal["geometry", "pair", "angles"]

_NUMBER = r"[-+]?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?"
_WKT = r"(?i:(?:SRID=\d+;)?(?:MULTI)?(?:POINT|LINESTRING|POLYGON|GEOMETRYCOLLECTION) ?[ZM]* ?[(E])"
_HEXADECIMAL = r"0[01][0-9A-Fa-f]{40,}$"
_GEOJSON = r"""\{.{0,60}["']coordinates["']"""
_POINT = rf"^POINT ?\((?P<x>{_NUMBER}) (?P<y>{_NUMBER})\)$"
_TWO = rf"(?P<a>{_NUMBER})°?(?:\s*[,;/|]\s*|\s+)(?P<b>{_NUMBER})°?(?:\s*,\s*{_NUMBER})?"
# A pair in brackets may follow an address.
_PAIR = rf"(?s)(?:^(?:geo:)?|[(\[])\s*{_TWO}\s*[)\]]?$"
_ANGLES = r"^\(?(?P<a>[^NS]+[NS]|[NS][^EW]+?)[\s,;/]*(?P<b>[\d][^EWO]*[EWO]|[EW].+?)\)?$"
_FORMS: dict[Form, re.Pattern[str]] = {
    "geometry": re.compile(f"^({_WKT}|{_HEXADECIMAL}|{_GEOJSON})"),
    "pair": re.compile(_PAIR, re.ASCII),
    "angles": re.compile(_ANGLES, re.ASCII),
}
_LONGEST_PAIR = 300
_TRIED = 1000
_MOST = 0.8
_PLACE_WORDS = vocabulary(
    """location loc locatie localisation localizacion ubicacion standort position pos point geo
    geopoint geolocation geom geometry gps coord coords coordinate coordinates coordonnees
    coordenadas koordinaten coordinaten lat latlon latlng latlong lonlat lnglat longlat wgs84
    latitude centroid координаты 坐标 座標"""
)


@dataclass(frozen=True, eq=False)
class WrittenPlaces:
    lon: np.ndarray
    lat: np.ndarray
    shapes: OwnShapes | None = None
    how: str = ""
    """Such as "the latitude comes first", if that had to be decided."""

    @property
    def are_degrees(self) -> bool:
        known = ~np.isnan(self.lon)
        on_globe = (np.abs(self.lon[known]) <= 360) & (np.abs(self.lat[known]) <= 90)
        return bool(known.any() and on_globe.mean() >= _MOST)


def cells_of(series: pd.Series) -> Texts | None:
    """A column as text that may hold places. Shapes, WKB and pairs of numbers are written out."""
    if series.dtype != object or not any(map(_as_text, series.iloc[:_TRIED].dropna().iloc[:3])):
        return texts_of(series)
    return pa.array([_as_text(each) for each in series], pa.string())


def _as_text(value: object) -> str | None:
    if isinstance(value, bytes):
        return value.hex() if value[:1] in (b"\0", b"\1") else None
    if isinstance(value, tuple | list | np.ndarray) and np.iterable(value) and len(value) == 2:
        both = f"{value[0]}, {value[1]}"
        return f"({both})" if isinstance(value, tuple) else f"[{both}]"
    return getattr(value, "wkb_hex", None)


def form_of(few: list[str]) -> Form | None:
    """How most of some cells hold a place, if they could."""
    cells = [cell.strip() for cell in few if cell.strip()]
    for form, pattern in _FORMS.items():
        own = (
            cell[:_LONGEST_PAIR] if form == "geometry" else cell[-_LONGEST_PAIR:] for cell in cells
        )
        found = [match for match in map(pattern.search, own) if match]
        if form == "angles":
            found = [m for m in found if all(angles.is_angle(part.strip()) for part in m.groups())]
        if cells and len(found) >= len(cells) * _MOST:
            return form
    return None


def likely_form(name: Hashable, few: list[str]) -> Form | None:
    """The same, for a column that nobody has said holds places.

    Any two numbers might be a range or a score. So they need a fitting name, or many decimals.
    """
    form = form_of(few)
    if form != "pair":
        return form
    decimals = 1 if _PLACE_WORDS.intersection(words_of(name)) else 4
    fine = re.compile(rf"\.\d{{{decimals}}}[^.]+\.\d{{{decimals}}}")
    return form if sum(bool(fine.search(cell[-100:])) for cell in few) > len(few) / 2 else None


def places_in(cells: Texts, form: Form, name: Hashable) -> WrittenPlaces:
    """NaN for a cell that holds no place."""
    distinct, at = encoded(cells)
    distinct = pc.utf8_trim_whitespace(distinct)
    found = _geometries(distinct) if form == "geometry" else _pairs(distinct, form, name)
    rows = at.fill_null(len(distinct)).to_numpy()
    lon, lat = (np.append(each, np.nan)[rows] for each in (found.lon, found.lat))
    return WrittenPlaces(lon, lat, found.shapes, found.how)


def _pairs(cells: pa.Array, form: Form, name: Hashable) -> WrittenPlaces:
    parts = groups_of(cells, _ANGLES if form == "angles" else _PAIR)
    if form == "angles":
        return WrittenPlaces(angles.degrees_of(parts["b"], name), angles.degrees_of(parts["a"]))
    first, second = _floats(parts["a"]), _floats(parts["b"])
    if _has_longitude_first(cells, first, second, name):
        return WrittenPlaces(first, second, how="the longitude comes first")
    return WrittenPlaces(second, first, how="the latitude comes first")


def _has_longitude_first(
    cells: pa.Array, first: np.ndarray, second: np.ndarray, name: Hashable
) -> bool:
    """By the values if they tell, or else the name, or else the custom of GeoJSON and of R."""
    beyond = [
        np.count_nonzero((np.abs(each) > 90) & (np.abs(each) <= 360)) for each in (first, second)
    ]
    if abs(beyond[0] - beyond[1]) > len(cells) / 50:
        return bool(beyond[0] > beyond[1])
    joined = "".join(words_of(name))
    if order := re.search(r"(lon|lng).*lat|xy$|(?P<usual>lat.*(lon|lng))", joined):
        return not order["usual"]
    return bool(pc.all(pc.match_substring_regex(cells, r"^(\[|c\(|$)")).as_py())


def _geometries(cells: pa.Array) -> WrittenPlaces:
    parts = groups_of(cells, _POINT)
    lon, lat = _floats(parts["x"]), _floats(parts["y"])
    others = np.flatnonzero(np.isnan(lon))
    if not len(others):
        return WrittenPlaces(lon, lat)
    import shapely

    shapes = _shapes(cells.take(others).to_pylist())
    points = shapely.point_on_surface(shapes)
    points[shapely.is_empty(points)] = None
    lon[others], lat[others] = shapely.get_x(points), shapely.get_y(points)
    return WrittenPlaces(lon, lat, own_shapes_of(shapes))


def _shapes(texts: list[str]) -> np.ndarray:
    """In degrees, if they name their system. None for a text that is no shape."""
    import shapely

    shapes, systems = np.full(len(texts), None, object), np.zeros(len(texts), int)
    with np.errstate(all="ignore"):
        for at, text in enumerate(texts):
            if text.count("(") - text.count(")") or text.upper().count("COLLECTION") > 100:
                continue  # GEOS reads nested collections by recursion, which has no limit.
            if text.startswith("{"):
                shapes[at] = shapely.from_geojson(text.replace("'", '"'), on_invalid="ignore")
            elif text.startswith("0") and text.count("07000000") <= 100:
                shapes[at] = shapely.from_wkb(text, on_invalid="ignore")
                systems[at] = max(shapely.get_srid(shapes[at]), 0)
            elif found := re.match(r"(?i)(?:SRID=(\d{1,6});)?(?=[A-Z])", text):
                shapes[at] = shapely.from_wkt(text[found.end() :], on_invalid="ignore")
                systems[at] = int(found[1] or 0)
    for code in set(systems.tolist()) - {0, 4326}:
        shapes[systems == code] = in_degrees(shapes[systems == code], f"EPSG:{code}")
    return shapes


def _floats(numbers: pa.Array) -> np.ndarray:
    plain = pc.utf8_ltrim(numbers, "+").cast(pa.float64())
    return plain.to_numpy(zero_copy_only=False, writable=True)
