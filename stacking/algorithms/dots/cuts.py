"""Even stacks along a line: equal lengths, laid out from its ends and its peaks."""

import bisect

import numpy as np

PEAK_RATIO = 2.5
"""A peak is this many times as dense as its surroundings..."""
PEAK_ERRORS = 5.0
"""...and stands this many standard errors above them."""
# A stretch may be this much of a stack too long before it gets one stack more. Stacks of three
# rounded values are wide already, and are never stretched.
_STRETCH = 0.35


def cut_line(places: np.ndarray, weights: np.ndarray, width: int) -> tuple[np.ndarray, np.ndarray]:
    """Each place's stack, and whether it is in the core of a peak.

    `places` are distinct ascending integers, and a stack takes about `width` of them.
    """
    if width == 1:
        return np.arange(len(places)), np.zeros(len(places), bool)
    core = width // 8
    peaks = _peaks(places, weights, width, core)
    starts = np.append(True, np.diff(places) > (width + 1) // 2)
    if not len(peaks):
        return equal_parts(places, starts, width), np.zeros(len(places), bool)

    nearest = np.searchsorted((peaks[1:] + peaks[:-1]) // 2, places)
    offsets = places - peaks[nearest]
    owner = np.where((offsets >= -(width // 2)) & (offsets < (width + 1) // 2), nearest, -1)
    owner = _with_scraps(places, starts, owner, nearest, np.abs(offsets) <= 0.85 * width, width)
    changes = owner[1:] != owner[:-1]
    starts[1:] = changes | (starts[1:] & (owner[1:] < 0))
    # A peak's places count as one, so that they are not cut.
    labels = equal_parts(np.where(owner < 0, places, 0), starts, width)
    return labels, np.abs(offsets) <= core


def equal_parts(places: np.ndarray, starts: np.ndarray, width: int) -> np.ndarray:
    """Cut each stretch, which begins where `starts` is true, into parts about `width` long.

    If the parts cannot all be equal, the odd ones go to the ends. Mixed in, they would be a comb.
    """
    stretch = np.cumsum(starts) - 1
    first = places[starts]
    lengths = places[np.append(starts[1:], True)] - first + 1
    parts = np.maximum(
        np.ceil(lengths / width - (_STRETCH if width > 3 else 0)).astype(np.int64), 1
    )
    usual = np.rint(lengths / parts).astype(np.int64)
    spare = lengths - usual * parts
    odd, leading = (usual + np.sign(spare))[stretch], (np.abs(spare) // 2)[stretch]
    middle, usual = (parts - np.abs(spare))[stretch] * usual[stretch], usual[stretch]
    along = places - first[stretch]
    past = along - leading * odd
    part = (
        np.minimum(along // odd, leading)
        + np.clip(past, 0, middle) // usual
        + np.maximum(past - middle, 0) // odd
    )
    return np.cumsum(starts | np.append(True, part[1:] != part[:-1])) - 1


def _with_scraps(
    places: np.ndarray,
    starts: np.ndarray,
    owner: np.ndarray,
    nearest: np.ndarray,
    in_reach: np.ndarray,
    width: int,
) -> np.ndarray:
    """A stretch beside a peak that is too short for a stack of its own joins the peak."""
    firsts = np.flatnonzero(starts | np.append(True, owner[1:] != owner[:-1]))
    sizes = np.diff(firsts, append=len(places))
    short = places[firsts + sizes - 1] - places[firsts] + 1 < 0.6 * width
    scrap = short & np.logical_and.reduceat(in_reach, firsts)
    return np.where(np.repeat(scrap, sizes), nearest, owner)


def _peaks(places: np.ndarray, weights: np.ndarray, width: int, core: int) -> np.ndarray:
    """The places of ties and tight clusters, ascending and over half a stack apart."""
    totals, squares = (np.append(0, np.cumsum(each)) for each in (weights, weights**2))

    def within(sums: np.ndarray, low: int, high: int) -> np.ndarray:
        stops = np.searchsorted(places, places + high, "right")
        return sums[stops] - sums[np.searchsorted(places, places + low)]

    def stands_out(reach: int) -> np.ndarray:
        near = 2 * reach + 1
        far = max(width // 2, near + 1)
        side = far - near + 1
        left, right = within(totals, -far, -near) / side, within(totals, near, far) / side
        mean_square = (within(squares, -far, -near) + within(squares, near, far)) / (2 * side)
        error = np.sqrt(np.maximum(mean_square - ((left + right) / 2) ** 2, 0) * near)
        weight, expected = within(totals, -reach, reach), np.maximum(left, right) * near
        return (weight > PEAK_RATIO * expected) & (weight - expected > PEAK_ERRORS * error)

    # The narrower look finds a cluster that is light but very tight.
    held = within(totals, -core, core)
    found = np.flatnonzero(stands_out(core) | stands_out(core // 3 if core >= 3 else core))
    if width < 8:  # Few values to a stack: only a tie that outweighs all round it may shift cuts.
        found = found[2 * held[found] > within(totals, -2 * width, 2 * width)[found]]
    kept: list[int] = []
    for place in places[found[np.lexsort((-weights[found], -held[found]))]].tolist():
        at = bisect.bisect(kept, place)
        if all(abs(place - other) > width / 2 for other in kept[max(at - 1, 0) : at + 1]):
            kept.insert(at, place)
    return np.array(kept, np.int64)
