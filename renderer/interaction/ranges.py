"""Brushing ranges on parallel axes, and taking hold of them again."""

from dataclasses import replace
from typing import NamedTuple

import numpy as np

from renderer.interaction.navigation import Point
from renderer.interaction.view import View
from renderer.layout.handles import HANDLE_REACH, ends_of
from renderer.layout.sketch import holds
from stacking.engine.ranges import rows_within
from stacking.errors import check_choice
from stacking.scene.marks import Stretch
from stacking.selection.brushed import AxisRange, Ranges, combined_ranges
from stacking.selection.model import Step
from stacking.selection.state import MODES

_GRIP = 5.0
"""How near, along its axis, the pointer must be to a handle."""


class Hold(NamedTuple):
    """A stretch of an axis, and which of its ends a drag moves: one, or both."""

    axis: int
    stretch: Stretch
    ends: tuple[bool, bool]


def brush_range(view: View, brushed: AxisRange, mode: str) -> None:
    """Combine the rows that are shown in a range with the selection."""
    check_choice("mode", mode, tuple(MODES))
    model, display = view.model, view.display
    brushed = replace(brushed, among=model.drawn_rows_key)
    # Hidden rows cannot be brushed, so a new range only narrows those that there are.
    narrows = mode == "replace" and display.scene.panel.unselected == "hide"
    effect = "intersect" if narrows else mode
    ranges = combined_ranges(display.ranges, brushed, effect, not display.selected)
    if display.scene.panel.unselected == "hide" and mode in ("union", "toggle"):
        ranges = ()
    chosen = display.shown(rows_within(model, (brushed,)))
    view.selection_model.select(chosen, mode, ranges=ranges)


def set_ranges(view: View, ranges: Ranges, amend: Step | None = None) -> Step:
    """Select just the rows in some ranges, even those that are hidden for not being selected."""
    model = view.model
    ranges = tuple(replace(each, among=model.drawn_rows_key) for each in ranges)
    chosen = rows_within(model, ranges)
    chosen = chosen if model.kept is None else chosen & model.kept
    return view.selection_model.select(chosen, "replace", amend, ranges)


def hold_at(view: View, at: Point) -> Hold | None:
    """The handle under a pixel, or else the stretch."""
    if not view.display.ranges:
        return None
    viewport = view.layout().viewport_at(*at)
    x0, y0, x1, y1 = viewport.clip
    if not holds((x0 - HANDLE_REACH, y0 - _GRIP, x1 + HANDLE_REACH, y1 + _GRIP), *at):
        return None
    for index, axis in enumerate(view.display.scene.panel.parallel_axes):
        for stretch in axis.brushed:
            start, stop = ends_of(viewport, axis.u, stretch)
            length = float(np.linalg.norm(stop - start))
            along = (stop - start) / length if length > 1e-6 else np.array([0.0, -1.0])
            offset = np.subtract(at, start)
            far, aside = offset @ along, abs(offset @ (-along[1], along[0]))
            if aside <= HANDLE_REACH + 2 and -_GRIP <= far <= length + _GRIP:
                grip = min(_GRIP, length / 3)  # A short stretch keeps a middle to hold it by.
                ends = bool(far < length - grip), bool(far > grip)
                return Hold(index, stretch, ends if any(ends) else (False, True))
    return None


def dragged_ends(hold: Hold, by: float) -> tuple[float, float]:
    """The v of each end after a drag. A stretch that is slid stops at the ends of its axis."""
    start, stop = hold.stretch.drawn
    if all(hold.ends):
        by = min(max(by, min(-start, 0.0)), max(1 - stop, 0.0))
    return start + by if hold.ends[0] else start, stop + by if hold.ends[1] else stop
