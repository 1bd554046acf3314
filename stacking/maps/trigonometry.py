"""Sines and arcsines as plain arithmetic, right to about 1e-15.

A loop that calls the system's own cannot be vectorised, and takes several times as long.
"""

import math

from stacking.jit import inlined

_SINE = tuple((-1) ** n / math.factorial(2 * n + 1) for n in reversed(range(12)))
_COSINE = tuple((-1) ** n / math.factorial(2 * n) for n in reversed(range(12)))
_ARCTANGENT = tuple((-1) ** n / (2 * n + 1) for n in reversed(range(12)))


@inlined
def _series(terms: tuple[float, ...], square: float) -> float:
    """Twelve terms, highest first, by Estrin's scheme, so that few steps wait on one another.

    As a loop this would keep its caller from being vectorised.
    """
    a, b, c, d, e, f, g, h, i, j, k, last = terms
    fourth = square * square
    eighth = fourth * fourth
    high = (a * square + b) * fourth + (c * square + d)
    middle = (e * square + f) * fourth + (g * square + h)
    low = (i * square + j) * fourth + (k * square + last)
    return (high * eighth + middle) * eighth + low


@inlined
def within_right_angle(angle: float) -> tuple[float, float]:
    """The sine and cosine of an angle of up to a right angle either way, such as a latitude."""
    return angle * _series(_SINE, angle * angle), _series(_COSINE, angle * angle)


@inlined
def within_half_turn(angle: float) -> tuple[float, float]:
    """The sine and cosine of an angle of up to two right angles either way."""
    sine, cosine = within_right_angle(angle / 2)
    return 2 * sine * cosine, (cosine - sine) * (cosine + sine)


@inlined
def arcsine(sine: float, cosine: float) -> float:
    """For an angle of up to 60 degrees either way, by way of the tangent of a quarter of it."""
    half = sine / (1 + cosine)
    quarter = half / (1 + math.sqrt(1 + half * half))
    return 4 * quarter * _series(_ARCTANGENT, quarter * quarter)
