"""The options that every plot accepts, in groups. A kind lists the groups that it uses."""

import math
from collections.abc import Callable, Hashable, Mapping, Sequence
from typing import Annotated, Any, Literal, Protocol, TypedDict

from stacking.choices import SortMethod, StackingMethod, Theme
from stacking.engine.options import structures
from stacking.engine.options.annotations import Annotations
from stacking.engine.options.controls import (
    Checkbox,
    ColumnMenu,
    GivenList,
    Menu,
    PageMenu,
    ScaledList,
    SizeSlider,
    Slider,
    TextField,
)
from stacking.engine.options.option import Option
from stacking.engine.options.values import (
    Choice,
    Column,
    ColumnOrSeveral,
    Columns,
    DataValue,
    DataValues,
    Number,
    Pairs,
    Ratio,
    Whole,
)


class Array(Protocol):
    """A Series or an array of any library."""

    def __array__(self) -> Any: ...


ColumnLike = Hashable | Array | Sequence[Any]
"""The name of a column, or its values."""
Names = ColumnLike
"""The same, or a list of several columns."""

_RAMPS = (None, "viridis", "viridis_r", "magma_r", "plasma", "cividis", "Blues", "YlOrRd", "RdBu_r")
_LAYOUTS = (None, (1,), (2,), (3,), (4,), (6,), (1, 1), (2, 2), (3, 2), (4, 3), (6, 4))
_PANELS = ("given", "views")


class Counting(TypedDict, total=False):
    weight: Annotated[
        Names,
        Option(
            None,
            "A column of repeat counts. Several columns, or a pattern such as `A*`, are added up, "
            "and in `dots` and `geo` stack as classes.",
            ColumnOrSeveral(),
            ColumnMenu("none"),
        ),
    ]


class Filters(TypedDict, total=False):
    where: Annotated[
        str | None,
        Option(
            None,
            "A query, such as `age > 50`. Only its rows are drawn, on the scales of the whole "
            "table.",
            structures.RowQuery(),
            TextField(hint="age > 50 and town == 'Ayr'"),
            effect="drawing",
        ),
    ]
    play: Annotated[
        ColumnLike,
        Option(
            None,
            "A column to step through with a slider, or in a movie. Dates and numbers are binned.",
            Column(),
            ColumnMenu("none"),
            invalidates=("during",),
        ),
    ]
    during: Annotated[
        Any,
        Option(
            (),
            "The step of `play` to show, as a value in it, or a window `(first, last)`. By "
            "default, the first step that has rows.",
            structures.Period(),
            TextField(hint="first..last"),
            effect="drawing",
            needs=("play",),
        ),
    ]


class Scales(TypedDict, total=False):
    log: Annotated[
        Names,
        Option(
            (),
            "Columns, or `x` or `y`, to put on a log scale.",
            Columns(),
            ScaledList(),
            carried=False,
        ),
    ]
    limits: Annotated[
        Mapping[Any, Any] | None,
        Option(
            None,
            "For some columns, the range `(low, high)` or the levels to show. Either end may be "
            "left open.",
            structures.Limits(),
            carried=False,
        ),
    ]
    sort: Annotated[
        SortMethod | Mapping[Any, Any] | None,
        Option(
            None,
            "The order of levels and axes: `median`, `pca`, `dendrogram`, `mst` or `none`; or for "
            "each column one of those or a list of its levels.",
            structures.Sorting(),
            Menu((None, "median", "pca", "dendrogram", "mst", "none"), "auto"),
            carried=False,
        ),
    ]


