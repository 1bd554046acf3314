"""Long columns of text: a fair few of their cells, and work done once for each distinct one."""

from collections.abc import Callable
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
import pyarrow as pa
import pyarrow.compute as pc

Texts: TypeAlias = pa.Array | pa.ChunkedArray

_STRETCHES, _STRETCH = 8, 40


def spread_sample(cells: Texts) -> list[str]:
    """Some cells that are not missing, from all along the column."""
    found = _stretches(cells)
    if len(found) < _STRETCH and len(cells) - cells.null_count > len(found):
        return _stretches(cells.drop_null())
    return found


def _stretches(cells: Texts) -> list[str]:
    step = max(-(-len(cells) // _STRETCHES), _STRETCH)
    stretches = (cells[at : at + _STRETCH].to_pylist() for at in range(0, len(cells), step))
    return [cell for stretch in stretches for cell in stretch if cell is not None]


def encoded(cells: Texts) -> tuple[pa.Array, pa.Array]:
    """The distinct cells, and the place of each cell among them, which is null if it is missing."""
    codes = pc.dictionary_encode(cells)
    if isinstance(codes, pa.Array):
        return codes.dictionary, codes.indices
    if not codes.num_chunks:
        return pa.array([], cells.type), pa.array([], pa.int32())
    return codes.chunks[-1].dictionary, pa.concat_arrays([part.indices for part in codes.chunks])


def counts_of(places: pa.Array, distinct: int) -> np.ndarray:
    return np.bincount(places.drop_null().to_numpy(), minlength=distinct)


def mapped(cells: Texts, function: Callable[[str], Any], kind: pa.DataType) -> pa.Array:
    """A Python function of each cell, called once for each distinct one."""
    distinct, places = encoded(cells)
    return pa.array([function(cell) for cell in distinct.to_pylist()], kind).take(places)


def groups_of(cells: pa.Array, pattern: str) -> dict[str, pa.Array]:
    """The named groups of a pattern, which are null where a cell does not match it."""
    found = pc.extract_regex(cells, pattern)
    return {field.name: part for field, part in zip(found.type, found.flatten(), strict=True)}


def texts_of(series: pd.Series) -> Texts | None:
    """A column as Arrow text, or None if it holds anything else."""
    if series.dtype.kind not in "OU":
        return None
    try:
        cells = pa.array(series, from_pandas=True)
        if pa.types.is_dictionary(cells.type):
            cells = cells.cast(cells.type.value_type)
    except (pa.ArrowException, ValueError, TypeError, OverflowError):
        return None
    return cells if str(cells.type) in ("string", "large_string") else None
