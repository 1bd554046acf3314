"""A plot of a partitioned table."""

from collections.abc import Callable, Hashable, Iterator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.backend import DaskBackend
from stacking.backends.dask.cells import MOST_POINTS, Cells, is_of_points, lattice_for
from stacking.backends.dask.dry_run import DryRun
from stacking.backends.dask.entries import positions_in
from stacking.backends.dask.filtering import Corners, FilteredDaskBackend, corners_in
from stacking.backends.dask.gathering import Gathered
from stacking.backends.dask.levels import level_orders
from stacking.backends.dask.partition import Partition, Plan, colors_by_column
from stacking.backends.dask.partitions import Partitions, results
from stacking.backends.dask.predicates import LazyState, RowPredicate
from stacking.backends.dask.summaries import summaries
from stacking.backends.dask.survey import TableSurvey, recording, survey
from stacking.backends.dask.tally import EntryMembership, Tally, Test, distinct_points, tally
from stacking.engine.cache import Cache
from stacking.engine.chart import AxisBounds, BrushableAxes
from stacking.engine.coloring import RemoteColors
from stacking.engine.filtered import Filtered, Reference
from stacking.engine.model import Model, RowCount
from stacking.engine.options import Spec
from stacking.engine.options.option import Effect
from stacking.engine.row_colors import ColorCensus, read_color_options
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.facets.chart import chart_of
from stacking.facets.holding import heights_of, held_chart, source_like
from stacking.scene.membership import Membership
from stacking.selection.evaluation import passing

_NOT_ON_DASK = ("points", "views", "panel", "hline", "vline", "loess", "adjust")
_SIZING_PANELS = ("pixels", "layout", "skip")
_AT_ONCE = 8


