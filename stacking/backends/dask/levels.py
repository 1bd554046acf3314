"""The order that a trellis gives the levels of its factors, from passes over the partitions."""

from collections.abc import Callable, Hashable
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.dry_run import DryRun
from stacking.backends.dask.partition import with_witnesses
from stacking.backends.dask.partitions import Partitions, folded, results
from stacking.backends.dask.survey import TableSurvey
from stacking.engine.cache import Cache
from stacking.engine.columns import ColumnReader, Usage
from stacking.engine.options import Spec
from stacking.engine.sorting import codes_of, factors_of, response_of
from stacking.engine.stack_values import grouped
from stacking.errors import DataError
from stacking.stats.ordering import order_of
from stacking.stats.summaries import Grouped, summary

_MOST_CELLS = 20_000_000


def level_orders(
    partitions: Partitions, found: TableSurvey, spec: Spec
) -> dict[Hashable, np.ndarray]:
    """As in memory: by the median of the numeric axis, or else by the median count."""
    if spec.given is None:
        return {}
    run, orders = DryRun(found.witnesses, spec), {}
    for name, role in run.sortable.items():
        of_part = partial(_grouped, found, spec, name, role)

        def scan(
            work: Callable[[Grouped], Any], merge: Callable[..., Any], of: Any = of_part
        ) -> Any:
            tasks = partitions.tasks(partial(_worked, of, work), list(found.witnesses.columns))
            return results([folded(tasks, merge)], watch=True)[0]

        sizes = [len(each.scale.levels or ()) for each in _crossed(run.source, name, role)]
        if (cells := int(np.prod(sizes, dtype=float))) > _MOST_CELLS:
            raise DataError(
                f'sort: "{name}" by the other factors makes {cells:,} cells. Give sort="none".'
            )
        if response_of(run.source):
            table = summary("median", scan, cells)[:, None]
        else:
            rows, weights = scan(partial(_counts, cells), _added).reshape(2, sizes[0], -1)
            table = weights[:, rows.any(axis=0)]
        orders[name] = order_of(table, "median")
    return orders


def _crossed(reader: ColumnReader, name: Hashable, role: str) -> list[Any]:
    """The factor, and then the others if it is to be sorted by counts."""
    own = reader.unsorted(name, role, role == "given")
    return [own] if response_of(reader) else [own, *factors_of(reader, name)]


def _grouped(
    found: TableSurvey, spec: Spec, name: Hashable, role: str, part: pd.DataFrame
) -> Grouped:
    reader = ColumnReader(with_witnesses(part, found.witnesses), spec, Cache(), Usage())
    cells = np.zeros(len(reader.frame), np.int64)
    for factor in _crossed(reader, name, role):
        codes = codes_of(factor)
        cells = np.where((cells < 0) | (codes < 0), -1, cells * len(factor.scale.levels) + codes)
    cells[: len(found.witnesses)] = -1
    response, weights = response_of(reader), reader.weights()
    if response and weights is not None:
        cells[~(weights > 0)] = -1
    values = response.values if response else np.zeros(len(cells))
    return grouped(cells, values, None if weights is None else np.nan_to_num(weights), found.shift)


def _worked(
    group: Callable[[pd.DataFrame], Grouped],
    work: Callable[[Grouped], Any],
    part: pd.DataFrame,
    _: int,
) -> Any:
    return work(group(part))


def _counts(cells: int, rows: Grouped) -> np.ndarray:
    """The rows in each cell, and their weight."""
    weights = rows.weights if len(rows.weights) else None
    return np.array([np.bincount(rows.groups + 1, each, cells + 1)[1:] for each in (None, weights)])


def _added(*parts: np.ndarray) -> np.ndarray:
    return np.sum(parts, axis=0)
