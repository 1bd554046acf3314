"""Flat scatter plots."""

from typing import TypedDict

from stacking.engine.options import Kind, chart_builder
from stacking.engine.options.common import Common, Framing, StackColors, Stacking
from stacking.engine.options.shared import Adjust, Degree, Loess, X, Y


class Arguments(TypedDict, total=False):
    x: X
    y: Y


class Keywords(Common, total=False):
    loess: Loess
    degree: Degree
    adjust: Adjust


KIND = Kind(
    name="scatter",
    summary="a flat scatter plot",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(StackColors, Framing, Stacking, "aspect"),
    required=("x", "y"),
    guess=lambda found: {"x": found.x, "y": found.y},
    on_dask=True,
)
