"""Notes that point off the edge of a floor, such as "3 beyond →"."""

import math

import numpy as np

from renderer.layout.sketch import Fill, Sketch, holds, moved_into, text_at
from renderer.layout.viewport import Viewport
from stacking.scene import theme
from stacking.scene.marks import Note

_ARROWS = "→↘↓↙←↖↑↗"
_SHIFTS = (0, -1, 1, -2, 2, -3, 3)
"""In lines of text: the places to try, until one is clear of other text."""


def write_pointer(viewport: Viewport, note: Note, over: Sketch) -> None:
    step = 1e-3 * np.array(note.arrow)
    here, there = viewport.pixels(np.array([note.at, note.at + step]))
    if not holds(viewport.clip, *here):
        return
    angle = math.atan2(there[1] - here[1], there[0] - here[0])
    arrow = _ARROWS[round(angle / (math.pi / 4)) % 8]
    words = f"{arrow} {note.text}" if arrow in "↙←↖" else f"{note.text} {arrow}"
    way = np.array([math.cos(angle), math.sin(angle)]) * (-1 if note.inside else 1)
    for shift in _SHIFTS:
        at = here + 6 * way + (0, shift * 1.4 * note.size)
        text = text_at(words, at, np.clip(1.6 * way, -1, 1), note.size, note.color)
        if over.write(text := moved_into(text, viewport.clip), viewport.clip):
            x0, y0, x1, y1 = text.box
            over.items.insert(-1, Fill((x0 - 2, y0, x1 + 2, y1), theme.PAPER, 0.78))
            return
