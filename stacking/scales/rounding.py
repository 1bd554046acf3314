"""Round numbers and their labels, in decimal arithmetic so that 0.1 + 0.2 prints as 0.3."""

import math
from collections.abc import Iterator, Sequence
from decimal import Decimal
from itertools import count

_SUFFIXES = {6: "M", 9: "B", 12: "T"}
_COMPACT_DIGITS = 4


def multiples(low: Decimal | int, high: Decimal | int, step: Decimal | int) -> range:
    """Every k for which k * step lies in low..high."""
    return range(math.ceil(Decimal(low) / step), math.floor(Decimal(high) / step) + 1)


def round_steps(least: Decimal) -> Iterator[Decimal]:
    """1, 2 and 5 times the powers of ten, from the power at or below `least` upwards."""
    for power in count(least.adjusted()):
        for digit in (1, 2, 5):
            yield Decimal(digit).scaleb(power)


def round_values(low: Decimal, high: Decimal, most: int, *, whole: bool = False) -> list[Decimal]:
    """The finest run of round numbers in low..high that has at most `most` members."""
    least = (high - low) / (most + 1)
    steps = round_steps(max(least, Decimal(1)) if whole else least)
    finer: list[Decimal] = []
    while True:
        step = next(steps)
        values = [k * step for k in multiples(low, high, step)]
        if len(values) <= most:
            # One tick gives no sense of scale, so the ends of the finer run are better.
            if len(values) < min(2, most) and finer:
                return finer[:: len(finer) - 1][:most]
            return values
        finer = values


def label_run(values: Sequence[Decimal], *, years: bool = False) -> list[str]:
    """Labels for evenly spaced values, all in one notation and to one precision."""
    sizes = [value.normalize() for value in values if value]
    if not sizes:
        return ["0"] * len(values)
    top = max(size.adjusted() for size in sizes)
    last = min(int(size.as_tuple().exponent) for size in sizes)
    short = top - last < _COMPACT_DIGITS
    if top < -4 or top >= 21 or (top >= 15 and short):
        labels = [f"{value.normalize():e}".replace("+", "") if value else "0" for value in values]
    elif top >= 6 and short:
        power = top - top % 3
        labels = [
            f"{value.scaleb(-power).normalize():f}{_SUFFIXES[power]}" if value else "0"
            for value in values
        ]
    else:
        labels = [format(value, f"{'' if years else ','}.{max(0, -last)}f") for value in values]
    return [label.replace("-", "−") for label in labels]


def label_rounded(value: float, digits: int = 2) -> str:
    """One number to a few significant digits."""
    return label_run([Decimal(f"{value:.{digits}g}")])[0]
