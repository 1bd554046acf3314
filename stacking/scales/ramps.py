"""A ramp of colours laid along a scale, and the step of it that each value takes."""

import math
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from decimal import ROUND_CEILING, ROUND_FLOOR, Decimal
from typing import Any

import numpy as np

from stacking.data.table import format_value
from stacking.errors import DataError
from stacking.jit import in_chunks, kernel
from stacking.scales import palettes
from stacking.scales.numeric import LogScale, NumberScale, number_scale
from stacking.scales.placing import ScaledColumn
from stacking.scales.ramp_fit import RampFit
from stacking.scales.rounding import label_run
from stacking.scales.scale import Scale, padded
from stacking.scales.signed_log import SignedLogScale

RAMP_STEPS = 64


@dataclass(frozen=True)
class RampRange:
    """The scale of a ramp.

    `open_ends` has a label for the low and for the high end, if values lie beyond it. `middle` is
    the share of the scale that takes the middle colour, and `stretched` says that each side of
    that runs to its end of the ramp, and not at the pace of the longer side.
    """

    scale: Scale
    open_ends: tuple[str, str] = ("", "")
    note: str = ""
    middle: float | None = None
    stretched: bool = False

    def colors(self, name: palettes.Ramp) -> np.ndarray:
        if self.middle is None:
            return palettes.ramp(name, RAMP_STEPS)
        shares = (np.arange(RAMP_STEPS) + 0.5) / RAMP_STEPS
        along = 0.5 + (shares - self.middle) / (2 * max(self.middle, 1 - self.middle))
        if self.stretched:
            along = np.interp(shares, [0, self.middle, 1], [0, 0.5, 1])
        along[min(int(self.middle * RAMP_STEPS), RAMP_STEPS - 1)] = 0.5
        return palettes.ramp(name, 255)[np.rint(along * 254).astype(int)]


def ramp_range(
    whole: Scale,
    fit: RampFit | None = None,
    extent: tuple[float, float] | None = None,
    limits: Any = None,
    center: Any = None,
) -> RampRange:
    """`whole` is the scale of all the values. The `fit`, and then the `limits`, narrow it.

    A fit comes with the `extent` of the values that are drawn, as plain numbers.
    """
    scale, least, greatest = whole, whole.low, whole.high
    if fit and extent:
        scale = _fitted(whole, fit, extent)
        least, greatest = (_working(scale, end) for end in extent)
    floor, ceiling = (_limit(scale, end) for end in _pair(limits, whole.name))
    if floor is not None and ceiling is not None and floor >= ceiling:
        raise DataError(f'The colour limits of "{whole.name}" must rise, but are {limits!r}.')
    at = None if center is None else _center(scale, center, floor, ceiling)
    held = [end for end in (floor, ceiling, at) if end is not None]
    low = min([scale.low, *held]) if floor is None else floor
    high = max([scale.high, *held]) if ceiling is None else ceiling
    low, high = padded(whole.name, low, high, 0.5)
    scale = replace(scale, low=low, high=high, measured_in=whole.measured_in)
    if isinstance(scale, NumberScale) and any(end % 1 for end in held):
        scale = replace(scale, whole=False)
    slack = 0.5 if scale.levels else 0.0
    open_ends = (
        f"≤ {_label(scale, low)}" if least + slack < low else "",
        f"≥ {_label(scale, high)}" if greatest - slack > high else "",
    )
    note = f"{fit.form} scale" if fit and type(scale) is not type(whole) else ""
    middle = None if at is None else (at - low) / (high - low)
    return RampRange(scale, open_ends, note, middle, floor is not None and ceiling is not None)


def _pair(limits: Any, name: str) -> tuple[Any, Any]:
    if limits is None:
        return None, None
    listed = isinstance(limits, Iterable) and not isinstance(limits, str | Mapping)
    if not listed or len(ends := list(limits)) != 2:
        raise DataError(f'The limits of "{name}" must be a pair (low, high), not {limits!r}.')
    return ends[0], ends[1]


