"""A plot of a partitioned table. Its memberships hold entries where others hold rows."""

from collections.abc import Hashable
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.algorithms.dots import Stacks
from stacking.algorithms.dots.grid import stack_cells
from stacking.algorithms.dots.lattice import Lattice
from stacking.algorithms.dots.merge import Points
from stacking.algorithms.dots.rows import as_rows, data_range
from stacking.algorithms.dots.sizes import dot_widths
from stacking.backends.dask.dry_run import DryRun, Part, Plan
from stacking.backends.dask.partitions import Partitions
from stacking.backends.dask.predicates import LazyState, RowPredicate
from stacking.backends.dask.survey import Survey, survey
from stacking.backends.dask.tally import Entries, Tally, Test, tally
from stacking.engine.model import Model
from stacking.engine.options.spec import Spec
from stacking.engine.request import Request
from stacking.engine.source import Memory, Source
from stacking.errors import DataError
from stacking.kinds.parallel.axes import axis_order
from stacking.scales import ColoredColumn
from stacking.scene.items import Items
from stacking.scene.membership import Membership

KINDS = ("dots", "geo", "parallel")

_PLACING = (
    "kind",
    "x",
    "y",
    "lon",
    "lat",
    "projection",
    "columns",
    "hide",
    "color",
    "weight",
    "log",
    "limits",
)
"""The keywords that decide where rows go. The others need no new survey."""


class _Answers(DryRun):
    """Answers each request, in the order rehearsed, from the counted entries."""

    def __init__(self, plan: Plan, spec: Spec, counted: Tally, memory: Memory, rows: int) -> None:
        Source.__init__(self, plan.witnesses, spec, memory)
        self._plan, self._counted, self._cases, self._rows = plan, counted, plan.cases, rows
        self.placed, self.requests = [], []
        self.stackings: list[Stacks] = []

    def stack(self, request: Request) -> Stacks:
        index, plan = len(self.stackings), self._plan
        entries = self._counted.entries[index]
        make = partial(_stacked, entries, plan.lattices[index], plan, request)
        self.stackings.append(self.recall(("entries", entries.keys), make))
        return self.stackings[-1]

    def membership(self, stacks: Stacks, items: Items) -> Membership:
        units = self._counted.entries[self.index_of(stacks.labels)].units
        return Membership(stacks.labels, stacks.counts, np.ldexp(units * 1.0, -self._plan.shift))

    def rows_in(self, stacks: Stacks) -> int:
        return self._rows

    def index_of(self, labels: np.ndarray) -> int:
        return next(at for at, each in enumerate(self.stackings) if each.labels is labels)


class DaskModel(Model):
    """`frame` has only the table's first rows, for their columns."""

    def __init__(self, partitions: Partitions, spec: Spec, earlier: Model | None = None) -> None:
        self.partitions = partitions
        super().__init__(partitions.head(), _checked(spec, partitions), earlier)
        self.total, self.omitted = sum(self.survey.lengths), self.survey.omitted
        self.losses = dict(self.survey.losses)
        self.starts = np.cumsum([0, *self.survey.lengths])
        self.chart = replace(self.chart, rug=None, regions=None, between=self._between)
        self.panel = self._panel()

    def changed(self, spec: Spec) -> "DaskModel":
        return DaskModel(self.partitions, spec, self)

    def blank(self) -> Any:
        return LazyState(self.total)

    def request_of(self, membership: Membership) -> int:
        return self._answers.index_of(membership.labels)

    def in_entries(self, request: int, wanted: np.ndarray) -> RowPredicate:
        """The rows of some of the entries of one stacking."""
        keys = self.tally.entries[request].keys
        if not wanted.any():
            return RowPredicate()
        test = partial(_in_entries, self.plan, request, keys[wanted])
        only = len(self.tally.entries) == 1
        return RowPredicate(
            test, (keys, wanted) if only else None, (id(keys), np.packbits(wanted).tobytes())
        )

    def table_of(self, chosen: Any) -> Any:
        """The chosen rows, as a lazy Dask table."""
        table = self.partitions.table
        return table.map_partitions(partial(_filter, chosen.test), meta=self.partitions.empty)

    def mask_of(self, chosen: RowPredicate) -> Any:
        return self.partitions.table.map_partitions(partial(_flags, chosen.test), meta=(None, bool))

    def stack_rows(self, stack: int) -> Any:
        membership, index = self.membership_of(stack)
        return self.table_of(
            self.in_entries(self.request_of(membership), membership.labels == index)
        )

    def _source(self) -> Source:
        spec, recall, partitions = self.spec, self._memory.recall, self.partitions
        first = DryRun(partitions.head(), spec, 1)
        first.colored()
        first.check_scale_options()
        columns: list[Hashable] = list(dict.fromkeys(first.used))
        key = ("survey", [getattr(spec, name) for name in _PLACING])
        self.survey: Survey = recall(key, lambda: survey(partitions, spec, columns))
        found = self.survey
        rehearsal = DryRun(found.witnesses, spec, found.cases)
        lattices, colored = list(map(_lattice, rehearsal.requests)), rehearsal.colored()
        colored = colored if isinstance(colored, ColoredColumn) else None
        self.plan = Plan(spec, found.witnesses, found.cases, found.shift, lattices, colored)
        sides = [lattice.sides.tolist() for lattice in lattices]
        counting = ("tally", found, sides, spec.style, spec.colors is None, self.plan.color_count)
        self.tally: Tally = recall(counting, lambda: tally(partitions, self.plan))
        placed = sum(found.lengths) - found.omitted
        self._answers = _Answers(self.plan, spec, self.tally, self._memory, placed)
        return self._answers

    def _between(self, parallel_axis: int, low: float, high: float) -> Any:
        return RowPredicate(partial(_between, self.plan, parallel_axis, low, high))


