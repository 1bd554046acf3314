"""GPX: a row for each waypoint, and for each point of a route or a track."""

from collections import Counter
from collections.abc import Iterator
from itertools import count
from xml.etree.ElementTree import Element

import pandas as pd

from dotstack._io.read.reading import Reading, option, quoted
from dotstack._io.read.rules import Rule
from dotstack._io.read.source import Bytes
from dotstack._io.read.structured import markup
from dotstack._io.read.structured.markup import Record
from dotstack._io.read.structured.workbooks import choose_name
from stacking.errors import DataError


def read_gpx(text: Bytes, reading: Reading) -> pd.DataFrame:
    reading.facts["Format"] = "GPX"
    root = markup.parse(text)
    found = {
        "waypoints": [_point(each, {}) for each in root.findall("wpt")],
        "routes": list(_route_points(root)),
        "tracks": list(_track_points(root)),
    }
    kinds = [kind for kind, points in found.items() if points]
    if not kinds:
        raise DataError("it holds no waypoints, routes or tracks")
    if reading.sheet is not None:
        kinds = [choose_name(kinds, reading.sheet, "sheets")]
    if len(kinds) == 1:
        return markup.as_table(found[kinds[0]], len(text), reading)
    reading.note(
        Rule.GPX_KINDS,
        f'Its {" and ".join(kinds)} are one table, and "kind" tells them apart. '
        f"To read one kind, give {option('sheet', kinds[-1])}.",
    )
    points = [point | {"kind": kind.removesuffix("s")} for kind in kinds for point in found[kind]]
    return markup.as_table(points, len(text), reading)


def _route_points(root: Element) -> Iterator[Record]:
    for name, route in _named(root.findall("rte"), "Route"):
        yield from (_point(each, {"route": name}) for each in route.findall("rtept"))


def _track_points(root: Element) -> Iterator[Record]:
    """Segments are numbered through the whole file, so that a number stands for one line."""
    numbers = count(1)
    for name, track in _named(root.findall("trk"), "Track"):
        for segment in (track, *track.findall("trkseg")):
            if points := segment.findall("trkpt"):
                shared = {"track": name, "segment": str(next(numbers))}
                yield from (_point(each, shared) for each in points)


def _named(lines: list[Element], word: str) -> Iterator[tuple[str, Element]]:
    names = [markup.text_of(line.find("name")) or word for line in lines]
    copies = Counter(names)
    for number, (name, line) in enumerate(zip(names, lines, strict=True), 1):
        yield (f"{name} {number}" if copies[name] > 1 or name == word else name), line


def _point(point: Element, shared: Record) -> Record:
    record = {name: point.get(name, "").strip() for name in ("lon", "lat")}
    for name, value in record.items():
        try:
            # As written, 008.5 would pass for a code. Some programs write a decimal comma.
            record[name] = value and repr(float(value.replace(",", ".")))
        except ValueError:
            raise DataError(f"a point's {name} is {quoted(value)}, which is no number") from None
    record |= shared
    for name, value in markup.leaves(point):
        markup.add(record, name, value)
    return record
