"""The section that filters: a query box, a range slider over any column's histogram, and `play`."""

from collections.abc import Hashable
from concurrent.futures import Future
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from imgui_bundle import imgui

from renderer.interaction import job
from renderer.ui.console import keywords, widgets
from renderer.ui.console.column_lists import Search, one_column
from renderer.ui.console.style import TINT, shade
from stacking.data.table import column
from stacking.errors import DataError
from stacking.scales.steps import Steps, steps_of
from stacking.scene import theme
from stacking.scene.marks import Color
from stacking.selection import ranges

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

_HEIGHT = 46.0
_GRIP = 7.0
_LINES = 6
_MOST_CLASSES = 20_000
_OUTSIDE = (200, 206, 212)


@dataclass
class _Range:
    """The column under the slider. Its histogram is made in the background."""

    name: Hashable = None
    of: tuple[pd.DataFrame, Hashable] | None = None
    work: "Future[tuple[Steps, pd.Series]] | None" = None
    passed: tuple[Any, np.ndarray] | None = None
    """The query that was last read, and the steps that it lets through."""
    ends: tuple[int, int] = (0, 0)
    """The first and last step under the slider, which may have no rows."""
    written: str | None = ""
    """The query that those were last written as."""
    held: tuple[str, int, int, float] = ("", 0, 0, 0.0)
    """What is being dragged; and the ends, and the place that is held, at the press."""


def filters(console: "Console") -> None:
    keywords.draw(console, "where")
    state, frame = console.kept(_Range), console.view.model.data
    names = list(frame.columns)
    name = state.name if state.name in names else None
    state.name = one_column(console.kept(Search), widgets.label("Range of"), name, names, "none")[1]
    if state.name is not None:
        _column(console, state, frame)
    if console.view.model.in_memory:
        keywords.draw(console, "play", *(["during"] if console.view.model.window else []))


def _column(console: "Console", state: _Range, frame: pd.DataFrame) -> None:
    if not (state.work and state.of and state.of[0] is frame and state.of[1] == state.name):
        name = state.name
        state.of, state.passed, state.written = (frame, name), None, ""
        state.work = job.start(lambda: _histogram(frame, name), console.viewer.wake)
        console.awaited.append(state.work)
    if not state.work.done():
        imgui.text_disabled("Counting…")
        return
    if isinstance(error := state.work.exception(), DataError):
        widgets.note(f"{error} Type a query instead.", theme.SOFT_INK)
        return
    (steps, samples), query = state.work.result(), console.value("where")
    if not len(steps):
        imgui.text_disabled("It has no values.")
        return
    if state.passed is None or state.passed[0] != query:
        try:
            passed = ranges.steps_passing(query, steps, samples)
        except DataError:  # It has just been typed, and is about to be refused.
            passed, query = np.ones(len(steps), bool), console.view.model.spec.where
        state.passed, inside = (query, passed), np.flatnonzero(passed)
        if query != state.written:
            state.ends = (int(inside[0]), int(inside[-1])) if len(inside) else (0, len(steps) - 1)
    clause = (
        _slider(state, steps, state.passed[1])
        if steps.ordered
        else _classes(steps, state.passed[1])
    )
    if clause is not None:
        state.written = ranges.with_clause(query, steps.name, clause)
        console.change(where=state.written)
    if not console.view.model.in_memory:
        imgui.text_disabled(f"Counted in the first {len(frame):,} rows.")


def _histogram(frame: pd.DataFrame, name: Hashable) -> tuple[Steps, pd.Series]:
    series = column(frame, name, "range")
    steps = steps_of(series, _MOST_CLASSES)
    return steps, ranges.samples_of(steps, series)


