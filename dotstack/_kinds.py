"""The functions that make plots."""

from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Any, TypedDict, Unpack

from dotstack._plot import Plot
from stacking.errors import DataError


class Options(TypedDict, total=False):
    """The keywords that every plot takes. docs/api.md describes them."""

    color: Hashable
    colors: Mapping[Any, Any] | Sequence[Any] | None
    ramp: str | None
    weight: Hashable | Sequence[Hashable]
    size: float | str | None
    method: str
    separate: bool
    log: Hashable | Sequence[Hashable]
    limits: Mapping[Any, Any] | None
    title: str | None
    pixels: tuple[int, int]
    opacity: float
    aspect: float
    overlap: float
    cap: float | None
    axes: bool
    points: bool
    unselected: str
    theme: str
    sort: str | Mapping[Any, Any] | None
    given: Any
    layout: int | Sequence[int] | None
    skip: Sequence[bool]
    between: Any
    page: int
    views: int | Sequence[float]
    bank: bool | float
    panel: Callable[[Any], object] | None
    hline: Any
    vline: Any


def dots(
    data: Any,
    x: Hashable,
    y: Hashable = None,
    *,
    binwidth: Any = None,
    smooth: bool = False,
    **options: Unpack[Options],
) -> Plot:
    """A dot plot of `x`; a row of dots for each level of a categorical `y`; or towers on a plane.

    `binwidth` is the width of a dot in the units of `x`, for the flat forms. `smooth` is the
    smoothing step of `method="wilkinson"`.
    """
    return Plot(data, "dots", x=x, y=y, binwidth=binwidth, smooth=smooth, **options)


def scatter(
    data: Any,
    x: Hashable,
    y: Hashable,
    *,
    loess: float | None = None,
    degree: int = 1,
    adjust: Hashable | Sequence[Hashable] = None,
    **options: Unpack[Options],
) -> Plot:
    """A flat scatter plot. Rows at one place share a dot, which `stacks` counts.

    A categorical `y` makes Cleveland's labelled dot plot. `loess` is the span of a smooth curve
    of `degree` 1 or 2. With `adjust`, the response is shown less the effect of those columns.
    """
    return Plot(data, "scatter", x=x, y=y, loess=loess, degree=degree, adjust=adjust, **options)


def wireframe(
    data: Any,
    x: Hashable,
    y: Hashable,
    z: Hashable,
    *,
    loess: float | None = None,
    degree: int = 1,
    adjust: Hashable | Sequence[Hashable] = None,
    **options: Unpack[Options],
) -> Plot:
    """A surface through rows on a grid, or else a loess fit to them, of span 0.5 unless given."""
    own = {"loess": loess, "degree": degree, "adjust": adjust}
    return Plot(data, "wireframe", x=x, y=y, z=z, **own, **options)


def geo(
    data: Any,
    lon: Hashable = None,
    lat: Hashable = None,
    region: Hashable | Sequence[Hashable] = None,
    crs: Any = None,
    basemap: Any = "auto",
    *,
    projection: Any = None,
    **options: Unpack[Options],
) -> Plot:
    """Towers on an equal-area map fitted to the data.

    Longitude and latitude are found by name unless given; `crs` says that they are projected.
    Instead, `region` names a column of countries, US states, county codes or keys of the basemap,
    or a state and a county column. `basemap` is "auto", "countries", "states", "counties", None,
    boundaries or a georeferenced image. `size` may be a distance, such as "25km".
    """
    own = {"region": region, "crs": crs, "basemap": basemap, "projection": projection}
    return Plot(data, "geo", lon=lon, lat=lat, **own, **options)


def parallel(
    data: Any,
    columns: Sequence[Hashable] | None = None,
    style: str = "dots",
    *,
    anchored: bool = False,
    flip: Hashable | Sequence[Hashable] = (),
    hide: Hashable | Sequence[Hashable] = (),
    **options: Unpack[Options],
) -> Plot:
    """Parallel coordinates, in the style "lines", "dots" or "stacks".

    By default every column is an axis, except the weight and free text. `anchored` stacks meet at
    the axes and arch between them. `flip` and `hide` name axes to reverse or to leave out.
    """
    own = {"columns": columns, "style": style, "anchored": anchored, "flip": flip, "hide": hide}
    return Plot(data, "parallel", **own, **options)


def lines(
    data: Any,
    x: Hashable,
    y: Hashable,
    by: Hashable,
    *,
    stations: int | None = None,
    **options: Unpack[Options],
) -> Plot:
    """A curve for each value of `by`, stacked where curves run together.

    Curves are read off at `stations` evenly spaced places: by default the values of `x` that they
    share, or 40 places if there are more than that.
    """
    return Plot(data, "lines", x=x, y=y, by=by, stations=stations, **options)


def regressions(
    data: Any,
    x: Hashable,
    y: Hashable,
    by: Hashable = None,
    bootstrap: int | None = None,
    *,
    seed: int = 0,
    stations: int | None = None,
    contours: bool = False,
    **options: Unpack[Options],
) -> Plot:
    """A least-squares line for each `by` group, or for each of `bootstrap` resamples.

    The lines are stacked at their two ends, or at `stations` places along x. `contours` draws the
    confidence bands of normal theory beside them. With `bootstrap`, the plot's rows are the
    resamples, each with its intercept and slope.
    """
    own = {"bootstrap": bootstrap, "seed": seed, "stations": stations, "contours": contours}
    return Plot(data, "regressions", x=x, y=y, by=by, **own, **options)


def bars(
    data: Any,
    x: Hashable,
    *,
    bins: int | None = None,
    binwidth: Any = None,
    **options: Unpack[Options],
) -> Plot:
    """A histogram, or a bar chart of a categorical column. The selected share is drawn first."""
    return Plot(data, "bars", x=x, bins=bins, binwidth=binwidth, **options)


def levels(data: Any, columns: Hashable | Sequence[Hashable], **options: Unpack[Options]) -> Plot:
    """A label to click for each level of some factors. Each fills with its selected share."""
    return Plot(data, "levels", columns=columns, **options)


def profiles(
    table: Any,
    sort: str | Mapping[Any, Any] | None = "mst",
    *,
    columns: Hashable | Sequence[Hashable] = None,
    label: Hashable = None,
    by: Hashable = None,
    groups: Mapping[Any, Any] | None = None,
    gaps: str | int | None = "auto",
    percent: bool = False,
    **options: Any,
) -> Plot:
    """A thin bar for each cell of a two-way table, with its rows and columns sorted.

    `sort` is "mst", "dendrogram", "pca", "median" or "none", or maps "rows" and "columns" to one
    of those or to a list. Rows are sorted within the groups of the column `by`, and columns within
    `groups`, which maps names to columns. `gaps` is "links", for the spanning tree's long links,
    or the number of rows between gaps. `percent` first scales each row to a total of 100.
    """
    own = {"columns": columns, "label": label, "by": by, "groups": groups, "gaps": gaps}
    return Plot(table, "profiles", sort=sort, percent=percent, **own, **options)


def trellis(plot: Plot, given: Any, **options: Any) -> Plot:
    """A new plot like `plot`, with a panel for each level of `given`. The two are linked.

    `given` is a column, a shingle from `equal_count`, {column: intervals}, or a list of those.
    `layout` is (columns, rows) on a page, `skip` leaves panels empty, and `between` adds gaps.
    """
    if not isinstance(plot, Plot):
        raise DataError(f"trellis conditions a plot, not a {type(plot).__name__}.")
    return plot._varied(given=given, **options)
