"""How the values of a column are spread, in a summary that adds up across partitions.

Values are binned by their leading bits, keeping as many bits as leave few enough bins. That
depends only on which values occur, so no order or division of the rows changes the summary.
"""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from stacking.jit import in_chunks, kernel

_MOST_BINS = 2048
_SLOT_BITS = 14
_HEAVIEST = 2.0**32


@dataclass(frozen=True, eq=False)
class Spread:
    """Bins in ascending order: the least and the greatest value in each, and its count."""

    lows: np.ndarray
    highs: np.ndarray
    counts: np.ndarray
    dropped_bits: int = 0

    def only(self, bins: np.ndarray) -> "Spread":
        return Spread(self.lows[bins], self.highs[bins], self.counts[bins], self.dropped_bits)

    def quantile(self, share: float) -> float:
        ends = np.cumsum(self.counts)
        return float(self.lows[np.searchsorted(ends, share * ends[-1])])


def spread_of(
    values: np.ndarray, weights: np.ndarray | None = None, left_out: np.ndarray | None = None
) -> Spread:
    """The spread of the finite values, less some positions. Weights are rounded up."""
    skipped = np.zeros(len(values) if left_out is not None and len(left_out) else 0, bool)
    if len(skipped):
        skipped[left_out] = True
    counts = np.empty(0) if weights is None else weights

    def of_chunk(start: int, stop: int) -> Spread:
        found = Spread(np.empty(0), np.empty(0), np.empty(0, np.int64))
        while start < stop:
            rows, slots = slice(start, stop), 1 << _SLOT_BITS
            ends, tally = np.empty((slots, 2)), np.zeros((slots, 2), np.int64)
            start += _bin(
                _read_only(values[rows]),
                _read_only(counts[rows]),
                skipped[rows],
                found.dropped_bits,
                ends,
                tally,
            )
            more = Spread(ends[:, 0], ends[:, 1], tally[:, 1], found.dropped_bits)
            found = merged_spread([found, more.only(more.counts > 0)])
        return found

    return merged_spread(in_chunks(of_chunk, len(values)))


def merged_spread(parts: Sequence[Spread]) -> Spread:
    lows = np.concatenate([part.lows for part in parts])
    order, dropped = np.argsort(lows), max(part.dropped_bits for part in parts)
    if not len(order):
        return parts[0]
    lows = lows[order]
    differences = lows[1:].view(np.int64) ^ lows[:-1].view(np.int64)
    while np.count_nonzero(differences >> dropped) >= _MOST_BINS:
        dropped += 1
    firsts = np.flatnonzero(np.append(1, differences >> dropped))
    highs = np.concatenate([part.highs for part in parts])[order]
    counts = np.concatenate([part.counts for part in parts])[order]
    return Spread(
        lows[firsts], np.maximum.reduceat(highs, firsts), np.add.reduceat(counts, firsts), dropped
    )


def _read_only(values: np.ndarray) -> np.ndarray:
    """Arrays of one type, so that the kernel is compiled once."""
    view = np.ascontiguousarray(values, np.float64).view()
    view.flags.writeable = False
    return view


@kernel
def _bin(
    values: np.ndarray,
    weights: np.ndarray,
    skipped: np.ndarray,
    dropped_bits: int,
    ends: np.ndarray,
    tally: np.ndarray,
) -> int:
    """Fill a hash table of (key, count) until it has too many bins. Returns the rows read."""
    used, last = 0, len(tally) - 1
    for row in range(len(values)):
        value = values[row] + 0.0  # Makes the two zeros one.
        weight = weights[row] if len(weights) else 1.0
        if not (np.isfinite(value) and weight > 0) or (len(skipped) and skipped[row]):
            continue
        key = np.float64(value).view(np.int64) >> dropped_bits
        slot = ((key ^ (key >> 32)) * 0x2545F4914F6CDD1D >> (64 - _SLOT_BITS)) & last
        while tally[slot, 0] != key and tally[slot, 1]:
            slot = (slot + 1) & last
        if not tally[slot, 1]:
            if used > _MOST_BINS:
                return row
            used += 1
            tally[slot, 0], ends[slot, 0], ends[slot, 1] = key, value, value
        tally[slot, 1] += int(np.ceil(min(weight, _HEAVIEST))) if len(weights) else 1
        ends[slot, 0], ends[slot, 1] = min(ends[slot, 0], value), max(ends[slot, 1], value)
    return len(values)
