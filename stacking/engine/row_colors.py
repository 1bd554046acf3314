"""The colour of each row, as the options of a plot ask."""

from stacking.engine.options import Spec
from stacking.engine.source import Source
from stacking.errors import DataError
from stacking.scales import ColoredColumn, color_column, rgb
from stacking.scene.marks import Color


def row_colors(source: Source) -> ColoredColumn | Color | None:
    """How rows are coloured: by a column, all alike, or as the kind thinks best (None)."""
    spec = source.spec
    if spec.color is None:
        return None
    try:
        series = source.column(spec.color, "color")
    except DataError as no_column:
        try:
            return rgb(spec.color)
        except DataError:
            raise no_column from None
    log = source.is_log(spec.color)
    return source.step(color_column, series, colors=spec.colors, ramp=number_ramp(spec), log=log)


def number_ramp(spec: Spec) -> str:
    """By default high values stand out from the paper, as tall stacks do."""
    return spec.ramp or ("viridis" if spec.theme == "dark" else "viridis_r")
