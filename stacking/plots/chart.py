"""What a plot kind makes: shapes tied to rows, and a panel for them, as yet uncoloured."""

import math
from collections.abc import Callable, Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.geometry.pile import Pile
from stacking.geometry.scene import DotStyle, Panel, Shape
from stacking.plots.source import Source

_MOST_LEVELS = 2**31


@dataclass(frozen=True, eq=False)
class Layer:
    """A shape, the rows in its stacks, and the count that one of its levels stands for."""

    shape: Shape
    pile: Pile
    unit: float = 1.0


@dataclass(frozen=True, eq=False)
class Chart:
    """The rows of `stacks()` are the layers' stacks, layer after layer."""

    panel: Panel
    layers: tuple[Layer, ...]
    stacks: Callable[[], pd.DataFrame]
    facts: tuple[str, ...] = ()
    """Phrases for the caption."""
    by_height: bool = False
    """Whether stacks are coloured by height when no colour is asked for."""
    view: tuple[float, float] = (0.0, 90.0)
    """The azimuth and elevation to start from."""
    credit: str = ""


def unit_for(counts: Sequence[np.ndarray], rows: int) -> float:
    """The count for one dot: 1, or a power of ten that gives light rows a dot each, or that keeps
    the levels of a very tall stack within an integer."""
    tallest = max((float(each.max()) for each in counts if len(each)), default=0.0)
    if not tallest:
        return 1.0
    mean = max(float(each.sum()) for each in counts) / rows
    power = min(math.floor(math.log10(mean) + 1e-9), 0)
    return 10.0 ** max(power, math.ceil(math.log10(tallest / _MOST_LEVELS)))


def dot_style(source: Source, layers: Sequence[Layer], size: float, headroom: float) -> DotStyle:
    spec = source.spec
    unit = layers[0].unit if layers else 1.0
    tallest = max((float(layer.shape.heights.max(initial=0)) for layer in layers), default=0.0)
    cap = math.inf if spec.cap is None else spec.cap / unit
    look = (spec.aspect, spec.overlap, spec.opacity)
    return DotStyle(size, min(tallest, cap), headroom, *look, unit, tallest > cap)


def count_title(source: Source) -> str:
    return "count" if source.spec.weight is None else str(source.spec.weight)
