"""Basemaps that the user supplies. Each remembers the `path` that it was read from, if any."""

from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from stacking.errors import DataError
from stacking.maps.atlas import Shapes
from stacking.maps.crs import from_degrees
from stacking.maps.frame import Box, MapFrame
from stacking.maps.projections import Floats

_LONGEST_SIDE = 2048
_TRIAL_SIDE = 256


@dataclass(frozen=True, eq=False)
class Boundaries:
    """A table with a `geometry` column of shapely shapes in degrees. The others are keys."""

    table: pd.DataFrame = field(repr=False)
    path: Path | None = None

    @cached_property
    def shapes(self) -> Shapes:
        import shapely

        shapes = shapely.force_2d(np.array(self.table["geometry"], object))
        shapes[shapely.is_missing(shapes)] = shapely.Polygon()
        broken = ~shapely.is_valid(shapes)
        shapes[broken] = shapely.make_valid(
            shapes[broken], method="structure", keep_collapsed=False
        )
        return shapes


@dataclass(frozen=True, eq=False)
class Raster:
    """RGBA pixels. `affine` (2 x 3) takes (column, row, 1), from the top left corner, to `crs`."""

    pixels: np.ndarray = field(repr=False)
    affine: Floats = field(repr=False)
    crs: Any = None
    path: Path | None = None

    def laid_on(self, frame: MapFrame, rows_crs: Any) -> tuple[np.ndarray, Box]:
        """The image redrawn north up on the part of a frame that it covers, and that part."""
        from PIL import Image

        crs = self.crs or self._unstated_crs(rows_crs)
        x, y, column, row, seen = self._sources(frame, frame.bounds, _TRIAL_SIDE, crs)
        if not seen.any():
            raise DataError("basemap: the image lies outside the map of these rows.")
        step = float(x[0, 1] - x[0, 0])
        low = np.maximum([x[seen].min() - step, y[seen].min() - step], frame.bounds[:2])
        high = np.minimum([x[seen].max() + step, y[seen].max() + step], frame.bounds[2:])
        box = (low[0], low[1], high[0], high[1])
        across = max(np.ptp(column[seen]), np.ptp(row[seen]))
        side = int(np.clip(2 * across, 2 * _TRIAL_SIDE, _LONGEST_SIDE))
        # Pixels finer than the result's are averaged first, or thin lines would break up.
        factor = max(round(across / side), 1)
        pixels = np.asarray(Image.fromarray(self.pixels).reduce(factor))
        _, _, column, row, seen = self._sources(frame, box, side, crs)
        laid = np.zeros((*seen.shape, 4), np.uint8)
        laid[seen] = pixels[(row[seen] / factor).astype(int), (column[seen] / factor).astype(int)]
        return laid, box

    def _unstated_crs(self, rows_crs: Any) -> Any:
        height, width = self.pixels.shape[:2]
        x, y = np.abs(self.affine @ [[0, width], [0, height], [1, 1]]).max(axis=1)
        if x <= 361 and y <= 91:
            return None
        if rows_crs is None:
            raise DataError(
                "basemap: the image is not placed in degrees, and names no coordinate system. "
                "Put a .prj file beside it."
            )
        return rows_crs

    def _sources(self, frame: MapFrame, box: Box, side: int, crs: Any) -> tuple[np.ndarray, ...]:
        """For a grid over a box: its km, its places in the image, and whether they are in it."""
        x0, y0, x1, y1 = box
        step = max(x1 - x0, y1 - y0) / side
        wide, tall = (max(round(length / step), 2) for length in (x1 - x0, y1 - y0))
        x, y = np.meshgrid(
            x0 + (np.arange(wide) + 0.5) / wide * (x1 - x0),
            y1 - (np.arange(tall) + 0.5) / tall * (y1 - y0),
        )
        height, width = self.pixels.shape[:2]
        u, v = frame.projection.inverse(x, y)
        if crs is None:
            middle = self.affine[0] @ [width / 2, height / 2, 1]
            u -= 360 * np.rint((u - middle) / 360)
        else:
            u, v = from_degrees(u, v, crs)
        (a, b), (c, d) = np.linalg.inv(self.affine[:, :2])
        with np.errstate(invalid="ignore"):
            u, v = u - self.affine[0, 2], v - self.affine[1, 2]
            column, row = a * u + b * v, c * u + d * v
        return x, y, column, row, (column >= 0) & (column < width) & (row >= 0) & (row < height)
