"""Where a histogram's bins begin and end, as shares of the axis."""

import math
from typing import Any

import numpy as np

from stacking.errors import DataError
from stacking.scales import Scale
from stacking.scales.dates import DateScale
from stacking.scales.durations import DAY, NANOSECONDS, TimeScale
from stacking.scales.numeric import LogScale
from stacking.scales.resolution import Steps, steps_of

MOST_BINS = 5000

_ALWAYS_APART = 12
"""This many values get a bar each, however few the rows."""
_UNSEEN_BEAT = 50
"""With this many values in a bin, one more or less does not show."""
_SHORTEST_MONTH = 27


def of_width(scale: Scale, binwidth: Any, from_midnight: bool) -> np.ndarray:
    """Bins of a given width, counted from zero. Times may instead count from their earliest."""
    width = scale.width(binwidth)
    if 1 / width > MOST_BINS:
        raise DataError(f"binwidth {binwidth!r} would make more than {MOST_BINS:,} bins.")
    if from_midnight and isinstance(scale, DateScale):
        return scale.share(scale.bin_edges(scale.length(binwidth)))
    origin = scale.origin if from_midnight and isinstance(scale, TimeScale) else 0
    return _covering(-(scale.low + origin) / scale.span, width)


def round_edges(scale: Scale, most: int) -> np.ndarray:
    """About `most` bins or fewer, between round numbers or dates."""
    ticks = np.array([share for share, _ in scale.ticks(-1.0, 2.0, 3 * most)])
    below, above = ticks[ticks <= 1e-9], ticks[ticks > 1 + 1e-9]
    if not (len(below) and len(above)):
        return np.linspace(0, 1, most // 2)
    return ticks[(ticks >= below[-1]) & (ticks <= above[0])]


def suited_edges(scale: Scale, most: int, distinct: np.ndarray | None) -> np.ndarray:
    """Round edges, unless some bins would then hold more of the possible values than others."""
    if isinstance(scale, DateScale):
        return _for_dates(scale, most, distinct)
    edges = round_edges(scale, most)
    steps = None if isinstance(scale, LogScale) else steps_of(distinct)
    if steps is None or distinct is None:
        return edges
    places = round(scale.span / steps.step) + 1
    if places <= max(most, _ALWAYS_APART):
        return _between_values(scale, steps, 1)
    held = _held(scale, edges, steps)
    even = abs(held - round(held)) < 1e-3 and held > 0.5
    if places == len(distinct) and not (even and (len(edges) - 1) * round(held) == places):
        # The rows run right to the ends, where a bin with fewer values would look like a fall.
        for each in range(math.ceil(places / (1.3 * most)), 3 * places // most + 1):
            if places % each == 0 and places // each >= 5:
                return _between_values(scale, steps, each)
    if even or held > _UNSEEN_BEAT:
        return edges
    return _between_values(scale, steps, max(round(held), math.ceil(places / most)))


def checked(recorded: Any) -> np.ndarray:
    """Edges that may have come from a saved view."""
    numbers = isinstance(recorded, list) and all(type(each) in (int, float) for each in recorded)
    if numbers and 2 <= len(recorded) <= MOST_BINS and all(abs(each) < 10 for each in recorded):
        edges = np.array(recorded, float)
        if (np.diff(edges) > 0).all() and edges[0] <= 1e-6 and edges[-1] >= 1 - 1e-6:
            return edges
    raise DataError(f"The view's recorded bins must be edges along an axis: {recorded!r:.40}.")


def _for_dates(scale: DateScale, most: int, distinct: np.ndarray | None) -> np.ndarray:
    """Whole hours, days, months or years, none shorter than the time between two values."""
    day, edges = DAY / NANOSECONDS[scale.unit], round_edges(scale, most)
    if distinct is not None and len(distinct) > 3:
        steps = steps_of(scale.on_wall_clock(distinct))
        gap = float(np.diff(distinct).min())
        if steps and _beats(steps.step / day, gap / day, _held(scale, edges, steps)):
            places = round(scale.span / steps.step) + 1
            return _between_values(scale, steps, math.ceil(places / most))
        # Days and months differ in length, so bins within an eighth of the gap are as long as it.
        while most > 4 and _width(scale, edges) < gap * 7 / 8:
            most = most * 4 // 5
            wider = round_edges(scale, most)
            edges = wider if _width(scale, wider) < gap * 9 / 8 else edges
    # Ticks on the 1st, 8th, 15th and 22nd are round, but bins between them would be unequal.
    days = _width(scale, edges) / day
    if 1.5 < days < _SHORTEST_MONTH:
        length = min((2, 7, 14), key=lambda each: abs(each - days))
        return scale.share(scale.bin_edges(length * DAY))
    return edges


def _beats(step: float, gap: float, held: float) -> bool:
    """Whether dates `step` days apart, or `gap` at the least, fall unevenly into round bins."""
    if held > _UNSEEN_BEAT or step < 0.9 * gap or abs(step - 1) < 1e-6:
        return False
    if step < 1:
        return abs(held - round(held)) > 1e-3 and abs(1 / held - round(1 / held)) > 1e-3
    return step < _SHORTEST_MONTH or round(step) % 7 == 0


def _width(scale: Scale, edges: np.ndarray) -> float:
    return float(np.median(np.diff(edges))) * scale.span


def _held(scale: Scale, edges: np.ndarray, steps: Steps) -> float:
    """How many of the possible values a bin holds, on average."""
    return _width(scale, edges) / steps.step


def _between_values(scale: Scale, steps: Steps, held: int) -> np.ndarray:
    """Bins that each hold so many of the possible values, with edges halfway between two."""
    start = (steps.first - steps.step / 2 - scale.low) / scale.span
    return _covering(start, held * steps.step / scale.span)


def _covering(edge: float, width: float) -> np.ndarray:
    """Equal bins over the whole axis, in step with one edge."""
    first, last = (math.floor((end - edge) / width + 1e-9) for end in (0, 1))
    return edge + width * np.arange(first, last + 2)
