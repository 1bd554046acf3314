"""Options that belong to some kinds only, but to more than one."""

from typing import Annotated, Any, Literal

from stacking.engine.options.common import ColumnLike, Names
from stacking.engine.options.controls import ColumnMenu, Menu
from stacking.engine.options.option import Option
from stacking.engine.options.values import Column, ColumnOrSeveral, DataValue, Ratio, Whole

_NEW_UNITS = {"binwidth": None}

X = Annotated[
    ColumnLike,
    Option(None, "The column along the first axis.", Column(), ColumnMenu(resets=_NEW_UNITS)),
]
Y = Annotated[
    ColumnLike,
    Option(
        None, "The column along the second axis.", Column(), ColumnMenu("none", resets=_NEW_UNITS)
    ),
]
By = Annotated[
    ColumnLike,
    Option(
        None,
        "The column whose values each make one line.",
        Column(),
        ColumnMenu("none", resets={"bootstrap": None}),
    ),
]
Response = Annotated[
    ColumnLike, Option(None, "The column of measurements.", Column(), ColumnMenu("none"))
]
BinWidth = Annotated[
    Any,
    Option(
        None,
        "The width of a dot or a bin in the units of x, such as 5 or `1D`.",
        DataValue(),
        effect="stacking",
        replaces=("size",),
    ),
]
Loess = Annotated[
    bool | float | None,
    Option(
        None,
        "The span of a loess fit. True is 0.75.",
        Ratio(on=0.75, off=None),
        Menu((None, 0.1, 0.25, 0.5, 0.75, 1.0)),
    ),
]
Degree = Annotated[
    Literal[1, 2], Option(1, "The degree of the loess fit.", Whole(1, 2), Menu((1, 2)))
]
Adjust = Annotated[
    Names,
    Option(
        None,
        "Show the response less the effect of these columns.",
        ColumnOrSeveral(),
        ColumnMenu("none"),
    ),
]
Stations = Annotated[
    int | None,
    Option(
        None,
        "The number of evenly spaced places along x at which lines are stacked.",
        Whole(2, 500),
        Menu((None, 2, 5, 10, 20, 40, 80), "auto"),
    ),
]
