"""A histogram, or a bar for each level of a factor."""

import math

import numpy as np
import pandas as pd

from stacking.engine.backend import RowStacks
from stacking.engine.building.bins import tallied
from stacking.engine.building.overflow import Overflow
from stacking.engine.chart import Chart, Layer
from stacking.engine.heights import ceiling, count_title, dot_style, levels_of, unit_for
from stacking.engine.source import Source, only_in
from stacking.errors import DataError
from stacking.scales import Scale, ScaledColumn
from stacking.scene.marks import Bars, Panel

_HEADROOM = 0.97
_MOST_BINS = 5000


def build(source: Source) -> Chart:
    spec, step = source.spec, source.step
    x, weights = source.place(spec.x, "x", fit=True), source.weights()
    if spec.bins and spec.binwidth is not None:
        raise DataError("Give bins or binwidth, not both.")
    edges = step(_edges, x.scale, spec.bins, spec.binwidth, source.cases())
    overflow = step(Overflow, x, edges)
    edges = overflow.edges
    stacks = step(_binned, overflow.column, edges, weights, source.packet)
    unit = unit_for(source, [stacks])
    framed = levels_of(stacks, unit)[~overflow.holds(stacks)]
    top = ceiling(source, float(framed.max(initial=0)), unit).top or 1.0
    layers = (step(_bars, stacks, edges, x.scale.levels is not None, unit, top),)

    def table() -> pd.DataFrame:
        bins = stacks.centers[:, 0].astype(int)
        low, high = (x.scale.low + edges[bins + side] * x.scale.span for side in (0, 1))
        ends = {} if x.scale.levels else {"low": low, "high": high}
        places = {name: x.scale.to_data(at) for name, at in {"x": (low + high) / 2, **ends}.items()}
        return pd.DataFrame(places | {"count": stacks.counts})

    panel = Panel(
        (edges[0] - 0.02, 0.0, edges[-1] + 0.02, 1.0),
        dot_style(source, layers, 0.0, _HEADROOM),
        flat=True,
        x=x.scale,
        count=count_title(source),
        baselines=(0.0,),
    )
    return overflow.marked(source, Chart(panel, layers, table, whole=True), stacks)


def _binned(
    x: ScaledColumn, edges: np.ndarray, weights: np.ndarray | None, packet: np.ndarray | None
) -> RowStacks:
    shares = x.scale.share(x.values)
    # Bins hold their left edge, and the last one its right edge too, whatever the rounding.
    bins = np.searchsorted(edges[1:-1], shares + 1e-12, "right")
    return tallied(only_in(packet, np.where(np.isnan(shares), -1, bins)), len(edges) - 1, weights)


def _bars(stacks: RowStacks, edges: np.ndarray, apart: bool, unit: float, top: float) -> Layer:
    bins, heights = stacks.centers[:, 0].astype(int), levels_of(stacks, unit)
    inset = 0.1 * np.diff(edges)[bins] if apart else 0.0
    tops = np.minimum(heights / top, 1) * _HEADROOM
    corners = [edges[bins] + inset, np.zeros(len(bins)), edges[bins + 1] - inset, tops]
    return Layer(Bars(np.column_stack(corners).reshape(-1, 2, 2), heights), stacks.membership, unit)


def _edges(scale: Scale, bins: int | None, binwidth: object, cases: int) -> np.ndarray:
    """The edges of the bins, as shares. By default they are round numbers, or whole months."""
    if binwidth is not None:
        width = scale.width(binwidth)
        if 1 / width > _MOST_BINS:
            raise DataError(f"binwidth {binwidth!r} would make more than {_MOST_BINS:,} bins.")
        zero = -scale.low / scale.span
        first, last = (math.floor((end - zero) / width + 1e-9) for end in (0, 1))
        return zero + width * np.arange(first, last + 2)
    if scale.levels is not None or bins:
        return np.linspace(0, 1, (len(scale.levels or ()) or bins or 1) + 1)
    most = int(np.clip(4 * cases ** (1 / 3), 8, 80))
    ticks = np.array([share for share, _ in scale.ticks(-1.0, 2.0, 3 * most)])
    below, above = ticks[ticks <= 1e-9], ticks[ticks > 1 + 1e-9]
    if not (len(below) and len(above)):
        return np.linspace(0, 1, most // 2)
    return ticks[(ticks >= below[-1]) & (ticks <= above[0])]
