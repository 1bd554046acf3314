"""A partitioned table in one state of selection.

Each entry is two items, its selected part and the rest, so that the usual arrangement, runs and
brushes apply. Selected dots always gather at the foot.
"""

from collections.abc import Hashable, Iterator
from dataclasses import replace
from functools import partial
from typing import NamedTuple

import numpy as np
import pandas as pd

from stacking.backends.dask.entries import EntryCounts
from stacking.backends.dask.model import DaskModel, subject_of
from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import results
from stacking.backends.dask.predicates import LazyState, RowPredicate
from stacking.backends.dask.tally import Tally, Test
from stacking.data.table import format_value
from stacking.engine.cache import Cache
from stacking.engine.chart import Layer
from stacking.engine.coloring import runs_of
from stacking.engine.display import UNITS, Display, Dot, Hit, Touched, drawn_order
from stacking.errors import check_choice
from stacking.scene.membership import Arrangement, Membership

_TOOLTIP_COLUMNS = 12


class _RowInEntry(NamedTuple):
    """A row's entry (-1 if none), and the units of its part of that which lie before its middle
    in its own partition."""

    key: int
    selected: bool
    before: float


class DaskDisplay(Display):
    model: DaskModel

    def __init__(
        self, model: DaskModel, state: LazyState, earlier: Display | None, from_above: bool
    ) -> None:
        cache, self._chosen = Cache(earlier.cache if earlier else None), state.chosen
        self._fetched: dict[Dot, tuple[int, pd.DataFrame]] = {}
        self._found: dict[int, list[Dot]] = {}
        self._selected, rows, self._split = _count_selected(model, state.chosen, cache)
        dressed = []
        for layer in model.chart.layers:
            arrangement = _arranged(model, layer, self._selected[subject_of(layer.membership)])
            order = drawn_order(model, layer, arrangement, from_above, cache)
            dressed.append((order, runs_of(order, model.coloring)))
        super().__init__(model, state, cache, rows, dressed)

    def hit(self, layer: int, stack: int, level: int) -> Hit:
        """This reads one partition."""
        found = self.model.chart.layers[layer]
        row, _ = self._fetch(layer, stack, level)
        level = self._orders[layer].dots_below(stack, level)
        if found.listed is not None:
            subject = subject_of(found.listed)
            stack = int(found.listed.labels[self._entry(subject, self._find(row)[subject].key)])
        return Hit(row, self.model.first_stack(found.listing) + stack, level)

    def hover(self, layer: int, stack: int, level: int) -> tuple[int | None, list[tuple[str, str]]]:
        """Reading a partition is too slow to follow a pointer, so a row shows once clicked."""
        membership = self.model.chart.layers[layer].membership
        count, value = membership.counts[stack], self.model.value_lines(membership, stack)
        lines = [("row", "click to select it")]
        if self.selected == 1:
            lines = [("selected", ""), *self._chosen.tooltip] if self._chosen.tooltip else []
        return None, [*lines, ("stack count", f"{count:,.12g}"), *value]

    def dots_of(self, row: int) -> Iterator[Dot]:
        if row not in self._found:  # A row that is marked is asked for at every frame.
            self._found = {row: list(self._dots_of(row))}
        return iter(self._found[row])

    def _dots_of(self, row: int) -> Iterator[Dot]:
        found = self._find(row)
        for index, layer in enumerate(self.model.chart.layers):
            subject, labels = subject_of(layer.membership), layer.membership.labels
            key, selected, before = found[subject]
            if key >= 0:
                entry = self._entry(subject, key)
                earlier = self._by_partition(subject, key, selected)[: self.model.partition_of(row)]
                item = entry if selected else entry + len(labels)
                low = self._orders[index].arrangement.extent(item)[0]
                at = low + np.ldexp(earlier.sum() + before, -self.model.plan.shift)
                stack = int(labels[entry])
                yield index, stack, self._orders[index].level_of(stack, at)

    def rows_at(self, dot: Dot | None, unit: str) -> RowPredicate:
        if dot is None:
            return self._rows(iter(()), unit)
        layer = self.model.chart.layers[dot[0]]
        if unit != "dot":
            items = np.zeros(2 * len(layer.membership.labels), bool)
            items[self._item_at(*dot)[0]] = True
            return self._rows(iter([(layer, items)]), unit)
        row, values = self._fetch(*dot)
        lines = [(str(name), format_value(column.iloc[0])) for name, column in values.items()]
        tooltip = (("row", f"{row:,}"), *lines[:_TOOLTIP_COLUMNS])
        return replace(self.model.just(row), tooltip=tooltip)

    def rows_of_class(self, color_indices: np.ndarray) -> RowPredicate:
        self._classes()
        model, chosen = self.model, RowPredicate()
        # Each stacking of a parallel plot has every row. Each panel has its own.
        layers = model.chart.every_layer
        for layer in layers if model.spec.given is not None else layers[:1]:
            subject = subject_of(layer.membership)
            colors = model.tally.entries[subject].keys % model.plan.color_count
            chosen |= model.in_entries(subject, np.isin(colors, color_indices))
        return self.shown(chosen)

    def shown(self, rows: RowPredicate) -> RowPredicate:
        return rows & self._chosen if self.scene.panel.unselected == "hide" else rows

    def _rows(self, touched: Touched, unit: str) -> RowPredicate:
        check_choice("unit", unit, UNITS)
        model, chosen, classes = self.model, RowPredicate(), [np.empty(0, np.int64)]
        for layer, items in touched:
            membership, subject = layer.membership, subject_of(layer.membership)
            counted, whole = self._selected[subject], model.tally.entries[subject]
            has_selected, has_rest = counted.rows > 0, counted.rows < whole.rows
            selected, rest = items.reshape(2, -1) & (has_selected, has_rest)
            either = selected | rest
            classes.append(whole.keys[either] % model.plan.color_count)
            if unit == "stack":
                chosen |= model.in_entries(subject, membership.rows_in(membership.labels[either]))
            elif not (has_selected & has_rest & (selected != rest)).any():
                chosen |= model.in_entries(subject, either)
            else:
                chosen |= model.in_entries(subject, selected) & self._chosen
                chosen |= model.in_entries(subject, rest).without(self._chosen)
        if unit == "class":
            return self.rows_of_class(np.concatenate(classes))
        return self.shown(chosen)

    def _item_at(self, layer: int, stack: int, level: int) -> tuple[int, float]:
        """The item that owns a dot, and how far into it that is."""
        order = self._orders[layer]
        arrangement, position = order.arrangement, order.position_at(stack, level)
        item = arrangement.row_at(stack, position)
        return item, position - arrangement.extent(item)[0]

    def _entry(self, subject: Hashable, key: int) -> int:
        return int(np.searchsorted(self.model.tally.entries[subject].keys, key))

    def _by_partition(self, subject: Hashable, key: int, selected: bool) -> np.ndarray:
        """The units that each partition has in the selected part of an entry, or in the rest."""
        whole = self.model.tally.by_partition(subject, key)
        if self._split is None:
            return whole
        in_selection = self._split.by_partition(subject, key)
        return in_selection if selected else whole - in_selection

    def _fetch(self, layer: int, stack: int, level: int) -> tuple[int, pd.DataFrame]:
        """The position of a dot's row, and that row."""
        if (layer, stack, level) not in self._fetched:
            model, membership = self.model, self.model.chart.layers[layer].membership
            item, into = self._item_at(layer, stack, level)
            subject, selected = subject_of(membership), item < len(membership.labels)
            key = int(model.tally.entries[subject].keys[item % len(membership.labels)])
            ends = np.cumsum(self._by_partition(subject, key, selected))
            unit = min(int(np.ldexp(into, model.plan.shift)), int(ends[-1]) - 1)
            number = int(np.searchsorted(ends, unit, "right"))
            rank = unit - np.append(0, ends)[number]
            test = self._chosen.test if self._split else None
            work = partial(_nth_of_entry, model.plan, subject, key, rank, test, selected)
            at, values = results([model.partitions.tasks(work, None)[number]])[0]
            self._fetched = {(layer, stack, level): (int(model.starts[number]) + at, values)}
        return self._fetched[layer, stack, level]

    def _find(self, row: int) -> dict[Hashable, _RowInEntry]:
        """Where a row is in each stacking. This reads its partition."""
        model, number = self.model, self.model.partition_of(row)
        at = row - int(model.starts[number])
        work = partial(_entries_of_row, model.plan, at, self._chosen.test)
        return results([model.partitions.tasks(work, None)[number]])[0]


