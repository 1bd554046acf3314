"""One partition, placed on the scales of the whole table."""

from collections.abc import Hashable, Sequence
from dataclasses import dataclass
from functools import cached_property

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.merge import Snap, cell_of
from stacking.algorithms.dots.rows import Rows, as_rows, read_row
from stacking.engine.options.spec import Spec
from stacking.engine.request import Request
from stacking.engine.source import Memory, Source, omitted_rows
from stacking.jit import kernel
from stacking.kinds import KINDS
from stacking.scales import ColoredColumn, ScaledColumn


class DryRun(Source):
    """Builds a chart with nothing stacked, noting the columns placed and stackings asked for."""

    def __init__(self, frame: pd.DataFrame, spec: Spec, cases: int) -> None:
        super().__init__(frame, spec, Memory())
        self._cases = cases
        self.placed: list[ScaledColumn] = []
        self.requests: list[Request] = []
        self.chart = KINDS[spec.kind].build(self)

    def place(self, name: Hashable, role: str, *, lose: bool = True, **how: bool) -> ScaledColumn:
        self.placed.append(super().place(name, role, lose=lose, **how))
        return self.placed[-1]

    def cases(self) -> int:
        return self._cases

    def has_under(self, rows: float) -> bool:
        return False

    def stack(self, request: Request) -> Stacks:
        self.requests.append(request)
        nowhere = np.broadcast_to(np.int32(-1), len(self.frame))
        return Stacks(np.empty((0, len(request.columns))), np.empty(0, np.int64), nowhere, "grid")


@dataclass(frozen=True, eq=False)
class Plan:
    """What every partition needs to count its rows as all the others do.

    Weights are counted in units of 2 ** -`shift`, since whole numbers add up alike in any order.
    """

    spec: Spec
    witnesses: pd.DataFrame
    cases: int
    shift: int
    lattices: Sequence[Lattice]
    colored: ColoredColumn | None

    @property
    def color_count(self) -> int:
        return len(self.colored.palette) if self.colored else 1


class Part:
    def __init__(self, frame: pd.DataFrame, plan: Plan) -> None:
        self.plan, self._own = plan, slice(len(plan.witnesses), None)
        self.source = DryRun(with_witnesses(frame, plan.witnesses), plan.spec, plan.cases)

    def own(self, values: np.ndarray) -> np.ndarray:
        """Values for the partition's rows, without the witnesses'."""
        return values[self._own]

    @cached_property
    def placed(self) -> np.ndarray:
        placed = np.ones(len(self.source.frame), bool)
        placed[omitted_rows(self.source.omitted)] = False
        return self.own(placed)

    @cached_property
    def units(self) -> np.ndarray | None:
        weights = self.source.weights()
        if weights is None:
            return None
        weights = np.nan_to_num(self.own(weights))
        return np.maximum(np.rint(np.ldexp(weights, self.plan.shift)).astype(np.int64), weights > 0)

    @cached_property
    def color_indices(self) -> np.ndarray:
        colored = self.plan.colored
        if colored is None:
            return self.own(np.zeros(len(self.source.frame), np.uint8))
        if colored.labels is None:
            own = self.source.colored()
            assert isinstance(own, ColoredColumn)
            return self.own(own.color_indices)
        # Which classes are common enough for a colour is a matter for the whole table.
        codes, levels = pd.factorize(self.source.column(self.plan.spec.color, "color"))
        table = np.full(len(levels) + 1, len(colored.palette) - 1, np.uint8)
        table[codes[: len(colored.color_indices)]] = colored.color_indices
        return table[self.own(codes)]

    def keys(self, request: int) -> np.ndarray:
        """Each row's entry, or -1. The key is cell * kinds + colour index, counting cells by column."""
        columns = [self.own(column) for column in self.source.requests[request].columns]
        keys, lattice = np.empty(len(columns[0]), np.int64), self.plan.lattices[request]
        if len(keys):
            reach_x, reach_y = map(int, lattice.reach)
            rows = as_rows(columns, self.units)
            _keys(
                rows,
                lattice.snap,
                reach_x,
                reach_y,
                self.color_indices,
                self.plan.color_count,
                keys,
            )
        return keys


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
