"""Carr and Olsen's thin bars: a profile for each row of a two-way table."""

from dataclasses import dataclass
from functools import cached_property
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from stacking.data.table import format_value
from stacking.engine.chart import Chart, Layer
from stacking.engine.facts import Fact, PanelFact
from stacking.engine.heights import Ceiling, ceiling
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.kinds.profiles.twoway import Margin, TwoWay, two_way
from stacking.scales import color_column, number_scale
from stacking.scales.categories import level_labels
from stacking.scales.spaced import SpacedScale
from stacking.scene import theme
from stacking.scene.items import Cases
from stacking.scene.marks import Bars, DotStyle, EdgeLabel, Panel, Paths, Polygons
from stacking.scene.membership import Membership
from stacking.stats.ordering import clusters_of

_BAND = 0.9
"""The share of a row's pitch that its bars may fill."""
_GAP = 0.5
_SMALL_GROUP = 4
_HEADING = 24.0
_THIN_BAR = 9.0
_LEAST_RULED = 24.0
_MARGINS = (200, 130)
"""About what the axes, title and caption take of the picture. Like the three above, in pixels."""
_ZERO = (205, 210, 216)
_NAMES = {
    "median": "median",
    "pca": "first component",
    "dendrogram": "single linkage",
    "mst": "spanning tree",
}


@dataclass(frozen=True, eq=False)
class Cells(Cases):
    """Each item is one cell. `rows` has its row, and `cases` the longest cell of each row."""

    own: np.ndarray | None
    """The cells' colour indices, unless they take their rows' colours."""

    def rows_of(self, items: np.ndarray) -> np.ndarray:
        return np.unique(self.rows[items])

    def color_indices(self, color_indices: np.ndarray | None) -> np.ndarray | None:
        if color_indices is None or self.own is None:
            return self.own if color_indices is None else self.take(color_indices)
        return np.where(self.take(color_indices) > 0, self.take(color_indices), self.own)

    def gather(self, rows: np.ndarray) -> np.ndarray:
        return self.take(rows)

    def spread(self, items: np.ndarray) -> np.ndarray:
        return np.bincount(self.rows[items], minlength=len(self.cases)) > 0


@dataclass(frozen=True, eq=False)
class Bands:
    """Where things go, in pitches: the middle of each column, and the foot of each row's band."""

    table: TwoWay
    middles: np.ndarray
    feet: np.ndarray
    size: tuple[float, float]
    longest: Ceiling

    @cached_property
    def ends(self) -> tuple[float, float]:
        """The values at the foot and the top of every band."""
        values = np.nan_to_num(self.table.values).clip(-self.longest.top, self.longest.top)
        low, high = float(values.min(initial=0)), float(values.max(initial=0))
        return low, high if high > low else 1.0

    def v(self, rows: Any, values: Any) -> np.ndarray:
        low, high = self.ends
        return (
            self.feet[rows] + _BAND * (np.clip(values, low, high) - low) / (high - low)
        ) / self.size[1]


def build(source: Source) -> Chart:
    spec = source.spec
    if spec.weight is not None:
        raise DataError("weight does not apply to profiles, whose bars are the table's own values.")
    table = two_way(source)
    room = [max(side - margin, 60) for side, margin in zip(spec.pixels, _MARGINS, strict=True)]
    step, breaks = source.step, source.step(_breaks, table, spec.gaps)
    longest = ceiling(source, float(np.abs(np.nan_to_num(table.values)).max(initial=0)))
    bands = step(_bands, table, breaks, room[1], longest)
    rows, columns = step(_shown_cells, table, source.packet)
    values = table.values[rows, columns]
    inks = step(_inks, table.columns, spec.colors) if spec.color is None else None
    ink_count = 0 if inks is None else len(inks)
    layer = step(_bars, bands, rows, columns, room[0], len(source.frame), ink_count)

    def stacks() -> pd.DataFrame:
        named: dict[str, Any] = {}
        for role, side, at in (("row", table.rows, rows), ("column", table.columns, columns)):
            named[role] = side.labels.array[at]
            if side.group_names:
                named[f"{role} group"] = np.array(side.group_names, object)[side.groups[at]]
        return pd.DataFrame(named | {"value": values, "x": columns, "y": rows, "count": 1})

    grid = _grid(bands) if room[1] / bands.size[1] >= _LEAST_RULED else []
    panel = Panel(
        (-0.005, -0.005, 1.005, 1.005),
        DotStyle(0.0, opacity=spec.opacity),
        flat=True,
        ground=step(_ground, bands, grid),
        x=_scale(table.columns, bands.middles, bands.size[0]),
        y=_scale(table.rows, bands.feet + _BAND / 2, bands.size[1]),
        labels=_headings(bands),
        ruled=False,
    )
    return Chart(
        panel,
        (layer,),
        stacks,
        _facts(bands, grid, "%" if spec.percent else ""),
        whole=True,
        inks=inks,
        tooltip_columns=("row", "row group", "column", "column group", "value"),
    )


