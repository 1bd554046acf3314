"""Dot sizes: the default, and the checks on a given one."""

import math
from collections.abc import Sequence
from typing import Any

from stacking.errors import DataError

_SMALLEST_DEFAULT = {1: 0.004, 2: 0.006}
# Within these limits the reciprocal of a radius or of a cell's side is finite and not zero.
_NARROWEST, _WIDEST = 1e-305, 1e305


def default_size(rows: int, dimensions: int) -> float:
    """A dot's diameter as a share of the axis, never less than a few pixels."""
    if dimensions not in _SMALLEST_DEFAULT:
        raise DataError(f"Dots stack in 1 or 2 dimensions, not {dimensions!r}.")
    return max(0.25 / max(rows, 1) ** (0.5 / dimensions), _SMALLEST_DEFAULT[dimensions])


def dot_widths(size: float, spans: Sequence[float] | None, dimensions: int) -> list[float]:
    """A dot's diameter along each axis, in that axis's own units."""
    size = _positive(size, "size")
    if spans is None:
        spans = [1.0] * dimensions
    if len(spans) != dimensions:
        raise DataError(f"spans must have one value per axis: {dimensions}, not {len(spans)}.")
    return [min(max(size * _positive(span, "span"), _NARROWEST), _WIDEST) for span in spans]


def _positive(value: Any, name: str) -> float:
    try:
        number = math.nan if isinstance(value, str | bytes | bool) else float(value)
    except (TypeError, ValueError, OverflowError):
        number = math.nan
    if not 0 < number < math.inf:
        raise DataError(f"{name} must be a positive, finite number, not {value!r}.")
    return number
