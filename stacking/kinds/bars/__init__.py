"""Histograms and bar charts."""

from typing import Annotated, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import Annotation, Common, Framing, StackColors
from stacking.engine.options.controls import Menu
from stacking.engine.options.shared import BinWidth, X
from stacking.engine.options.values import Whole


class Arguments(TypedDict, total=False):
    x: X


class Keywords(Common, total=False):
    bins: Annotated[
        int | None,
        Option(
            None,
            "The number of equal bins. By default their edges are round numbers.",
            Whole(1, 5000),
            Menu((None, 5, 10, 20, 30, 50, 100, 200), "auto", resets={"binwidth": None}),
        ),
    ]
    binwidth: BinWidth


KIND = Kind(
    name="bars",
    summary="a histogram or bar chart",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(
        StackColors,
        Framing,
        Annotation,
        "height",
        "cap",
    ),
    required=("x",),
    guess=lambda found: {"x": found.x},
    on_dask=True,
)