def _shown_cells(table: TwoWay, packet: np.ndarray | None) -> tuple[np.ndarray, ...]:
    """The row and the column of each cell that has a bar."""
    shown = ~np.isnan(table.values)
    if packet is not None:
        shown &= np.isin(table.rows.sources, packet)[:, None]
    return np.nonzero(shown)


def _bars(
    bands: Bands, rows: np.ndarray, columns: np.ndarray, width: float, total: int, ink_count: int
) -> Layer:
    """`width` is in pixels, and `total` counts the table's rows. With inks, cells take those."""
    table = bands.table
    values, owners = table.values[rows, columns], table.rows.sources[rows]
    half = np.clip(_THIN_BAR / 2 * bands.size[0] / width, 0.25, 0.4)
    left, right = ((bands.middles[columns] + by) / bands.size[0] for by in (-half, half))
    low, high = bands.v(rows, values.clip(max=0)), bands.v(rows, values.clip(min=0))
    ones = np.ones(len(rows), np.int64)
    shape = Bars(np.column_stack([left, low, right, high]).reshape(-1, 2, 2), ones * 1.0)
    longest, rising = np.full(total, -1), np.argsort(np.abs(values), kind="stable")
    longest[owners[rising]] = rising
    own = None
    if ink_count:
        hues = table.columns.groups[columns] % (ink_count - 1)
        own = np.where(values == 0, ink_count - 1, hues).astype(np.uint8)
    cells = Cells(longest, owners, own)
    return Layer(shape, Membership(np.arange(len(rows), dtype=np.int32), ones, None, cells))


def _breaks(table: TwoWay, gaps: Any) -> np.ndarray:
    """Whether a gap comes before each row, within its group."""
    rows = table.rows
    if isinstance(gaps, str) and gaps in ("auto", "links"):
        tree = gaps == "links" or rows.method in ("mst", "dendrogram")
        fixed = _SMALL_GROUP if len(rows.sources) > _SMALL_GROUP + 1 else 0
        gaps = "links" if tree else fixed
    elif not (gaps is None or (isinstance(gaps, Integral) and int(gaps) >= 0)):
        raise DataError(f'gaps must be "auto", "links" or a number of rows, not {gaps!r}.')
    breaks = np.zeros(len(rows.sources), bool)
    for group in np.unique(rows.groups) if gaps else ():
        own = np.flatnonzero(rows.groups == group)
        runs = clusters_of(table.values[own]) if gaps == "links" else (own - own[0]) // gaps
        breaks[own[1:]] = np.diff(runs) != 0
    return breaks


def _firsts(side: Margin) -> np.ndarray:
    """Whether each row or column is the first of a named group."""
    return (np.diff(side.groups, prepend=-1) != 0) & bool(side.group_names)


def _bands(table: TwoWay, breaks: np.ndarray, height: float, longest: Ceiling) -> Bands:
    headings = _firsts(table.rows).astype(float)
    if table.columns.group_names:
        headings[:1] += 1
    steps = 1 + _GAP * breaks
    share = min(_HEADING / height, 0.4 / max(headings.sum(), 1))
    depths = np.cumsum(steps + headings * share * steps.sum() / (1 - share * headings.sum()))
    starts = _firsts(table.columns)
    starts[0] = False
    rights = np.cumsum(1 + starts * max(1.0, len(starts) / 60))
    size = (float(rights[-1]), float(depths.max(initial=1)))
    return Bands(table, rights - 0.5, size[1] - depths, size, longest)


