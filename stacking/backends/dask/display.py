"""A partitioned table in one state of selection.

Each entry is two items, its selected part and the rest, so that the usual arrangement, runs and
brushes apply. Selected dots always gather at the foot.
"""

from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.dry_run import Part, Plan
from stacking.backends.dask.model import DaskModel
from stacking.backends.dask.partitions import results
from stacking.backends.dask.predicates import LazyState, RowPredicate
from stacking.backends.dask.tally import Entries, Tally, Test, tally
from stacking.data.table import format_value
from stacking.engine.chart import Layer
from stacking.engine.coloring import level_from, runs_of
from stacking.engine.display import UNITS, Display, Hit, selected_stretches
from stacking.engine.source import Memory
from stacking.errors import check_choice
from stacking.scene.marks import Solid
from stacking.scene.membership import Arrangement


class DaskDisplay(Display):
    model: DaskModel

    def __init__(self, model: DaskModel, state: LazyState, earlier: Any = None) -> None:
        self.model, self.state, self._chosen = model, state, state.chosen  # type: ignore[assignment]
        self._memory = Memory(earlier._memory if earlier else None)
        self._fetched: dict[tuple[int, int, int], tuple[int, pd.DataFrame]] = {}
        self._split: Tally | None = None
        self._selected, self.selected = self._count_selected()
        self._finish([self._dress(layer) for layer in model.chart.layers])

    def hit(self, layer: int, stack: int, level: int) -> Hit:
        """This reads one partition."""
        found = self.model.chart.layers[layer]
        row, _ = self._fetch(layer, stack, level)
        if found.listed is not None:
            stack = int(
                found.listed.labels[self._entries_of(row)[self.model.request_of(found.listed)][0]]
            )
        return Hit(row, self.model.first_stack(found.listing) + stack, level)

    def hover(self, layer: int, stack: int, level: int) -> tuple[int | None, list[tuple[str, str]]]:
        """Reading a partition is too slow to follow a pointer, so a row shows once clicked."""
        count = ("stack count", f"{self.model.chart.layers[layer].membership.counts[stack]:,.12g}")
        return None, [("row", "click to select it"), count] if self.selected != 1 else [
            *self._only,
            count,
        ]

    def dots_of(self, row: int) -> Iterator[tuple[int, int, int]]:
        entries = self._entries_of(row)
        for index, layer in enumerate(self.model.chart.layers):
            request = self.model.request_of(layer.membership)
            entry, selected, before = entries[request]
            if entry >= 0:
                earlier = self._by_partition(request, entry, selected)[: self._partition_of(row)]
                item = entry + (not selected) * len(layer.membership.labels)
                low = self._arrangements[index].extent(item)[0]
                at = low + np.ldexp(earlier.sum() + before, -self.model.plan.shift)
                stack = int(layer.membership.labels[entry])
                level = level_from(at / layer.unit - 0.5 + 1e-9, layer.shape.heights[stack])
                yield index, stack, max(int(level), 0)

    def rows_at(self, dot: tuple[int, int, int] | None, unit: str) -> Any:
        if dot is None:
            return self._rows(iter(()), unit)
        layer = self.model.chart.layers[dot[0]]
        if unit != "dot":
            items = np.zeros(2 * len(layer.membership.labels), bool)
            items[self._item_at(*dot)[0]] = True
            return self._rows(iter([(layer, items)]), unit)
        row, values = self._fetch(*dot)
        number = self._partition_of(row)
        lines = [(str(name), format_value(column.iloc[0])) for name, column in values.items()]
        test = partial(_is_row, number, row - int(self.model.starts[number]))
        return RowPredicate(test, name=("row", row, (("row", f"{row:,}"), *lines[:12])))

    def rows_of_class(self, color_indices: np.ndarray) -> Any:
        self._classes()
        keys = self.model.tally.entries[0].keys
        return self.shown(
            self.model.in_entries(0, np.isin(keys % self.model.plan.color_count, color_indices))
        )

    def shown(self, rows: Any) -> Any:
        return rows & self._chosen if self.scene.panel.unselected == "hide" else rows

    @property
    def _only(self) -> tuple[tuple[str, str], ...]:
        name = self._chosen.name
        return (("selected", ""), *name[2]) if name and name[0] == "row" else ()

    def _rows(self, touched: Iterator[tuple[Layer, np.ndarray]], unit: str) -> Any:
        check_choice("unit", unit, UNITS)
        model, chosen, color_indices = self.model, RowPredicate(), [np.empty(0, np.int64)]
        for layer, items in touched:
            request, (lit, rest) = model.request_of(layer.membership), items.reshape(2, -1)
            selected, whole = self._selected[request], model.tally.entries[request]
            has_lit, has_rest = selected.rows > 0, selected.rows < whole.rows
            lit, rest = lit & has_lit, rest & has_rest
            color_indices.append(whole.keys[lit | rest] % model.plan.color_count)
            if unit == "stack":
                chosen |= model.in_entries(
                    request, layer.membership.rows_in(layer.membership.labels[lit | rest])
                )
            elif not (has_lit & has_rest & (lit != rest)).any():
                chosen |= model.in_entries(request, lit | rest)
            else:
                chosen |= model.in_entries(request, lit) & self._chosen
                chosen |= model.in_entries(request, rest).without(self._chosen)
        return (
            self.rows_of_class(np.concatenate(color_indices))
            if unit == "class"
            else self.shown(chosen)
        )

    def _count_selected(self) -> tuple[list[Entries], int]:
        model, chosen, whole = self.model, self._chosen, self.model.tally.entries
        if chosen.test is None:
            return [Entries(each.keys, 0 * each.units, 0 * each.rows) for each in whole], 0
        if chosen.entries and chosen.entries[0] is whole[0].keys:
            keys, units, rows = whole[0]
            wanted = chosen.entries[1]
            return [Entries(keys, units * wanted, rows * wanted)], int(rows[wanted].sum())
        count = partial(tally, model.partitions, model.plan, chosen.test)
        split = self._split = self._memory.recall(("split", model.tally, chosen), count)
        return [
            ours.at(all_.keys) for ours, all_ in zip(split.entries, whole, strict=True)
        ], split.rows

    def _dress(self, layer: Layer) -> tuple[Arrangement, Solid]:
        model, membership = self.model, layer.membership
        request, color_count = model.request_of(membership), model.plan.color_count
        whole, selected = model.tally.entries[request], self._selected[request].units
        weights = np.ldexp(
            np.concatenate([selected, whole.units - selected]) * 1.0, -model.plan.shift
        )
        halves = replace(membership, labels=np.tile(membership.labels, 2), weights=weights)
        first = np.arange(len(weights)) < len(selected)
        arrangement = Arrangement(halves, np.tile(whole.keys % color_count, 2), color_count, first)
        lit = selected_stretches(layer, arrangement, None)
        return arrangement, Solid(layer.shape, runs_of(layer, arrangement, model.coloring, lit))

    def _item_at(self, layer: int, stack: int, level: int) -> tuple[int, float]:
        """The item that owns a dot, and how far into it that is."""
        found, arrangement = self.model.chart.layers[layer], self._arrangements[layer]
        position = min((level + 0.5) * found.unit, found.membership.counts[stack] * (1 - 1e-12))
        item = arrangement.row_at(stack, position)
        return item, position - arrangement.extent(item)[0]

    def _by_partition(self, request: int, entry: int, selected: bool) -> np.ndarray:
        key = int(self.model.tally.entries[request].keys[entry])
        whole = self.model.tally.by_partition(request, key)
        if self._split is None:
            return whole
        lit = self._split.by_partition(request, key)
        return lit if selected else whole - lit

    def _fetch(self, layer: int, stack: int, level: int) -> tuple[int, pd.DataFrame]:
        """The position of a dot's row, and that row."""
        if (layer, stack, level) not in self._fetched:
            model, membership = self.model, self.model.chart.layers[layer].membership
            item, into = self._item_at(layer, stack, level)
            request, entry = model.request_of(membership), item % len(membership.labels)
            selected = item < len(membership.labels)
            ends = np.cumsum(self._by_partition(request, entry, selected))
            unit = min(int(np.ldexp(into, model.plan.shift)), int(ends[-1]) - 1)
            number = int(np.searchsorted(ends, unit, "right"))
            key, rank = model.tally.entries[request].keys[entry], unit - np.append(0, ends)[number]
            test = self._chosen.test if self._split else None
            work = partial(_row_in_entry, model.plan, request, key, rank, test, selected)
            at, values = results([model.partitions.tasks(work, None)[number]])[0]
            self._fetched = {(layer, stack, level): (int(model.starts[number]) + at, values)}
        return self._fetched[layer, stack, level]

    def _partition_of(self, row: int) -> int:
        return int(np.searchsorted(self.model.starts, row, "right")) - 1

    def _entries_of(self, row: int) -> list[tuple[int, bool, float]]:
        """For each stacking: a row's entry or -1, whether it is selected, and the units of that
        part of the entry that lie before the row's middle in its partition."""
        model, number = self.model, self._partition_of(row)
        work = partial(
            _entries_of_row, model.plan, row - int(model.starts[number]), self._chosen.test
        )
        found = results([model.partitions.tasks(work, None)[number]])[0]
        return [
            (int(np.searchsorted(entries.keys, key)) if key >= 0 else -1, selected, before)
            for entries, (key, selected, before) in zip(model.tally.entries, found, strict=True)
        ]


