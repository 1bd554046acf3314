"""The functions that make plots."""

from collections.abc import Hashable, Mapping, Sequence
from typing import Any, TypedDict, Unpack

from dotstack._plot import Plot


class Options(TypedDict, total=False):
    """The keywords that every plot takes. docs/api.md describes them."""

    color: Hashable
    colors: Mapping[Any, Any] | Sequence[Any] | None
    ramp: str | None
    weight: Hashable
    size: float | None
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


def scatter(data: Any, x: Hashable, y: Hashable, **options: Unpack[Options]) -> Plot:
    """A flat scatter plot. Rows at one place share a dot, which `stacks` counts."""
    return Plot(data, "scatter", x=x, y=y, **options)


def geo(
    data: Any,
    lon: Hashable = None,
    lat: Hashable = None,
    *,
    basemap: str | None = "auto",
    **options: Unpack[Options],
) -> Plot:
    """Towers on an equal-area map fitted to the data.

    Longitude and latitude are found by name unless given. `basemap` is "auto", "countries",
    "states", "counties" or None.
    """
    return Plot(data, "geo", lon=lon, lat=lat, basemap=basemap, **options)
