"""One pass over the rows: are they degrees, and where on the globe do they lie?"""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from stacking.errors import DataError
from stacking.jit import in_chunks, kernel
from stacking.maps.projections import Floats, read_only

ROUNDING = 1e-9
METRES = 1000.0  # No degree comes near this, and nearly every projected grid passes it.


@dataclass(frozen=True)
class Survey:
    """The box round the rows of each occupied one-degree cell. Row order leaves no trace."""

    west: Floats
    east: Floats
    south: Floats
    north: Floats
    counts: Floats


def survey(lon: Floats, lat: Floats, names: tuple[str, str]) -> Survey:
    """Summarise the rows that have both coordinates, or raise if any is not in degrees."""
    lon, lat = read_only(np.asarray(lon, np.float64)), read_only(np.asarray(lat, np.float64))
    if len(lon) != len(lat):
        raise DataError(f"{names[0]!r} has {len(lon):,} rows but {names[1]!r} has {len(lat):,}.")

    def scan(start: int, stop: int) -> tuple[Floats, int]:
        cells = np.empty((360 * 180, 5))
        cells[:] = np.inf, -np.inf, np.inf, -np.inf, 0
        bad = _scan(lon[start:stop], lat[start:stop], cells)
        return cells, bad + start if bad >= 0 else -1

    parts = in_chunks(scan, len(lon))
    for _, bad in parts:
        if bad >= 0:
            raise DataError(_explain(lon, lat, bad, names))
    counts = sum((cells[:, 4] for cells, _ in parts), np.zeros(360 * 180))
    used = counts > 0
    boxes = np.stack([cells[used] for cells, _ in parts])
    low, high = boxes.min(axis=0), boxes.max(axis=0)
    return Survey(low[:, 0], high[:, 1], low[:, 2], high[:, 3], counts[used])


def is_on_globe(lon: Floats, lat: Floats) -> np.ndarray:
    return (lon >= -180 - ROUNDING) & (lon <= 360 + ROUNDING) & (np.abs(lat) <= 90 + ROUNDING)


@kernel
def _scan(lon: Floats, lat: Floats, cells: Floats) -> int:
    """Grow each cell's box and count. Returns the first row out of range, or -1."""
    for row in range(len(lon)):
        x, y = lon[row], lat[row]
        if not (-180 - ROUNDING <= x <= 360 + ROUNDING and abs(y) <= 90 + ROUNDING):
            if math.isfinite(x) and math.isfinite(y):
                return row
            continue
        if x >= 180:
            x -= 360
        cell = np.uint64(min(int(x + 180), 359) * 180 + min(int(y + 90), 179))
        west, east, south, north = cells[cell, 0], cells[cell, 1], cells[cell, 2], cells[cell, 3]
        if (x < west) | (x > east) | (y < south) | (y > north):  # Seldom, once a box has grown.
            cells[cell, 0], cells[cell, 1] = min(west, x), max(east, x)
            cells[cell, 2], cells[cell, 3] = min(south, y), max(north, y)
        cells[cell, 4] += 1
    return -1


def _explain(lon: Floats, lat: Floats, row: int, names: tuple[str, str]) -> str:
    """The message for a row that is off the globe, with the likeliest cause."""

    def tally(start: int, stop: int) -> NDArray[np.int64]:
        x, y = lon[start:stop], lat[start:stop]
        placed = np.isfinite(x) & np.isfinite(y)
        x, y = np.abs(x[placed]), np.abs(y[placed])
        return np.array([len(x), (np.maximum(x, y) > METRES).sum(), ((x > 90) | (y > 360)).sum()])

    block = 1 << 20
    placed, huge, unswappable = np.sum(
        [tally(start, start + block) for start in range(0, len(lon), block)], axis=0
    )
    x, y = float(lon[row]), float(lat[row])
    return explanation(names, row, x, y, huge > placed / 2, not unswappable)


def explanation(
    names: tuple[str, str], row: int, lon: float, lat: float, mostly_huge: bool, swappable: bool
) -> str:
    if mostly_huge:
        return (
            f"{names[0]!r} and {names[1]!r} look like metres ({lon:.10g}, {lat:.10g}), "
            "but degrees are expected. Projected coordinates need their `crs` (--crs), such as "
            '"EPSG:27700" for the British grid.'
        )
    if abs(lat) <= 90 + ROUNDING:
        return (
            f"{names[0]!r} is {lon:.10g} in row {row}, but a longitude lies in -180..180 or 0..360."
        )
    fault = f"{names[1]!r} is {lat:.10g} in row {row}, but a latitude lies in -90..90."
    if not swappable:
        return fault
    return f"{fault} Are the columns swapped? Try lon={names[1]!r}, lat={names[0]!r}."
