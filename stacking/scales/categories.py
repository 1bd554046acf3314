"""Axes of levels, and how a column is split into them."""

import math
import re
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import pandas as pd
import pyarrow as pa
from numpy.typing import ArrayLike
from pandas.api import types

from stacking.blocks import by_block
from stacking.data.short_texts import numbered
from stacking.data.table import format_value, holds_times_of_day
from stacking.errors import DataError, suggest
from stacking.jit import in_chunks, kernel
from stacking.scales.scale import Scale, Tick

# A hyphen is a sign only at the start, so that "a-2" comes before "a-10".
_MANY_ROWS, _SAMPLE = 1 << 20, 1 << 12
_NUMBER = re.compile(r"((?:^-)?\d+(?:\.\d+)?)")


@dataclass(frozen=True)
class CategoryScale(Scale):
    """Working units are positions in `values`, which holds the levels in their own type."""

    values: pd.Series = field(compare=False, repr=False)

    def to_data(self, values: ArrayLike) -> pd.Series:
        codes = np.rint(np.atleast_1d(np.asarray(values, dtype=np.float64)))
        codes = np.where((codes >= 0) & (codes < len(self.values)), codes, -1).astype(np.intp)
        return pd.Series(self.values.array.take(codes, allow_fill=True), name=self.name)

    def from_data(self, value: Any) -> float:
        return float(find_levels(self.values, [value], self.name)[0])

    def describe(self, share: float) -> str:
        return ""

    def width(self, binwidth: Any) -> float:
        raise DataError(f'binwidth does not apply to "{self.name}", which holds categories.')

    def _ticks(self, low: float, high: float, most: int) -> list[Tick]:
        labels = self.levels or ()
        first, last = max(0, math.ceil(low)), min(len(labels) - 1, math.floor(high))
        stride = max(1, math.ceil((last - first + 1) / most))
        # Multiples of the stride, so that panning does not swap the labels shown.
        codes = range(first + -first % stride, last + 1, stride)
        return [(float(code), labels[code]) for code in codes]


def category_scale(name: str, levels: pd.Series, ordered: bool) -> CategoryScale:
    low, high = (-0.5, len(levels) - 0.5) if len(levels) else (0.0, 1.0)
    return CategoryScale(name, low, high, levels, levels=level_labels(levels), ordered=ordered)


def holds_categories(series: pd.Series) -> bool:
    """Whether a typed column is neither numbers nor time."""
    if series.dtype.kind in "iufmM" or isinstance(series.dtype, pd.PeriodDtype):
        return False
    return not holds_times_of_day(series)


def has_own_order(series: pd.Series) -> bool:
    if isinstance(series.dtype, pd.CategoricalDtype):
        return bool(series.dtype.ordered)
    return series.dtype.kind == "b" or not holds_categories(series)


def encode(series: pd.Series) -> tuple[np.ndarray, pd.Series]:
    """A code per row (-1 for missing) and the levels, which `level_order` puts in order."""
    dtype = series.dtype
    if isinstance(dtype, pd.CategoricalDtype):
        levels = pd.Categorical.from_codes(np.arange(len(dtype.categories)), dtype=dtype)
        return series.array.codes, pd.Series(levels)
    if isinstance(dtype, np.dtype) and dtype.kind == "b":
        flags = series.to_numpy()
        present = [flag for flag, seen in ((False, not flags.all()), (True, flags.any())) if seen]
        codes = flags.view(np.int8) if len(present) == 2 else np.zeros(len(flags), np.int8)
        return codes, pd.Series(present, dtype=bool)
    try:
        codes, levels = factorized(series.array)
    except (TypeError, NotImplementedError) as error:
        raise DataError(f'"{series.name}" holds nested values, such as lists.') from error
    return codes, pd.Series(levels, dtype=dtype)


