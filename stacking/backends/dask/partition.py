"""One partition, placed on the scales of the whole table."""

from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.merge import Snap, cell_of
from stacking.algorithms.dots.rows import Rows, as_rows, read_row
from stacking.backends.dask.dry_run import DryRun
from stacking.engine.columns import omitted_rows
from stacking.engine.options import Spec
from stacking.engine.row_colors import ColorCensus, color_series, row_colors
from stacking.engine.source import Source
from stacking.jit import kernel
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
    shift: int
    lattices: Mapping[Hashable, Lattice]
    colors: ColoredColumn | None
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
        self.run = DryRun(with_witnesses(frame, plan.witnesses), plan.spec, plan.cases)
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
        codes, levels = pd.factorize(self._source.column(self.plan.spec.color, "color"))
        table = np.full(len(levels) + 1, len(colors.palette) - 1, np.uint8)
        table[codes[: len(colors.color_indices)]] = colors.color_indices
        return table[self.own(codes)]

    def keys(self, subject: Hashable) -> np.ndarray:
        """Each row's entry in one stacking, or -1.

        The key is cell * colour count + colour index, where cells are counted column by column.
        """
        columns = [self.own(column) for column in self.run.requests[subject].columns]
        keys, lattice = np.empty(len(columns[0]), np.int64), self.plan.lattices[subject]
        if len(keys):
            reach_x, reach_y = map(int, lattice.reach)
            rows, colors = as_rows(columns, self.units), self.color_indices
            _keys(rows, lattice.snap, reach_x, reach_y, colors, self.plan.color_count, keys)
        if self._kept is not None:
            keys[~self._kept] = -1
        return keys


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


@kernel
def _keys(
    rows: Rows,
    snap: Snap,
    reach_x: int,
    reach_y: int,
    color_indices: np.ndarray,
    color_count: int,
    keys: np.ndarray,
) -> None:
    for row in range(rows.length):
        x, y, units = read_row(rows, row)
        keys[row] = -1
        if units > 0:
            column, line = int(cell_of(x, snap[0])) + reach_x, int(cell_of(y, snap[1])) + reach_y
            keys[row] = (column * (2 * reach_y + 1) + line) * color_count + color_indices[row]
