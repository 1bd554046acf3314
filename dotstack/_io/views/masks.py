"""Selections and paint as text: a bit or a byte for each row, deflated, in base 64."""

import base64
import zlib
from typing import Any

import numpy as np

from dotstack._io.views.checks import listed, member
from stacking.engine.model import Model
from stacking.errors import DataError
from stacking.scales import rgb
from stacking.selection.state import MOST_INKS, State

_MOST_UNPACKED = 1 << 30


def packed(array: np.ndarray) -> str:
    return base64.b64encode(zlib.compress(array.tobytes())).decode("ascii")


def positions_record(positions: np.ndarray, rows: int) -> str:
    mask = np.zeros(rows, bool)
    mask[positions] = True
    return packed(np.packbits(mask))


def selection_record(model: Model, state: Any) -> str:
    return packed(model.bits_of(state))


def paint_record(state: State) -> dict[str, Any] | None:
    if state.paint is None:
        return None
    return {"colors": ["#" + bytes(ink).hex() for ink in state.inks], "rows": packed(state.paint)}


class Unpacker:
    """Unpacks no more than a table's own length at a time, and only so much for one file."""

    def __init__(self) -> None:
        self._left = _MOST_UNPACKED

    def array(self, text: Any, size: int) -> np.ndarray:
        self._left -= size
        if self._left < 0:
            raise DataError(f"its selections unpack to more than {_MOST_UNPACKED >> 20:,} MB.")
        stream = zlib.decompressobj()
        try:
            content = stream.decompress(base64.b64decode(text, validate=True), size + 1)
        except (TypeError, ValueError, zlib.error):
            content = b""
        if len(content) != size or not stream.eof:
            raise DataError("a list of rows is damaged, or is not of this table's length.")
        return np.frombuffer(content, np.uint8).copy()

    def bits(self, text: Any, rows: int) -> np.ndarray:
        bits = self.array(text, (rows + 7) // 8)
        if rows % 8 and bits[-1] & (0xFF >> rows % 8):
            raise DataError("a list of rows goes past the end of its table.")
        return bits

    def positions(self, text: Any, rows: int) -> np.ndarray:
        return np.flatnonzero(np.unpackbits(self.bits(text, rows)))

    def state(self, model: Model, selection: Any, paint: Any = None) -> Any:
        rows = model.blank().rows
        bits = self.bits(selection, rows)
        if paint is None:
            return model.state_of(bits)
        if not model.in_memory:
            raise DataError("it has paint, which needs a table in memory.")
        inks = tuple(map(rgb, listed(paint, "colors", MOST_INKS)))
        coats = self.array(member(paint, "rows", str), rows)
        if coats.max(initial=0) > len(inks):
            raise DataError("its paint uses a colour that is not listed.")
        return State(rows, bits, coats, inks)