class DaskModel(Model):
    """A model for a closer view keeps that of the whole plot, and builds on its passes."""

    in_memory = False

    def __init__(
        self, partitions: Partitions, spec: Spec, earlier: "DaskModel | None" = None
    ) -> None:
        self.partitions = partitions
        before = earlier and (earlier._overview or earlier)
        self._overview: DaskModel | None = None
        self._passed: tuple[Plan, Tally, Corners] | None = None
        self._counted: tuple[TableSurvey, Plan, Tally]
        spec, columns = _settled(spec, partitions)
        if spec.sight:
            cache = Cache(earlier.cache if earlier else None)
            self._overview = DaskModel(partitions, spec.seen(None), before)
            self._counted, self._passed = self._overview._counted, self._overview._passed
        else:
            cache = Cache(before.cache if before else None)
            self._counted = _counted(partitions, spec, columns, cache)
        found, plan, counted = self._counted
        self.starts = np.cumsum([0, *found.lengths])
        """The position of the first row of each partition, and then the number of rows."""

        backend = DaskBackend(partitions, plan, counted, cache)
        backend.total, backend.counted_places = sum(found.lengths), found.places
        backend.surveyed = {name: each.tails for name, each in found.tails.items()}
        backend.gathered = earlier._gathered if earlier and spec.sight else None
        source = Source(backend, spec, cache)
        chart, filtered = replace(chart_of(source), rug=None, regions=None), None
        self.plan, self.tally = backend.drawn
        self._gathered: Gathered | None = backend.gathered
        remote = self._colors(found.colors, cache)
        if spec.where is not None:
            reference = Reference(chart, chart.every_layer, remote)
            if self._passed is None:
                plan = replace(plan, where=spec.where)
                corners = corners_in(chart, partitions, plan, cache)
                self._passed = plan, cache.step(tally, partitions, plan), corners
            passed = FilteredDaskBackend(backend, partitions, *self._passed, cache)
            some = source_like(source, chart, passed, heights_of(chart))
            chart = replace(held_chart(some, chart), rug=None)
            self.plan, self.tally = passed.drawn
            filtered = Filtered(reference, self.tally.rows)
            remote = self._colors(found.colors, cache)
        if chart.parallel:
            # A range of v depends on any flip.
            as_drawn = replace(self.plan, spec=recording(spec, plan.spec.recorded))
            chart = replace(chart, parallel=_PartitionedAxes(chart.parallel, as_drawn))
        rows = RowCount(sum(found.lengths), found.omitted, dict(found.reasons))
        super().__init__(partitions.table, partitions.head(), source, chart, rows, remote, filtered)

    def _colors(self, census: ColorCensus, cache: Cache) -> RemoteColors:
        """For the rows that the plan counts now."""
        partitions, plan = self.partitions, self.plan
        return RemoteColors(
            census, lambda how, of: cache.step(summaries, partitions, plan, how, of)
        )

    def changed(self, spec: Spec) -> "DaskModel":
        return DaskModel(self.partitions, spec, self)

    def blank(self) -> LazyState:
        return LazyState(self.total)

    def choose(self, test: Callable[[pd.DataFrame], np.ndarray]) -> RowPredicate:
        test(self.data)  # Most mistakes show here, without a pass over the partitions.
        whole_test = partial(_ignoring_number, test)
        counted = tally(self.partitions, self.plan, whole_test)
        return RowPredicate(whole_test, counted=(self.tally, counted))

    def selects_just(self, state: LazyState, chosen: RowPredicate) -> bool:
        """To compare the rows would take a pass, so this asks whether the same ones are drawn."""
        return all(each.among == self.drawn_rows_key for each in state.ranges)

    def table_of(self, chosen: RowPredicate) -> Any:
        return self.table.map_partitions(partial(_filter, chosen.test), meta=self.partitions.empty)

    def pieces_of(self, chosen: RowPredicate) -> Iterator[pd.DataFrame]:
        tasks = self.table_of(chosen).to_delayed()
        for start in range(0, len(tasks), _AT_ONCE):
            yield from results(tasks[start : start + _AT_ONCE])

    def mask_of(self, chosen: RowPredicate) -> Any:
        return self.table.map_partitions(partial(_flags, chosen.test), meta=(None, bool))

    def stack_rows(self, stack: int) -> Any:
        membership, index = self.membership_of(stack)
        return self.table_of(self.in_entries(subject_of(membership), membership.labels == index))

    def bits_of(self, state: LazyState) -> np.ndarray:
        bits = np.zeros((self.total + 7) // 8, np.uint8)
        if state.chosen.test:
            work = partial(_packed, state.chosen.test, self.starts)
            parts = results(self.partitions.tasks(work, None))
            for start, part in zip(self.starts // 8, parts, strict=False):
                bits[start : start + len(part)] |= part
        return bits

    def state_of(self, bits: np.ndarray) -> LazyState:
        test = partial(_unpacked, bits, self.starts) if bits.any() else None
        return LazyState(self.total, RowPredicate(test))

    def is_indexed_by_position(self) -> bool:
        """Each partition may count afresh, and none need be read."""
        first, *_, last = self.table.divisions
        return first is None or (first, last) == (0, self.total - 1)

    def partition_of(self, row: int) -> int:
        return int(np.searchsorted(self.starts, row, "right")) - 1

    def just(self, row: int) -> RowPredicate:
        number = self.partition_of(row)
        test = partial(_is_row, number, row - int(self.starts[number]))
        return RowPredicate(test, name=("row", row))

    def in_entries(self, subject: Hashable, wanted: np.ndarray) -> RowPredicate:
        """The rows of some of the entries of one stacking."""
        keys = self.tally.entries[subject].keys
        if not wanted.any():
            return RowPredicate()
        test = partial(_in_entries, self.plan, subject, keys[wanted])
        entries = (keys, wanted) if len(self.tally.entries) == 1 else None
        return RowPredicate(test, entries, (id(keys), np.packbits(wanted).tobytes()))

    def tally_of(self, chosen: RowPredicate, cache: Cache) -> Tally:
        """The chosen rows by entry. Unless that is known, it takes a pass over the partitions."""
        if chosen.counted and chosen.counted[0] is self.tally:
            return chosen.counted[1]
        return cache.step(tally, self.partitions, self.plan, chosen.test)


def _counted(
    partitions: Partitions, spec: Spec, columns: list[Hashable], cache: Cache
) -> tuple[TableSurvey, Plan, Tally]:
    """The passes that every plot takes."""
    found = cache.step(survey, partitions, _for_parts(spec, "placing"), columns)
    counting = found.framing(_for_parts(spec, "placing", "stacking"))
    if spec.given is not None:
        sizing = {name: spec.values[name] for name in _SIZING_PANELS}
        counting = replace(counting, values={**counting.values, **sizing})
    orders = cache.step(level_orders, partitions, found, _for_parts(spec, "placing"))
    run = DryRun(found.witnesses, counting, found.cases, cache, found.rows, orders)
    chosen = dict(run.source.usage.chosen)
    if spec.given is not None:  # A trellis is first tried with one panel, whose dots differ.
        chosen = {name: each for name, each in chosen.items() if name not in ("size", "bins")}
    colors, geography = colors_by_column(run.source, found.colors), run.chart.geography
    insets = bool(geography and geography.plane.insets)
    known = found.witnesses, found.cases, found.rows, found.shift
    plan = Plan(recording(counting, chosen), *known, {}, colors, insets, orders)

    few = found.rows <= MOST_POINTS
    exact = [subject for subject, each in run.requests.items() if few and is_of_points(each)]
    cells: dict[Hashable, Cells] = {
        subject: cache.step(lattice_for, request)
        for subject, request in run.requests.items()
        if subject not in exact
    }
    if exact:
        cells |= cache.step(distinct_points, partitions, plan, exact)
    plan = replace(plan, lattices=cells)
    return found, plan, cache.step(tally, partitions, plan)


def _for_parts(spec: Spec, *effects: Effect) -> Spec:
    """The options with some effects, less those that only suit the whole table's panels."""
    limited = spec.limited_to(*effects)
    plain = {name: spec.kind.options[name].default for name in ("page", "bank")}
    return replace(limited, values={**limited.values, **plain})


def subject_of(membership: Membership) -> Hashable:
    """Which stacking some stacks of a partitioned table come from."""
    assert isinstance(membership, EntryMembership)
    return membership.subject


@dataclass(frozen=True, eq=False)
class _PartitionedAxes:
    """Parallel axes whose ranges choose rows on the partitions, and not among the witnesses."""

    of_witnesses: BrushableAxes
    plan: Plan

    @property
    def columns(self) -> tuple[Hashable, ...]:
        return self.of_witnesses.columns

    def v_of(self, axis: int, value: Any) -> float:
        return self.of_witnesses.v_of(axis, value)

    def bounds(self, axis: int) -> AxisBounds:
        return self.of_witnesses.bounds(axis)

    def between(self, axis: int, low: float, high: float) -> Any:
        return RowPredicate(partial(_between, self.plan, axis, low, high))


def _settled(spec: Spec, partitions: Partitions) -> tuple[Spec, list[Hashable]]:
    """The spec with nothing left to a partition's own choice, and the columns that it reads."""
    advice = "It needs the rows in memory: call .compute() on the table, or on part of it."
    if not spec.kind.on_dask:
        raise DataError(f"{spec.kind.name} cannot plot a Dask table. {advice}")
    if spec.method not in ("auto", "grid", "even"):
        methods = '"grid" or "even"'
        raise DataError(f"A Dask table is stacked by {methods}, not {spec.method!r}. {advice}")
    for name in _NOT_ON_DASK:
        if spec.get(name):
            raise DataError(f"{name} cannot be used with a Dask table. {advice}")
    if spec.sort and spec.sort != "none":
        raise DataError(f'sort can only be "none" on a Dask table. {advice}')
    if spec.bank is True:
        raise DataError(f"bank=True cannot be used with a Dask table: give a number. {advice}")
    if _is_cut_by_count(spec.given, partitions.empty):
        raise DataError(f"given: on a Dask table, intervals must be given by their ends. {advice}")
    if spec.play is not None:
        raise DataError(f"play cannot be used with a Dask table. {advice}")
    if spec.where is not None:
        passing(spec.where, partitions.head())  # Most mistakes show here, before any pass.
    if isinstance(spec.weight, list | tuple):
        raise DataError(f"Several weights cannot be used with a Dask table. {advice}")
    first = DryRun(partitions.head(), _for_head(spec))
    read_color_options(first.source)
    first.source.check_named_columns()
    if first.chart.axes:
        spec = spec.changed(columns=first.chart.axes)
    return spec, list(dict.fromkeys(first.source.usage.columns))


def _for_head(spec: Spec) -> Spec:
    """The first rows may fill fewer pages than the table does."""
    return replace(spec.seen(None), values={**spec.values, "page": 1})


def _is_cut_by_count(given: Any, empty: pd.DataFrame) -> bool:
    """Whether a shingle is spelled as COLUMN:NUMBER, which takes the ranks of all the rows."""
    if isinstance(given, list | tuple):
        return any(_is_cut_by_count(each, empty) for each in given)
    spelled = isinstance(given, str) and ":" in given and given not in empty.columns
    return spelled and ".." not in given


def _ignoring_number(test: Callable[..., np.ndarray], frame: pd.DataFrame, _: int) -> np.ndarray:
    return test(frame)


def _is_row(partition: int, at: int, frame: pd.DataFrame, number: int) -> np.ndarray:
    return np.arange(len(frame)) == (at if number == partition else -1)


def _in_entries(
    plan: Plan, subject: Hashable, keys: np.ndarray, frame: pd.DataFrame, _: int
) -> np.ndarray:
    return positions_in(keys, Partition(frame, plan).keys(subject)) >= 0


def _between(
    plan: Plan, axis: int, low: float, high: float, frame: pd.DataFrame, _: int
) -> np.ndarray:
    partition = Partition(frame, plan)
    axes = partition.run.chart.parallel
    assert axes
    return partition.own(axes.between(axis, low, high)) & partition.placed


def _flags(test: Test | None, frame: pd.DataFrame, partition_info: Any = None) -> pd.Series:
    mask = test(frame, partition_info["number"]) if test else np.zeros(len(frame), bool)
    return pd.Series(mask, frame.index)


def _filter(test: Test | None, frame: pd.DataFrame, partition_info: Any = None) -> pd.DataFrame:
    return frame[_flags(test, frame, partition_info).to_numpy()]


def _packed(test: Test, starts: np.ndarray, frame: pd.DataFrame, number: int) -> np.ndarray:
    return np.packbits(np.concatenate([np.zeros(starts[number] % 8, bool), test(frame, number)]))


def _unpacked(bits: np.ndarray, starts: np.ndarray, frame: pd.DataFrame, number: int) -> np.ndarray:
    byte, bit = divmod(int(starts[number]), 8)
    return np.unpackbits(bits[byte:], count=bit + len(frame))[bit:].view(bool)
