"""What is drawn over a finished frame: a row's trace, and cards of text."""

from collections.abc import Sequence

import numpy as np

from renderer.layout.sketch import Disc, Fill, Sketch, text_at
from stacking.scene import theme

_LINE = 18.0
_PAD = 10.0
_GUTTER = 14.0
_OFFSET = 16.0


def trace(sketch: Sketch, segments: list[np.ndarray], dots: list[np.ndarray]) -> None:
    sketch.rules(segments, theme.PAPER, 4.5)
    sketch.rules(segments, theme.ACCENT, 2.0)
    for x, y in dots:
        sketch.add(Disc((x, y), 4.5, theme.PAPER), Disc((x, y), 3.0, theme.ACCENT))


def card(
    sketch: Sketch,
    lines: Sequence[tuple[str, str]],
    window: tuple[float, float],
    beside: tuple[float, float] | None = None,
) -> None:
    """Draw a card beside a point and within the window, or else in its middle."""
    names = [text_at(name, (0, 0), room=220) for name, _ in lines]
    values = [text_at(value, (0, 0), color=theme.INK, room=360) for _, value in lines]
    indent = max(name.box[2] for name in names) + _GUTTER
    width = indent + max(value.box[2] for value in values) + 2 * _PAD
    height = len(lines) * _LINE + 2 * _PAD - 3
    x, y = (window[0] - width) / 2, (window[1] - height) / 2
    if beside:
        fits = beside[0] + _OFFSET + width < window[0]
        x = beside[0] + _OFFSET if fits else beside[0] - _OFFSET - width
        y = min(beside[1] + _OFFSET, window[1] - height - 2)
    x, y = max(round(x), 1), max(round(y), 1)
    box = (x, y, x + width, y + height)
    sketch.add(Fill(box, theme.PAPER, 0.96))
    sketch.frame(box, theme.RULE)
    for number, pair in enumerate(zip(names, values, strict=True)):
        for text, left in zip(pair, (x + _PAD, x + _PAD + indent), strict=True):
            top = y + _PAD + number * _LINE
            sketch.add(text._replace(box=(left, top, left + text.box[2], top + text.box[3])))
