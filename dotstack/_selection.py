"""The selection of a plot, as users see it."""

import os
from collections.abc import Callable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd

from dotstack._io.basemap import with_basemap
from dotstack._io.opening import warn_of_idle
from dotstack._io.tables import write_rows
from renderer.interaction.view import View
from stacking.choices import SelectionMode
from stacking.errors import DataError, suggest
from stacking.scales import rgb

if TYPE_CHECKING:
    from dotstack._plot import Plot

F = TypeVar("F", bound=Callable[["Selection"], Any])


class Selection:
    """The rows that are brushed. It is live: it always tells of the present."""

    def __init__(self, view: View, plot_of: Callable[[View], "Plot"]) -> None:
        self._view, self._plot_of = view, plot_of

    @property
    def mask(self) -> np.ndarray:
        """For each row of the table, whether it is selected. Lazy, for a Dask table."""
        return self._view.model.mask_of(self._view.selection_model.state.mask())

    @property
    def rows(self) -> pd.DataFrame:
        """The selected rows, with their own index. Lazy, for a Dask table."""
        return self._view.model.table_of(self._view.selection_model.state.mask())

    @property
    def saved(self) -> tuple[str, ...]:
        """The names given to `save`."""
        return tuple(self._view.selection_model.saved)

    def on_change(self, function: F) -> F:
        """Call `function(selection)` after each change of selection or paint."""
        self._view.selection_model.watchers.append(lambda: function(self))
        return function

    def clear(self) -> None:
        self._view.selection_model.clear()

    def invert(self) -> None:
        self._view.selection_model.invert()

    def undo(self) -> bool:
        """Take back the last selection or painting, in linked plots too. False if none is left."""
        return self._view.selection_model.undo()

    def redo(self) -> bool:
        return self._view.selection_model.redo()

    def save(self, name: str) -> None:
        """Keep the selection under a name."""
        self._view.selection_model.saved[str(name)] = self._view.selection_model.state

    def restore(self, name: str, mode: SelectionMode = "replace") -> None:
        """Select what was saved under a name, or combine it with the selection."""
        selection_model = self._view.selection_model
        if str(name) not in selection_model.saved:
            hint = suggest(name, selection_model.saved, "saved selections")
            raise DataError(f'No selection was saved as "{name}". {hint}')
        selection_model.select(selection_model.saved[str(name)].mask(), mode)

    def export(self, path: str | os.PathLike) -> None:
        """Write the selected rows to a .csv, .parquet or, from a map, .geojson file."""
        write_rows(
            self._view.model, self._view.selection_model.state.mask(), Path(path).expanduser()
        )

    def paint(self, color: Any) -> None:
        """Give the selected rows a colour that they keep. None gives them back their own."""
        self._view.selection_model.paint(None if color is None else rgb(color))

    def open(self, kind: str | None = None, *, by_stack: bool = False, **keywords: Any) -> "Plot":
        """A new plot of just the selected rows, rescaled, and linked to this one.

        It is of the same `kind` unless another is named, such as "scatter"; `keywords` are that
        kind's. `by_stack` colours each row by the stack that it came from.
        """
        keywords = with_basemap(keywords)
        view = self._view.opened(by_stack, **keywords, **{"kind": kind} if kind else {})
        warn_of_idle(view.model, keywords, stacklevel=3)
        return self._plot_of(view)

    def __len__(self) -> int:
        return self._view.display.selected

    def __repr__(self) -> str:
        return (
            f"<dotstack selection: {len(self):,} of {self._view.selection_model.state.rows:,} rows>"
        )