def _scale(side: Margin, places: np.ndarray, length: float) -> SpacedScale:
    order = np.argsort(places)
    labels = side.labels.iloc[order].reset_index(drop=True)
    texts = level_labels(labels)
    return SpacedScale(side.name, 0.0, length, labels, places[order], levels=texts, ordered=True)


def _spans(bands: Bands) -> np.ndarray:
    """The left and right u of each group of columns."""
    firsts = np.flatnonzero(np.diff(bands.table.columns.groups, prepend=-1))
    ends = [bands.middles[firsts] - 0.5, bands.middles[np.roll(firsts, -1) - 1] + 0.5]
    return np.column_stack(ends) / bands.size[0]


def _grid(bands: Bands) -> list[float]:
    scale = number_scale("value", *bands.ends)
    return [scale.low + share * scale.span for share, _ in scale.ticks(0.0, 1.0, 5)]


def _ground(bands: Bands, grid: list[float]) -> tuple[Polygons | Paths, ...]:
    spans, rows = _spans(bands), np.arange(len(bands.feet))

    def rules(values: Any) -> np.ndarray:
        v = bands.v(rows[:, None], np.atleast_1d(values)).ravel()
        u, v = np.broadcast_arrays(spans[None], v[:, None, None])
        return np.stack([u, v], axis=-1).reshape(-1, 2, 2)

    def filled(corners: np.ndarray, color: tuple[int, int, int]) -> Polygons:
        return Polygons(corners[:, [0, 1, 3, 0, 3, 2]].reshape(-1, 3, 2), color, backdrop=True)

    corners = np.concatenate([rules(end) for end in bands.ends], axis=1)
    lines = rules(grid if bands.ends[0] == 0 else np.append(grid, 0))
    return filled(corners, theme.STRIP), Paths(lines, theme.PAPER)


def _headings(bands: Bands) -> tuple[EdgeLabel, ...]:
    rows, columns = bands.table.rows, bands.table.columns
    labels = [
        EdgeLabel((0.0, (foot + 1) / bands.size[1]), (1, -1), rows.group_names[group], bold=True)
        for foot, group in zip(bands.feet[_firsts(rows)], rows.groups[_firsts(rows)], strict=True)
    ]
    labels += [
        EdgeLabel(((left + right) / 2, 1.0), (0, 1), columns.group_names[group], right - left, True)
        for (left, right), group in zip(
            _spans(bands), columns.groups[_firsts(columns)], strict=False
        )
    ]
    return tuple(labels)


def _inks(columns: Margin, colors: Any) -> np.ndarray:
    """A colour for each group of columns, and last the one for zero."""
    names = list(dict.fromkeys(columns.group_names))
    if not names:
        return np.array([theme.DOT, _ZERO], np.uint8)
    groups = pd.Categorical(columns.group_names, names, ordered=True)
    colored = color_column(pd.Series(groups, name="groups"), colors=colors)
    assert colored.color_indices is not None
    return np.vstack([colored.palette[colored.color_indices][:100], _ZERO]).astype(np.uint8)


def _facts(bands: Bands, grid: list[float], unit: str) -> tuple[Fact, ...]:
    table, (low, high) = bands.table, bands.ends
    down, across = (_NAMES.get(side.method) for side in (table.rows, table.columns))
    orders = [f"{what} by {how}" for what, how in (("rows", down), ("columns", across)) if how]
    missing = int(np.isnan(table.values).sum())

    def text(value: float) -> str:
        return format_value(float(f"{value:.4g}") if value % 1 else value) + unit

    facts: list[Fact] = [f"a band spans {text(low)} to {text(high)}"]
    if len(grid) > 1:
        facts.append(f"lines every {text(grid[1] - grid[0])}")
    if bands.longest.cut:
        facts.append("longer bars are cut")
    if missing:
        facts.append(PanelFact(f"{missing:,} missing"))
    return (*facts, *([f"sorted by {down}"] if down and down == across else orders))
