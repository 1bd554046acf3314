"""One partition, placed on the scales of the whole table."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
import pandas as pd

from stacking.backends.dask.cells import Cells, keys_in
from stacking.backends.dask.dry_run import DryRun
from stacking.backends.dask.groups import Closer, KeyedRows
from stacking.engine.columns import omitted_rows
from stacking.engine.options import Spec
from stacking.engine.row_colors import ColorCensus, color_series, row_colors
from stacking.engine.source import Source
from stacking.scales import ColoredColumn, place
from stacking.scales.ramps import steps_of
from stacking.selection.evaluation import passing
from stacking.selection.grammar import parsed


@dataclass(frozen=True)
class Plan:
    """What every partition needs to count its rows as all the others do.

    Weights are counted in units of 2 ** -`shift`, since whole numbers add up alike in any order.
    There is a lattice for the subject of each request, and `colors` are those of the witnesses.
    """

    spec: Spec
    witnesses: pd.DataFrame
    cases: int
    rows: int
    shift: int
    lattices: Mapping[Hashable, Cells]
    colors: ColoredColumn | None
    has_insets: bool
    orders: Mapping[Hashable, np.ndarray]
    closer: Closer | None = None
    where: str | None = None
    """Rows that fail this query are in no entry."""

    @property
    def columns(self) -> list[Hashable]:
        """Those that counting reads."""
        queried = sorted(parsed(self.where).columns) if self.where else []
        return list(dict.fromkeys([*self.witnesses.columns, *queried]))

    @property
    def color_count(self) -> int:
        return len(self.colors.palette) if self.colors else 1


class Partition:
    def __init__(self, frame: pd.DataFrame, plan: Plan) -> None:
        self.plan, self._own = plan, slice(len(plan.witnesses), None)
        self.run = DryRun(
            with_witnesses(frame, plan.witnesses),
            plan.spec,
            plan.cases,
            rows=plan.rows,
            orders=plan.orders,
        )
        self._source = self.run.source
        self._kept = passing(plan.where, frame) if plan.where else None

    def own(self, values: np.ndarray) -> np.ndarray:
        """Values for the partition's rows, without the witnesses'."""
        return values[self._own]

    @cached_property
    def placed(self) -> np.ndarray:
        placed = np.ones(len(self._source.frame), bool)
        placed[omitted_rows(self._source.omitted)] = False
        return self.own(placed) if self._kept is None else self.own(placed) & self._kept

    @cached_property
    def units(self) -> np.ndarray | None:
        weights = self._source.weights()
        if weights is None:
            return None
        weights = np.nan_to_num(self.own(weights))
        return np.maximum(np.rint(np.ldexp(weights, self.plan.shift)).astype(np.int64), weights > 0)

    @cached_property
    def color_indices(self) -> np.ndarray:
        colors = self.plan.colors
        if colors is None:
            return self.own(np.zeros(len(self._source.frame), np.uint8))
        if colors.scale:
            series, log = color_series(self._source), self._source.is_log(self.plan.spec.color)
            assert series is not None
            return self.own(steps_of(place(series, log=log), colors.scale))
        # Which classes are common enough for a colour is a matter for the whole table.
        column = self._source.column(self.plan.spec.color, "color")
        if isinstance(column.dtype, pd.CategoricalDtype):
            codes, levels = column.array.codes, column.array.categories
        else:
            codes, levels = pd.factorize(column)
        table = np.full(len(levels) + 1, len(colors.palette) - 1, np.uint8)
        table[codes[: len(colors.color_indices)]] = colors.color_indices
        return table[self.own(codes)]

    def columns(self, subject: Hashable) -> list[np.ndarray]:
        """What one stacking stacks, for each row. Those of other panels have NaN."""
        columns, packet = self.run.requests[subject].columns, self.run.packets.get(subject)
        if packet is None:
            return [self.own(column) for column in columns]
        spread = np.full((len(columns), len(self._source.frame)), np.nan, columns[0].dtype)
        spread[:, packet] = columns
        return [self.own(column) for column in spread]

    def keyed(self, subject: Hashable, keys: np.ndarray, mask: np.ndarray) -> KeyedRows:
        """Some of the rows, given the keys of all."""
        rows = KeyedRows(keys, self.columns(subject), self.units, None).taken(np.flatnonzero(mask))
        if self.plan.has_insets and (geography := self.run.chart.geography):
            drawn = geography.plane.drawn(np.column_stack(rows.columns))
            return replace(rows, in_insets=list(drawn.T))
        return rows

    def keys(self, subject: Hashable) -> np.ndarray:
        """Each row's entry in one stacking, or -1."""
        rows, own = self.keyed_rows(subject)
        if isinstance(rows, slice):
            return own
        keys = np.full(len(self.color_indices), -1, own.dtype)
        keys[rows] = own
        return keys

    def keyed_rows(self, subject: Hashable) -> tuple[np.ndarray | slice, np.ndarray]:
        """The rows of one stacking's panel, or all, and the entry of each, or -1."""
        packet, first = self.run.packets.get(subject), self._own.start
        rows: np.ndarray | slice = slice(None)
        if packet is not None:
            first = int(np.searchsorted(packet, first))
            rows = packet[first:] - self._own.start
        columns = [column[first:] for column in self.run.requests[subject].columns]
        units, colors = None if self.units is None else self.units[rows], self.color_indices[rows]
        count, closer = self.plan.color_count, self.plan.closer
        keys = keys_in(self.plan.lattices[subject], columns, units, colors, count)
        if self._kept is not None:
            keys[~self._kept[rows]] = -1
        if closer:  # A closer view has no panels, so these are all the rows.
            split = closer.splits(keys)
            fresh = closer.keys_of(self.keyed(subject, keys, split))
            keys = keys.astype(np.int64)
            keys[split] = fresh
        return rows, keys


def colors_by_column(source: Source, census: ColorCensus) -> ColoredColumn | None:
    colors = row_colors(source, census)
    return colors if isinstance(colors, ColoredColumn) else None


def with_witnesses(frame: pd.DataFrame, witnesses: pd.DataFrame) -> pd.DataFrame:
    return united([witnesses, frame[list(witnesses.columns)]])


def united(frames: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """The frames end to end. Categorical columns stay so, though their categories may differ."""
    frames = [frame for frame in frames if len(frame)] or frames[:1]
    columns = {}
    for name in frames[0].columns:
        pieces = [frame[name] for frame in frames]
        if all(piece.dtype == "category" and not piece.dtype.ordered for piece in pieces):
            columns[name] = pd.Series(pd.api.types.union_categoricals(pieces))
        else:
            columns[name] = pd.concat(pieces, ignore_index=True)
    return pd.DataFrame(columns, copy=False)
