"""Choosing as many ticks as there is room to label."""

import math
from collections.abc import Callable
from functools import lru_cache
from itertools import pairwise

import numpy as np

from renderer import text as fonts
from renderer.layout.sketch import LONGEST_TICK, TICK_SIZE, Text, collide, text_at
from renderer.layout.viewport import Viewport
from stacking.scales import Scale, number_scale

Ticks = list[tuple[float, str]]


def fitting(
    ticks: Callable[[int], Ticks],
    most: int,
    anchors: Callable[[np.ndarray], np.ndarray],
    away: tuple[float, float],
    size: float = TICK_SIZE,
    room: float = LONGEST_TICK,
) -> list[tuple[float, Text]]:
    """The fullest of `ticks(most)`, `ticks(fewer)`... whose labels at `anchors` do not collide."""
    while most >= 1:
        chosen = ticks(most)
        at = anchors(np.array([place for place, _ in chosen]))
        placed = [
            (place, text_at(label, pixel, away, size, room=room))
            for (place, label), pixel in zip(chosen, at, strict=True)
            if np.isfinite(pixel).all()
        ]
        if not any(collide(a.box, b.box, 9) for (_, a), (_, b) in pairwise(placed)):
            return placed
        most = int(min(most, len(chosen)) * 0.8)
    return []


def most_ticks(scale: Scale, length: float, spacing: float) -> int:
    """Categories are all named if they can be; numbers read better with air between them."""
    return max(int(length / (TICK_SIZE if scale.levels else spacing)) + 1, 5)


def widest_tick(scale: Scale | None) -> float:
    labels = (
        [label for _, label in scale.ticks(0.0, 1.0, 40 if scale.levels else 8)] if scale else []
    )
    return min(max((fonts.width(label, TICK_SIZE) for label in labels), default=0.0), LONGEST_TICK)


def count_ticks(viewport: Viewport, height: float, most: int) -> Ticks:
    """Ticks for the count axis up to a height, as (height, label)."""
    dots, unit = viewport.dots, viewport.panel.dots.unit
    if z := viewport.panel.z:
        last = viewport.panel.dots.tallest - 1
        return [
            (float(viewport.center_height(at * last)), label) for at, label in z.ticks(0, 1, most)
        ]
    if bent := viewport.panel.dots.scale:
        counts = bent.ticks(most, float(height / dots.top(bent.levels)))
        rises = dots.top(bent.levels_of(counts)).tolist()
        labels = (_count_label(count, viewport.panel.framed.dots.top_count) for count in counts)
        return list(zip(rises, labels, strict=True))
    levels = max(round(dots.levels_under(height), 6), 1.0)
    scale = count_scale(levels * unit, unit >= 1)
    ticks = [(float(dots.top(at * levels)), label) for at, label in scale.ticks(0.0, 1.0, most)]
    # Overlapping dots lift the scale's zero off the floor. It then starts at one dot instead.
    if ticks and float(dots.top(0)) > 0.1 * dots.half_height and unit == 1 and levels < 200:
        ticks = [(float(dots.top(1)), "1"), *(t for t in ticks[1:] if t[1] != "1")]
    return ticks


def _count_label(count: float, tallest: float) -> str:
    """The gutter suits a linear axis, so where that would abbreviate its counts, this must too."""
    linear = count_scale(max(tallest, 10.0), True).ticks(0.0, 1.0, 8)
    if 1e3 <= count < 1e15 and linear[-1][1][-1].isalpha():
        thousands = int(math.log10(count)) // 3
        return f"{count / 1000**thousands:g}{'kMBT'[thousands - 1]}"
    return f"{count:,.0f}" if 1 <= count < 1e12 else f"{count:g}"


def widest_count(tallest: float) -> float:
    return widest_tick(count_scale(max(tallest, 10.0), True))


@lru_cache(maxsize=64)
def count_scale(top: float, whole: bool) -> Scale:
    return number_scale("count", 0.0, top, whole=whole)
