"""Where drawing goes, and how it mixes with what is there. Pixels count from the top left."""

from collections.abc import Iterator
from contextlib import contextmanager
from typing import Literal

import numpy as np
from OpenGL import GL

from renderer.errors import GraphicsError
from renderer.gl.objects import Texture

Rect = tuple[int, int, int, int]

_BLENDS = {
    "over": (GL.GL_ONE, GL.GL_ONE_MINUS_SRC_ALPHA),
    "under": (GL.GL_ONE_MINUS_DST_ALPHA, GL.GL_ONE),
    "replace": (GL.GL_ONE, GL.GL_ZERO),
}
_COLOR, _IDS = GL.GL_COLOR_ATTACHMENT0, GL.GL_COLOR_ATTACHMENT1


class Target:
    """Premultiplied colour, depth, and the (id, level) of each pixel. Id zero is nothing."""

    def __init__(self, size: tuple[int, int], ids: Texture | None = None) -> None:
        self.size = size
        self._read = np.empty((*size[::-1], 4), np.uint8)
        self.color = Texture(size, "uint8", 4)
        self.depth = Texture(size, "float32", 1)
        self.ids = ids or Texture(size, "uint32", 2)
        self._owned = [self.color, self.depth] + ([] if ids else [self.ids])
        self._handle = GL.glGenFramebuffers(1)
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._handle)
        attached = {_COLOR: self.color, _IDS: self.ids, GL.GL_DEPTH_ATTACHMENT: self.depth}
        for place, texture in attached.items():
            GL.glFramebufferTexture2D(GL.GL_FRAMEBUFFER, place, GL.GL_TEXTURE_2D, texture.handle, 0)
        if GL.glCheckFramebufferStatus(GL.GL_FRAMEBUFFER) != GL.GL_FRAMEBUFFER_COMPLETE:
            raise GraphicsError(f"The driver cannot draw a picture of {size[0]} x {size[1]}.")

    def use(
        self,
        blend: Literal["over", "under", "replace"] = "over",
        *,
        depth: bool = False,
        ids: bool = False,
        clip: Rect | None = None,
    ) -> None:
        """Draw here next, testing depth and writing ids if asked."""
        GL.glBindFramebuffer(GL.GL_FRAMEBUFFER, self._handle)
        GL.glDrawBuffers(1 + ids, [_COLOR, _IDS][: 1 + ids])
        _set_state(self.size, blend, depth, clip)

    def clear(
        self,
        color: tuple[float, ...] | None = None,
        *,
        ids: bool = False,
        depth: bool = True,
        clip: Rect | None = None,
    ) -> None:
        """Clear whichever of colour, ids and depth are asked for."""
        self.use(ids=ids, clip=clip)
        if color is not None:
            GL.glClearBufferfv(GL.GL_COLOR, 0, np.array(color, np.float32))
        if ids:
            GL.glClearBufferuiv(GL.GL_COLOR, 1, np.zeros(4, np.uint32))
        if depth:
            self.fill_depth(1.0)

    def fill_depth(self, depth: float) -> None:
        self.use()
        GL.glClearBufferfv(GL.GL_DEPTH, 0, np.array([depth], np.float32))

    def start_drawing(self) -> None:
        """Have the driver begin on what it has been given, while Python prepares the rest."""
        GL.glFlush()

    def read_color(self) -> np.ndarray:
        """A view that the next read overwrites: fresh pages would cost more than the reading."""
        pixels = self._read
        self._read_from(_COLOR)
        GL.glReadPixels(0, 0, *self.size, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE, pixels)
        return pixels[::-1]

    def read_id(self, x: int, y: int) -> tuple[int, int]:
        found = np.zeros(4, np.uint32)
        self._read_from(_IDS)
        y = self.size[1] - 1 - y
        GL.glReadPixels(x, y, 1, 1, GL.GL_RGBA_INTEGER, GL.GL_UNSIGNED_INT, found)
        return int(found[0]), int(found[1])

    def copy_within(self, source: Rect, destination: Rect) -> None:
        """Copy the colour of one rectangle to another of its size, which must not overlap it."""
        self.use()
        self._read_from(_COLOR)
        height = self.size[1]
        corners = [
            n
            for x0, y0, x1, y1 in (source, destination)
            for n in (x0, height - y1, x1, height - y0)
        ]
        GL.glBlitFramebuffer(*corners, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def copy_to(self, other: "Target") -> None:
        """Copy the colour to a target of the same size, and draw there next."""
        other.use()
        self._read_from(_COLOR)
        whole = (0, 0, *self.size)
        GL.glBlitFramebuffer(*whole, *whole, GL.GL_COLOR_BUFFER_BIT, GL.GL_NEAREST)

    def copy_to_window(self, window_size: tuple[int, int], stretch: float = 1.0) -> None:
        """Put the colour at the window's top left, and draw on the window next."""
        self._read_from(_COLOR)
        GL.glBindFramebuffer(GL.GL_DRAW_FRAMEBUFFER, 0)
        _set_state(window_size, "over", False, None)
        width, height = (round(side * stretch) for side in self.size)
        place = (0, window_size[1] - height, width, window_size[1])
        sampling = GL.GL_NEAREST if stretch == 1 else GL.GL_LINEAR
        GL.glBlitFramebuffer(0, 0, *self.size, *place, GL.GL_COLOR_BUFFER_BIT, sampling)

    def delete(self) -> None:
        GL.glDeleteFramebuffers(1, [self._handle])
        for texture in self._owned:
            texture.delete()

    def _read_from(self, attachment: int) -> None:
        GL.glBindFramebuffer(GL.GL_READ_FRAMEBUFFER, self._handle)
        GL.glReadBuffer(attachment)


@contextmanager
def unblended() -> Iterator[None]:
    """For opaque fills, which a software rasteriser then writes without reading."""
    GL.glDisable(GL.GL_BLEND)
    yield
    GL.glEnable(GL.GL_BLEND)


@contextmanager
def within(corner: tuple[int, int], size: tuple[int, int]) -> Iterator[None]:
    """Draw only in a rectangle, whose corner counts from the bottom left."""
    GL.glEnable(GL.GL_SCISSOR_TEST)
    GL.glScissor(*corner, *size)
    yield
    GL.glDisable(GL.GL_SCISSOR_TEST)


def _set_state(size: tuple[int, int], blend: str, depth: bool, clip: Rect | None) -> None:
    GL.glViewport(0, 0, *size)
    GL.glEnable(GL.GL_BLEND)  # Integer targets are exempt from it.
    GL.glBlendFunc(*_BLENDS[blend])
    (GL.glEnable if depth else GL.glDisable)(GL.GL_DEPTH_TEST)
    (GL.glEnable if clip else GL.glDisable)(GL.GL_SCISSOR_TEST)
    if clip:
        left, top, right, bottom = clip
        GL.glScissor(left, size[1] - bottom, max(right - left, 0), max(bottom - top, 0))