def steps_of(placed: ScaledColumn, scale: Scale) -> np.ndarray:
    """Each value's step along a ramp's scale, or RAMP_STEPS if it is missing."""
    values, steps = placed.values, np.empty(len(placed.values), np.uint8)
    if type(scale) is type(placed.scale):
        in_chunks(lambda a, b: _even(values[a:b], scale.low, scale.span, steps[a:b]), len(values))
    else:
        edges = np.array(scale.to_data(np.linspace(scale.low, scale.high, RAMP_STEPS + 1)))
        in_chunks(lambda a, b: _between(values[a:b], edges, steps[a:b]), len(values))
    return steps


def _fitted(whole: Scale, fit: RampFit, extent: tuple[float, float]) -> Scale:
    if not isinstance(whole, NumberScale | LogScale):
        low, high = _working(whole, fit.low), _working(whole, fit.high)
        return replace(whole, low=low, high=high) if low < high else whole
    if isinstance(whole, LogScale) and fit.form != "log":
        return whole
    low, high = fit.low, fit.high
    if low > extent[0]:
        low = max(_rounded(low, fit, ROUND_FLOOR), extent[0])
    if high < extent[1]:
        high = min(_rounded(high, fit, ROUND_CEILING), extent[1])
    if fit.form == "signed log":
        ends = math.asinh(low / fit.knee), math.asinh(high / fit.knee)
        return SignedLogScale(whole.name, *ends, knee=fit.knee)
    # Taken from the ends, since a sample of the rows would depend on their order.
    integers = whole.whole and not (extent[0] % 1 or extent[1] % 1)
    return number_scale(whole.name, low, high, log=fit.form == "log", whole=integers)


def _rounded(end: float, fit: RampFit, way: str) -> float:
    """An open end, moved outwards to a number that is short to write."""
    size = fit.high - fit.low if fit.form == "linear" else abs(end)
    step = Decimal(1).scaleb(Decimal(size).adjusted() - 1)
    return float((Decimal(repr(end)) / step).to_integral_value(way) * step)


def _working(scale: Scale, number: float) -> float:
    """A plain number, which for a time is its count of units, in working units."""
    if isinstance(scale, LogScale | SignedLogScale):
        return -math.inf if number <= 0 and isinstance(scale, LogScale) else scale.from_data(number)
    return number - getattr(scale, "origin", 0)


def _limit(scale: Scale, end: Any) -> float | None:
    return None if end is None or end in (-math.inf, math.inf) else scale.from_data(end)


def _center(scale: Scale, center: Any, floor: float | None, ceiling: float | None) -> float:
    try:
        at = scale.from_data(center)
    except DataError as error:
        raise DataError(f"center: {error}") from None
    if not math.isfinite(at):
        raise DataError(f"center must be finite, not {center!r}.")
    if (floor is not None and at < floor) or (ceiling is not None and at > ceiling):
        raise DataError(f'center {center} is outside the colour limits of "{scale.name}".')
    return at


def _label(scale: Scale, at: float) -> str:
    value = scale.to_data([at]).iloc[0]
    if isinstance(scale, NumberScale | LogScale | SignedLogScale):
        years = 1000 <= scale.low < scale.high <= 2200
        return label_run([Decimal(f"{value:.12g}")], years=years)[0]
    return format_value(value)


@kernel
def _even(values: np.ndarray, low: float, span: float, steps: np.ndarray) -> None:
    for row in range(len(values)):
        step = (values[row] - low) / span * RAMP_STEPS
        steps[row] = RAMP_STEPS if np.isnan(step) else int(min(max(step, 0), RAMP_STEPS - 1))


@kernel
def _between(values: np.ndarray, edges: np.ndarray, steps: np.ndarray) -> None:
    """A binary search, which is quicker than a logarithm of each value."""
    for row in range(len(values)):
        value, step = values[row], 0
        for power in range(5, -1, -1):
            step += int(value >= edges[step + (1 << power)]) << power
        steps[row] = RAMP_STEPS if np.isnan(value) else step
