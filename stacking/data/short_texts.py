"""Numbering the distinct values of a long column of short texts, such as a column of classes.

A text of up to eight bytes is its own key, so most rows need no hashing and no comparing of bytes.
That is about twice as quick as Arrow's general method.
"""

import numpy as np
import pyarrow as pa

from stacking.jit import kernel

_BITS = 13
_MOST_LEVELS = 1 << (_BITS - 2)
_LONGEST_MEAN = 16


def numbered(texts: pa.Array, codes: np.ndarray) -> np.ndarray | None:
    """Fill `codes` in order of first appearance, with -1 for missing, and return each first row.

    None if the texts are long, or many of them differ.
    """
    offset_type = np.int64 if texts.type == pa.large_string() else np.int32
    _, offsets, data = texts.buffers()
    starts = np.frombuffer(offsets, offset_type)[texts.offset :][: len(texts) + 1].astype(np.int64)
    if not data or starts[-1] - starts[0] > _LONGEST_MEAN * len(texts):
        return None
    letters = np.frombuffer(data, np.uint8)
    letters.flags.writeable = False
    known = texts.is_valid().to_numpy(zero_copy_only=False)
    firsts = np.empty(_MOST_LEVELS, np.int64)
    count = _number(starts, letters, known, codes, firsts)
    return None if count < 0 else firsts[:count]


@kernel
def _number(
    starts: np.ndarray,
    letters: np.ndarray,
    known: np.ndarray,
    codes: np.ndarray,
    firsts: np.ndarray,
) -> int:
    slots = np.full(1 << _BITS, -1, np.int32)
    keys, lengths = np.empty(len(firsts), np.uint64), np.empty(len(firsts), np.int64)
    count = 0
    for row in range(len(codes)):
        if not known[row]:
            codes[row] = -1
            continue
        start, length = starts[row], starts[row + 1] - starts[row]
        key = np.uint64(0)
        for at in range(start, start + length):
            key = (key << np.uint64(8) | key >> np.uint64(56)) ^ np.uint64(letters[np.uint64(at)])
        slot = np.int64(key * np.uint64(0x9E3779B97F4A7C15) >> np.uint64(64 - _BITS))
        while slots[slot] >= 0:
            code = slots[slot]
            alike = keys[code] == key and lengths[code] == length
            if alike and (length <= 8 or _same(letters, start, starts[firsts[code]], length - 8)):
                break
            slot = (slot + 1) & (len(slots) - 1)
        if slots[slot] < 0:
            if count == len(firsts):
                return -1
            slots[slot] = count
            keys[count], lengths[count], firsts[count] = key, length, row
            count += 1
        codes[row] = slots[slot]
    return count


@kernel
def _same(letters: np.ndarray, one: int, other: int, length: int) -> bool:
    """If two texts have one key, and agree in all but their last eight bytes, they are the same."""
    differ = 0
    for at in range(length):
        differ |= letters[np.uint64(one + at)] ^ letters[np.uint64(other + at)]
    return differ == 0
