"""KML: a row for each placemark, and for each point of a timed track."""

import html
import re
from collections.abc import Iterator
from typing import Any
from xml.etree.ElementTree import Element

import numpy as np
import pandas as pd

from dotstack._io.read.reading import Reading, check_cells, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from dotstack._io.read.structured import markup
from dotstack._io.read.structured.markup import Record, text_of
from stacking.data.shapes import with_shapes
from stacking.errors import DataError

_FIELDS = {
    "name": "name",
    "address": "address",
    "time": "TimeStamp/when",
    "begin": "TimeSpan/begin",
    "end": "TimeSpan/end",
}
# GIS programs write a place's properties into its description, as an HTML table of two columns.
_PROPERTY = re.compile(
    r"(?i)<tr[^<>]*+>\s*+<t[dh][^<>]*+>([^<]++)</t[dh]>\s*+<td[^<>]*+>([^<]*+)</td>\s*+</tr>"
)


def read_kml(text: Bytes, reading: Reading) -> pd.DataFrame:
    reading.facts["Format"] = "KML"
    root = markup.parse(text)
    rows: list[tuple[Record, Any]] = []
    cells = 0
    for place, folder in _placemarks(root, ""):
        record = _fields(place, folder)
        # Every point of a track repeats the fields of its placemark.
        cells += len(record) * len(place.findall(".//coord"))
        check_cells(cells, len(text))
        rows += _rows(place, record)
    links = len(root.findall(".//NetworkLink"))
    if not rows:
        only = ", only links to other files, which are never followed" if links else ""
        raise DataError(f"it holds no placemarks{only}")
    if links:
        reading.note(Rule.LINKS, f"Its {links:,} link(s) to other files are not followed.")
    frame = markup.as_table([record for record, _ in rows], len(text), reading)
    if "ele" in frame and frame["ele"].dropna().eq(0).all():
        frame = frame.drop(columns="ele")  # A height of 0 only means "on the ground".
    return with_shapes(frame, np.array([shape for _, shape in rows], dtype=object), None)


def _placemarks(parent: Element, folder: str) -> Iterator[tuple[Element, str]]:
    """Each placemark, with the names of the folders that lead to it."""
    for child in parent:
        if child.tag == "Placemark":
            yield child, folder
        else:
            name = text_of(child.find("name"))[:200] if child.tag == "Folder" else ""
            yield from _placemarks(child, "/".join(filter(None, (folder, name))))


def _rows(place: Element, record: Record) -> Iterator[tuple[Record, Any]]:
    tracks = [track for track in place.iter("Track") if track.find("coord") is not None]
    for track in tracks:
        yield from _track_rows(track, record)
    if (shape := _shape(place)) is not None or not tracks:
        height = _height(_positions(place.find("Point/coordinates")))
        yield record if "ele" in record else record | height, shape


def _fields(place: Element, folder: str) -> Record:
    record = {name: text for name, path in _FIELDS.items() if (text := text_of(place.find(path)))}
    if folder:
        record["folder"] = folder
    description = text_of(place.find("description"))
    fields = [
        *((each.get("name"), text_of(each.find("value"))) for each in place.iter("Data")),
        *((each.get("name"), text_of(each)) for each in place.iter("SimpleData")),
    ]
    if not fields and (listed := _PROPERTY.findall(description)):
        fields = [(html.unescape(name), html.unescape(value)) for name, value in listed]
    elif description:
        record["description"] = description
    for name, value in fields:
        markup.add(record, (name or "").strip() or "value", "" if value == "<Null>" else value)
    return record


def _track_rows(track: Element, shared: Record) -> Iterator[tuple[Record, Any]]:
    import shapely

    series = [("time", track.findall("when"))]
    for each in track.findall("ExtendedData/SchemaData/SimpleArrayData"):
        series.append((each.get("name") or "value", each.findall("value")))
    points = [_position(text_of(each).replace(",", " ").split()) for each in track.findall("coord")]
    records = [shared | _height([point]) for point in points]
    for name, values in series:
        for record, value in zip(records, values, strict=False):
            record[name] = text_of(value)
    for record, point in zip(records, points, strict=True):
        yield record, shapely.Point(point[:2]) if point else None


def _height(points: list[list[float]]) -> Record:
    return {"ele": repr(points[0][2])} if points and len(points[0]) > 2 else {}


def _shape(element: Element) -> Any:
    """The shape that an element is or holds, if any. One with too few points is a simpler one."""
    import shapely

    if element.tag == "Polygon":
        rings = [
            _flat(each)
            for side in ("outer", "inner")
            for each in element.findall(f"{side}BoundaryIs/LinearRing/coordinates")
        ]
        if rings and len(set(rings[0])) > 2:
            return shapely.Polygon(rings[0], [ring for ring in rings[1:] if len(set(ring)) > 2])
        return _line_or_point(rings[0] if rings else [])
    if element.tag in ("Point", "LineString", "LinearRing"):
        return _line_or_point(_flat(element.find("coordinates")))
    if element.tag == "Location":
        point = _position([text_of(element.find(name)) for name in ("longitude", "latitude")])
        return shapely.Point(point) if point else None
    parts = [part for child in element if (part := _shape(child)) is not None]
    if len(parts) < 2:
        return parts[0] if parts else None
    parts = list(shapely.get_parts(parts))
    kinds = {part.geom_type for part in parts}
    alike = len(kinds) == 1 and kinds <= {"Point", "LineString", "Polygon"}
    return getattr(shapely, f"Multi{kinds.pop()}" if alike else "GeometryCollection")(parts)


def _line_or_point(points: list[tuple[float, ...]]) -> Any:
    import shapely

    if len(set(points)) > 1:
        return shapely.LineString(points)
    return shapely.Point(points[0]) if points else None


def _flat(coordinates: Element | None) -> list[tuple[float, ...]]:
    return [tuple(point[:2]) for point in _positions(coordinates)]


def _positions(coordinates: Element | None) -> list[list[float]]:
    """Spaces part the positions, but many files also have them beside the commas."""
    text = ",".join(part.strip() for part in text_of(coordinates).split(","))
    return [point for each in text.split() if (point := _position(each.split(",")))]


def _position(parts: list[str]) -> list[float]:
    """Longitude, latitude and any height. Empty if nothing is written."""
    if not any(parts):
        return []
    try:
        point = [float(part) for part in (parts if parts[-1] else parts[:-1])]
    except ValueError:
        point = []
    if len(point) not in (2, 3) or not all(abs(number) < 1e12 for number in point):
        raise DataError(f"{quoted(','.join(parts))} is not a longitude and a latitude")
    return point
