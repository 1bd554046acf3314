"""Choosing the range of a ramp, and whether it is a log, so that it tells the rows apart.

The *bulk* is the middle four fifths of the rows. A straight ramp over all the values is kept if
the bulk has a fifth of it, and does not crowd near zero. Otherwise a long tail gets a log, and
outliers are left beyond the ends.
"""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np

from stacking.errors import DataError
from stacking.scales.spread import Spread

_FEWEST_ROWS = 8
_TAIL = 0.1
_LEAST_SHARE = 0.2
_FENCE = 1.5
"""Outliers lie further from the bulk than this many times its width."""
_LOPSIDED = 3.0
"""The longer half of the bulk over the shorter."""
_LEAST_LOG_SPAN = math.log(20)
"""Over a shorter range, a log is too nearly straight to be worth explaining."""
_MOST_RATIO = 1e100


class RampFit(NamedTuple):
    """`form` is "linear", "log" or "signed log", which is linear within `knee` of zero."""

    form: str
    low: float
    high: float
    knee: float = 1.0

    @classmethod
    def replayed(cls, record: Any) -> "RampFit":
        """From the list that a saved view holds."""
        try:
            fit = cls(record[0], *map(float, record[1:]))
            valid = fit.form in ("linear", "signed log") or (fit.form == "log" and fit.low > 0)
            valid &= 0 <= fit.high - fit.low < math.inf and 0 < fit.knee < math.inf
            if fit.form == "signed log":
                valid &= fit.low < fit.high and max(-fit.low, fit.high) / fit.knee < 1e300
        except (TypeError, ValueError, LookupError, OverflowError):
            valid = False
        if not valid:
            raise DataError(f"The saved range of colours, {record!r:.80}, is not valid.")
        return fit


def fit_ramp(spread: Spread, forms: tuple[str, ...]) -> RampFit | None:
    """The best of some forms, or None if there are no values to go by."""
    if "linear" not in forms:
        spread = spread.only(spread.lows > 0)
    if not len(spread.counts):
        return None
    if "linear" not in forms:
        return RampFit("log", *_range(spread, np.log))
    straight = RampFit("linear", *_range(spread, np.asarray))
    if forms == ("linear",) or not _has_long_tail(spread, straight):
        return straight
    if spread.lows[0] > 0 and "log" in forms:
        bent = RampFit("log", *_range(spread, np.log))
        span = math.log(bent.high) - math.log(bent.low)
    else:
        knee = _knee(spread)
        bent = RampFit("signed log", *_range(spread, lambda v: np.arcsinh(v / knee)), knee)
        span = math.asinh(bent.high / knee) - math.asinh(bent.low / knee)
    return bent if span >= _LEAST_LOG_SPAN else straight


def _bulk(spread: Spread) -> tuple[float, float, float]:
    """Its low end, middle and high end. A value that fills it alone is set aside."""
    low, middle, high = _quantiles(spread)
    others = spread.only(spread.lows != middle)
    if low < high or not len(others.counts):
        return low, middle, high
    if others.counts.sum() < _FEWEST_ROWS:
        return float(spread.lows[0]), middle, float(spread.highs[-1])
    low, among, high = _quantiles(others)
    return min(low, middle), among, max(high, middle)


def _quantiles(spread: Spread) -> tuple[float, float, float]:
    ends = np.cumsum(spread.counts)
    trimmed = max(int(_TAIL * ends[-1]), 1) if ends[-1] >= _FEWEST_ROWS else 0
    first, last = np.searchsorted(ends, [trimmed + 1, ends[-1] - trimmed])
    return float(spread.lows[first]), spread.quantile(0.5), float(spread.highs[last])


def _range(spread: Spread, bend: Callable[[np.ndarray], np.ndarray]) -> tuple[float, float]:
    """The ends of all the values, or of those that are not outliers once they are bent."""
    least, greatest = float(spread.lows[0]), float(spread.highs[-1])
    lows, highs = bend(spread.lows), bend(spread.highs)
    low, _, high = bend(np.array(_bulk(spread))).tolist()
    if high - low >= _LEAST_SHARE * (float(highs[-1]) - float(lows[0])):
        return least, greatest
    reach = _FENCE * (high - low)
    inside = spread.only((highs >= low - reach) & (lows <= high + reach))
    return float(inside.lows[0]), float(inside.highs[-1])


def _has_long_tail(spread: Spread, straight: RampFit) -> bool:
    """Whether the rows crowd near zero, with too many far from it to be outliers."""
    low, middle, high = _bulk(spread)
    near, far = sorted([middle - low, high - middle])
    rows, reach = spread.counts.sum(), max(-straight.low, straight.high)
    beyond = spread.counts[(spread.lows > straight.high) | (spread.highs < straight.low)].sum()
    # A straight ramp that covers every row is given up less readily.
    if rows < _FEWEST_ROWS or abs(middle) > reach / (3 if beyond else 8):
        return False
    return far > _LOPSIDED * near or beyond > max(0.02 * rows, 4)


def _knee(spread: Spread) -> float:
    """The power of ten below the lower quartile of the sizes that are not zero."""
    sizes = np.maximum(-spread.lows, spread.highs)
    order = np.argsort(sizes, kind="stable")
    by_size = Spread(sizes, sizes, spread.counts).only(order[sizes[order] > 0])
    quartile = max(by_size.quantile(0.25), by_size.highs[-1] / _MOST_RATIO, 1e-300)
    return 10.0 ** math.floor(math.log10(quartile))
