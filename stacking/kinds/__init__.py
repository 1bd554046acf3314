"""The plot kinds, and the keywords that each one takes."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Any

from stacking.engine.chart import Chart
from stacking.engine.options.spec import Spec
from stacking.engine.source import Source
from stacking.errors import suggest
from stacking.kinds.bars.chart import bars, levels
from stacking.kinds.boxmatrix.chart import boxmatrix
from stacking.kinds.dots.chart import dots, scatter
from stacking.kinds.geo.chart import geo
from stacking.kinds.lines.chart import lines
from stacking.kinds.parallel.chart import parallel
from stacking.kinds.profiles.chart import profiles
from stacking.kinds.regressions.chart import regressions
from stacking.kinds.spread.chart import spread
from stacking.kinds.wireframe.chart import wireframe

COMMON = (
    *("color", "colors", "ramp", "weight", "size", "method", "separate", "log", "limits"),
    *("title", "pixels", "opacity", "aspect", "overlap", "cap"),
    *("axes", "points", "unselected", "theme", "sort"),
    *("given", "layout", "skip", "between", "page", "views", "bank", "panel", "hline", "vline"),
)
_OUR_WORD = {
    "alpha": "opacity",
    "facet": "given",
    "hue": "color",
    "cmap": "ramp",
    "palette": "colors",
}
"""Other libraries' keywords, so that the hint can name ours."""


@dataclass(frozen=True)
class Kind:
    build: Callable[[Source], Chart]
    own: tuple[str, ...]

    @property
    def keywords(self) -> tuple[str, ...]:
        return self.own + COMMON


KINDS = {
    "dots": Kind(dots, ("x", "y", "binwidth", "smooth")),
    "scatter": Kind(scatter, ("x", "y", "loess", "degree", "adjust")),
    "wireframe": Kind(wireframe, ("x", "y", "z", "loess", "degree", "adjust")),
    "geo": Kind(geo, ("lon", "lat", "region", "crs", "basemap", "projection")),
    "bars": Kind(bars, ("x", "bins", "binwidth")),
    "levels": Kind(levels, ("columns",)),
    "parallel": Kind(parallel, ("columns", "style", "anchored", "flip", "hide")),
    "profiles": Kind(profiles, ("columns", "label", "by", "groups", "gaps", "percent")),
    "boxmatrix": Kind(boxmatrix, ("response", "rows", "columns", "dots", "transpose")),
    "spread": Kind(spread, ("response", "columns")),
    "lines": Kind(lines, ("x", "y", "by", "stations")),
    "regressions": Kind(regressions, ("x", "y", "by", "bootstrap", "seed", "stations", "contours")),
}


def changed(spec: Spec, keywords: Mapping[str, Any]) -> Spec:
    """The spec with new values for some keywords. A new `size` or `binwidth` ousts the other,
    and so does a new `region` or coordinate."""
    known = KINDS[spec.kind].keywords
    for name in keywords:
        if name not in known:
            hint = suggest(_OUR_WORD.get(name, name), known, "keywords")
            raise TypeError(f'{spec.kind} has no keyword "{name}". {hint}')
    widths: dict[str, Any] = {"size": None, "binwidth": None}
    resized = any(keywords.get(name) is not None for name in widths)
    ousted = dict(widths if resized else {})
    if keywords.get("region") is not None:
        ousted |= {"lon": None, "lat": None}
    elif keywords.get("lon") is not None or keywords.get("lat") is not None:
        ousted["region"] = None
    if spec.kind == "parallel" and "columns" in keywords:  # Axes put in order stay in it.
        named = spec.sort if isinstance(spec.sort, dict) else {}
        ousted["sort"] = {name: how for name, how in named.items() if name != "columns"}
    if not keywords.keys().isdisjoint(("given", "layout", "skip", "views")):
        ousted["page"] = 1
    return replace(spec, **ousted | dict(keywords))