class Colors(TypedDict, total=False):
    color: Annotated[
        ColumnLike,
        Option(
            None,
            "A column to colour by, or one colour for all.",
            Column(),
            ColumnMenu("none", title="Colour"),
            invalidates=("colors",),
        ),
    ]
    colors: Annotated[
        Mapping[Any, Any] | Sequence[Any] | None,
        Option(
            None,
            "The colours of the classes, in order or by class.",
            Pairs(),
            needs=("color", "weight", "groups"),
        ),
    ]
    ramp: Annotated[
        str | Sequence[Any] | Callable[..., Any] | None,
        Option(
            None,
            "The colours for numbers, ordered classes and heights: a matplotlib colour map, its "
            "name, or a list of colours to blend.",
            structures.ColorRamp(),
            Menu(_RAMPS, "auto"),
            effect="drawing",
        ),
    ]
    center: Annotated[
        Any,
        Option(
            None,
            "The value that takes the middle colour of the ramp, such as 0. The ramp then runs "
            "from blue to red, unless one is given.",
            DataValue(),
            carried=False,
        ),
    ]


class StackColors(TypedDict, total=False):
    reduce: Annotated[
        Literal["mean", "median", "sum", "min", "max"] | None,
        Option(
            None,
            "Give each stack one colour, by this summary of the `color` column over its rows. "
            "`stacks` gains `value`.",
            Choice(("mean", "median", "sum", "min", "max"), optional=True),
            replaces=("per",),
            carried=False,
        ),
    ]
    per: Annotated[
        ColumnLike,
        Option(
            None,
            "Colour each stack by a rate: its count over the sum of this column, such as a "
            "population. `stacks` gains `value`.",
            Column(),
            ColumnMenu("none"),
            replaces=("reduce",),
            carried=False,
        ),
    ]


class Framing(TypedDict, total=False):
    fit: Annotated[
        Literal["auto", "all"],
        Option(
            "auto",
            "With `auto` the axes frame the bulk of the rows when a few strays would squeeze it, "
            "and the strays are counted at the edge. `all` frames every row.",
        ),
    ]


class Annotation(TypedDict, total=False):
    annotate: Annotated[
        int | Sequence[Any] | None,
        Option(
            None,
            "Label this many of the tallest stacks. A list may also hold labels of your own, "
            "each a place and its text.",
            Annotations(0, 100),
            Menu((None, 1, 3, 5, 10, 20)),
            effect="drawing",
        ),
    ]


class Stacking(TypedDict, total=False):
    size: Annotated[
        float | str | None,
        Option(
            None,
            "The width of a dot, as a share of the axis up to 2. By default it suits the number "
            "of rows.",
            structures.DotWidth(),
            SizeSlider(title="Dot size"),
            effect="stacking",
            replaces=("binwidth",),
            carried=False,
        ),
    ]
    method: Annotated[
        StackingMethod,
        Option("auto", "How rows are gathered into stacks.", effect="stacking", carried=False),
    ]
    separate: Annotated[
        bool,
        Option(
            False,
            "Move stacks a little, to minimise their overlaps.",
            control=Checkbox(title="Minimise overlaps"),
            effect="drawing",
        ),
    ]


class Heights(TypedDict, total=False):
    height: Annotated[
        Literal["auto", "linear", "sqrt", "log"],
        Option(
            "auto",
            "The scale of the count axis. `auto` is linear unless the tallest stacks would then "
            "flatten the rest.",
            effect="drawing",
        ),
    ]
    aspect: Annotated[
        float,
        Option(
            1.0,
            "The height of a dot over its width, from 0.01 to 100.",
            Number(0.01, 100.0, "between 0.01 and 100"),
            Slider(0.1, 10.0, log=True),
            effect="drawing",
        ),
    ]
    overlap: Annotated[
        float,
        Option(
            0.0,
            "The least share of a dot that the next one covers, below 1.",
            Number(0.0, 0.9999, "at least 0 and below 1"),
            Slider(0.0, 0.99),
            effect="drawing",
        ),
    ]
    cap: Annotated[
        float | None,
        Option(
            None,
            "The count at which stacks are cut.",
            Number(1e-300, math.inf, "a count above 0", optional=True),
            effect="drawing",
            carried=False,
        ),
    ]


