"""Legends and colour bars, in a column at the right."""

import numpy as np

from renderer import text as fonts
from renderer.layout.sketch import LABEL_SIZE, TICK_SIZE, Disc, Fill, Sketch, text_at
from renderer.layout.ticks import fitting, widest_tick
from stacking.scene import theme
from stacking.scene.marks import Box, Color, ColorBar, Key, KeyRoom, Legend

_WIDEST = 190.0
_ENTRY = 21.0
_SWATCH = 20.0
_TITLE = 25.0
_GAP = 20.0
_LONGEST_BAR = 200.0
_NOTE = 17.0
_TIP = 9


def keys_width(keys: tuple[Key, ...]) -> float:
    widths = []
    for key in keys:
        if isinstance(key, KeyRoom):
            return keys_width(key.others)
        widths.append(fonts.width(key.title, LABEL_SIZE))
        if isinstance(key, Legend):
            widths += [fonts.width(label, TICK_SIZE) + _SWATCH for label, _ in key.entries]
        else:
            widths.append(widest_tick(key.scale) + _SWATCH + 8)
            widths += [fonts.width(label, TICK_SIZE) + _SWATCH for label in key.open_ends]
            widths += [fonts.width(note, TICK_SIZE) for note in key.notes]
    return min(max(widths, default=-1.0) + 1, _WIDEST)


def draw_keys(keys: tuple[Key, ...], box: Box, over: Sketch) -> list[tuple[Box, int]]:
    """Draw the keys down the box, and return each legend entry's box and colour index."""
    x0, y, x1, y1 = box
    spots = []
    for key in keys:
        if isinstance(key, KeyRoom):
            continue
        if key.title:
            over.write(
                text_at(key.title, (x0, y), (1, 1), LABEL_SIZE, theme.INK, room=x1 - x0), box
            )
            y += _TITLE
        if isinstance(key, ColorBar):
            y = _color_bar(key, (x0, y + 6, x1, y1), over) + _GAP
            continue
        step = float(np.clip((y1 - y) / max(len(key.entries), 1), TICK_SIZE + 3.1, _ENTRY))
        for color_index, (label, color) in enumerate(key.entries):
            middle = y + step / 2
            last = y + 2 * step > y1 + 0.01 and color_index + 1 < len(key.entries)
            label = f"{len(key.entries) - color_index} more" if last else label
            text = text_at(label, (x0 + _SWATCH, middle), (1, 0), room=x1 - x0 - _SWATCH)
            if not over.write(text, box) or last:
                break
            over.add(Disc((x0 + 6.5, middle), 6.0, color))
            spots.append(((x0, y, x1, y + step), color_index))
            y += step
        y += _GAP
    return spots


def _color_bar(bar: ColorBar, box: Box, over: Sketch) -> float:
    """Draw a colour bar from the top of the box, and return the y at which it ends."""
    x0, top, x1, y1 = box
    for note in bar.notes:
        over.write(text_at(note, (x0, top - 12), (1, 1), room=x1 - x0), (x0, top - 12, x1, y1))
        top += _NOTE
    top += _TIP if bar.open_ends[1] else 0
    length = min(_LONGEST_BAR, y1 - top - 50)
    if length < 20:
        return top
    edges = top + length * np.linspace(1, 0, len(bar.colors) + 1)
    for color, low, high in zip(bar.colors.tolist(), edges, edges[1:], strict=False):
        over.add(Fill((x0, high, x0 + 13, low), tuple(color)))

    for end, outwards in ((0, 1), (-1, -1)):
        if beyond := bar.open_ends[end]:
            _tip((x0 + 6.5, edges[end]), outwards, tuple(bar.colors[end].tolist()), over)
            text = text_at(beyond, (x0 + _SWATCH, edges[end]), (1, 0))
            over.write(text, (x0, top - 10, x1 + 12, y1))

    def anchors(shares: np.ndarray) -> np.ndarray:
        return np.column_stack([np.full(len(shares), x0 + _SWATCH), top + length * (1 - shares)])

    most = max(int(length / 30), 2)
    for share, label in fitting(lambda n: bar.scale.ticks(0.0, 1.0, n), most, anchors, (1, 0)):
        y = top + length * (1 - share)
        if over.write(label, (x0, top - 10, x1 + 12, y1)):
            over.rule((x0 + 13, y), (x0 + 17, y), theme.RULE)
    return top + length + (_TIP if bar.open_ends[0] else 0)


def _tip(middle: tuple[float, float], outwards: int, color: Color, over: Sketch) -> None:
    """A point on the end of a colour bar, to show that it is open. It is a fan of rules."""
    x, y = middle
    for across in np.linspace(-6, 6, 25):
        over.rule((x + across, y), (x, y + outwards * _TIP), color)
