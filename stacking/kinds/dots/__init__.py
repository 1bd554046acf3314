"""Dot plots of one column, and towers on two."""

from typing import Annotated, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import (
    Annotation,
    Common,
    Framing,
    Heights,
    Rug,
    StackColors,
    Stacking,
)
from stacking.engine.options.shared import BinWidth, X, Y


class Arguments(TypedDict, total=False):
    x: X
    y: Y


class Keywords(Common, total=False):
    binwidth: BinWidth
    smooth: Annotated[
        bool, Option(False, "Even out the stacks of the method `wilkinson`.", effect="stacking")
    ]


KIND = Kind(
    name="dots",
    summary="a dot plot of one column, or towers on two",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(StackColors, Framing, Annotation, Stacking, Heights, Rug),
    required=("x",),
    optional=("y",),
    guess=lambda found: {"x": found.x, "y": found.y if len(found.measures) > 1 else None},
    on_dask=True,
)
