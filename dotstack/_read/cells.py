"""Which type a column of text cells really has."""

import pyarrow as pa
import pyarrow.compute as pc

_GAPS = ("", "NA", "N/A", "n/a", "#N/A", "NaN", "nan", "NAN", "NaT", "null", "NULL", "None")
_TYPES = (
    pa.int64(),
    pa.float64(),
    pa.bool_(),
    pa.timestamp("us"),
    pa.timestamp("us", "UTC"),
    pa.timestamp("ns"),
    pa.timestamp("ns", "UTC"),
)
_SAMPLE = 200


def interpret(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    """Numbers, booleans or dates if every cell is one or marks a gap; otherwise text.

    In text only an empty cell is missing, because NA is also Namibia.
    """
    if _convert(_without_gaps(cells[:_SAMPLE])) is not None:
        known = _without_gaps(cells)
        if known.null_count < len(known):
            values = _convert(known)
            if values is not None:
                return known if _are_codes(known, values) else values
    text = _blank(cells, pc.equal(cells, ""))
    return text.cast(pa.float64()) if text.null_count == len(text) else text


def _without_gaps(cells: pa.ChunkedArray) -> pa.ChunkedArray:
    cells = pc.ascii_trim_whitespace(cells)
    return _blank(cells, pc.is_in(cells, pa.array(_GAPS)))


def _blank(cells: pa.ChunkedArray, mask: pa.ChunkedArray) -> pa.ChunkedArray:
    return pc.if_else(mask, None, cells) if pc.any(mask).as_py() else cells


def _convert(cells: pa.ChunkedArray) -> pa.ChunkedArray | None:
    for kind in _TYPES:
        try:
            # A cast that fails still visits every cell, so a few go first.
            cells[:_SAMPLE].cast(kind)
            return cells.cast(kind)
        except pa.ArrowInvalid:
            continue
    return None


def _are_codes(cells: pa.ChunkedArray, values: pa.ChunkedArray) -> bool:
    """Whether reading the cells as numbers would lose a leading zero or the end of a long code."""
    if values.type not in (pa.int64(), pa.float64()):
        return False
    padded = pc.and_not(pc.starts_with(cells, "0"), pc.starts_with(cells, "0."))
    if pc.any(pc.match_substring_regex(cells.filter(padded), r"^0[0-9xX]")).as_py():
        return True
    if values.type == pa.float64() and pc.max(values).as_py() >= 2.0**63:
        return bool(pc.all(pc.ascii_is_decimal(cells)).as_py())
    return False
