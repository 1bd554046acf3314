"""Noticing that a column which is drawn as text is nearly all numbers."""

import re
from collections.abc import Hashable

import pandas as pd

from dotstack._io.read.reading import quoted
from dotstack._io.read.types.cells import is_gap, is_value
from stacking.data.names import says_code
from stacking.engine.model import Model

_TRIED = 500
_NEARLY_ALL = 0.8
_FEW_CLASSES = 12
_NAMING = ("region", "by", "given", "lon", "lat")
"""The keywords whose columns are labels anyway, or are turned into numbers."""


def numbers_drawn_as_text(model: Model, earlier: Model | None) -> list[str]:
    """A sentence for each such column, unless an `earlier` model had it too."""
    known = list(earlier.columns) if earlier else []
    for value in map(model.spec.get, _NAMING):
        known += value if isinstance(value, list | tuple) else [value]
    frame = model.data
    names = [name for name in frame.columns if name in model.columns and name not in known]
    return [
        said for name in names if names.count(name) == 1 and (said := _remark(name, frame[name]))
    ]


def _remark(name: Hashable, series: pd.Series) -> str:
    """A categorical column is text by the user's own choice."""
    if series.dtype.kind not in "OU" or isinstance(series.dtype, pd.CategoricalDtype):
        return ""
    some = series.iloc[:: len(series) // _TRIED + 1].dropna().tolist()
    cells = [str(each).strip() for each in some]
    if says_code(name) or not any(isinstance(each, str) for each in some):
        return ""
    numbers = [cell for cell in cells if is_value(cell)]
    words = [cell for cell in cells if not is_value(cell)]
    is_mostly = len(numbers) >= _NEARLY_ALL * (len(cells) - sum(map(is_gap, words))) > 0
    are_classes = not words and len(set(numbers)) <= _FEW_CLASSES and all(map(str.isdigit, numbers))
    if not is_mostly or are_classes or any(re.fullmatch(r"0\d+", cell) for cell in numbers):
        return ""
    example = quoted((words or numbers)[0])
    return (
        f"{quoted(str(name))} is drawn as text, though it is nearly all numbers: it holds the text "
        f"{example}. Convert it with pandas.to_numeric, or make it categorical if text is meant."
    )
