"""A digest of a table's values, whatever types hold them. Saved views depend on every bit of it.

Each digest is a sum over rows, so the partitions of a Dask table can be taken separately.
"""

import hashlib
from contextlib import suppress
from dataclasses import dataclass, field
from functools import partial
from typing import Any

import numpy as np
import pandas as pd

from dotstack._io.views.checks import member
from stacking.backends.dask.partitions import Partitions, is_partitioned, results
from stacking.data.table import typed
from stacking.errors import DataError

_MISSING, _FRACTION, _MOMENT, _SPAN = (
    np.uint64(0x9E3779B97F4A7C15 * n % 2**64) for n in (1, 2, 3, 4)
)
_NANOSECONDS = {"s": 10**9, "ms": 10**6, "us": 10**3, "ns": 1}
_BLOCK = 1 << 18


@dataclass(frozen=True)
class Fingerprint:
    """`columns` has names and digests. `unordered` is the same for any order of the rows.

    An index without a name is no part of the data, but a link may depend on it.
    """

    rows: int
    columns: tuple[tuple[str, str], ...]
    unordered: str = field(compare=False)
    index: str = field(compare=False)

    def record(self) -> dict[str, Any]:
        columns = [{"name": name, "digest": digest} for name, digest in self.columns]
        return vars(self) | {"columns": columns}

    @classmethod
    def from_record(cls, record: Any) -> "Fingerprint":
        columns = member(record, "columns", list)
        return cls(
            member(record, "rows", int),
            tuple((member(each, "name", str), member(each, "digest", str)) for each in columns),
            member(record, "unordered", str),
            member(record, "index", str),
        )

    def difference(self, saved: "Fingerprint") -> str:
        now, then = ([name for name, _ in each.columns] for each in (self, saved))
        if lost := [name for name in then if name not in now]:
            return f"it lacks {_some(lost)}"
        if gained := [name for name in now if name not in then]:
            return f"it has gained {_some(gained)}"
        if self.rows != saved.rows:
            return f"it has {self.rows:,} rows, and had {saved.rows:,}"
        if now != then:
            return "its columns are in another order"
        if self.unordered == saved.unordered:
            return "its rows are in another order"
        changed = [a[0] for a, b in zip(self.columns, saved.columns, strict=True) if a != b]
        return f"values differ in {_some(changed)}"


def fingerprint(table: Any) -> Fingerprint:
    if is_partitioned(table):
        parts = Partitions(table)
        starts = np.cumsum([0, *results(parts.tasks(_length, None))])
        sums = np.sum(results(parts.tasks(partial(_part_sums, starts), None)), axis=0)
        rows, table = int(starts[-1]), parts.empty
    else:
        rows, sums = len(table), _sums(table, 0)
    *digests, unordered, index = (f"{int(each):016x}" for each in sums)
    names = [*table.columns, *(name for name in table.index.names if name is not None)]
    return Fingerprint(rows, tuple(zip(map(_text, names), digests, strict=True)), unordered, index)


def _length(frame: pd.DataFrame, _: int) -> int:
    return len(frame)


def _part_sums(starts: np.ndarray, frame: pd.DataFrame, number: int) -> np.ndarray:
    return _sums(frame, int(starts[number]))


def _sums(frame: pd.DataFrame, start: int) -> np.ndarray:
    named = [at for at, name in enumerate(frame.index.names) if name is not None]
    sums = np.zeros(frame.shape[1] + len(named) + 2, np.uint64)
    for first in range(0, len(frame), _BLOCK):
        block = frame.iloc[first : first + _BLOCK]
        places = _mixed(np.arange(len(block), dtype=np.uint64) + np.uint64(start + first + 1))
        levels = [pd.Series(block.index.get_level_values(at)) for at in range(block.index.nlevels)]
        columns = [block.iloc[:, at] for at in range(block.shape[1])] + [levels[n] for n in named]
        totals, rows, labels = [], np.zeros_like(places), places
        for codes in map(_codes, columns):
            totals.append(_mixed(codes + places).sum())
            rows = _mixed(rows + codes)
        for codes in map(_codes, levels):
            labels = _mixed(labels + codes)
        sums += np.array([*totals, rows.sum(), labels.sum()], np.uint64)
    return sums


def _mixed(bits: np.ndarray) -> np.ndarray:
    """The finaliser of SplitMix64."""
    bits = (bits ^ bits >> np.uint64(30)) * np.uint64(0xBF58476D1CE4E5B9)
    bits = (bits ^ bits >> np.uint64(27)) * np.uint64(0x94D049BB133111EB)
    return bits ^ bits >> np.uint64(31)


def _codes(series: pd.Series) -> np.ndarray:
    """64 bits for each value."""
    with suppress(DataError):  # A value out of any range is taken as text.
        series = typed(series)
    if isinstance(series.dtype, pd.CategoricalDtype):
        used = series.cat.remove_unused_categories().cat
        return np.append(_codes(pd.Series(used.categories)), _MISSING)[used.codes.to_numpy()]
    kind = series.dtype.kind
    if kind in "biu":
        whole = series.to_numpy(np.uint64 if kind == "u" else np.int64, na_value=0)
        return np.where(series.isna().to_numpy(), _MISSING, whole.view(np.uint64))
    if kind == "f":
        values = series.to_numpy(np.float64, na_value=np.nan)
        whole = (np.abs(values) < 2.0**63) & (values == np.trunc(values))
        counted = np.where(whole, values, 0).astype(np.int64).view(np.uint64)
        codes = np.where(whole, counted, _mixed(values.view(np.uint64) + _FRACTION))
        return np.where(np.isnan(values), _MISSING, codes)
    if kind in "mM":
        times = (
            series.dt.tz_convert(None) if getattr(series.dt, "tz", None) else series
        ).to_numpy()
        each = _NANOSECONDS[np.datetime_data(times.dtype)[0]]
        nanoseconds = times.view(np.uint64) * np.uint64(each)
        codes = _mixed(nanoseconds + (_MOMENT if kind == "M" else _SPAN))
        return np.where(np.isnat(times), _MISSING, codes)
    if not pd.api.types.is_string_dtype(series):
        pairs = zip(series.tolist(), series.isna(), strict=True)
        series = pd.Series([None if gone else _text(each) for each, gone in pairs], dtype=object)
    at, texts = pd.factorize(series)
    encoded = (_text(text).encode("utf-8", "surrogatepass") for text in texts.tolist())
    digests = b"".join(hashlib.blake2b(text, digest_size=8).digest() for text in encoded)
    return np.append(np.frombuffer(digests, "<u8"), _MISSING)[at]


def _text(value: Any) -> str:
    if isinstance(value, str):
        return value
    if isinstance(value, list | tuple | np.ndarray):
        return f"[{', '.join(map(_text, value))}]"
    if isinstance(value, dict | set | frozenset):
        items = value.items() if isinstance(value, dict) else value
        return f"{{{', '.join(sorted(map(_text, items)))}}}"
    if isinstance(value, float | np.floating) and float(value).is_integer():
        return str(int(value))
    return str(value)


def _some(names: list[str]) -> str:
    shown = ", ".join(f'"{name:.60}"' for name in names[:5])
    more = f" and {len(names) - 5:,} more" if len(names) > 5 else ""
    return f"the column{'s' * (len(names) > 1)} {shown}{more}"
