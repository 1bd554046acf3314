"""Several plots in one picture, and the links between plots."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from itertools import combinations
from typing import Any

from dotstack._picture import Picture
from dotstack._plot import Plot
from renderer.interaction.page import Page
from stacking.data.table import column
from stacking.engine.options.structures import checked_pixels
from stacking.engine.options.values import names
from stacking.errors import DataError
from stacking.selection import relations
from stacking.selection.model import Edge, Recipe, SelectionModel

MOST_PLOTS = 100


class Link:
    """A link between two plots, as `link` returns it. Keep it if you mean to `unlink` them.

    Examples
    --------
    >>> people = dotstack.dots({"age": [20, 35, 60], "town": ["Ayr", "Ely", "Ayr"]}, "age")
    >>> towns = dotstack.levels({"town": ["Ayr", "Ely"]}, "town")
    >>> by_town = dotstack.link(towns, people, on="town")
    >>> by_town.unlink()
    >>> len(towns.select("town == 'Ayr'")), len(people.selection)
    (1, 0)
    """

    def __init__(self, edges: list[tuple[SelectionModel, Edge]]) -> None:
        self._edges = edges

    def unlink(self) -> None:
        """Undo the link. Each plot keeps what it has selected."""
        while self._edges:
            selection_model, edge = self._edges.pop()
            selection_model.edges.remove(edge)


def link(
    a: Plot,
    b: Plot,
    on: Hashable | Sequence[Hashable] | Mapping | Callable[[Any, Any], Any] = None,
    directed: bool = False,
    *,
    subset: bool = False,
) -> Link:
    """Make selection and paint travel between two plots. Changes go one link and no further.

    Parameters
    ----------
    a, b : Plot
        The two plots. A plot may be linked to itself.
    on : label, list, dict or callable, optional
        A key column, a list of them, a dict from a's columns to b's, or a test of a row of each.
        With none, rows are matched by index label whenever the two indexes overlap at all. They
        are matched by position only if the indexes are identical, or else are of one length and
        have no label in common.
    directed : bool, default False
        Let changes travel only from `a` to `b`.
    subset : bool, default False
        Let missing keys match anything, so long as one row's keys are all among the other's.
        `on` then defaults to the columns that the tables share.

    Returns
    -------
    Link

    Raises
    ------
    DataError
        If there is no key, and the tables differ in length and share no index label.

    Examples
    --------
    >>> people = dotstack.dots({"age": [20, 35, 60], "town": ["Ayr", "Ely", "Ayr"]}, "age")
    >>> towns = dotstack.levels({"town": ["Ayr", "Ely"]}, "town")
    >>> by_town = dotstack.link(towns, people, on="town")
    >>> selection = towns.select("town == 'Ayr'")
    >>> people.selection.rows["age"].tolist()
    [20, 60]
    """
    _check_plots([a, b])
    left, right = a._model.frame, b._model.frame
    if callable(on):
        ways, recipe = relations.by_test(left, right, on), Recipe("test", directed=bool(directed))
    elif on is None and not subset:
        ways, recipe = relations.by_row(left, right), Recipe("index", directed=bool(directed))
    else:
        shared = [name for name in left.columns if name in right.columns]
        pairs = (
            on if isinstance(on, Mapping) else {n: n for n in (shared if on is None else names(on))}
        )
        if not pairs:
            raise DataError("There is no key to link on. Name the columns with on=.")
        keys = [
            (column(left, ours, "on"), column(right, theirs, "on"))
            for ours, theirs in pairs.items()
        ]
        ways = (relations.by_subset if subset else relations.by_key)(keys)
        recipe = Recipe("subset" if subset else "key", (*pairs.items(),), directed=bool(directed))
    return Link(a._view.selection_model.join(b._view.selection_model, ways, recipe))


class Figure(Picture):
    """Plots in a grid, in one picture or window.

    Parameters
    ----------
    plots : list of Plot
        From 1 to 100 plots, each of them once.
    columns : int, optional
        The number of plots across. By default the grid is about square.
    title : str, optional
        A heading over them all.
    pixels : (int, int), default (1280, 720)
        The width and height of the whole picture, each from 16 to 32,768.
    linked : bool, default True
        Link the plots of one table by row, unless they are linked already.

    Examples
    --------
    >>> people = {"age": [20, 35, 60], "town": ["Ayr", "Ely", "Ayr"]}
    >>> ages, towns = dotstack.dots(people, "age"), dotstack.bars(people, "town")
    >>> figure = dotstack.Figure([ages, towns], columns=2, title="People")
    >>> len(towns.select("town == 'Ayr'")), len(ages.selection)
    (2, 2)
    >>> figure.save("people.svg")
    """

    def __init__(
        self,
        plots: Iterable[Plot],
        columns: int | None = None,
        *,
        title: str | None = None,
        pixels: tuple[int, int] = (1280, 720),
        linked: bool = True,
    ) -> None:
        self._plots = (plots,) if isinstance(plots, Plot) else tuple(plots)
        _check_plots(self._plots)
        if not 1 <= len(set(self._plots)) == len(self._plots) <= MOST_PLOTS:
            raise DataError(f"A figure holds from 1 to {MOST_PLOTS} plots, each of them once.")
        if not (columns is None or (isinstance(columns, int) and columns > 0)):
            raise DataError(f"columns must be a whole number above 0, not {columns!r}.")
        self._size = checked_pixels(pixels)
        self._layout = Page([plot._view for plot in self._plots], columns, str(title or ""))
        for a, b in combinations(self._plots if linked else (), 2):
            ours, theirs = a._view.selection_model, b._view.selection_model
            if a._shares_table(b) and not (ours.leads_to(theirs) or theirs.leads_to(ours)):
                link(a, b)

    @property
    def plots(self) -> tuple[Plot, ...]:
        """The plots, in the order given."""
        return self._plots

    @property
    def _page(self) -> Page:
        return self._layout

    @property
    def _pixels(self) -> tuple[int, int]:
        return self._size

    @property
    def _is_figure(self) -> bool:
        return True

    @property
    def _origins(self) -> dict[Any, object]:
        return {plot._view: plot._origin for plot in self._plots}

    def __repr__(self) -> str:
        return f"<dotstack figure: {', '.join(plot._model.spec.kind.name for plot in self._plots)}>"


def _check_plots(plots: Sequence[object]) -> None:
    for plot in plots:
        if not isinstance(plot, Plot):
            raise DataError(f"A plot is needed here, not a {type(plot).__name__}.")
