"""The rows that guesses go by."""

from collections.abc import Hashable
from functools import cached_property

import numpy as np
import pandas as pd

from stacking.data.table import floats, typed
from stacking.data.texts import Texts, texts_of
from stacking.errors import DataError

ROWS = 5000


def with_index(frame: pd.DataFrame) -> pd.DataFrame:
    """The table with the named levels of its index as columns, which is how plots find them."""
    names = list(frame.index.names)
    levels = [n for n in names if n is not None and names.count(n) == 1 and n not in frame.columns]
    return frame.reset_index(levels) if levels and frame.columns.nlevels == 1 else frame


class Sample:
    """Rows from all along a table, which is often sorted. Repeated names are left out."""

    def __init__(self, frame: pd.DataFrame) -> None:
        self.whole = frame
        self.names: list[Hashable] = list(frame.columns[~frame.columns.duplicated(keep=False)])
        self._columns: dict[Hashable, pd.Series] = {}

    @cached_property
    def _rows(self) -> np.ndarray | slice:
        # Evenly spaced rows could fall in step with a column that cycles.
        if len(self.whole) <= ROWS:
            return slice(None)
        return np.unique(np.random.default_rng(0).integers(len(self.whole), size=ROWS))

    def __getitem__(self, name: Hashable) -> pd.Series:
        if name not in self._columns:
            series = self.whole[name].iloc[self._rows]
            try:
                self._columns[name] = typed(series)
            except DataError:
                self._columns[name] = series
        return self._columns[name]

    def numbers(self, name: Hashable) -> np.ndarray | None:
        return floats(self[name]) if self[name].dtype.kind in "iuf" else None

    def texts(self, name: Hashable) -> Texts | None:
        return texts_of(self[name])

    def levels(self, name: Hashable) -> int:
        try:
            return self[name].nunique()
        except (TypeError, NotImplementedError):
            return len(self[name])

    def filled(self, name: Hashable) -> float:
        """The share of the rows that have a value."""
        return float(self[name].notna().mean()) if len(self[name]) else 0.0