class Look(TypedDict, total=False):
    title: Annotated[str | None, Option(None, "A heading.", effect="drawing")]
    pixels: Annotated[
        tuple[int, int],
        Option(
            (1280, 720),
            "The width and height of the picture, each from 16 to 32,768.",
            structures.Pixels(),
            effect="drawing",
        ),
    ]
    opacity: Annotated[
        float,
        Option(
            1.0,
            "The opacity of the marks, from 0.001 to 1.",
            Number(0.001, 1.0, "above 0 and at most 1"),
            Slider(0.02, 1.0),
            effect="drawing",
        ),
    ]
    theme: Annotated[Theme, Option("light", "The colours of paper and ink.", effect="drawing")]
    axes: Annotated[bool, Option(True, "Draw the axes.", effect="drawing")]
    unselected: Annotated[
        Literal["fade", "hide"],
        Option("fade", "What becomes of the other rows while some are selected.", effect="drawing"),
    ]


class Rug(TypedDict, total=False):
    points: Annotated[
        bool,
        Option(
            False,
            "Mark each row's own place on the floor.",
            control=Checkbox(title="Floor points"),
            effect="drawing",
        ),
    ]


class Panels(TypedDict, total=False):
    given: Annotated[
        Any,
        Option(
            None,
            "Draw a panel for each level of some columns or shingles. `E:9:0.25` cuts E into 9 "
            "intervals that overlap by a quarter, and `E:0..1,1..3` names the intervals.",
            structures.Conditions(),
            GivenList(),
            resets=("page",),
        ),
    ]
    layout: Annotated[
        int | Sequence[int] | None,
        Option(
            None,
            "The columns and rows of panels on a page.",
            structures.GridShape(),
            Menu(_LAYOUTS, "auto"),
            needs=_PANELS,
            resets=("page",),
        ),
    ]
    skip: Annotated[
        Sequence[bool],
        Option(
            (),
            "A pattern, which repeats, of the places on the page to leave empty.",
            structures.SkipPattern(),
            needs=_PANELS,
            resets=("page",),
        ),
    ]
    between: Annotated[
        Any,
        Option(
            0,
            "The gaps between panels, in lines of text: one for both directions, or one across "
            "and one up. Each may be a pattern that repeats.",
            structures.Gaps(),
            Menu((0, 0.5, 1, 2)),
            needs=_PANELS,
        ),
    ]
    page: Annotated[
        int, Option(1, "The page of panels to show.", Whole(1, 2000), PageMenu(), needs=_PANELS)
    ]
    views: Annotated[
        int | Sequence[float],
        Option(
            (),
            "Draw a panel from each of this many directions, or of these azimuths.",
            structures.Azimuths(),
            resets=("page",),
            carried=False,
        ),
    ]
    bank: Annotated[
        bool | float,
        Option(
            False,
            "The height of a panel over its width. True, or `auto` in a shell, banks its curves "
            "to 45 degrees.",
            Ratio(on=True, off=False),
            Menu((False, True, 0.25, 0.5, 1.0, 2.0)),
            effect="drawing",
            carried=False,
        ),
    ]


class Marks(TypedDict, total=False):
    panel: Annotated[
        Callable[[Any], object] | None,
        Option(
            None, "A function that draws on each panel.", structures.PanelFunction(), carried=False
        ),
    ]
    hline: Annotated[
        Any,
        Option(
            (),
            "Reference lines at values of y, or at each panel's `mean` or `median`.",
            DataValues(),
            carried=False,
        ),
    ]
    vline: Annotated[
        Any,
        Option(
            (),
            "Reference lines at values of x, or at each panel's `mean` or `median`.",
            DataValues(),
            carried=False,
        ),
    ]


class Common(
    Counting,
    Filters,
    Scales,
    Colors,
    StackColors,
    Framing,
    Stacking,
    Heights,
    Annotation,
    Look,
    Rug,
    Panels,
    Marks,
    total=False,
):
    """The keywords that every plot accepts."""


OF_EVERY_KIND = (Counting, Filters, Scales, Colors, Look, Panels, Marks)
"""The groups that the engine applies, whatever the kind does."""
