"""Surfaces over two columns."""

from typing import Annotated, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import ColumnLike, Common
from stacking.engine.options.controls import ColumnMenu
from stacking.engine.options.shared import Adjust, Degree, Loess, X, Y
from stacking.engine.options.values import Column


class Arguments(TypedDict, total=False):
    x: X
    y: Y
    z: Annotated[ColumnLike, Option(None, "The height of the surface.", Column(), ColumnMenu())]


class Keywords(Common, total=False):
    loess: Loess
    degree: Degree
    adjust: Adjust


KIND = Kind(
    name="wireframe",
    summary="a surface over two columns",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=("size", "aspect"),
    required=("x", "y", "z"),
    guess=lambda found: {"x": found.x, "y": found.y, "z": found.z},
)
