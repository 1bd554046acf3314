"""The selection of a plot, as users see it."""

import os
from collections.abc import Callable, Hashable
from pathlib import Path
from typing import TYPE_CHECKING, Any, TypeVar

import numpy as np
import pandas as pd
import pyarrow as pa

from dotstack._io.arguments import opened_view
from dotstack._io.basemap import with_basemap
from dotstack._io.native import arrow_rows, polars_rows
from dotstack._io.opening import warn_of_idle
from dotstack._io.tables import write_rows
from renderer.interaction.view import View
from stacking.choices import SelectionMode
from stacking.data.added import as_given
from stacking.engine.ranges import in_data_units
from stacking.errors import DataError, suggest
from stacking.scales import rgb

if TYPE_CHECKING:
    import polars

    from dotstack._plot import Plot

F = TypeVar("F", bound=Callable[["Selection"], Any])


class Selection:
    """The rows that are brushed, as `Plot.selection` gives them. `len` counts them.

    It is live: it follows every later change, whether by the mouse, by Python or along a link.

    Examples
    --------
    >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
    >>> selection = plot.selection
    >>> plot.select("age > 50")
    <dotstack selection: 1 of 4 rows>
    >>> selection.mask.tolist()
    [False, False, False, True]
    >>> selection.invert()
    >>> selection.rows["age"].tolist()
    [20, 20, 20]
    """

    def __init__(self, view: View, plot_of: Callable[[View], "Plot"]) -> None:
        self._view, self._plot_of = view, plot_of

    @property
    def mask(self) -> np.ndarray:
        """For each row of the table, whether it is selected. Lazy, for a Dask table."""
        return self._view.model.mask_of(self._view.selection_model.state.mask())

    @property
    def rows(self) -> pd.DataFrame:
        """The selected rows, with their own index. Lazy, for a Dask table."""
        model = self._view.model
        return as_given(model.table_of(self._view.selection_model.state.mask()), model.frame)

    @property
    def ranges(self) -> dict[Hashable, Any]:
        """The brushed range of each parallel axis, by column, in data units.

        A range is `(low, high)`, with both ends included, or on a categorical axis a list of
        levels. Of the rows that are drawn, those selected are just those in every range. Where
        that would not be so, as after a lasso or `invert`, there are no ranges.

        Examples
        --------
        >>> plot = dotstack.parallel({"mpg": [18, 31, 33], "from": ["US", "EU", "US"]})
        >>> plot.brush_axis("mpg", 30, 40).ranges
        {'mpg': (30, 40)}
        >>> plot.brush_axis("from", "US", "US", mode="intersect").ranges
        {'mpg': (30, 40), 'from': ['US']}
        """
        display = self._view.display
        return in_data_units(display.model, display.ranges)

    @property
    def saved(self) -> tuple[str, ...]:
        """The names given to `save`."""
        return tuple(self._view.selection_model.saved)

    def on_change(self, function: F) -> F:
        """Have a function called after each change of selection, ranges or paint.

        Parameters
        ----------
        function : callable
            It is given this selection.

        Returns
        -------
        callable
            The same function, so that this can be a decorator.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> @plot.selection.on_change
        ... def report(selection):
        ...     print(len(selection), "rows")
        >>> selection = plot.select("age < 50")
        3 rows
        """
        self._view.selection_model.watchers.append(lambda: function(self))
        return function

    def clear(self) -> None:
        """Select nothing."""
        self._view.selection_model.clear()

    def invert(self) -> None:
        """Select just the rows that are not selected."""
        self._view.selection_model.invert()

    def undo(self) -> bool:
        """Take back the last selection or painting, in linked plots too.

        Returns
        -------
        bool
            False if there was nothing to take back.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> selection = plot.select("age > 50")
        >>> selection.undo(), len(selection)
        (True, 0)
        >>> selection.redo(), len(selection)
        (True, 1)
        """
        return self._view.selection_model.undo()

    def redo(self) -> bool:
        """Make the change that `undo` last took back. False if there is none."""
        return self._view.selection_model.redo()

    def save(self, name: str) -> None:
        """Keep the selection under a name, for `restore`.

        Parameters
        ----------
        name : str
            It replaces any selection that was saved under the same name.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> selection = plot.select("age > 50")
        >>> selection.save("old")
        >>> selection.saved
        ('old',)
        """
        self._view.selection_model.saved[str(name)] = self._view.selection_model.state

    def restore(self, name: str, mode: SelectionMode = "replace") -> None:
        """Select what was saved under a name, or combine it with the selection.

        Parameters
        ----------
        name : str
            One of `saved`.
        mode : {"replace", "union", "intersect", "difference", "toggle"}, default "replace"
            How these rows combine with those that are selected already.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> selection = plot.select("age > 50")
        >>> selection.save("old")
        >>> selection.clear()
        >>> selection.restore("old")
        >>> selection.rows["age"].tolist()
        [60]
        """
        selection_model = self._view.selection_model
        if str(name) not in selection_model.saved:
            hint = suggest(name, selection_model.saved, "saved selections")
            raise DataError(f'No selection was saved as "{name}". {hint}')
        state = selection_model.saved[str(name)]
        selection_model.select(state.mask(), mode, ranges=state.ranges if mode == "replace" else ())

    def to_arrow(self) -> pa.Table:
        """The selected rows as an Arrow table. Those of a Dask table are computed.

        Columns that came from Arrow or Polars keep their types. A pandas index becomes the first
        columns, unless it is whole numbers with no name.

        Returns
        -------
        pyarrow.Table

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.select("age > 50").to_arrow().to_pydict()
        {'age': [60]}
        """
        return arrow_rows(self._view.model, self._view.selection_model.state.mask())

    def to_polars(self) -> "polars.DataFrame":
        """The selected rows as a Polars table, with the columns that `to_arrow` gives.

        Returns
        -------
        polars.DataFrame

        Raises
        ------
        ImportError
            If Polars is not installed.
        """
        return polars_rows(self._view.model, self._view.selection_model.state.mask())

    def export(self, path: str | os.PathLike) -> None:
        """Write the selected rows to a file.

        Parameters
        ----------
        path : str or path
            A .csv, a .parquet or, from a map, a .geojson file.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.select("age < 50").export("young.csv")
        >>> dotstack.read("young.csv")["age"].tolist()
        [20, 20, 20]
        """
        write_rows(
            self._view.model, self._view.selection_model.state.mask(), Path(path).expanduser()
        )

    def paint(self, color: Any) -> None:
        """Give the selected rows a colour that they keep when the selection changes.

        Parameters
        ----------
        color : str, tuple or None
            A colour such as "crimson" or "#0072b2". None gives the rows back their own.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> plot.select("age > 50").paint("crimson")
        """
        self._view.selection_model.paint(None if color is None else rgb(color))

    def open(self, kind: str | None = None, *, by_stack: bool = False, **keywords: Any) -> "Plot":
        """A new plot of just the selected rows, on scales of its own.

        Parameters
        ----------
        kind : str, optional
            The name of a plot function, such as "scatter". By default, this plot's kind.
        by_stack : bool, default False
            Colour each row by the stack that it came from.
        **keywords
            Any keywords of that kind.

        Returns
        -------
        Plot
            It is linked to this one both ways, unless the rows came from a Dask table.

        Examples
        --------
        >>> plot = dotstack.dots({"age": [20, 20, 20, 60]}, "age")
        >>> young = plot.select("age < 50").open("bars", bins=1)
        >>> young.stacks["count"].tolist()
        [3]
        """
        keywords = with_basemap(keywords)
        view = opened_view(self._view, by_stack, keywords | ({"kind": kind} if kind else {}))
        warn_of_idle(view.model, keywords, stacklevel=3)
        return self._plot_of(view)

    def __len__(self) -> int:
        return self._view.display.selected

    def __repr__(self) -> str:
        return (
            f"<dotstack selection: {len(self):,} of {self._view.selection_model.state.rows:,} rows>"
        )
