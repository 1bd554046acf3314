"""SVG files. Text stays text, and carries the glyphs that it needs."""

import base64
import io
from collections import defaultdict
from collections.abc import Sequence
from pathlib import Path
from typing import Literal
from xml.sax.saxutils import escape

import numpy as np
from PIL import Image

from renderer import text as fonts
from renderer.export.pen import DARKEST_RING, HIGHLIGHT, Dashes, Ring, tones
from renderer.export.vector import draw
from renderer.layout import PageLayout
from renderer.layout.sketch import Text
from stacking.scene.marks import Box, Color

_FAMILIES = "'Open Sans', Helvetica, Arial, sans-serif"
_VEIL = (
    '<linearGradient id="veil" gradientUnits="userSpaceOnUse" x2="0" y2="100">'
    '<stop stop-opacity="0"/><stop offset="1"/></linearGradient>'
)


def write_svg(
    path: Path, layouts: Sequence[PageLayout], size: tuple[int, int], transparent: bool
) -> None:
    pen = _SvgPen()
    draw(pen, layouts, transparent)
    path.write_text(pen.document(*size), encoding="utf-8")


class _SvgPen:
    def __init__(self) -> None:
        self._body: list[str] = []
        self._definitions: dict[str, str] = {}
        self._letters: dict[bool, set[str]] = defaultdict(set)
        self._clipped = False

    def document(self, width: int, height: int) -> str:
        self.clip(None)
        faces = "".join(_font_face(bold, letters) for bold, letters in self._letters.items())
        return "\n".join(
            [
                '<?xml version="1.0" encoding="UTF-8"?>',
                f'<svg xmlns="http://www.w3.org/2000/svg" width="{width}" height="{height}" '
                f'viewBox="0 0 {width} {height}" font-family="{_FAMILIES}" '
                'stroke-linecap="round" stroke-linejoin="round" xml:space="preserve">',
                f"<defs><style>{faces}</style>",
                *self._definitions.values(),
                "</defs>",
                *self._body,
                "</svg>\n",
            ]
        )

    def clip(self, box: Box | None) -> None:
        if self._clipped:
            self._body.append("</g>")
        self._clipped = box is not None
        if box:
            name = f"clip{len(self._definitions)}"
            self._definitions[name] = f'<clipPath id="{name}"><rect {_place(box)}/></clipPath>'
            self._body.append(f'<g clip-path="url(#{name})">')

    def fill(self, rings: list[Ring], color: Color, opacity: float = 1.0) -> None:
        faint = f' fill-opacity="{opacity:.3g}"' if opacity < 1 else ""
        self._body.append(f'<path d="{"".join(map(_ring, rings))}" fill="{_hex(color)}"{faint}/>')

    def stroke(
        self, lines: list[np.ndarray], color: Color, width: float, opacity: float = 1.0
    ) -> None:
        steps = "".join(f"M{_numbers(line.ravel().tolist())}" for line in lines)
        faint = f' stroke-opacity="{opacity:.3g}"' if opacity < 1 else ""
        look = f'fill="none" stroke="{_hex(color)}" stroke-width="{width:.3g}"{faint}'
        self._body.append(f'<path d="{steps}" {look}/>')

    def dashes(
        self, line: np.ndarray, color: Color, width: float, opacity: float, pattern: Dashes
    ) -> None:
        self._body.append(
            f'<path d="M{_numbers(line.ravel().tolist())}" stroke="{_hex(color)}" '
            f'stroke-width="{width:.3g}" stroke-opacity="{opacity:.3g}" stroke-linecap="butt" '
            f'stroke-dasharray="{_numbers(pattern[:2])}" stroke-dashoffset="{pattern[2]:.2f}"/>'
        )

    def ball(self, x: float, y: float, wide: float, high: float, color: Color) -> None:
        place = f'cx="{x:.2f}" cy="{y:.2f}" rx="{wide:.2f}" ry="{high:.2f}"'
        self._body.append(f'<ellipse {place} fill="{self._gradient("ball", color)}"/>')

    def rod(self, ring: Ring, color: Color) -> None:
        self._body.append(f'<path d="{_ring(ring)}" fill="{self._gradient("rod", color)}"/>')

    def veil(self, ring: Ring, top: float, span: float, strength: float) -> None:
        self._definitions["veil"] = _VEIL
        # The shape is stretched to fit the one gradient, which runs from y = 0 to y = 100.
        stretch = span / 100
        steps = ((np.reshape(step, (-1, 2)) - (0, top)) / (1, stretch) for step in ring)
        path = _ring([tuple(step.ravel().tolist()) for step in steps])
        place = f'transform="matrix(1 0 0 {stretch:.5g} 0 {top:.2f})"'
        self._body.append(
            f'<path d="{path}" {place} fill="url(#veil)" fill-opacity="{strength:.2f}"/>'
        )

    def text(self, text: Text) -> None:
        self._letters[text.bold].update(text.text)
        place = f'x="{text.box[0]:.2f}" y="{text.box[1] + text.size * fonts.BASELINE:.2f}"'
        look = f'font-size="{text.size:.3g}" fill="{_hex(text.color)}"'
        if text.bold:
            look += ' font-weight="bold"'
        self._body.append(f"<text {place} {look}>{escape(text.text)}</text>")

    def image(self, pixels: np.ndarray, box: Box) -> None:
        Image.fromarray(pixels).save(file := io.BytesIO(), "PNG")
        data = f"data:image/png;base64,{base64.b64encode(file.getvalue()).decode()}"
        self._body.append(f'<image {_place(box)} preserveAspectRatio="none" href="{data}"/>')

    def _gradient(self, look: Literal["ball", "rod"], color: Color) -> str:
        name = f"{look}-{_hex(color)[1:]}"
        if name not in self._definitions:
            stops = "".join(
                f'<stop offset="{share:.3g}" stop-color="{_hex(tone)}"/>'
                for share, tone in tones(color, look, 9)
            )
            x, y = (0.5 + side / 2 for side in HIGHLIGHT)
            tag = "radialGradient" if look == "ball" else "linearGradient"
            cx, cy, r = np.add(DARKEST_RING, (1, 1, 0)) / 2
            rings = f' fx="{x:g}" fy="{y:g}" cx="{cx:g}" cy="{cy:g}" r="{r:g}"'
            focus = rings if look == "ball" else ""
            self._definitions[name] = f'<{tag} id="{name}"{focus}>{stops}</{tag}>'
        return f"url(#{name})"


def _font_face(bold: bool, letters: set[str]) -> str:
    from fontTools import subset

    options = subset.Options(flavor="woff", hinting=False)
    font, cutter = subset.load_font(fonts.main_font(bold), options), subset.Subsetter(options)
    cutter.populate(text="".join(letters))
    cutter.subset(font)
    subset.save_font(font, file := io.BytesIO(), options)
    font.close()
    data = base64.b64encode(file.getvalue()).decode()
    weight = "bold" if bold else "normal"
    source = f"url(data:font/woff;base64,{data})"
    return f"@font-face{{font-family:'Open Sans';font-weight:{weight};src:{source}}}"


def _ring(ring: Ring) -> str:
    steps = (("C" if len(step) > 2 else "L") + _numbers(step) for step in ring[1:])
    return f"M{_numbers(ring[0])}{''.join(steps)}Z"


def _numbers(values: Sequence[float]) -> str:
    return " ".join([f"{round(value, 2):g}" for value in values])


def _place(box: Box) -> str:
    return f'x="{box[0]:g}" y="{box[1]:g}" width="{box[2] - box[0]:g}" height="{box[3] - box[1]:g}"'


def _hex(color: Color) -> str:
    return "#{:02x}{:02x}{:02x}".format(*color)
