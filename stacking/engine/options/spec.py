"""Everything that a user can ask of a plot, checked."""

import math
from collections.abc import Hashable, Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any

from pandas import Index

from stacking.algorithms.dots.methods import METHODS as STACKING_METHODS
from stacking.errors import DataError, check_choice
from stacking.scene.theme import THEMES
from stacking.stats.ordering import METHODS

LARGEST_SIDE = 32_768

_RANGES = {
    "size": (1e-12, 2.0, "a share of the axis, above 0 and at most 2"),
    "opacity": (0.001, 1.0, "above 0 and at most 1"),
    "aspect": (0.01, 100.0, "between 0.01 and 100"),
    "overlap": (0.0, 0.9999, "at least 0 and below 1"),
    "cap": (1e-300, math.inf, "a count above 0"),
}
_WHOLE_RANGES = {
    "bootstrap": (1, 1_000_000),
    "seed": (0, 2**64),
    "stations": (2, 500),
    "bins": (1, 5000),
    "page": (1, 2000),
    "degree": (1, 2),
}


@dataclass(frozen=True)
class Spec:
    """A plot kind and its keywords, which the public functions document."""

    kind: str
    x: Hashable = None
    y: Hashable = None
    lon: Hashable = None
    lat: Hashable = None
    region: Any = None
    crs: Any = None
    projection: Any = None
    basemap: Any = "auto"
    response: Hashable = None
    rows: Any = None
    columns: Any = None
    dots: bool = False
    transpose: bool = False
    style: str = "dots"
    anchored: bool = False
    flip: Any = ()
    hide: Any = ()
    by: Hashable = None
    bootstrap: int | None = None
    seed: int = 0
    stations: int | None = None
    contours: bool = False
    bins: int | None = None
    binwidth: Any = None
    smooth: bool = False
    label: Hashable = None
    groups: Any = None
    gaps: Any = "auto"
    percent: bool = False
    color: Hashable = None
    colors: Any = None
    ramp: str | None = None
    weight: Any = None
    size: Any = None
    method: str = "auto"
    separate: bool = False
    log: Any = ()
    limits: Any = None
    title: str | None = None
    pixels: tuple[int, int] = (1280, 720)
    opacity: float = 1.0
    aspect: float = 1.0
    overlap: float = 0.0
    cap: float | None = None
    axes: bool = True
    points: bool = False
    unselected: str = "fade"
    theme: str = "light"
    sort: Any = None
    given: Any = None
    layout: Any = None
    skip: Any = ()
    between: Any = 0
    page: int = 1
    views: Any = ()
    bank: Any = False
    panel: Any = None
    hline: Any = ()
    vline: Any = ()
    z: Hashable = None
    loess: float | None = None
    degree: int = 1
    adjust: Any = None

    @property
    def number_ramp(self) -> str:
        """By default high values stand out from the paper, as tall stacks do."""
        return self.ramp or ("viridis" if self.theme == "dark" else "viridis_r")

    def __post_init__(self) -> None:
        for name, (low, high, wanted) in _RANGES.items():
            value = getattr(self, name)
            unset = value is None and name in ("size", "cap")
            unset |= name == "size" and self.kind == "geo" and isinstance(value, str)
            if not (unset or (isinstance(value, Real) and low <= float(value) <= high)):
                raise DataError(f"{name} must be {wanted}, not {value!r}.")
        check_choice("method", self.method, STACKING_METHODS)
        check_choice("theme", self.theme, THEMES)
        check_choice("unselected", self.unselected, ("fade", "hide"))
        if self.size is not None and self.binwidth is not None:
            raise DataError("Give size or binwidth, not both: each sets the width of a dot.")
        object.__setattr__(self, "pixels", checked_pixels(self.pixels))
        for name, (low, high) in _WHOLE_RANGES.items():
            value = getattr(self, name)
            if not (value is None or (isinstance(value, Integral) and low <= int(value) <= high)):
                raise DataError(
                    f"{name} must be a whole number from {low} to {high:,}, not {value!r}."
                )
        for name in ("log", "flip", "hide", "skip", *(["columns"] * (self.columns is not None))):
            object.__setattr__(self, name, names(getattr(self, name)))
        object.__setattr__(self, "rows", names(self.rows) or None)
        for name in ("adjust", "weight", "region"):
            if isinstance(given := getattr(self, name), list | Index):
                listed = given[0] if len(given) == 1 else tuple(given) or None
                object.__setattr__(self, name, listed)
        if isinstance(self.given, list | tuple | Mapping) and not self.given:
            object.__setattr__(self, "given", None)
        self._check_panels()
        object.__setattr__(self, "layout", _checked_layout(self.layout))
        object.__setattr__(self, "sort", _checked_sort(self.sort))
        if not (self.limits is None or isinstance(self.limits, Mapping)):
            raise DataError('limits must map columns to ranges, as in {"age": (0, 100)}.')

    def _check_panels(self) -> None:
        for name, unset in (("loess", None), ("bank", False)):
            value = getattr(self, name)
            if value is None or value is False:
                object.__setattr__(self, name, unset)
            elif not (isinstance(value, Real) and 0.001 <= float(value) <= 100):
                raise DataError(f"{name} must be True or from 0.001 to 100, not {value!r}.")
        if self.loess is True:
            object.__setattr__(self, "loess", 0.75)
        if not (self.panel is None or callable(self.panel)):
            raise DataError(f"panel must be a function of a packet, not {self.panel!r}.")
        views: tuple[Any, ...] = names(self.views)
        if isinstance(self.views, int) and 1 <= self.views <= 360:
            views = tuple(360 * at / self.views for at in range(self.views))
        if not all(isinstance(angle, Real) and math.isfinite(angle) for angle in views):
            raise DataError(f"views must be a number of views, or azimuths, not {self.views!r}.")
        object.__setattr__(self, "views", tuple(map(float, views)))
        for name in ("hline", "vline"):
            object.__setattr__(self, name, names(getattr(self, name)))


