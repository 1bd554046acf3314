"""What lives on the GPU. Each object belongs to the context in which it was made."""

import ctypes
from collections.abc import Sequence
from typing import Any

import numpy as np
from OpenGL import GL

import shaders
from renderer.errors import GraphicsError

QUADS_PER_BATCH = 256
TABLE_WIDTH = 4096

_MANY_POINTS = 2000

_FORMATS = {
    ("float32", 4): (GL.GL_RGBA32F, GL.GL_RGBA, GL.GL_FLOAT),
    ("uint32", 1): (GL.GL_R32UI, GL.GL_RED_INTEGER, GL.GL_UNSIGNED_INT),
    ("uint32", 2): (GL.GL_RG32UI, GL.GL_RG_INTEGER, GL.GL_UNSIGNED_INT),
    ("uint32", 4): (GL.GL_RGBA32UI, GL.GL_RGBA_INTEGER, GL.GL_UNSIGNED_INT),
    ("uint8", 1): (GL.GL_R8, GL.GL_RED, GL.GL_UNSIGNED_BYTE),
    ("uint8", 4): (GL.GL_RGBA8, GL.GL_RGBA, GL.GL_UNSIGNED_BYTE),
    ("float32", 1): (GL.GL_DEPTH_COMPONENT32F, GL.GL_DEPTH_COMPONENT, GL.GL_FLOAT),
}
_SETTERS = {
    GL.GL_FLOAT: GL.glUniform1f,
    GL.GL_INT: GL.glUniform1i,
    GL.GL_UNSIGNED_INT: GL.glUniform1ui,
    GL.GL_INT_VEC2: lambda place, value: GL.glUniform2i(place, *value),
    GL.GL_FLOAT_VEC2: lambda place, value: GL.glUniform2f(place, *value),
    GL.GL_FLOAT_VEC3: lambda place, value: GL.glUniform3f(place, *value),
    GL.GL_FLOAT_VEC4: lambda place, value: GL.glUniform4fv(
        place, np.size(value) // 4, np.asarray(value, np.float32)
    ),
}


class Texture:
    """A 2D texture that is read texel by texel. One channel of float32 is depth."""

    def __init__(self, size: tuple[int, int], dtype: str, channels: int) -> None:
        internal, *self._layout = _FORMATS[dtype, channels]
        self.size = size
        self.handle = int(GL.glGenTextures(1))
        GL.glBindTexture(GL.GL_TEXTURE_2D, self.handle)
        for which in (GL.GL_TEXTURE_MIN_FILTER, GL.GL_TEXTURE_MAG_FILTER):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, which, GL.GL_NEAREST)
        GL.glTexImage2D(GL.GL_TEXTURE_2D, 0, internal, *size, 0, *self._layout, None)

    def write(self, x: int, y: int, texels: np.ndarray) -> None:
        GL.glBindTexture(GL.GL_TEXTURE_2D, self.handle)
        GL.glPixelStorei(GL.GL_UNPACK_ALIGNMENT, 1)
        height, width = texels.shape[:2]
        data = np.ascontiguousarray(texels)
        GL.glTexSubImage2D(GL.GL_TEXTURE_2D, 0, x, y, width, height, *self._layout, data)

    def delete(self) -> None:
        GL.glDeleteTextures([self.handle])


class ImageTexture(Texture):
    """RGBA pixels that are read smoothly at any size."""

    def __init__(self, pixels: np.ndarray) -> None:
        super().__init__((pixels.shape[1], pixels.shape[0]), "uint8", 4)
        self.write(0, 0, pixels)
        GL.glGenerateMipmap(GL.GL_TEXTURE_2D)
        for which, how in (
            (GL.GL_TEXTURE_MIN_FILTER, GL.GL_LINEAR_MIPMAP_LINEAR),
            (GL.GL_TEXTURE_MAG_FILTER, GL.GL_LINEAR),
            (GL.GL_TEXTURE_WRAP_S, GL.GL_CLAMP_TO_EDGE),
            (GL.GL_TEXTURE_WRAP_T, GL.GL_CLAMP_TO_EDGE),
        ):
            GL.glTexParameteri(GL.GL_TEXTURE_2D, which, how)


class TableTexture(Texture):
    """The rows of an array (N x channels), one to a texel."""

    def __init__(self, rows: np.ndarray) -> None:
        lines, rest = divmod(len(rows), TABLE_WIDTH)
        if lines >= largest_side():
            raise GraphicsError(f"{len(rows):,} items are more than this driver can hold.")
        width = TABLE_WIDTH if lines else max(rest, 1)
        super().__init__((width, lines + 1), rows.dtype.name, rows.shape[1])
        if lines:
            self.write(0, 0, rows[: len(rows) - rest].reshape(lines, TABLE_WIDTH, -1))
        if rest:
            self.write(0, lines, rows[None, -rest:])


