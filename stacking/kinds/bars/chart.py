"""A histogram, or a bar for each level of a factor."""

import math

import numpy as np
import pandas as pd

from stacking.blocks import for_each_row
from stacking.engine.backend import RowStacks
from stacking.engine.building.bins import tallied
from stacking.engine.building.margins import in_frame
from stacking.engine.building.overflow import Overflow
from stacking.engine.chart import Chart, Layer
from stacking.engine.heights import ceiling, count_title, dot_style, levels_of, unit_for
from stacking.engine.request import BINS, Request
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.facets.recounting import recounted
from stacking.kinds.bars.edges import MOST_BINS, checked, of_width, round_edges, suited_edges
from stacking.scales import Scale, ScaledColumn
from stacking.scales.numeric import NumberScale
from stacking.scales.resolution import distinct_values, rounding_error, ticked_at_values
from stacking.scene.items import ROWS, Subset
from stacking.scene.marks import Bars, Panel

_HEADROOM = 0.97
_MOST_STRAY_VALUES = 2048
_SINGLE = ("float32", "float[pyarrow]")


def build(source: Source) -> Chart:
    spec, step = source.spec, source.step
    x, weights = source.place(spec.x, "x", fit=True), source.weights()
    if spec.bins and spec.binwidth is not None:
        raise DataError("Give bins or binwidth, not both.")
    heeded = x.scale.levels is None and bool(source.choose("resolution", True, first=False))
    if heeded:  # Strays count too, since a Dask table's witnesses are chosen before its frame.
        source.usage.counted.append((x.values, MOST_BINS + _MOST_STRAY_VALUES))
    distinct = step(distinct_values, in_frame(source, x), MOST_BINS) if heeded else None
    edges, axis = _edges(source, x.scale, distinct, heeded), ticked_at_values(x.scale, distinct)
    single = heeded and str(source.column(spec.x, "x").dtype).lower().startswith(_SINGLE)
    borders = step(_as_recorded, edges, x.scale, distinct, single)
    if borders[-1] <= 1 + 1e-12 < edges[-1]:  # The greatest value begins a bin of its own.
        edges, borders = step(_one_more, edges), step(_one_more, borders)
    overflow = step(Overflow, x, borders)
    stacks = _counted(source, overflow.column, overflow.edges, weights)
    on_values = _one_value_each(edges, axis)
    apart = on_values or x.scale.levels is not None
    unit = unit_for(source, [stacks])
    edges, framed = step(Overflow.widened, overflow, edges), ~overflow.holds(stacks)
    top = ceiling(source, float(levels_of(stacks, unit)[framed].max(initial=0)), unit).top or 1.0
    layers = (step(_bars, stacks, edges, apart, unit, top),)

    def table() -> pd.DataFrame:
        bins = stacks.centers[:, 0].astype(int)
        low, high = (x.scale.low + edges[bins + side] * x.scale.span for side in (0, 1))
        ends = {} if x.scale.levels else {"low": low, "high": high}
        middles = (low + high) / 2
        if on_values and isinstance(axis, NumberScale):
            middles = np.take(axis.favored, bins - overflow.before, mode="clip")
        places = {name: x.scale.to_data(at) for name, at in {"x": middles, **ends}.items()}
        return pd.DataFrame(places | {"count": stacks.counts})

    panel = Panel(
        (edges[0] - 0.02, 0.0, edges[-1] + 0.02, 1.0),
        dot_style(source, layers, 0.0, _HEADROOM),
        flat=True,
        x=axis,
        count=count_title(source),
        baselines=(0.0,),
    )
    return overflow.marked(source, Chart(panel, layers, table, whole=True), stacks)


def _counted(
    source: Source, x: ScaledColumn, edges: np.ndarray, weights: np.ndarray | None
) -> RowStacks:
    step, packet = source.step, source.packet
    if not source.backend.has_under(math.inf):
        return source.backend.stack(step(_request, x, edges, weights), ROWS)
    stacks = step(_binned, x, edges, weights)
    if packet is None:
        return stacks
    return step(_of_packet, stacks, step(Subset, packet, len(x.values)))


def _of_packet(stacks: RowStacks, rows: Subset) -> RowStacks:
    return recounted(stacks, rows.spread(np.ones(len(rows.rows), bool)), None, rows)


def _binned(x: ScaledColumn, edges: np.ndarray, weights: np.ndarray | None) -> RowStacks:
    return tallied(_bins(x, edges, -1), len(edges) - 1, weights)


def _request(x: ScaledColumn, edges: np.ndarray, weights: np.ndarray | None) -> Request:
    bins, count = _bins(x, edges, np.nan), len(edges) - 1.0
    return Request((x.scale.name,), (bins,), (False,), (1.0,), count, weights, BINS, False)


def _bins(x: ScaledColumn, edges: np.ndarray, missing: float) -> np.ndarray:
    def find(values: np.ndarray) -> np.ndarray:
        shares = x.scale.share(values)
        # Bins hold their left edge, and the last one its right edge too, whatever the rounding.
        bins = np.searchsorted(edges[1:-1], shares + 1e-12, "right")
        return np.where(np.isnan(shares), missing, bins)

    return for_each_row(find, type(missing), x.values)


def _bars(stacks: RowStacks, edges: np.ndarray, apart: bool, unit: float, top: float) -> Layer:
    bins, heights = stacks.centers[:, 0].astype(int), levels_of(stacks, unit)
    inset = 0.1 * np.diff(edges)[bins] if apart else 0.0
    tops = np.minimum(heights / top, 1) * _HEADROOM
    corners = [edges[bins] + inset, np.zeros(len(bins)), edges[bins + 1] - inset, tops]
    return Layer(Bars(np.column_stack(corners).reshape(-1, 2, 2), heights), stacks.membership, unit)


def _edges(source: Source, scale: Scale, distinct: np.ndarray | None, heeded: bool) -> np.ndarray:
    """The edges of the bins, as shares. `heeded` is whether the column's resolution counts."""
    spec, step = source.spec, source.step
    if spec.binwidth is not None:
        return step(of_width, scale, spec.binwidth, heeded)
    if scale.levels is not None or spec.bins:
        return step(_equal_edges, len(scale.levels or ()) or spec.bins or 1)
    most = int(np.clip(4 * source.cases() ** (1 / 3), 8, 80))
    best, first = step(suited_edges, scale, most, distinct), step(round_edges, scale, most)
    return step(checked, source.choose("bins", best.tolist(), first.tolist()))


def _equal_edges(bins: int) -> np.ndarray:
    return np.linspace(0, 1, bins + 1)


def _one_more(edges: np.ndarray) -> np.ndarray:
    return np.append(edges, 2 * edges[-1] - edges[-2])


def _as_recorded(
    edges: np.ndarray, scale: Scale, distinct: np.ndarray | None, single: bool
) -> np.ndarray:
    """Edges that a value is not below just by rounding, as 0.7 is if it is in `single` floats."""
    if not isinstance(scale, NumberScale):
        return edges
    if distinct is not None:
        return edges - rounding_error(distinct) / scale.span
    return scale.share((scale.low + edges * scale.span).astype(np.float32)) if single else edges


def _one_value_each(edges: np.ndarray, scale: Scale) -> bool:
    """Whether the bins are centred on ticks, each of which is a value."""
    ticks = scale.share(scale.favored if isinstance(scale, NumberScale) else ())
    middles = (edges[1:] + edges[:-1]) / 2
    return len(ticks) == len(middles) and np.allclose(ticks, middles, atol=1e-3)