def names(given: Any) -> tuple[Hashable, ...]:
    """One column name or several, as a tuple."""
    if given is None:
        return ()
    return tuple(given) if hasattr(given, "__iter__") and not isinstance(given, str) else (given,)


def _checked_sort(sort: Any) -> Any:
    def checked(how: Any, lists: bool) -> Any:
        if lists and hasattr(how, "__iter__") and not isinstance(how, str | Mapping):
            return list(how)
        if not (isinstance(how, str) and how in METHODS):
            other = "a list of levels" if lists else 'a mapping such as {"site": "median"}'
            raise DataError(f"sort must be one of {', '.join(METHODS)}, or {other}, not {how!r}.")
        return how

    if isinstance(sort, Mapping):
        return {name: checked(how, True) for name, how in sort.items()} or None
    return None if sort is None else checked(sort, False)


def _checked_layout(layout: Any) -> tuple[int, ...] | None:
    """A number of pages may follow the columns and rows, though there are always enough."""
    sides = names(layout)
    if len(sides) > 3 or not all(isinstance(n, Integral) and 1 <= int(n) <= 2000 for n in sides):
        raise DataError(f"layout must be columns, or (columns, rows), not {layout!r}.")
    return tuple(map(int, sides)) or None  # type: ignore[arg-type]


def checked_pixels(pixels: Any) -> tuple[int, int]:
    pair = isinstance(pixels, Sequence) and len(pixels) == 2
    if not (pair and all(isinstance(n, Real) and 16 <= float(n) <= LARGEST_SIDE for n in pixels)):
        raise DataError(
            f"pixels must be a width and a height from 16 to {LARGEST_SIDE:,}, not {pixels!r}."
        )
    return int(pixels[0]), int(pixels[1])
