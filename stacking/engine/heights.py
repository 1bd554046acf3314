"""From the counts of stacks to their heights in dots."""

import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from stacking.algorithms.dots import Stacks
from stacking.engine.backend import RowStacks
from stacking.engine.chart import Layer
from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.scene.marks import DotStyle, FlatLines, Shape

_MOST_LEVELS = 2**31


class Ceiling(NamedTuple):
    """The height that fills the room for marks, and whether some are cut there."""

    top: float
    cut: bool


def ceiling_of(tallest: float, cap: float) -> Ceiling:
    return Ceiling(min(tallest, cap), tallest > cap)


def ceiling(source: Source, tallest: float, unit: float = 1.0) -> Ceiling:
    """The ceiling over marks up to `tallest` units high. This is the one place that reads `cap`."""
    cap = math.inf if source.spec.cap is None else source.spec.cap / unit
    return ceiling_of(max(tallest, source.shared.tallest), cap)


def unit_for(source: Source, stackings: Sequence[RowStacks]) -> float:
    """The count for one dot: 1, or a power of ten that gives light rows a dot each, or that keeps
    the levels of a very tall stack within an integer."""
    filled = [each for each in stackings if len(each.counts)]
    if source.shared.unit or source.spec.weight is None or not filled:
        return source.shared.unit or 1.0
    mean_weight = float(filled[0].counts.sum()) / filled[0].membership.placed
    power = min(math.floor(math.log10(mean_weight) + 1e-9), 0)
    tallest = max(float(each.counts.max()) for each in filled)
    return 10.0 ** max(power, math.ceil(math.log10(tallest / _MOST_LEVELS)))


def levels_of(stacks: Stacks, unit: float) -> np.ndarray:
    return np.maximum(np.round(stacks.counts / unit, 9), 1e-9)


def dot_style(source: Source, layers: Sequence[Layer], size: float, headroom: float) -> DotStyle:
    """The dots of a panel, with room for the tallest stack of some layers."""
    spec, unit = source.spec, layers[0].unit if layers else 1.0
    standing = [layer.shape for layer in layers if not isinstance(layer.shape, FlatLines)]
    top, cut = ceiling(source, max(map(_tallest, standing), default=0.0), unit)
    looks = spec.aspect, spec.overlap, spec.opacity
    return DotStyle(size, top, headroom, *looks, unit, cut, fixed=size_is_given(spec))


def size_is_given(spec: Spec) -> bool:
    return spec.get("size") is not None or spec.get("binwidth") is not None


def _tallest(shape: Shape) -> float:
    """With none of them in view, there is still room for one dot."""
    tops = shape.in_view(shape.tops)
    return float(tops.max()) if len(tops) else float(len(shape.heights) > 0)


def count_title(source: Source) -> str:
    names = source.names(source.spec.weight, "weight")
    return source.title(names[0]) if len(names) == 1 else "count"
