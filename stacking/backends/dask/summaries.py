"""The value of each stack, for `reduce` and `per`, from passes over the partitions."""

from collections.abc import Callable, Hashable, Sequence
from functools import partial
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from stacking.backends.dask.partition import Partition, Plan
from stacking.backends.dask.partitions import Partitions, folded, results
from stacking.backends.dask.tally import EntryMembership
from stacking.engine.stack_values import grouped, summarised_column
from stacking.scene.membership import Membership
from stacking.stats.summaries import Grouped, summary


class _Stacking(NamedTuple):
    """The keys of the entries of one stacking, and the stack of each among those of all."""

    subject: Hashable
    keys: np.ndarray
    stacks: np.ndarray


def summaries(
    partitions: Partitions, plan: Plan, how: str, memberships: Sequence[Membership]
) -> list[np.ndarray]:
    """Every stacking is done in the same passes."""
    ends, stackings = np.cumsum([0, *(len(each.counts) for each in memberships)]), []
    for first, each in zip(ends, memberships, strict=False):
        assert isinstance(each, EntryMembership)
        stackings.append(_Stacking(each.subject, each.entries.keys, each.labels + first))

    def scan(work: Callable[[Grouped], Any], merge: Callable[..., Any]) -> Any:
        on_part = partial(_of_part, plan, stackings, how == "median", work)
        tasks = partitions.tasks(on_part, plan.columns)
        return results([folded(tasks, merge)], watch=True)[0]

    return np.split(summary(how, scan, int(ends[-1])), ends[1:-1])


def _of_part(
    plan: Plan,
    stackings: Sequence[_Stacking],
    in_units: bool,
    work: Callable[[Grouped], Any],
    frame: pd.DataFrame,
    _: int,
) -> Any:
    part, copies = Partition(frame, plan), len(stackings)
    groups = [
        np.append(stacks, -1)[pd.Index(keys).get_indexer(part.keys(subject))]
        for subject, keys, stacks in stackings
    ]
    values, weights = summarised_column(part.run.source)[1], part.run.source.weights()
    weights = None if weights is None else np.tile(part.own(weights), copies)
    # The units of all the stackings are added up together, and must still fit.
    shift = plan.shift and plan.shift - (copies - 1).bit_length()
    values = np.tile(part.own(values), copies)
    return work(grouped(np.concatenate(groups), values, weights, shift if in_units else None))