def _slider(state: _Range, steps: Steps, passed: np.ndarray) -> str | None:
    """Draw it, and return a new clause if it has been moved."""
    corner, width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    imgui.invisible_button("##range", imgui.ImVec2(max(width, 1), _HEIGHT))
    left, pitch = corner.x + _GRIP, max(width - 2 * _GRIP, 1) / len(steps)
    before, pointer = state.ends, (imgui.get_io().mouse_pos.x - left) / pitch
    if imgui.is_item_activated():
        state.held = _grasped(pointer, *before, _GRIP / pitch, len(steps))
    if imgui.is_item_active() and imgui.is_mouse_pos_valid():
        state.ends = _dragged(*state.held, pointer, len(steps))
    (first, last), foot = state.ends, corner.y + _HEIGHT

    _fill(corner.x, corner.y, corner.x + width, foot, theme.PAPER)
    start, end = left + first * pitch, left + (last + 1) * pitch
    _fill(start, corner.y, end, foot, TINT)
    rises = np.ceil(steps.counts / steps.counts.max() * (_HEIGHT - 4))
    for at in np.flatnonzero(rises)[:: len(steps) // 400 + 1].tolist():
        x, color = left + at * pitch, theme.DOT if passed[at] else _OUTSIDE
        _fill(x, foot - rises[at], x + max(pitch - (pitch > 4), 1), foot, color)
    for x in (start - _GRIP, end):
        _fill(x + 1, corner.y, x + _GRIP - 1, foot, theme.STRIP_BAR)
    low, high = widgets.plain(steps.labels[first][0]), widgets.plain(steps.labels[last][1])
    imgui.text_unformatted(low)
    imgui.same_line()
    _flush_right(high)
    return None if state.ends == before else ranges.range_clause(steps, first, last)


def _grasped(
    pointer: float, first: int, last: int, grip: float, count: int
) -> tuple[str, int, int, float]:
    """Inside a range that has room to move, all of it is held. Elsewhere the nearer end is."""
    if first + grip / 2 < pointer < last + 1 - grip / 2 and last - first + 1 < count:
        return "both", first, last, pointer
    part, edge = ("first", first) if pointer < (first + last + 1) / 2 else ("last", last + 1)
    # An end jumps to the pointer, unless it was taken by its grip.
    return part, first, last, pointer if abs(pointer - edge) <= grip + 1e-6 else edge


def _dragged(
    part: str, first: int, last: int, start: float, pointer: float, count: int
) -> tuple[int, int]:
    by = round(pointer - start)
    if part == "both":
        by = min(max(by, -first), count - 1 - last)
        return first + by, last + by
    if part == "first":
        return min(max(first + by, 0), last), last
    return first, min(max(last + by, first), count - 1)


def _classes(steps: Steps, passed: np.ndarray) -> str | None:
    """A tick and a bar for each class, the commonest first. Returns any new clause."""
    wanted = None
    if pressed := widgets.buttons("All", "None"):
        wanted = np.full(len(steps), pressed == "All")
    order, pitch = np.argsort(-steps.counts, kind="stable"), imgui.get_frame_height_with_spacing()
    if imgui.begin_child("##classes", imgui.ImVec2(0, min(len(steps), _LINES) * pitch)):
        clipper = imgui.ListClipper()
        clipper.begin(len(steps), pitch)
        while clipper.step():
            for at in order[clipper.display_start : clipper.display_end].tolist():
                if _class_line(steps, at, bool(passed[at]), steps.counts[order[0]]):
                    wanted = passed.copy()
                    wanted[at] ^= True
    imgui.end_child()
    return None if wanted is None else ranges.class_clause(steps, wanted)


def _class_line(steps: Steps, at: int, ticked: bool, most: int) -> bool:
    corner, width = imgui.get_cursor_screen_pos(), imgui.get_content_region_avail().x
    height = imgui.get_frame_height()
    end = corner.x + height + (width - height) * steps.counts[at] / most
    _fill(corner.x + height + 2, corner.y, end, corner.y + height, TINT if ticked else theme.GRID)
    label = widgets.plain(steps.labels[at][0])
    changed = imgui.checkbox(f"{label[:25]}{'…' * (len(label) > 25)}##class {at}", ticked)[0]
    imgui.same_line()
    _flush_right(f"{steps.counts[at]:,}")
    return changed


def _flush_right(text: str) -> None:
    spare = imgui.get_content_region_avail().x - imgui.calc_text_size(text).x
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + max(spare - 2, 0))
    imgui.text_unformatted(text)


def _fill(x0: float, y0: float, x1: float, y1: float, color: Color) -> None:
    corners = imgui.ImVec2(round(x0), round(y0)), imgui.ImVec2(round(x1), round(y1))
    imgui.get_window_draw_list().add_rect_filled(*corners, imgui.get_color_u32(shade(color)))
