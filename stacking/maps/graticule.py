"""Meridians and parallels at round angles, and their labels."""

import math

import numpy as np

from stacking.maps.clipping import clip_lines, polylines, window
from stacking.maps.frame import MapFrame
from stacking.maps.projections import Floats, wrap

Label = tuple[float, float, str, str]

_STEPS = [*(digit * 10.0**power for power in range(-6, 1) for digit in (1, 2, 5)), 10, 15, 20, 30]
_MOST_LINES = 9
_LABEL_ROOM = {"south": 0.06, "west": 0.03}


def graticule(
    frame: MapFrame, tolerance: float, whole: MapFrame | None = None
) -> tuple[list[Floats], list[Label]]:
    """The lines in km, and (x, y, text, side) where they meet the south and west edges.

    A frame that is part of a `whole` keeps the lines of that, since they have the labels.
    """
    west, south, east, north = window(frame)
    x0, y0, x1, y1 = frame.bounds
    longest = max(x1 - x0, y1 - y0)
    lon_step, lat_step = _steps(frame, _steps(whole) if whole else (None, None))
    lines: list[Floats] = []
    labels: list[Label] = []

    for lon in _multiples(west, east, lon_step):
        on_seam = east - west > 359 and (lon > east - 1e-9 or (frame.is_world and lon == west))
        if on_seam:
            continue
        traced = _trace(frame, np.full(91, lon), np.linspace(south, north, 91), tolerance)
        lines += traced
        # On a world map the meridians crowd together at the south edge.
        if not frame.is_world or lon % 60 == 0:
            text = _text(float(wrap(lon)), lon_step, "EW")
            labels += [(x, y0, text, "south") for x, y in _ends(traced) if _meets(y, y0, longest)]

    for lat in _multiples(south, north, lat_step):
        if abs(lat) > 90 - 1e-9:
            continue
        traced = _trace(frame, np.linspace(west, east, 181), np.full(181, lat), tolerance)
        lines += traced
        text = _text(lat, lat_step, "NS")
        labels += [
            (x, y, text, "west")
            for x, y in _ends(traced)
            if (x < 0 if frame.is_world else _meets(x, x0, longest))
        ]
    return lines, _uncrowded(labels, longest)


def _uncrowded(labels: list[Label], size: float) -> list[Label]:
    """Near a pole, many lines reach the edge together."""
    kept: list[Label] = []
    for label in labels:
        room = size * _LABEL_ROOM[label[3]]
        if all(other[3] != label[3] or math.dist(other[:2], label[:2]) > room for other in kept):
            kept.append(label)
    return kept


def _steps(frame: MapFrame, within: tuple = (None, None)) -> tuple[float, float]:
    west, south, east, north = window(frame)
    x0, y0, x1, y1 = frame.bounds
    longest = max(x1 - x0, y1 - y0)
    lon_step = _step((east - west) * longest / (x1 - x0), within[0])
    lat_step = _step((north - south) * longest / (y1 - y0), within[1])
    return lon_step, 30 if frame.is_world else lat_step


def _step(span: float, within: float | None) -> float:
    steps = [step for step in _STEPS if not within or round(within / step, 6).is_integer()]
    return next((step for step in steps if span / step <= _MOST_LINES), steps[-1])


def _multiples(low: float, high: float, step: float) -> list[float]:
    return [index * step for index in range(math.ceil(low / step), math.floor(high / step) + 1)]


def _trace(frame: MapFrame, lon: Floats, lat: Floats, tolerance: float) -> list[Floats]:
    import shapely

    # Points on an arc tie for being kept. They are chosen in rounded form, each with its number as
    # its z, so that their last bits do not decide.
    points, step = np.column_stack(frame.projection.forward(lon, lat)), tolerance / 1000
    rounded = shapely.linestrings(*(np.rint(points.T / step) * step), np.arange(len(points)))
    simple = shapely.simplify(rounded, tolerance, preserve_topology=False)
    kept = shapely.get_coordinates(simple, include_z=True)[:, 2].astype(int)
    return polylines(clip_lines(shapely.linestrings(points[kept][None]), frame))


def _ends(lines: list[Floats]) -> list[tuple[float, float]]:
    return [(float(x), float(y)) for line in lines for x, y in line[[0, -1]]]


def _meets(value: float, edge: float, size: float) -> bool:
    return abs(value - edge) < 1e-7 * size


def _text(degrees: float, step: float, signs: str) -> str:
    decimals = max(0, math.ceil(-math.log10(step) - 1e-9))
    size = round(abs(degrees), decimals)
    if size in (0, 180):
        return f"{size:.0f}°"
    return f"{size:.{decimals}f}°{signs[degrees < 0]}"