class Program:
    def __init__(self, vertex: str, fragment: str, defines: Sequence[str] = ()) -> None:
        self._handle = GL.glCreateProgram()
        defines = [*defines, f"QUADS_PER_BATCH {QUADS_PER_BATCH}"]
        for stage, name in ((GL.GL_VERTEX_SHADER, vertex), (GL.GL_FRAGMENT_SHADER, fragment)):
            shader = GL.glCreateShader(stage)
            GL.glShaderSource(shader, shaders.source(name, defines))
            GL.glCompileShader(shader)
            if not GL.glGetShaderiv(shader, GL.GL_COMPILE_STATUS):
                raise GraphicsError(f"The driver rejected {name}: {GL.glGetShaderInfoLog(shader)}")
            GL.glAttachShader(self._handle, shader)
            GL.glDeleteShader(shader)
        GL.glLinkProgram(self._handle)
        if not GL.glGetProgramiv(self._handle, GL.GL_LINK_STATUS):
            log = GL.glGetProgramInfoLog(self._handle)
            raise GraphicsError(f"The driver could not link {vertex} and {fragment}: {log}")
        self._uniforms = {}
        for index in range(GL.glGetProgramiv(self._handle, GL.GL_ACTIVE_UNIFORMS)):
            raw, _, kind = GL.glGetActiveUniform(self._handle, index)
            name = bytes(raw).rstrip(b"\0").decode().removesuffix("[0]")
            self._uniforms[name] = (GL.glGetUniformLocation(self._handle, name), int(kind))

    def use(self, **uniforms: Any) -> None:
        """Draw with this program next. Uniforms that it does not read are passed over."""
        GL.glUseProgram(self._handle)
        unit = 0
        for name, (place, kind) in self._uniforms.items():
            value = uniforms[name.removeprefix("u_")]
            if isinstance(value, Texture):
                unit += 1
                GL.glActiveTexture(GL.GL_TEXTURE0 + unit)
                GL.glBindTexture(GL.GL_TEXTURE_2D, value.handle)
                GL.glUniform1i(place, unit)
            else:
                _SETTERS[kind](place, value)
        GL.glActiveTexture(GL.GL_TEXTURE0)


class Mesh:
    """Triangles whose vertices are rows of float32, split into attributes of the given widths."""

    def __init__(self, widths: Sequence[int], vertices: np.ndarray | None = None) -> None:
        self._array = GL.glGenVertexArrays(1)
        self._buffer = GL.glGenBuffers(1)
        self._count = 0
        GL.glBindVertexArray(self._array)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        for index, width in enumerate(widths):
            start = ctypes.c_void_p(4 * sum(widths[:index]))
            GL.glEnableVertexAttribArray(index)
            GL.glVertexAttribPointer(index, width, GL.GL_FLOAT, False, 4 * sum(widths), start)
        if vertices is not None:
            self.write(vertices)

    def write(self, vertices: np.ndarray) -> None:
        data = np.ascontiguousarray(vertices, np.float32)
        self._count = len(data)
        GL.glBindBuffer(GL.GL_ARRAY_BUFFER, self._buffer)
        GL.glBufferData(GL.GL_ARRAY_BUFFER, data.nbytes, data, GL.GL_DYNAMIC_DRAW)

    def draw(self) -> None:
        GL.glBindVertexArray(self._array)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, self._count)

    def delete(self) -> None:
        GL.glDeleteBuffers(1, [self._buffer])
        GL.glDeleteVertexArrays(1, [self._array])


class Quads:
    """Geometry with no attributes, which the vertex shader places by number (see quad.glsl)."""

    def __init__(self) -> None:
        corners = 4 * np.arange(QUADS_PER_BATCH)[:, None] + [0, 1, 2, 2, 1, 3]
        self._array = GL.glGenVertexArrays(1)
        GL.glBindVertexArray(self._array)
        GL.glBindBuffer(GL.GL_ELEMENT_ARRAY_BUFFER, GL.glGenBuffers(1))
        GL.glBufferData(GL.GL_ELEMENT_ARRAY_BUFFER, corners.astype(np.uint16), GL.GL_STATIC_DRAW)

    def draw(self, items: int) -> None:
        GL.glBindVertexArray(self._array)
        indices, batches = 6 * min(items, QUADS_PER_BATCH), -(-items // QUADS_PER_BATCH)
        GL.glDrawElementsInstanced(GL.GL_TRIANGLES, indices, GL.GL_UNSIGNED_SHORT, None, batches)

    def draw_points(self, items: int) -> None:
        GL.glBindVertexArray(self._array)
        GL.glEnable(GL.GL_PROGRAM_POINT_SIZE)
        # Points come by the ten thousand. Flushing lets a software rasteriser fill what came
        # before while it sets them up, and fill them while Python prepares what comes after.
        busy = items > _MANY_POINTS
        if busy:
            GL.glFlush()
        GL.glDrawArrays(GL.GL_POINTS, 0, items)
        if busy:
            GL.glFlush()

    def cover_target(self) -> None:
        GL.glBindVertexArray(self._array)
        GL.glDrawArrays(GL.GL_TRIANGLES, 0, 3)


def largest_side() -> int:
    """The longest side that a texture, and so a target, can have."""
    return int(min(GL.glGetIntegerv(GL.GL_MAX_TEXTURE_SIZE), *_viewport_limit()))


def _viewport_limit() -> Any:
    return GL.glGetIntegerv(GL.GL_MAX_VIEWPORT_DIMS)[:2]
