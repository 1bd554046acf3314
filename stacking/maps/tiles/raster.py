"""Raster tiles, joined and then warped onto the floor."""

import math

import numpy as np
import shapely
from PIL import Image as Pillow

from stacking.jit import kernel
from stacking.maps.projections import Floats
from stacking.maps.tiles.cover import Patch
from stacking.maps.tiles.decoding import RasterTile
from stacking.maps.tiles.grid import TileId
from stacking.maps.tiles.panes import NOMINAL_SIDE, Pane
from stacking.scene.marks import Box, Image

_LONGEST_SIDE = 4096
_STEP = 8
"""The projection is worked out every so many pixels, and taken to be even between them."""
_BAND = 32 * _STEP


def raster_mark(pane: Pane, patches: list[Patch], side: int, scale: float) -> Image:
    """`side` is the width of a tile in its own pixels."""
    u0, v0, u1, v1 = pane.region.bounds
    pixel = max(pane.pixel / scale, max(u1 - u0, v1 - v0) / _LONGEST_SIDE)
    wide, tall = (max(round(length / pixel), 1) for length in (u1 - u0, v1 - v0))
    level = patches[0].cell.z
    # Tiles that are far finer than the picture would sparkle, unless they are reduced first.
    shown = NOMINAL_SIDE * 2 ** (pane.zoom - level) * pane.pixel / pixel
    side = max(math.ceil(shown), 1) if side > 1.5 * shown else side
    mosaic, corner = _mosaic(patches, side)

    def places(columns: np.ndarray, rows: np.ndarray) -> Floats:
        u, v = u0 + (columns + 0.5) * (u1 - u0) / wide, v1 - (rows + 0.5) * (v1 - v0) / tall
        return np.stack(np.broadcast_arrays(u, v), axis=-1)

    def sources(floor: Floats) -> Floats:
        return (pane.from_floor(floor) * 2**level - corner) * side

    pixels = np.zeros((tall, wide, 4), np.uint8)
    is_box = math.isclose(pane.region.area, (u1 - u0) * (v1 - v0))
    for top in range(0, tall, _BAND):
        band = pixels[top : top + _BAND]
        columns, rows = (np.arange(0.0, n + 2 * _STEP, _STEP) for n in (wide, len(band)))
        lattice = places(columns, top + rows[:, None])
        at, uneven = _interpolated(sources(lattice), band.shape[:2])
        row, column = np.nonzero(uneven)
        at[row, column] = sources(places(column, top + row))
        _sample(mosaic, at, band)
        if not is_box:
            floor = places(np.arange(wide), top + np.arange(len(band))[:, None])
            band[~shapely.intersects_xy(pane.region, floor[..., 0], floor[..., 1])] = 0
    return Image(pixels, (u0, v0, u1, v1))


def _mosaic(patches: list[Patch], side: int) -> tuple[np.ndarray, np.ndarray]:
    """The patches side by side, and the column and row of the cell at the top left."""
    cells = np.array([(patch.cell.x, patch.cell.y) for patch in patches])
    corner = cells.min(axis=0)
    wide, tall = ((cells.max(axis=0) - corner + 1) * side).tolist()
    mosaic = Pillow.new("RGBA", (wide, tall))
    for (cell, origin, tile), at in zip(patches, ((cells - corner) * side).tolist(), strict=True):
        if isinstance(tile, RasterTile):
            box = _part_of(origin, cell, tile.image.size)
            mosaic.paste(
                tile.image.resize((side, side), Pillow.Resampling.BILINEAR, box), tuple(at)
            )
    return np.asarray(mosaic), corner


def _part_of(origin: TileId, cell: TileId, size: tuple[int, int]) -> Box:
    shares = (np.reshape(cell.box, (2, 2)) - origin.box[:2]) * 2**origin.z
    left, top, right, bottom = (shares * size).ravel().tolist()
    return left, top, right, bottom


def _interpolated(lattice: Floats, shape: tuple[int, ...]) -> tuple[Floats, np.ndarray]:
    """A value for each pixel, and where it is not to be trusted: by a pole, a seam or an edge."""
    bend = np.zeros(lattice.shape[:2])
    bend[1:-1] += np.abs(np.diff(lattice, 2, axis=0)).sum(axis=-1)
    bend[:, 1:-1] += np.abs(np.diff(lattice, 2, axis=1)).sum(axis=-1)
    rough, off = ~(bend < 1), np.isnan(lattice[..., 0])
    corners = [np.s_[:-1, :-1], np.s_[1:, :-1], np.s_[:-1, 1:], np.s_[1:, 1:]]
    uneven = np.any([(rough | off)[at] for at in corners], axis=0)
    uneven &= ~np.all([off[at] for at in corners], axis=0)
    for axis in (1, 0):
        before, past = np.divmod(np.arange(shape[axis]), _STEP)
        share = np.expand_dims(past / _STEP, (1 - axis, 2))
        lattice = (
            lattice.take(before, axis) + np.diff(lattice, axis=axis).take(before, axis) * share
        )
        uneven = uneven.take(before, axis)
    return np.ascontiguousarray(lattice), uneven


@kernel
def _sample(mosaic: np.ndarray, places: Floats, out: np.ndarray) -> None:
    """Blend the four texels round each place, each by how opaque it is."""
    tall, wide = mosaic.shape[:2]
    for row in range(out.shape[0]):
        for column in range(out.shape[1]):
            x, y = places[row, column, 0] - 0.5, places[row, column, 1] - 0.5
            if not (-0.5 <= x <= wide - 0.5 and -0.5 <= y <= tall - 0.5):
                continue
            left, top = math.floor(x), math.floor(y)
            red = green = blue = alpha = 0.0
            for j in range(top, top + 2):
                for i in range(left, left + 2):
                    t, s = min(max(j, 0), tall - 1), min(max(i, 0), wide - 1)
                    weight = (1 - abs(x - i)) * (1 - abs(y - j)) * mosaic[t, s, 3]
                    red += weight * mosaic[t, s, 0]
                    green += weight * mosaic[t, s, 1]
                    blue += weight * mosaic[t, s, 2]
                    alpha += weight
            if alpha > 0:
                out[row, column, 0] = red / alpha + 0.5
                out[row, column, 1] = green / alpha + 0.5
                out[row, column, 2] = blue / alpha + 0.5
                out[row, column, 3] = alpha + 0.5
