"""The functions that make plots. `exports` documents their keywords, from each kind's options."""

from collections.abc import Mapping
from typing import Any, Unpack

from dotstack._keywords import Changes, exports
from dotstack._plot import Plot
from stacking.choices import SortMethod
from stacking.engine.options.common import ColumnLike, Common, Names
from stacking.errors import DataError
from stacking.kinds import bars as _bars
from stacking.kinds import boxmatrix as _boxmatrix
from stacking.kinds import dots as _dots
from stacking.kinds import geo as _geo
from stacking.kinds import levels as _levels
from stacking.kinds import lines as _lines
from stacking.kinds import parallel as _parallel
from stacking.kinds import profiles as _profiles
from stacking.kinds import regressions as _regressions
from stacking.kinds import scatter as _scatter
from stacking.kinds import spread as _spread
from stacking.kinds import wireframe as _wireframe


@exports(_dots.KIND)
def dots(
    data: Any = None, x: ColumnLike = None, y: ColumnLike = None, **options: Unpack[_dots.Keywords]
) -> Plot:
    """A dot plot of one column, or towers of dots on the plane of two.

    With a categorical `y` there is a flat row of dots for each of its levels. `binwidth` is for
    the flat forms only.

    Examples
    --------
    >>> table = {"minutes": [54, 54, 55, 80, 81], "day": ["Mon", "Tue", "Mon", "Tue", "Mon"]}
    >>> plot = dotstack.dots(table, "minutes", binwidth=5, color="day")
    >>> plot.stacks["count"].tolist()
    [3, 2]
    >>> dotstack.dots([54, 54, 55, 80, 81], binwidth=5).stacks["count"].tolist()
    [3, 2]
    """
    return Plot(data, "dots", x=x, y=y, **options)


@exports(_scatter.KIND)
def scatter(
    data: Any = None,
    x: ColumnLike = None,
    y: ColumnLike = None,
    **options: Unpack[_scatter.Keywords],
) -> Plot:
    """A flat scatter plot. Rows at one place share a dot, which `stacks` counts.

    A categorical `y` makes Cleveland's labelled dot plot. `loess` adds a smooth curve.

    Examples
    --------
    >>> plot = dotstack.scatter({"dose": [1, 1, 2, 3], "gain": [2, 2, 5, 4]}, "dose", "gain")
    >>> len(plot.stacks)
    3
    """
    return Plot(data, "scatter", x=x, y=y, **options)


@exports(_wireframe.KIND)
def wireframe(
    data: Any = None,
    x: ColumnLike = None,
    y: ColumnLike = None,
    z: ColumnLike = None,
    **options: Unpack[_wireframe.Keywords],
) -> Plot:
    """A surface through rows on a grid, or else a loess fit to them, of span 0.5 unless given.

    Examples
    --------
    >>> table = {"east": [0, 1, 0, 1], "north": [0, 0, 1, 1], "depth": [3, 4, 4, 6]}
    >>> dotstack.wireframe(table, "east", "north", "depth")
    <dotstack wireframe: 4 rows>
    """
    return Plot(data, "wireframe", x=x, y=y, z=z, **options)


@exports(_geo.KIND)
def geo(
    data: Any = None,
    lon: ColumnLike = None,
    lat: ColumnLike = None,
    region: Names = None,
    crs: Any = None,
    basemap: Any = "auto",
    **options: Unpack[_geo.Keywords],
) -> Plot:
    """Towers on an equal-area map that is fitted to the data.

    Rows are placed by their coordinates, or by `region`. Either is found unless given.

    Examples
    --------
    >>> cases = {"lon": [2.35, 2.36, 13.40], "lat": [48.86, 48.85, 52.52], "cases": [5, 2, 4]}
    >>> plot = dotstack.geo(cases, weight="cases", size="25km")
    >>> plot.stacks["count"].tolist()
    [7, 4]
    """
    return Plot(data, "geo", lon=lon, lat=lat, region=region, crs=crs, basemap=basemap, **options)


@exports(_parallel.KIND)
def parallel(
    data: Any = None,
    columns: Names = None,
    style: _parallel.Style = "dots",
    **options: Unpack[_parallel.Keywords],
) -> Plot:
    """Parallel coordinates: an axis for each column, and a line across them for each row.

    Examples
    --------
    >>> cars = {"mpg": [18, 31, 33], "weight": [3500, 2100, 1900], "year": [70, 78, 81]}
    >>> plot = dotstack.parallel(cars, style="stacks", flip="weight")
    >>> len(plot.brush_axis("mpg", 30, 40))
    2
    """
    return Plot(data, "parallel", columns=columns, style=style, **options)


@exports(_lines.KIND)
def lines(
    data: Any = None,
    x: ColumnLike = None,
    y: ColumnLike = None,
    by: ColumnLike = None,
    **options: Unpack[_lines.Keywords],
) -> Plot:
    """A curve for each value of `by`, stacked where curves run together.

    Curves are read off at `stations`: by default the values of `x` that they share, or 40 evenly
    spaced places if there are more than that.

    Examples
    --------
    >>> table = {"day": [1, 2, 1, 2], "wind": [30, 50, 30, 50], "storm": ["a", "a", "b", "b"]}
    >>> dotstack.lines(table, "day", "wind", "storm").stacks["count"].tolist()
    [2]
    """
    return Plot(data, "lines", x=x, y=y, by=by, **options)


