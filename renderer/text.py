"""Measuring and rasterising text, with a fallback for glyphs that the main font lacks."""

import math
import os
import shutil
import subprocess
import warnings
from functools import cache, lru_cache
from importlib.util import find_spec
from itertools import groupby
from pathlib import Path

import numpy as np
from PIL import Image, ImageDraw, ImageFont

LINE_HEIGHT = 1.25
BASELINE = 0.98
"""Where the baseline lies below the top of a line, in font sizes."""

_MEASURED_AT = 64
_SYSTEM_FONTS = (
    "/System/Library/Fonts/PingFang.ttc",
    "/System/Library/Fonts/Supplemental/Arial Unicode.ttf",
    *(
        f"{os.environ.get('WINDIR', 'C:/Windows')}/Fonts/{name}"
        for name in ("msyh.ttc", "YuGothR.ttc", "malgun.ttf", "Nirmala.ttf", "seguisym.ttf")
    ),
)


def one_line(text: str) -> str:
    """Text with line breaks and other control characters turned to spaces."""
    return text if text.isprintable() else "".join(c if c.isprintable() else " " for c in text)


@lru_cache(maxsize=16384)
def width(text: str, size: float, bold: bool = False) -> float:
    """The width of a line in pixels. It is proportional to size, so layout holds at any scale."""
    total = sum(_font(path, _MEASURED_AT).getlength(run) for path, run in runs(text, bold))
    return total * size / _MEASURED_AT


@lru_cache(maxsize=4096)
def shorten(text: str, size: float, room: float, bold: bool = False) -> str:
    """The text, cut with an ellipsis if it is wider than `room`."""
    text = one_line(text[: max(int(4 * room / size), 1) + 1])
    if width(text, size, bold) <= room:
        return text
    keep = int(len(text) * room / width(text, size, bold)) + 1
    while keep > 0 and width(text[:keep] + "…", size, bold) > room:
        keep -= 1
    return text[:keep].rstrip() + "…"


def rasterise(text: str, size: float, bold: bool) -> tuple[np.ndarray, int]:
    """The coverage of a line's pixels, and the margin that was added all round it.

    Glyphs are drawn large and reduced, which spaces small text evenly where hinting would not.
    """
    fine = max(1, min(4, round(_MEASURED_AT / size)))
    margin = math.ceil(size / 5)
    shape = (math.ceil(width(text, size, bold)), math.ceil(size * LINE_HEIGHT))
    image = Image.new("L", ((shape[0] + 2 * margin) * fine, (shape[1] + 2 * margin) * fine))
    pen, x = ImageDraw.Draw(image), float(margin * fine)
    for path, run in runs(text, bold):
        font = _font(path, size * fine)
        pen.text((x, (margin + round(size * BASELINE)) * fine), run, 255, font, anchor="ls")
        x += font.getlength(run)
    # A little extra weight offsets the thinning that blending in sRGB gives dark text.
    cover = (np.asarray(image.reduce(fine)) / 255) ** 0.8
    return (cover * 255).round().astype(np.uint8), margin


def main_font(bold: bool = False) -> str:
    return _packaged("vispy", f"util/fonts/data/OpenSans-{'Bold' if bold else 'Regular'}.ttf")


def has_glyphs(text: str) -> bool:
    """Whether the installed fonts can draw all of some text."""
    return text.isascii() or all(_font_with(letter, False) for letter in one_line(text))


def runs(text: str, bold: bool) -> list[tuple[str, str]]:
    """The text in pieces, each with the file of a font that has its glyphs."""
    text, main = one_line(text), main_font(bold)
    if text.isascii():
        return [(main, text)]
    fonts = [_font_with(letter, bold) for letter in text]
    if lacking := sorted({c for c, font in zip(text, fonts, strict=True) if font is None}):
        warnings.warn(f"No installed font has the glyphs {' '.join(lacking)}", stacklevel=2)
    pieces = groupby(zip(fonts, text, strict=True), lambda pair: pair[0] or main)
    return [(path, "".join(letter for _, letter in piece)) for path, piece in pieces]


@cache
def _font_with(letter: str, bold: bool) -> str | None:
    wider = _packaged("matplotlib", f"mpl-data/fonts/ttf/DejaVuSans{'-Bold' if bold else ''}.ttf")
    for path in (main_font(bold), wider, *_SYSTEM_FONTS):
        if _has(path, letter):
            return path
    if shutil.which("fc-match"):
        query = ["fc-match", "--format=%{file}", f"sans:scalable=true:charset={ord(letter):x}"]
        path = os.fsdecode(subprocess.run(query, capture_output=True, check=False).stdout)
        if _has(path, letter):
            return path
    return None


def _has(path: str, letter: str) -> bool:
    return ord(letter) in _code_points(path)


@cache
def _code_points(path: str) -> frozenset[int]:
    import freetype

    if not Path(path).is_file():
        return frozenset()
    with Path(path).open("rb") as file:  # On Windows, FreeType cannot open a path beyond ASCII.
        face = freetype.Face(file)
    return frozenset(code for code, glyph in face.get_chars() if glyph and face.is_scalable)


@lru_cache(maxsize=64)
def _font(path: str, size: float) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(path, size)


@cache
def _packaged(package: str, name: str) -> str:
    """A file that comes with a package, found without the cost of importing it."""
    spec = find_spec(package)
    assert spec and spec.origin, f"{package} is a dependency"
    return str(Path(spec.origin).parent / name)
