"""Stacked curves."""

from typing import TypedDict

from stacking.engine.options import Kind, chart_builder
from stacking.engine.options.common import Annotation, Common, Heights, StackColors, Stacking
from stacking.engine.options.shared import By, Stations, X, Y


class Arguments(TypedDict, total=False):
    x: X
    y: Y
    by: By


class Keywords(Common, total=False):
    stations: Stations


KIND = Kind(
    name="lines",
    summary="stacked curves, such as time series",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(StackColors, Annotation, Stacking, Heights),
    required=("x", "y", "by"),
    guess=lambda found: {"x": found.x, "y": found.y, "by": found.by},
)