@exports(_regressions.KIND)
def regressions(
    data: Any = None,
    x: ColumnLike = None,
    y: ColumnLike = None,
    by: ColumnLike = None,
    bootstrap: int | None = None,
    **options: Unpack[_regressions.Keywords],
) -> Plot:
    """A least-squares line for each `by` group, or for each of `bootstrap` resamples.

    The lines are stacked at their two ends, or at `stations` places along x. With `bootstrap`,
    the plot's rows are the resamples, each with its intercept and slope.

    Examples
    --------
    >>> table = {"dose": range(20), "gain": [n + n % 3 for n in range(20)]}
    >>> plot = dotstack.regressions(table, "dose", "gain", bootstrap=200)
    >>> list(plot.rows(0).columns)
    ['intercept', 'slope']
    """
    return Plot(data, "regressions", x=x, y=y, by=by, bootstrap=bootstrap, **options)


@exports(_bars.KIND)
def bars(data: Any = None, x: ColumnLike = None, **options: Unpack[_bars.Keywords]) -> Plot:
    """A histogram, or a bar chart of a categorical column. The selected share is drawn first.

    Examples
    --------
    >>> dotstack.bars({"age": [3, 8, 12, 15, 17]}, "age", binwidth=10).stacks["count"].tolist()
    [2, 3]
    """
    return Plot(data, "bars", x=x, **options)


@exports(_levels.KIND)
def levels(data: Any = None, columns: Names = None, **options: Unpack[Common]) -> Plot:
    """A label to click for each level of some factors. Each fills with its selected share.

    Examples
    --------
    >>> dotstack.levels({"sex": ["f", "m", "f"]}, "sex").stacks["x"].tolist()
    ['f', 'm']
    """
    return Plot(data, "levels", columns=columns, **options)


@exports(_profiles.KIND)
def profiles(  # type: ignore[misc]  # `sort` is among the keywords too.
    table: Any = None,
    sort: SortMethod | Mapping[Any, Any] | None = "mst",
    **options: Unpack[_profiles.Keywords],
) -> Plot:
    """A thin bar for each cell of a two-way table, with its rows and columns sorted.

    `sort` may also map "rows" and "columns" to a method each, or to a list.

    Examples
    --------
    >>> cover = {"site": ["a", "b", "c"], "oak": [9, 1, 8], "pine": [1, 9, 2]}
    >>> len(dotstack.profiles(cover, percent=True).stacks)
    6
    """
    return Plot(table, "profiles", sort=sort, **options)


@exports(_boxmatrix.KIND)
def boxmatrix(
    data: Any = None,
    response: ColumnLike = None,
    rows: Names = None,
    columns: Names = None,
    **options: Unpack[_boxmatrix.Keywords],
) -> Plot:
    """A boxplot of `response` in each cell of `rows` by `columns`, all on one scale.

    With no response the table is a plain matrix, and each number is a box that starts at zero.

    Examples
    --------
    >>> trial = {"yield": [4, 5, 6, 7, 9, 11], "seed": ["a", "a", "a", "b", "b", "b"]}
    >>> dotstack.boxmatrix(trial, "yield", columns="seed").stacks["median"].tolist()
    [5.0, 9.0]
    """
    return Plot(data, "boxmatrix", response=response, rows=rows, columns=columns, **options)


@exports(_spread.KIND)
def spread(
    data: Any = None, response: ColumnLike = None, columns: Names = None, **options: Unpack[Common]
) -> Plot:
    """Standard deviation against mean for the cells of some factors, on log axes.

    The plot's `slope` and `power` suggest how to transform the response.

    Examples
    --------
    >>> trial = {"count": [1, 2, 3, 10, 20, 30], "plot": ["a", "a", "a", "b", "b", "b"]}
    >>> round(dotstack.spread(trial, "count", "plot").slope, 6)
    1.0
    """
    return Plot(data, "spread", response=response, columns=columns, **options)


def trellis(plot: Plot, given: Any, **options: Unpack[Changes]) -> Plot:  # type: ignore[misc]
    """A new plot like another, with a panel for each level of `given`. The two are linked.

    Parameters
    ----------
    plot : Plot
        The plot to repeat. It is left as it is.
    given : label, Shingle, dict or list
        A column or its values, a shingle from `equal_count`, {column: intervals}, or a list of
        those.
    **options
        Any keywords of the plot, such as `layout`, `skip` and `between`.

    Returns
    -------
    Plot

    Examples
    --------
    >>> plot = dotstack.dots({"mass": [3, 4, 5, 5], "sex": ["f", "f", "m", "m"]}, "mass")
    >>> dotstack.trellis(plot, "sex").stacks["panel"].nunique()
    2
    """
    if not isinstance(plot, Plot):
        raise DataError(f"trellis conditions a plot, not a {type(plot).__name__}.")
    return plot._varied(given=given, **options)