def _count_selected(
    model: DaskModel, chosen: RowPredicate, cache: Cache
) -> tuple[dict[Hashable, EntryCounts], int, Tally | None]:
    """The selected part of each entry, the number of rows selected, and any tally that it took."""
    whole = model.tally.entries
    if chosen.test is None:
        return {subject: each.emptied() for subject, each in whole.items()}, 0, None
    subject, first = next(iter(whole.items()))
    if chosen.entries and chosen.entries[0] is first.keys:
        selected = first.only(chosen.entries[1])
        return {subject: selected}, int(selected.rows.sum()), None
    split = model.tally_of(chosen, cache)
    return {each: split.entries[each].at(whole[each].keys) for each in whole}, split.rows, split


def _arranged(model: DaskModel, layer: Layer, selected: EntryCounts) -> Arrangement:
    membership, color_count = layer.membership, model.plan.color_count
    whole = model.tally.entries[subject_of(membership)]
    colors = (whole.keys - whole.keys // color_count * color_count).astype(np.uint8)
    entries, unit = len(colors), 2.0**-model.plan.shift
    weights = np.zeros((2, entries))  # The half that is not written to takes no memory.
    np.multiply(whole.units, unit, out=weights[1])
    if selected.units.any():
        np.multiply(selected.units, unit, out=weights[0])
        np.multiply(whole.units - selected.units, unit, out=weights[1])
    halves = Membership(np.tile(membership.labels, 2), membership.counts, weights.ravel())
    return Arrangement(halves, np.tile(colors, 2), color_count, np.repeat([True, False], entries))


def _nth_of_entry(
    plan: Plan,
    subject: Hashable,
    key: int,
    rank: int,
    test: Test | None,
    selected: bool,
    frame: pd.DataFrame,
    number: int,
) -> tuple[int, pd.DataFrame]:
    partition = Partition(frame, plan)
    wanted = partition.keys(subject) == key
    rows = np.flatnonzero(wanted & (test(frame, number) == selected) if test else wanted)
    if partition.units is not None:
        rank = int(np.searchsorted(np.cumsum(partition.units[rows]), rank, "right"))
    return int(rows[rank]), frame.iloc[[rows[rank]]].copy()


def _entries_of_row(
    plan: Plan, at: int, test: Test | None, frame: pd.DataFrame, number: int
) -> dict[Hashable, _RowInEntry]:
    partition = Partition(frame, plan)
    chosen = test(frame, number) if test else np.zeros(len(frame), bool)
    units = np.ones(len(frame), np.int64) if partition.units is None else partition.units
    found = {}
    for subject in plan.lattices:
        keys = partition.keys(subject)
        alike = (keys[:at] == keys[at]) & (chosen[:at] == chosen[at])
        before = units[:at][alike].sum() + units[at] / 2
        found[subject] = _RowInEntry(int(keys[at]), bool(chosen[at]), before)
    return found