def _checked(spec: Spec, partitions: Partitions) -> Spec:
    in_memory = "It needs the rows in memory: call .compute() on the table, or on part of it."
    if spec.kind not in KINDS:
        raise DataError(
            f"{spec.kind} cannot plot a Dask table, as {', '.join(KINDS)} can. {in_memory}"
        )
    if spec.method not in ("auto", "grid"):
        raise DataError(f'A Dask table is stacked by "grid", not {spec.method!r}. {in_memory}')
    for name in ("region", "crs", "given", "sort", "points", "views", "panel", "hline", "vline"):
        if getattr(spec, name, None):
            raise DataError(f"{name} cannot be used with a Dask table. {in_memory}")
    if isinstance(spec.weight, list | tuple):
        raise DataError(f"Several weights cannot be used with a Dask table. {in_memory}")
    if spec.kind == "parallel":
        spec = replace(spec, columns=axis_order(partitions.head(), spec.columns, spec.weight))
    return replace(spec, method="grid")


def _lattice(request: Request) -> Lattice:
    widths = dot_widths(request.size, request.spans, len(request.columns))
    low = high = np.zeros(2)
    if len(request.columns[0]):
        counted = None if request.weights is None else (request.weights > 0).astype(np.int64)
        low, high = data_range(as_rows(request.columns, counted))
    lattice = Lattice.over(*((np.zeros(2),) * 2 if low[0] > high[0] else (low, high)), widths)
    if np.prod(2 * lattice.reach + 1) > 2**54:
        raise DataError(f"size {request.size:g} is too small for a Dask table.")
    return lattice


def _stacked(entries: Entries, lattice: Lattice, plan: Plan, request: Request) -> Stacks:
    dimensions = len(request.columns)
    if not len(entries.keys):
        return Stacks(
            np.empty((0, dimensions)), np.empty(0, np.int64), np.empty(0, np.int32), "grid"
        )
    cells, firsts, cell_of = np.unique(entries.keys // plan.color_count, True, True)
    x, y = np.divmod(cells, 2 * int(lattice.reach[1]) + 1) - lattice.reach[:, None]
    units = np.add.reduceat(entries.units, firsts)
    centers, counts, labels = stack_cells(Points(x, y, units), dimensions)
    counts = np.ldexp(counts * 1.0, -plan.shift) if plan.shift else counts
    return request.snapped(Stacks(lattice.locate(centers), counts, labels[cell_of], "grid"))


def _in_entries(
    plan: Plan, request: int, keys: np.ndarray, frame: pd.DataFrame, _: int
) -> np.ndarray:
    return pd.Series(Part(frame, plan).keys(request), copy=False).isin(keys).to_numpy()


def _between(
    plan: Plan, parallel_axis: int, low: float, high: float, frame: pd.DataFrame, _: int
) -> np.ndarray:
    part = Part(frame, plan)
    assert part.source.chart.between
    return part.own(part.source.chart.between(parallel_axis, low, high)) & part.placed


def _flags(test: Test | None, frame: pd.DataFrame, partition_info: Any = None) -> pd.Series:
    mask = test(frame, partition_info["number"]) if test else np.zeros(len(frame), bool)
    return pd.Series(mask, frame.index)


def _filter(test: Test | None, frame: pd.DataFrame, partition_info: Any = None) -> pd.DataFrame:
    return frame[_flags(test, frame, partition_info).to_numpy()]