def _is_row(partition: int, at: int, frame: pd.DataFrame, number: int) -> np.ndarray:
    return np.arange(len(frame)) == (at if number == partition else -1)


def _row_in_entry(
    plan: Plan,
    request: int,
    key: int,
    rank: int,
    test: Test | None,
    selected: bool,
    frame: pd.DataFrame,
    number: int,
) -> tuple[int, pd.DataFrame]:
    part = Part(frame, plan)
    wanted = part.keys(request) == key
    rows = np.flatnonzero(wanted & (test(frame, number) == selected) if test else wanted)
    if part.units is not None:
        rank = int(np.searchsorted(np.cumsum(part.units[rows]), rank, "right"))
    return int(rows[rank]), frame.iloc[[rows[rank]]].copy()


def _entries_of_row(
    plan: Plan, at: int, test: Test | None, frame: pd.DataFrame, number: int
) -> list[tuple[int, bool, float]]:
    part = Part(frame, plan)
    chosen = test(frame, number) if test else np.zeros(len(frame), bool)
    units = np.ones(len(frame), np.int64) if part.units is None else part.units
    found = []
    for keys in map(part.keys, range(len(plan.lattices))):
        alike = (keys[:at] == keys[at]) & (chosen[:at] == chosen[at])
        found.append((int(keys[at]), bool(chosen[at]), units[:at][alike].sum() + units[at] / 2))
    return found
