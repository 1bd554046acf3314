"""The first pass: how many rows there are, which are lost, and the witnesses."""

import math
from collections import Counter
from collections.abc import Hashable, Iterator, Mapping
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from stacking.backends.dask.color_survey import (
    ColorCensus,
    colors_of_part,
    merged_colors,
    telling_colors,
)
from stacking.backends.dask.dry_run import DryRun
from stacking.backends.dask.partition import united, with_witnesses
from stacking.backends.dask.partitions import Partitions, folded, results
from stacking.backends.dask.tails import TailsByName, merged_tails, tails_in
from stacking.engine.cache import Cache
from stacking.engine.columns import ColumnReader, Usage, omitted_rows
from stacking.engine.conditions import conditions
from stacking.engine.framing import FRAME, best_frame
from stacking.engine.options import Spec
from stacking.engine.options.spec import FIRST_RELEASE
from stacking.errors import DataError
from stacking.maps.placeholders import ZEROS, Census
from stacking.scales import ScaledColumn
from stacking.scales.resolution import telling_rows
from stacking.stats.shingles import numbers_of

_BLOCK = 1 << 16
_MOST_REGION_KEYS = 200_000
_UNMATCHED = "no region matches"


@dataclass(frozen=True, eq=False)
class TableSurvey:
    witnesses: pd.DataFrame
    lengths: tuple[int, ...]
    reasons: Counter[str]
    omitted: int
    weight: float
    whole: bool
    tails: TailsByName
    colors: ColorCensus
    places: Census

    @property
    def cases(self) -> int:
        return int(max(self.weight, self.rows))

    @property
    def rows(self) -> int:
        return sum(self.lengths) - self.omitted

    @property
    def shift(self) -> int:
        """The finest step at which the total weight fits in 62 bits, unless weights are whole."""
        room = 62 - math.frexp(self.weight)[1]
        return 0 if self.whole and room >= 0 else room

    def framing(self, spec: Spec) -> Spec:
        """The spec with the frames of the whole table recorded, so that any part draws in them."""
        frames = {f"{FRAME}{name}": best_frame(each.tails) for name, each in self.tails.items()}
        zeros = spec.get("fit") != "all" and self.places.zeros_are_placeholders
        return recording(spec, frames | {ZEROS: zeros})


def recording(spec: Spec, choices: Mapping[str, Any]) -> Spec:
    """The spec with some choices made for it, except where a saved view has made them."""
    if spec.recorded == FIRST_RELEASE:
        return spec
    return replace(spec, recorded={**choices, **spec.recorded})


def survey(partitions: Partitions, spec: Spec, columns: list[Hashable]) -> TableSurvey:
    def run(spec: Spec, known: pd.DataFrame | None) -> TableSurvey:
        tasks = partitions.tasks(partial(_of_part, spec, columns, known), columns)
        return results([folded(tasks, partial(_merged, spec))], watch=True)[0]

    unframed = replace(spec, values={**spec.values, "fit": "all"})
    if spec.get("region") is not None:
        return _of_regions(run(unframed, _region_rows(partitions, spec, columns)), spec)
    found = run(unframed, None)
    places = Census() if ZEROS in spec.recorded else found.places
    places.check()
    if spec.get("fit") != "all" and places.zeros_are_placeholders:
        found = run(recording(unframed, {ZEROS: True}), None)
    found = replace(found, places=places)
    strays = [each.strays() for each in found.tails.values()]
    found = replace(found, witnesses=united([found.witnesses, *strays]))
    if DryRun(found.witnesses, spec).chart.geography:
        # Which rows are outermost depends on the projection, which the first witnesses settle.
        outermost = run(found.framing(spec), found.witnesses).witnesses
        found = replace(found, witnesses=united([found.witnesses, outermost]))
    return found


def _region_rows(partitions: Partitions, spec: Spec, columns: list[Hashable]) -> pd.DataFrame:
    """The first row with each name or code. What kind of region they name depends on them all."""
    tasks = partitions.tasks(partial(_region_rows_of_part, spec, columns), columns)
    return results([folded(tasks, partial(_first_in_regions, spec))], watch=True)[0]


def _region_rows_of_part(
    spec: Spec, columns: list[Hashable], part: pd.DataFrame, _: int
) -> pd.DataFrame:
    return _first_in_regions(spec, _narrowed(part, columns))


def _first_in_regions(spec: Spec, *frames: pd.DataFrame) -> pd.DataFrame:
    frame = united(frames)
    rows = _firsts_by_region(ColumnReader(frame, spec, Cache(), Usage()))
    if len(rows) > _MOST_REGION_KEYS:
        raise DataError(f"region: there are over {_MOST_REGION_KEYS:,} different names or codes.")
    return frame.iloc[rows].reset_index(drop=True)


def _firsts_by_region(reader: ColumnReader) -> np.ndarray:
    keys = [reader.column(name, "region") for name in reader.names(reader.spec.region, "region")]
    return np.flatnonzero(~pd.concat(keys, axis=1, ignore_index=True).duplicated().to_numpy())


