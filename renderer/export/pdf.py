"""PDF files, with embedded fonts. A pixel is 1/96 inch, as in SVG and PNG."""

import warnings
from collections.abc import Iterable, Sequence
from functools import cache
from pathlib import Path
from typing import Any, Literal

import numpy as np
from PIL import Image
from reportlab.lib.utils import ImageReader
from reportlab.pdfbase import pdfmetrics, ttfonts
from reportlab.pdfgen.canvas import Canvas

from renderer import text as fonts
from renderer.export.pen import DARKEST_RING, HIGHLIGHT, Dashes, Ring, ellipse, rectangle, tones
from renderer.export.vector import draw
from renderer.layout import PageLayout
from renderer.layout.sketch import Text
from stacking.scene.marks import Box, Color

_POINTS = 72 / 96
_TONES = 20
_VEILS = 10
_VEIL = " ".join(f"0 {step + 0.5} 1 9999 re f" for step in range(_VEILS))
"""Sheets that each start one lower than the last, and so darken by steps."""


def write_pdf(
    path: Path, pages: Iterable[Sequence[PageLayout]], size: tuple[int, int], transparent: bool
) -> None:
    width, height = (side * _POINTS for side in size)
    canvas = Canvas(
        str(path), (width, height), initialFontName=_font(fonts.main_font()), invariant=True
    )
    canvas.setCreator("dotstack")
    pen = _PdfPen(canvas)
    for layouts in pages:
        canvas.transform(_POINTS, 0, 0, -_POINTS, 0, height)
        canvas.setLineCap(1)
        canvas.setLineJoin(1)
        canvas.saveState()
        draw(pen, layouts, transparent)
        canvas.restoreState()
        canvas.showPage()
    pen.define_shadings()
    canvas.save()


class _PdfPen:
    """Light is drawn once for each colour, as a form, and placed wherever it is needed."""

    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self._shadings: dict[tuple[Literal["ball", "rod"], Color], str] = {}

    def clip(self, box: Box | None) -> None:
        self._canvas.restoreState()
        self._canvas.saveState()
        if box:
            self._canvas.addLiteral(f"{_ring(rectangle(box))} W n")

    def fill(self, rings: list[Ring], color: Color, opacity: float = 1.0) -> None:
        self._canvas.setFillAlpha(round(opacity, 2))
        self._canvas.addLiteral(f"{_color(color)} rg {' '.join(map(_ring, rings))} f")

    def stroke(
        self, lines: list[np.ndarray], color: Color, width: float, opacity: float = 1.0
    ) -> None:
        self._canvas.setStrokeAlpha(round(opacity, 2))
        steps = " ".join(_ring(line.tolist())[:-2] for line in lines)
        self._canvas.addLiteral(f"{_color(color)} RG {width:.3f} w {steps} S")

    def dashes(
        self, line: np.ndarray, color: Color, width: float, opacity: float, pattern: Dashes
    ) -> None:
        self._canvas.addLiteral(f"0 J [{_numbers(pattern[:2], 2)}] {pattern[2]:.2f} d")
        self.stroke([line], color, width, opacity)
        self._canvas.addLiteral("1 J [] 0 d")

    def ball(self, x: float, y: float, wide: float, high: float, color: Color) -> None:
        self._place("ball", color, "", (wide, 0, 0, high, x, y))

    def rod(self, ring: Ring, color: Color) -> None:
        x, y = np.concatenate(ring).reshape(-1, 2).T
        matrix = (
            np.ptp(x) / 2,
            0,
            0,
            np.ptp(y) / 2,
            (x.min() + x.max()) / 2,
            (y.min() + y.max()) / 2,
        )
        self._place("rod", color, f"{_ring(ring)} W n ", matrix)

    def veil(self, ring: Ring, top: float, span: float, strength: float) -> None:
        x = [step[-2] for step in ring]
        matrix = (max(x) - min(x), 0, 0, span / _VEILS, min(x), top)
        self._canvas.setFillAlpha(round(1 - (1 - strength) ** (1 / _VEILS), 3))
        self._canvas.addLiteral(f"q {_ring(ring)} W n {_numbers(matrix, 2)} cm 0 g {_VEIL} Q")

    def text(self, text: Text) -> None:
        writer = self._canvas.beginText()
        self._canvas.setFillAlpha(1.0)
        writer.setFillColorRGB(*np.divide(text.color, 255))
        writer.setTextTransform(1, 0, 0, -1, text.box[0], text.box[1] + text.size * fonts.BASELINE)
        for path, run in fonts.runs(text.text, text.bold):
            writer.setFont(_font(path), text.size)
            writer.textOut(run)
        self._canvas.drawText(writer)

    def image(self, pixels: np.ndarray, box: Box) -> None:
        x0, y0, x1, y1 = box
        picture = ImageReader(Image.fromarray(pixels[::-1]))
        self._canvas.setFillAlpha(1.0)
        self._canvas.drawImage(picture, x0, y0, x1 - x0, y1 - y0, mask="auto")

    def define_shadings(self) -> None:
        """Each fills the square from -1 to 1, in steps of tone too fine to see."""
        for (look, color), name in self._shadings.items():
            self._canvas.beginForm(name, -1, -1, 1, 1)
            if look == "ball":
                self._canvas.addLiteral(f"{_ring(ellipse(0, 0, 1, 1), 3)} W n")
            for share, tone in reversed(tones(color, look, _TONES)):
                reach = share + 0.5 / _TONES
                ring = rectangle((-1, -1, 2 * reach - 1, 1))
                if look == "ball":
                    x, y = np.add(HIGHLIGHT, share * np.subtract(DARKEST_RING[:2], HIGHLIGHT))
                    ring = ellipse(x, y, DARKEST_RING[2] * reach, DARKEST_RING[2] * reach)
                self._canvas.addLiteral(f"{_color(tone)} rg {_ring(ring, 3)} f")
            self._canvas.endForm()

    def _place(
        self, look: Literal["ball", "rod"], color: Color, clip: str, matrix: Sequence[float]
    ) -> None:
        name = self._shadings.setdefault((look, color), f"{look}{len(self._shadings)}")
        self._canvas.setFillAlpha(1.0)
        self._canvas.addLiteral(f"q {clip}{_numbers(matrix, 2)} cm")
        self._canvas.doForm(name)
        self._canvas.addLiteral("Q")


@cache
def _font(path: str) -> str:
    try:
        pdfmetrics.registerFont(ttfonts.TTFont(path, path))
    except ttfonts.TTFError:
        warnings.warn(
            f"{Path(path).name} is not a TrueType font and cannot go into a PDF, so some glyphs "
            "are missing. Save as SVG or PNG, or install a TrueType font that has them.",
            stacklevel=2,
        )
        return _font(fonts.main_font())
    return path


def _ring(ring: Ring, digits: int = 2) -> str:
    steps = (f"{_numbers(step, digits)} {'c' if len(step) > 2 else 'l'}" for step in ring[1:])
    return f"{_numbers(ring[0], digits)} m {' '.join(steps)} h"


def _numbers(values: Sequence[float], digits: int) -> str:
    return " ".join([f"{value:.{digits}f}" for value in values])


def _color(color: Color) -> str:
    return _numbers([part / 255 for part in color], 3)
