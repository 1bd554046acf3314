"""What each column of a table is good for."""

import re
from collections import defaultdict
from collections.abc import Hashable
from dataclasses import dataclass

import numpy as np
import pandas as pd

from stacking.data.names import says_code, says_part_of_time, says_year
from stacking.engine.options import ColumnGuess, Kind
from stacking.errors import DataError
from stacking.guess.sample import Sample

FEW_LEVELS = 8

_YEAR = re.compile(r"(\D*)((?:1[89]|2[01])\d\d)(?:\.0)?(\D*)(?:\2\]?)?")
_PERIOD = re.compile(r"\d{4}[-/ ]?[MQ]?\d\d?([-/]\d\d?)?( 00:00:00)?|\d\d?/\d\d?/\d\d(\d\d)?")


@dataclass(frozen=True)
class Roles:
    """Ids, free text and columns of one value are neither measures nor factors."""

    measures: list[Hashable]
    """The better first: well filled, finely graded, and not just a part of a date."""
    factors: list[Hashable]


def roles_of(sample: Sample) -> Roles:
    ranks: dict[Hashable, tuple[bool, ...]] = {}
    factors = []
    for name in sample.names:
        levels, is_sparse = sample.levels(name), sample.filled(name) < 0.5
        most_levels = max(len(sample[name]) / 2, FEW_LEVELS)
        if sample[name].dtype.kind in "iufmM":
            if levels > 1 and not _is_id(sample, name):
                is_part = sample[name].dtype.kind in "iuf" and says_part_of_time(name)
                has_gaps = sample.filled(name) < 0.9
                ranks[name] = (is_sparse, levels <= 2 * FEW_LEVELS, has_gaps, is_part)
        elif 0 < levels <= most_levels and not str(name).endswith("_original"):
            factors.append(name)
    factors.sort(key=lambda name: sample.filled(name) < 0.5)
    return Roles(sorted(ranks, key=ranks.__getitem__), factors)


def _is_id(sample: Sample, name: Hashable) -> bool:
    """Whole numbers that are named as a code, or that number the rows."""
    values = sample.numbers(name)
    if values is None or (values[np.isfinite(values)] % 1).any():
        return False
    if says_code(name):
        return True
    if says_year(name) or len(values) < 3:
        return False
    steps = np.diff(sample.whole[name].iloc[:1000].to_numpy(float, na_value=np.nan))
    is_first = name == sample.names[0]
    counts_up = (steps == 1).all() and (len(steps) >= 20 or (is_first and values[0] in (0, 1)))
    return bool(counts_up or (is_first and len(steps) >= 50 and (steps > 0).all()))


def periods_of(sample: Sample) -> list[Hashable]:
    """The columns of a wide table, one for each year or date, from the earliest to the latest."""
    numeric = [name for name in sample.names if sample.numbers(name) is not None]
    series: dict[tuple[str, str], dict[Hashable, int]] = defaultdict(dict)
    for name in numeric:
        if found := _YEAR.fullmatch(str(name).strip()):
            series[found[1], found[3]][name] = int(found[2])
    for (before, after), years in series.items():
        if len(years) >= (3 if before or after else 2):
            return sorted(years, key=years.__getitem__)
    dated = [name for name in numeric if _PERIOD.fullmatch(str(name).strip())]
    if len(dated) < 3:
        return []
    year_first = all(str(name)[:4].isdigit() for name in dated)
    return sorted(dated, key=str) if year_first else dated


def latest_of(frame: pd.DataFrame, periods: list[Hashable]) -> Hashable:
    """The last period that is fairly complete. The newest is often empty, or nearly so."""
    counts = frame[periods].count().to_numpy()
    return periods[int(np.flatnonzero(counts >= counts.max() / 2)[-1])]


def columns_for(kind: Kind, sample: Sample, roles: Roles) -> dict[str, object]:
    """The columns that a kind needs, as its keywords."""
    measures, factors = roles.measures, roles.factors
    names = [*measures, *factors, *sample.whole.columns]
    if not names:
        raise DataError("The table has no columns.")
    if kind.guess is None:
        return {}
    numbers = [name for name in measures if sample.numbers(name) is not None]
    x, y, z = (names[min(at, len(names) - 1)] for at in range(3))
    by = factors[0] if factors else None
    return kind.guess(ColumnGuess(x, y, z, by, (numbers or names)[0], measures, factors))
