"""How a crowd of stacks shades its members, worked out once for a shape and for no camera.

The tops of a crowd make a surface. Its hillsides are lit, its hollows are dim, and each stack
darkens below the *canopy* of its neighbours. A stack with no neighbours is left as it is.
shade.glsl turns the table made here into light, and `gains` and `dimmed` do so for vectors.
"""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from renderer.layout.viewport import DotSize, Viewport, dot_size
from shaders import styling
from stacking.scene.marks import Shape, Towers, Walls

_MOST_CELLS = 512
"""Cells are a radius wide, unless a side of the floor would need more than this many."""
_AROUND = np.array([(3, 0), (2, 2), (0, 3), (-2, 2), (-3, 0), (-2, -2), (0, -3), (2, -2)])
_BESIDE = np.array([(0, -4), (0, -2), (0, 2), (0, 4)])
"""The cells in which a tower's neighbours are looked for, and a wall's."""
_STATIONS = np.linspace(0.1, 0.9, 5)
"""Where along a wall its neighbours are looked for."""
_NEAR, _FAR = 3, 16
"""In cells, the reach of the smoothing that makes the surface, and the land around it."""
_STEEPENING = 1.5
"""Slopes are lit as if they were this many times as steep, so that low hills show too."""
_CHANCE_SLOPE, _CHANCE_PEAK = 0.04, 0.15
"""A rise across two cells, or a peak, of less than this share of the height is hardly lit.

Counts vary by chance, which would put dunes on a tall, level crowd.
"""
_CROWD_GAIN, _PEAK_GAIN = 0.1, 0.16
"""The light added to a crowd to make up for its shade, and the most for a peak or off a hollow."""
_FINE_RADIUS = 0.006
"""Larger dots show their own form, and would seem to differ in colour, so hills light them less."""
_MOST_SUNK = 0.25
"""No top counts as further below the canopy than this share of the depth of full shade."""


class Setting(NamedTuple):
    """The dots, the level at which stacks are cut, and the length of v."""

    dots: DotSize
    tallest: float
    depth: float


def setting_of(viewport: Viewport) -> Setting | None:
    """All that shade depends on besides a shape, or None where nothing stands in space."""
    panel = viewport.panel
    if panel.flat or not panel.dots.tallest:
        return None
    # The dots as they were made, and not as they are held on screen while the camera zooms.
    return Setting(dot_size(panel.dots, 1.0, panel.dots.headroom), panel.dots.tallest, panel.depth)


