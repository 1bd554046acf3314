"""What the passes share: programs, uploaded marks, and the uniforms of a view."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any, Protocol, TypeVar

import numpy as np

from renderer.gl.objects import Program, Quads
from renderer.gl.target import Rect
from renderer.layout.viewport import Viewport
from stacking.scene.marks import Box


class Uploaded(Protocol):
    def delete(self) -> None: ...


U = TypeVar("U", bound=Uploaded)


@dataclass(frozen=True)
class Tile:
    """The part of a picture that a target holds: `size` pixels from `origin`, after scaling."""

    size: tuple[int, int]
    scale: float = 1.0
    origin: tuple[int, int] = (0, 0)

    def rect(self, box: Box) -> Rect:
        x0, y0, x1, y1 = (round(side * self.scale) for side in box)
        x, y = self.origin
        return x0 - x, y0 - y, x1 - x, y1 - y

    def within(self, box: Box) -> Rect | None:
        """The part of a box's rectangle that is on the target, if any is."""
        (x0, y0, x1, y1), (width, height) = self.rect(box), self.size
        x0, y0, x1, y1 = max(x0, 0), max(y0, 0), min(x1, width), min(y1, height)
        return (x0, y0, x1, y1) if x0 < x1 and y0 < y1 else None

    def view(self, viewport: Viewport) -> np.ndarray:
        """`u_view`, as view.glsl reads it."""
        projection = viewport.projection
        view = np.zeros((8, 4), np.float32)
        # Marks are uploaded as places from the origin, so all of space moves by as much.
        view[0, :3] = projection.target - viewport.origin @ viewport.floor[1:]
        view[1:4, :3] = projection.axes
        view[:4, 3] = (
            projection.convergence,
            projection.focal * self.scale,
            viewport.reach,
            self.scale,
        )
        view[4] = *(projection.center * self.scale - self.origin), *self.size
        view[5:8, :3] = viewport.floor
        return view


class ResourceCache:
    """The GPU objects of one context. A mark is uploaded once, and kept while frames use it."""

    def __init__(self) -> None:
        self.quads = Quads()
        self._programs: dict[tuple[str, ...], Program] = {}
        self._uploads: dict[tuple[Any, ...], Any] = {}
        self._used: set[tuple[Any, ...]] = set()

    def program(self, vertex: str, fragment: str, *defines: str) -> Program:
        key = (vertex, fragment, *defines)
        if key not in self._programs:
            self._programs[key] = Program(vertex, fragment, defines)
        return self._programs[key]

    def upload(self, make: Callable[..., U], *marks: Any) -> U:
        """`make(*marks)`, made on first use and kept until a frame goes by without it."""
        key = (make, *marks)
        if key not in self._uploads:
            self._uploads[key] = make(*marks)
        self._used.add(key)
        return self._uploads[key]

    def sweep(self) -> None:
        """Free whatever has not been asked for since the last sweep."""
        for key in self._uploads.keys() - self._used:
            self._uploads.pop(key).delete()
        self._used.clear()