def _of_regions(found: TableSurvey, spec: Spec) -> TableSurvey:
    """Each partition words its unmatched rows by its own examples. These become one reason."""
    omitted, reasons = DryRun(found.witnesses, spec).source.omitted, Counter[str]()
    for why, rows in found.reasons.items():
        alike = (each for each in omitted if each.startswith(_UNMATCHED))
        reasons[next(alike, why) if why.startswith(_UNMATCHED) else why] += rows
    return replace(found, reasons=reasons)


def _of_part(
    spec: Spec, columns: list[Hashable], known: pd.DataFrame | None, part: pd.DataFrame, _: int
) -> TableSurvey:
    frame = _narrowed(part, columns)
    run = DryRun(frame if known is None else with_witnesses(frame, known), spec)
    source = run.source if known is None else run.source_after(frame)
    left_out, weights = omitted_rows(source.omitted), source.weights()
    counted = np.empty(0) if weights is None else np.delete(weights, left_out)
    return TableSurvey(
        _witnesses(run),
        (len(part),),
        Counter({why: len(rows) for why, rows in source.omitted.items()}),
        len(left_out),
        float(counted.sum()),
        not (counted % 1).any(),
        tails_in(source),
        colors_of_part(source),
        run.census,
    )


def _narrowed(part: pd.DataFrame, columns: list[Hashable]) -> pd.DataFrame:
    return pd.DataFrame({name: _column(part, name) for name in columns}, copy=False)


def _column(part: pd.DataFrame, name: Hashable) -> pd.Series:
    values = part[name] if name in part.columns else part.index.get_level_values(name)
    return pd.Series(values.array, copy=False)


def _merged(spec: Spec, *parts: TableSurvey) -> TableSurvey:
    return TableSurvey(
        _witnesses(DryRun(united([part.witnesses for part in parts]), spec)),
        sum((part.lengths for part in parts), ()),
        sum((part.reasons for part in parts), Counter[str]()),
        sum(part.omitted for part in parts),
        math.fsum(part.weight for part in parts),
        all(part.whole for part in parts),
        merged_tails([part.tails for part in parts]),
        merged_colors(spec, [part.colors for part in parts]),
        sum((part.places for part in parts), Census()),
    )


def _witnesses(run: DryRun) -> pd.DataFrame:
    rows = np.concatenate([np.empty(0, np.int64), *map(np.asarray, _telling_rows(run))])
    return run.source.frame.iloc[np.unique(rows.astype(np.int64))].reset_index(drop=True)


def _telling_rows(run: DryRun) -> Iterator[np.ndarray | list[int]]:
    source = run.source
    left_out = omitted_rows(source.omitted)
    yield from (rows[:1] for rows in source.omitted.values())
    for placed in source.usage.scaled:
        yield from _on_scale(placed)
        yield from (np.setdiff1d(rows, left_out, True)[:1] for rows in placed.omitted.values())
    yield from (telling_rows(values, most) for values, most in source.usage.counted)
    # The ends of the rows that are stacked anchor the lattice.
    whole = [each for subject, each in run.requests.items() if subject not in run.packets]
    stacked = {id(column): column for request in whole for column in request.columns}
    for placed in source.usage.scaled if not len(left_out) else ():
        stacked.pop(id(placed.values), None)
    for values in stacked.values():
        yield _ends(values, left_out)
    yield from telling_colors(source, _on_scale)
    is_left_out = np.zeros(len(source.frame), bool)
    is_left_out[left_out] = True
    for subject, packet in run.packets.items():
        own = np.flatnonzero(is_left_out[packet])
        yield from (packet[_ends(values, own)] for values in run.requests[subject].columns)
    for name, intervals in conditions(source):
        if intervals is not None:
            yield _ends(numbers_of(source.column(name, "given")), np.empty(0, np.int64))
    if source.spec.get("region") is not None:
        yield _firsts_by_region(source)
    elif run.chart.geography:
        yield run.chart.geography.outermost_rows()


def _on_scale(placed: ScaledColumn) -> Iterator[np.ndarray | list[int]]:
    values = placed.values
    yield from (rows[:1] for rows in placed.omitted.values())
    if placed.scale.levels is not None:
        yield _firsts(pd.Series(values, copy=False))
    else:
        yield _ends(values, np.empty(0, np.int64))
        yield np.flatnonzero(values[:4096] % 1 > 0)[:1]


def _firsts(values: pd.Series) -> np.ndarray:
    return np.flatnonzero(~values.duplicated().to_numpy())


def _ends(values: np.ndarray, left_out: np.ndarray) -> list[int]:
    if len(left_out):
        values = values.copy()
        values[left_out] = np.nan
    ends = []
    # NumPy's argmin would copy a read-only column, and stop at its first NaN.
    for start, end in _blocks_with_ends(values):
        ends.append(start + int(np.argmax(values[start : start + _BLOCK] == end)))
    return ends


def _blocks_with_ends(values: np.ndarray) -> list[tuple[int, float]]:
    """Where the block with the least value starts, and that value; then the greatest."""
    starts, found = range(0, len(values), _BLOCK), []
    for reduce, pick in ((np.fmin.reduce, np.nanargmin), (np.fmax.reduce, np.nanargmax)):
        ends = np.array([reduce(values[start : start + _BLOCK]) for start in starts])
        if not np.isnan(ends).all():
            found.append((starts[pick(ends)], ends[pick(ends)]))
    return found
