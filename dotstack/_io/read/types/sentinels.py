"""Numbers that stand for a missing value, as -9999 does in weather records."""

import numpy as np
import pyarrow as pa
import pyarrow.compute as pc

from dotstack._io.read.reading import Reading, quoted
from dotstack._io.read.rules import Rule
from stacking.data.texts import Texts
from stacking.maps.columns import names_an_axis

_LOW = frozenset(float(f"-{'9' * nines}.{rest}") for nines in range(2, 7) for rest in (0, 9, 99))
_HIGH = frozenset({999.9, 9999.9})
"""Whole nines and prices such as 999.99 are too often real."""
_PLAINLY = 999
"""A smaller one must be there more than once."""
_FEWEST_OTHERS = 3


def without_sentinels(name: str, values: pa.ChunkedArray, reading: Reading) -> Texts:
    """A map has its own rules for coordinates that are off the globe."""
    is_numeric = values.type in (pa.int64(), pa.float64())
    if not (is_numeric and reading.follows(Rule.SENTINELS)) or names_an_axis(name):
        return values
    for end, known in zip(_ends(values), (_LOW, _HIGH), strict=True):
        if end not in known:
            continue
        marked = pc.equal(values.cast(pa.float64(), safe=False), end)
        count, others = pc.sum(marked).as_py(), values.filter(pc.invert(marked))
        is_often = count > 1 or end <= -_PLAINLY
        if is_often and len(others) >= _FEWEST_OTHERS and _is_far(end, others):
            said = f"{quoted(name)}: {end:g} is far from all else, so it is taken as missing"
            reading.note(Rule.SENTINELS, f"{said} in {count:,} row(s).", name)
            values = pc.if_else(marked, None, values)
    return values


def _ends(values: pa.ChunkedArray) -> tuple[float, float]:
    """Of the values and zero. NumPy finds them several times as fast as Arrow does."""
    low = high = 0
    for chunk in values.chunks:
        numbers = chunk.to_numpy(zero_copy_only=False)
        low, high = np.fmin.reduce(numbers, initial=low), np.fmax.reduce(numbers, initial=high)
    return float(low), float(high)


def _is_far(end: float, others: Texts) -> bool:
    """Whether the others stop short of halfway to it."""
    nearest = (pc.min if end < 0 else pc.max)(others).as_py()
    return bool(nearest / end < 0.5)