def factorized(array: Any) -> tuple[np.ndarray, Any]:
    """As `array.factorize()`. A long column of few levels is shared out among the cores."""
    if len(array) < _MANY_ROWS or len(array[:: len(array) // _SAMPLE].unique()) > _SAMPLE / 4:
        return array.factorize()
    codes = np.empty(len(array), np.int32)

    def encode_block(rows: slice) -> tuple[slice, Any]:
        if (firsts := _numbered_texts(array[rows], codes[rows])) is not None:
            return rows, array[rows].take(firsts)
        codes[rows], levels = array[rows].factorize()
        return rows, levels

    blocks = by_block(encode_block, len(array), _MANY_ROWS // 4)
    numbers, levels = array._concat_same_type([own for _, own in blocks]).factorize()
    ends = np.cumsum([len(own) for _, own in blocks])
    for (rows, _), own in zip(blocks, np.split(numbers, ends[:-1]), strict=True):
        if (own != np.arange(len(own))).any():
            codes[rows] = recode(codes[rows], np.append(own, -1).astype(np.int32))
    return codes, levels


def _numbered_texts(array: Any, codes: np.ndarray) -> np.ndarray | None:
    if not isinstance(array, pd.arrays.ArrowExtensionArray):
        return None
    texts = pa.array(array)
    if texts.type not in (pa.string(), pa.large_string()):
        return None
    return numbered(pa.concat_arrays(texts.chunks) if hasattr(texts, "chunks") else texts, codes)


def level_order(levels: pd.Series) -> np.ndarray:
    """Positions of the levels in their own order, or else with "a2" before "a10"."""
    own = isinstance(levels.dtype, pd.CategoricalDtype) or has_own_order(levels)
    if own and not holds_times_of_day(levels):  # Times with and without a zone do not compare.
        return np.asarray(levels.array.argsort())
    keys = [_natural_key(str(level)) for level in levels]
    return np.array(sorted(range(len(keys)), key=keys.__getitem__), dtype=np.intp)


def _natural_key(text: str) -> tuple[list[str | float], str]:
    parts = _NUMBER.split(text.casefold())
    return [float(part) if at % 2 else part for at, part in enumerate(parts)], text


def level_labels(levels: pd.Series) -> tuple[str, ...]:
    """Short labels, unless shortening would make two levels look the same."""
    labels = tuple(map(format_value, levels))
    if len(set(labels)) == len(labels):
        return labels
    full = tuple(map(str, levels))
    return labels if len(set(labels)) == len(set(full)) else full


def find_levels(levels: pd.Series, wanted: list[Any], name: str) -> np.ndarray:
    """The position of each wanted level, given as its value or its label."""
    known = {level: at for at, level in enumerate(levels)}
    if not all(types.is_hashable(each) and each in known for each in wanted):
        for labels in (level_labels(levels), map(str, levels)):
            known = {label: at for at, label in enumerate(labels)} | known
    found = []
    for each in wanted:
        at = known.get(each, known.get(str(each))) if types.is_hashable(each) else None
        if at is None:
            hint = suggest(each, level_labels(levels), "classes")
            raise DataError(f'"{name}" has no class "{each}". {hint}')
        found.append(at)
    return np.array(found, dtype=np.intp)


def count_levels(codes: np.ndarray, levels: int) -> np.ndarray:
    counts = np.zeros(levels + 1, np.int64)
    _tally(codes, counts)
    return counts[:-1]


def recode(codes: np.ndarray, table: np.ndarray) -> np.ndarray:
    """`table[codes]`, without the copy of the codes as int64 that NumPy would make."""
    out = np.empty(len(codes), table.dtype)
    in_chunks(lambda start, stop: _look_up(codes[start:stop], table, out[start:stop]), len(codes))
    return out


@kernel
def _tally(codes: np.ndarray, counts: np.ndarray) -> None:
    for row in range(len(codes)):
        counts[codes[row]] += 1


@kernel
def _look_up(codes: np.ndarray, table: np.ndarray, out: np.ndarray) -> None:
    for row in range(len(codes)):
        out[row] = table[codes[row]]
