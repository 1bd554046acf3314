"""A region's outline, drawn over a finished frame."""

import numpy as np

from renderer.layout.sketch import Sketch
from renderer.layout.viewport import Viewport
from stacking.maps.gazetteer import Gazetteer
from stacking.scene import theme


def light_region(
    sketch: Sketch, viewport: Viewport, known: Gazetteer, row: int
) -> list[tuple[str, str]]:
    """Outline a row's region and any state round it, and return a line for the tooltip."""
    region, regions = known.region_of(row), known.regions
    if region < 0:
        return []
    if regions.parents is not None and regions.level == "county":
        draw_outline(
            sketch, viewport, known.outline(int(regions.parents[region]), regions.above), 1.0
        )
    draw_outline(sketch, viewport, known.outline(region))
    return [(f"in {regions.level}", regions.label(region))]


def draw_outline(
    sketch: Sketch, viewport: Viewport, segments: np.ndarray, width: float = 2.0
) -> None:
    seen = viewport.projection.project_segments(viewport.place(segments))
    start, step = seen[:, 0], seen[:, 1] - seen[:, 0] + 1e-9
    # Cut to the panel, or a zoomed outline would run over its neighbours.
    crossings = (np.reshape(viewport.clip, (2, 1, 2)) - start) / step
    enter = crossings.min(axis=0).max(axis=1, initial=0)[:, None]
    leave = crossings.max(axis=0).min(axis=1, initial=1)[:, None]
    cut = np.stack([start + enter * step, start + leave * step], axis=1)
    sketch.rules(cut[(enter < leave)[:, 0]].tolist(), theme.ACCENT, width)
