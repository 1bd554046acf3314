"""A plain matrix in the frame of a boxplot matrix: a box from zero to each entry (section 5.3)."""

from collections.abc import Hashable
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from stacking.data import table
from stacking.data.added import own_table
from stacking.engine.building import crossing
from stacking.engine.building.crossing import Side
from stacking.engine.chart import Chart, Layer, joined
from stacking.engine.facts import PanelFact
from stacking.engine.source import Source, only_in
from stacking.errors import DataError
from stacking.scales import number_scale
from stacking.scales.categories import level_labels
from stacking.scene import theme
from stacking.scene.items import Items
from stacking.scene.marks import Bars, DotStyle, Panel, Paths
from stacking.scene.membership import Membership

BOX = (120, 177, 219)
FOR_DOTS = ("method", "separate", "height", "aspect", "overlap", "cap")
"""The options that only stacked dots heed."""

_MOST_ALONG = 500


@dataclass(frozen=True, eq=False)
class MatrixEntries(Items):
    """Each item is a number in one of the `rows` of a table of `total`. Rows may repeat."""

    rows: np.ndarray
    total: int

    def item_of(self, row: int) -> int:
        return int(next(iter(np.flatnonzero(self.rows == row)), -1))

    def row_of(self, item: int) -> int:
        return int(self.rows[item])

    def rows_of(self, items: np.ndarray) -> np.ndarray:
        return np.unique(self.rows[items])

    def take(self, values: np.ndarray) -> np.ndarray:
        return values[self.rows]

    def gather(self, rows: np.ndarray) -> np.ndarray:
        return rows[self.rows]

    def spread(self, items: np.ndarray) -> np.ndarray:
        return np.isin(np.arange(self.total), self.rows[items])

    def give(self, labels: np.ndarray) -> np.ndarray:
        given = np.full(self.total, -1)
        given[self.rows] = labels
        return given


def box_width(boxes: int) -> float:
    return min(0.5 / boxes, 0.1)


def entries(source: Source) -> Chart:
    spec, total = source.spec, len(source.frame)
    if spec.dots or spec.weight is not None or source.backend.paneled:
        raise DataError("dots, weight and given need a response. A plain matrix takes none.")
    if total > _MOST_ALONG:
        raise DataError(f"Name a response: {total:,} rows are too many for a plain matrix.")
    down, across, values = _matrix(source)
    drawn = np.isfinite(values)
    if len(blank := np.flatnonzero(~drawn.any(axis=1))):
        source.omitted["no finite entry"] = blank
    outer, inner = (across, down) if spec.transpose else (down, across)
    crossing.check_panels(outer)
    ends = (float(end(values[drawn], initial=0)) for end in (np.min, np.max))
    scale = number_scale("value", *ends)
    zero, half = float(scale.share([0.0])[0]), 0.7 * box_width(len(inner))
    row, column = np.nonzero(drawn & (only_in(source.packet, np.arange(total)) >= 0)[:, None])
    panels, places = (column, row) if spec.transpose else (row, column)
    layers, tables = [], []
    for level in range(len(outer)):
        own = panels == level
        numbers, ones = values[row[own], column[own]], np.ones(own.sum(), np.int64)
        u, v = (places[own] + 0.5) / len(inner), scale.share(numbers)
        corners = np.column_stack([u - half, v.clip(max=zero), u + half, v.clip(min=zero)])
        membership = Membership(
            np.arange(len(u), dtype=np.int32), ones, None, MatrixEntries(row[own], total)
        )
        layers.append(Layer(Bars(corners.reshape(-1, 2, 2), ones * 1.0), membership))
        names = crossing.labelled(down.at(row[own]), across.at(column[own]))
        tables.append(crossing.labelled(names, {"value": numbers, "count": ones}))
    ground = (Paths(np.array([[[0.0, zero], [1.0, zero]]]), theme.RULE),)
    style = DotStyle(0.01, opacity=spec.opacity)
    panel = Panel((0.0, -0.06, 1.0, 1.06), style, True, ground=ground, x=inner.scale(), y=scale)
    grid = crossing.grid_of(outer, 1, ground=ground)
    facts = (PanelFact(f"{len(row):,} of {values.size:,} entries"),)
    chart = Chart(panel, tuple(layers), lambda: joined(tables), facts, whole=True)
    return replace(chart, color=BOX, grid=grid, unused=("size", *FOR_DOTS))


def _matrix(source: Source) -> tuple[Side, Side, np.ndarray]:
    """Rows are named by `rows`, or else by the first column of text, or else by the index."""
    frame, spec = own_table(source.frame), source.spec
    numeric = [name for name, each in frame.items() if table.typed(each).dtype.kind in "iuf"]
    naming = spec.rows or [name for name in frame.columns if name not in numeric][:1]
    keys = [source.column(name, "rows") for name in naming]
    taken: list[Hashable] = [key.name for key in keys]
    wanted = spec.columns or [name for name in numeric if name not in taken]
    columns = [table.typed(source.column(name, "columns")) for name in wanted]
    if not columns:
        raise DataError("A plain matrix needs columns of numbers, and the table has none.")
    for each in columns:
        if each.dtype.kind not in "iuf":
            raise DataError(
                f'columns: with no response, "{each.name}" must hold numbers, but '
                f"{table.why_not_numbers(each)}."
            )
    keys = keys or [frame.index.to_flat_index().to_series(name=frame.index.name)]
    labels = [" : ".join(parts) for parts in zip(*map(level_labels, keys), strict=True)]
    title = " : ".join(str(key.name) for key in keys if key.name is not None)
    named = {"row" if key.name is None else str(key.name): key for key in keys}
    down = Side(title, np.arange(len(frame)), labels or [""], named)
    heads = pd.Series([str(each.name) for each in columns])
    across = Side(str(frame.columns.name or ""), np.empty(0), list(heads), {"column": heads})
    return down, across, np.column_stack([table.floats(each) for each in columns])
