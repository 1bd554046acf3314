"""Stacked regression lines."""

from typing import Annotated, TypedDict

from stacking.engine.options import Kind, Option, chart_builder
from stacking.engine.options.common import Common, Stacking
from stacking.engine.options.controls import Checkbox, Menu
from stacking.engine.options.shared import By, Stations, X, Y
from stacking.engine.options.values import Whole


class Arguments(TypedDict, total=False):
    x: X
    y: Y
    by: By
    bootstrap: Annotated[
        int | None,
        Option(
            None,
            "Instead of groups, fit a line to each of this many resamples.",
            Whole(1, 1_000_000),
            Menu((None, 100, 200, 500, 1000, 5000), resets={"by": None}),
        ),
    ]


class Keywords(Common, total=False):
    seed: Annotated[
        int, Option(0, "The seed of the resampling.", Whole(0, 2**64), needs=("bootstrap",))
    ]
    stations: Stations
    contours: Annotated[
        bool,
        Option(
            False,
            "Draw the confidence bands of normal theory beside the lines.",
            control=Checkbox(title="Confidence contours"),
        ),
    ]


KIND = Kind(
    name="regressions",
    summary="stacked regression lines",
    build=chart_builder(__name__),
    arguments=Arguments,
    keywords=Keywords,
    uses=(Stacking, "aspect", "overlap", "cap"),
    required=("x", "y"),
    optional=("by",),
    guess=lambda found: {"x": found.x, "y": found.y, "by": found.by},
)
