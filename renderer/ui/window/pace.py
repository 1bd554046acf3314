"""A slow drag is drawn with fewer pixels, and the picture sharpens when the camera rests."""

import math
import time
from collections.abc import Sequence
from dataclasses import astuple
from typing import Any

from renderer.interaction.view import View
from renderer.passes.resources import Tile

_FRAME = 1 / 30
_REST = 0.2
"""Seconds for which a held camera must be still."""
_STRETCHES = (1.0, 1.5, 2.0, 3.0, 4.0)
_LEAST_SCALE = 0.5
"""Pixels drawn for each logical one. With fewer, labels cannot be read."""
_WORTHWHILE = 0.85
"""A coarser frame must take at most this share of the time."""


class Pace:
    def __init__(self) -> None:
        self.stretch = 1.0
        """How many of the window's pixels one drawn pixel spans."""
        self._poses: Any = None
        self._moved = -math.inf
        self._moving = False
        self._times: dict[float, list[float]] = {}

    def tile_for(self, tile: Tile, views: Sequence[View], dragging: bool) -> Tile:
        """What to draw now in place of a tile."""
        poses, now = [astuple(view.camera) for view in views], time.monotonic()
        if not dragging:
            self._moved, self._times = -math.inf, {}
        elif poses != self._poses:
            self._moved = now
        self._poses, self._moving = poses, now - self._moved < _REST
        self.stretch = self._chosen(tile.scale) if self._moving else 1.0
        width, height = (math.ceil(side / self.stretch) for side in tile.size)
        return Tile((width, height), tile.scale / self.stretch)

    def took(self, seconds: float) -> None:
        """Note the time of a frame that has just been drawn and shown."""
        if self._moving:
            self._times.setdefault(self.stretch, []).append(seconds)

    def _chosen(self, scale: float) -> float:
        """The finest that is quick enough, or else the finest that is nearly as quick as any."""
        tried = {}
        for stretch in (s for s in _STRETCHES if s == 1 or scale / s >= _LEAST_SCALE):
            # The first frame of a size makes its textures, so it says little.
            times = self._times.get(stretch, [])
            if len(times) < 2 or min(times[-3:]) <= _FRAME:
                return stretch
            tried[stretch] = min(times)
        return next(s for s in tried if tried[s] * _WORTHWHILE <= min(tried.values()))
