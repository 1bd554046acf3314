"""Weights in fixed point. Integer sums are the same in any order, which float sums are not."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from stacking.algorithms.dots.rows import label_rows, numbers
from stacking.algorithms.dots.stacks import Stacks
from stacking.errors import DataError

_TOTAL_BITS = 62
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
    bad = (values < 0) | (values == np.inf)
    if bad.any():
        row = int(bad.argmax())
        raise DataError(
            f"The weight in row {row} is {values[row]:g}; weights must be finite and not negative."
        )
    kept = values > 0
    for column in columns:
        kept &= np.isfinite(column)
    if not kept.all():
        values = np.where(kept, values, 0.0)

    bits = math.frexp(values.max(initial=0.0))[1] + len(values).bit_length()
    if bits <= _TOTAL_BITS and (units := _whole(weights, values, kept)) is not None:
        return Weights(values, units, 0, whole=True)

    coarse = _TOTAL_BITS - bits
    total = int(np.ceil(np.ldexp(values, coarse)).astype(np.int64).sum())
    shift = coarse + _TOTAL_BITS - total.bit_length()
    if shift >= -1 and (units := _whole(weights, values, kept)) is not None:
        return Weights(values, units, 0, whole=True)
    if _TOTAL_BITS - shift > 1023:
        raise DataError("The weights add up to more than a float can hold.")
    units = np.rint(np.ldexp(values, shift)).astype(np.int64)
    return Weights(values, np.maximum(units, kept, out=units), shift, whole=False)


def _whole(weights: Any, values: np.ndarray, kept: np.ndarray) -> np.ndarray | None:
    given = np.asarray(weights)
    if given.dtype.kind in "iu":  # Floats would round those above 2 ** 53.
        return given.astype(np.int64, copy=False) * kept
    units = values.astype(np.int64)
    return units if np.array_equal(units, values) else None


def restore_counts(stacks: Stacks, weights: Weights) -> Stacks:
    """Turn counts of fixed-point units back into weights."""
    if weights.whole:
        return stacks
    counts = np.ldexp(stacks.counts.astype(np.float64), -weights.shift)
    light = stacks.counts < _PRECISE_UNITS
    if not light.any():
        return replace(stacks, counts=counts)

    rows = np.flatnonzero(np.append(light, False)[stacks.labels])
    rows = rows[np.argsort(weights.values[rows])]  # The sum must not follow the row order.
    counts[light] = np.bincount(stacks.labels[rows], weights.values[rows], len(counts))[light]
    if stacks.method == "wilkinson":
        return replace(stacks, counts=counts)
    order = np.argsort(-counts, kind="stable")
    labels = label_rows(stacks.labels, np.argsort(order).astype(np.int32))
    return Stacks(stacks.centers[order], counts[order], labels, stacks.method)
