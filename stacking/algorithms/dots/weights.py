"""Weights in fixed point. Integer sums are the same in any order, which float sums are not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stacking.algorithms.dots.rows import label_rows, numbers
from stacking.algorithms.dots.stacks import Stacks
from stacking.blocks import by_block, for_each_row, rows_where
from stacking.errors import DataError

_TOTAL_BITS, _GLANCE = 62, 1000
# A stack of fewer units than this may have lost visible digits to rounding.
_PRECISE_UNITS = 2**36


@dataclass(frozen=True)
class Weights:
    """Each row's weight as `units` times 2 ** -shift. A row that is left out has 0 units."""

    values: np.ndarray
    units: np.ndarray
    shift: int
    whole: bool


def fix_weights(weights: Any, columns: Sequence[np.ndarray]) -> Weights:
    """Check the weights, and round them to the finest step at which their total fits int64."""
    values = numbers(weights, "weights")
    if values.shape != columns[0].shape:
        raise DataError(
            f"weights must have one value for each of {len(columns[0]):,} rows, "
            f"not shape {values.shape}."
        )
    if len(bad := rows_where(lambda some: (some < 0) | (some == np.inf), values)):
        row = int(bad[0])
        raise DataError(
            f"The weight in row {row} is {values[row]:g}; weights must be finite and not negative."
        )
    kept = for_each_row(_is_kept, bool, values, columns[0], columns[-1])
    if not kept.all():
        values = np.where(kept, values, 0.0)

    bits = math.frexp(values.max(initial=0.0))[1] + len(values).bit_length()
    if bits <= _TOTAL_BITS and (units := _whole(weights, values, kept)) is not None:
        return Weights(values, units, 0, whole=True)

    coarse = _TOTAL_BITS - bits

    def total_of(rows: slice) -> int:
        return int(np.ceil(_shifted(values[rows], coarse)).astype(np.int64).sum())

    total = sum(by_block(total_of, len(values)))
    shift = coarse + _TOTAL_BITS - total.bit_length()
    if shift >= -1 and (units := _whole(weights, values, kept)) is not None:
        return Weights(values, units, 0, whole=True)
    if _TOTAL_BITS - shift > 1023:
        raise DataError("The weights add up to more than a float can hold.")
    units = for_each_row(
        lambda some: np.maximum(np.rint(_shifted(some, shift)), some > 0), np.int64, values
    )
    return Weights(values, units, shift, whole=False)


def _is_kept(weights: np.ndarray, x: np.ndarray, y: np.ndarray) -> np.ndarray:
    return (weights > 0) & np.isfinite(x) & np.isfinite(y)


def _shifted(values: np.ndarray, shift: int) -> np.ndarray:
    """`np.ldexp`, which takes many times as long as the product that is exactly the same."""
    return values * 2.0**shift if abs(shift) < 1000 else np.ldexp(values, shift)


def _whole(weights: Any, values: np.ndarray, kept: np.ndarray) -> np.ndarray | None:
    given = np.asarray(weights)
    if given.dtype.kind in "iu":  # Floats would round those above 2 ** 53.
        return given.astype(np.int64, copy=False) * kept
    if (values[:_GLANCE] % 1).any() or len(rows_where(lambda some: some != np.rint(some), values)):
        return None
    return for_each_row(np.asarray, np.int64, values)


def restore_counts(stacks: Stacks, weights: Weights) -> Stacks:
    """Turn counts of fixed-point units back into weights."""
    if weights.whole:
        return stacks
    counts = np.ldexp(stacks.counts.astype(np.float64), -weights.shift)
    light = stacks.counts < _PRECISE_UNITS
    if not light.any():
        return replace(stacks, counts=counts)

    rows = rows_where(np.append(light, False).take, stacks.labels)
    rows = rows[np.argsort(weights.values[rows])]  # The sum must not follow the row order.
    counts[light] = np.bincount(stacks.labels[rows], weights.values[rows], len(counts))[light]
    if stacks.method == "wilkinson":
        return replace(stacks, counts=counts)
    order = np.argsort(-counts, kind="stable")
    labels = label_rows(stacks.labels, np.argsort(order).astype(np.int32))
    return Stacks(stacks.centers[order], counts[order], labels, stacks.method)