def shade_table(shape: Shape, setting: Setting | None) -> np.ndarray:
    """For each stack: the lean of the crowd's surface (x, y), the gain, and its top's depth.

    That depth is 0 at the canopy, 1 where full shade begins, and negative in the open.
    """
    table = np.tile(np.array([0, 0, 1, -1e6], np.float32), (len(shape.heights), 1))
    on_floor = isinstance(shape, Towers | Walls) and shape.bases is None
    if setting is None or not on_floor or len(table) < 3:
        return table
    if shape.seen is not None:
        near = np.flatnonzero(_in_or_near_view(shape))
        own = replace(shape, ends=shape.ends.take(near, 0), heights=shape.heights[near], seen=None)
        table[near] = shade_table(own, setting)
        return table
    walls, radius = isinstance(shape, Walls), setting.dots.radius
    rises = setting.dots.top(np.minimum(shape.heights, setting.tallest))
    u, v, cell = _cells(shape, radius, setting.depth)
    axes = (1,) if walls else (0, 1)
    tops = np.zeros((u.max() + 5, v.max() + 5), np.float32)
    cells = (u * tops.shape[1] + v).ravel()
    np.maximum.at(tops.reshape(-1), cells, rises.astype(np.float32).repeat(u.shape[1]))
    tops = _widened(tops, axes)

    # From here each array runs along the stacks, which NumPy is far quicker at than across them.
    cells, right = cells.reshape(u.shape).T, tops.shape[1]
    steps = (_BESIDE if walls else _AROUND) @ (right, 1)
    around = np.vstack([tops.take(cells + step) for step in steps])
    crowd = np.clip(2 * (around > 0).mean(axis=0) - 0.5, 0, 1) * min(_FINE_RADIUS / radius, 1)
    canopy = _sorted_down(around)[len(around) // 2 : len(around) * 3 // 4].mean(axis=0)

    surface = _smoothed(tops, _NEAR, axes)
    slope = np.zeros((2, len(rises)))
    if not walls:
        slope[0] = (surface.take(cells + right) - surface.take(cells - right)).mean(axis=0)
    slope[1] = (surface.take(cells + 1) - surface.take(cells - 1)).mean(axis=0)
    height, squared = surface.take(cells).mean(axis=0), (slope**2).sum(axis=0)
    slope *= squared / (squared + (_CHANCE_SLOPE * height) ** 2 + 1e-30)
    slope *= _STEEPENING / (2 * cell)
    peak = height - _smoothed(tops, _FAR, axes).take(cells).mean(axis=0)
    peak /= _FAR / 3 * cell + _CHANCE_PEAK * height

    table[:, 0], table[:, 1] = -slope * (crowd / np.sqrt(1 + (slope**2).sum(axis=0)))
    table[:, 2] += crowd * (_CROWD_GAIN + _PEAK_GAIN * np.tanh(peak))
    table[:, 3] = np.minimum((canopy - rises) / (styling.SHADE_DEPTH * radius), _MOST_SUNK)
    return table


def gains(table: np.ndarray, axes: np.ndarray) -> np.ndarray:
    """The light on each stack above the canopy, for a camera's right, up and forward."""
    light = (np.multiply(styling.HILL_LIGHT, (1, 1, -1)) @ axes)[:2]
    return table[:, 2] + table[:, :2] @ light


def dimmed(gain: float, sunk: float) -> float:
    """The light that is left at a depth below the canopy."""
    least, most = styling.GAINS
    return min(max(gain * (1 - styling.SHADE * min(max(sunk, 0.0), 1.0)), least), most)


def _in_or_near_view(shape: Shape) -> np.ndarray:
    """The stacks that were made for the view. Cells for all the rest would be far too coarse."""
    near = np.ones(len(shape.heights), bool)
    for side in shape.feet.T:
        if not len(seen := shape.in_view(side)):
            return ~near
        low, high = seen.min(), seen.max()
        near &= np.abs(side - (low + high) / 2) <= 0.6 * (high - low)
    return near


def _cells(shape: Shape, radius: float, depth: float) -> tuple[np.ndarray, np.ndarray, float]:
    """The cells (two of S x places) under each stack, four or more from the edge, and their width.

    Walls are compared across a few stations, which take the place of cells along u.
    """
    along = _STATIONS if isinstance(shape, Walls) else np.zeros(1)

    def places(side: int, length: float) -> np.ndarray:
        # A stray far off the floor must not coarsen the cells.
        first, last = np.nan_to_num(shape.ends[..., side].T.copy()).clip(-0.5, 1.5) * length
        return (first + along[:, None] * (last - first)).T

    x, y = places(0, 1.0), places(1, depth)
    cell = max(radius, np.ptp(x) / _MOST_CELLS, np.ptp(y) / _MOST_CELLS)
    u, v = (((side - side.min()) / cell).astype(np.intp) for side in (x, y))
    if isinstance(shape, Walls):
        u = np.unique(u, return_inverse=True)[1].reshape(v.shape)
    return u + 4, v + 4, cell


def _sorted_down(columns: np.ndarray) -> np.ndarray:
    """Sort many short columns in place, by swapping neighbours. `np.sort` is slow to start each."""
    for turn in range(len(columns)):
        upper, lower = columns[turn % 2 : -1 : 2], columns[turn % 2 + 1 :: 2]
        least = np.minimum(upper, lower)
        np.maximum(upper, lower, out=lower)
        upper[:] = least
    return columns


def _widened(grid: np.ndarray, axes: tuple[int, ...]) -> np.ndarray:
    """The greatest within one cell, which closes the chinks between neighbours."""
    for axis in axes:
        grid = np.maximum(grid, np.maximum(np.roll(grid, 1, axis), np.roll(grid, -1, axis)))
    return grid


def _smoothed(grid: np.ndarray, reach: int, axes: tuple[int, ...]) -> np.ndarray:
    """Running means, twice along each axis, with bare floor beyond the edge."""
    for axis in axes:
        lines = np.pad(np.moveaxis(grid, axis, 0), ((2 * reach, 2 * reach), (0, 0)))
        for _ in range(2):
            lines = _running_sums(lines, 2 * reach + 1)
        grid = np.moveaxis(lines / (2 * reach + 1) ** 2, 0, axis)
    return np.ascontiguousarray(grid)


def _running_sums(lines: np.ndarray, length: int) -> np.ndarray:
    """Those of an odd length down the columns. Doubling is several times as quick as `cumsum`."""
    count = len(lines) - length + 1
    sums, done, width = lines[:count].copy(), 1, 1
    while 2 * width <= length:
        lines, width = lines[:-width] + lines[width:], 2 * width
        if length & width:
            sums += lines[done : done + count]
            done += width
    return sums
