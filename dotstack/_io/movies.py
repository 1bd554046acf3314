"""Movies: one turn of the camera, the steps of `play`, or a frame for each value of a column."""

import warnings
from collections.abc import Callable, Hashable, Iterator
from copy import copy
from dataclasses import replace
from numbers import Integral, Real
from pathlib import Path
from typing import Any, Literal

import numpy as np

from renderer.export.movie import write_gif, write_mp4
from renderer.interaction.page import Page
from renderer.interaction.playing import steps_a_second
from renderer.interaction.view import View
from renderer.layout import PageLayout
from stacking.backends.memory.model import source_in_memory
from stacking.data.table import column, format_value
from stacking.engine.conditions import conditions
from stacking.engine.model import Model
from stacking.errors import DataError
from stacking.facets.packets import variable_of
from stacking.files import replacing
from stacking.progress import tracked
from stacking.scales.categories import CategoryScale

_DRAWING = "Drawing frames"
_MOST_FRAMES = 1000
_TURN_FRAMES, _TURN_FPS, _STEP_FPS = 120, 20, 2


def save_movie(
    page: Page,
    pixels: tuple[int, int],
    draw: Callable[[list[PageLayout]], np.ndarray],
    path: Path,
    step: Any,
    frames: int | None,
    fps: float | None,
) -> None:
    windows = [view.model.window for view in page.views if view.model.window]
    plays = bool(windows) and step is None and frames is None
    if fps is None and plays:
        fps = max(map(steps_a_second, windows))
    fps = (_TURN_FPS if step is None else _STEP_FPS) if fps is None else fps
    if not (isinstance(fps, Real) and 0.1 <= float(fps) <= 50):
        raise DataError(f"fps must be from 0.1 to 50, not {fps!r}.")
    if step is not None and frames is not None:
        raise DataError("Give step or frames, not both: a step has one frame for each value.")
    if plays:
        shots = _playing(page.views)
    else:
        shots = _turning(page.views, frames) if step is None else _stepping(page.views, step)
    pages = (replace(page, views=views) for views in shots)
    pictures = (draw(each.finished_layouts((0, 0, *pixels))) for each in pages)
    with replacing(path) as draft:
        draft.touch()  # A folder that cannot be written to shows before any frame is drawn.
        (write_gif if path.suffix.lower() == ".gif" else write_mp4)(draft, pictures, float(fps))


def _turning(views: list[View], frames: int | None) -> Iterator[list[View]]:
    frames = _TURN_FRAMES if frames is None else frames
    if not (isinstance(frames, Integral) and 2 <= frames <= _MOST_FRAMES):
        raise DataError(
            f"frames must be a whole number from 2 to {_MOST_FRAMES:,}, not {frames!r}."
        )
    if all(view.model.panel.flat for view in views):
        raise DataError("A flat plot cannot be turned. Name a column to step through with step=.")
    turning = {v: _showing(v, v.model, "turn") for v in views if not v.model.panel.flat}
    for frame in tracked(range(frames), _DRAWING, frames):
        for view, shown in turning.items():
            shown.camera = replace(view.camera, azimuth=view.camera.azimuth + 360 * frame / frames)
        yield [turning.get(view, view) for view in views]


def _playing(views: list[View]) -> Iterator[list[View]]:
    """Each window slides from the first step to the last. Plots with no `play` stand still."""
    windows = {view: view.model.window for view in views if view.model.window}
    models = {view: view.model for view in windows}
    count = max(len(each.steps) - each.width + 1 for each in windows.values())
    for first in tracked(range(count), _DRAWING, count):
        for view, model in models.items():
            during = windows[view].starting(first).during
            models[view] = model.changed(model.spec.changed(during=during))
        yield [_showing(view, models[view], "step") if view in models else view for view in views]


def _stepping(views: list[View], step: Hashable) -> Iterator[list[View]]:
    """Plots whose tables lack the column stand still."""
    models, errors = {}, []
    for view in views:
        try:
            column(view.model.data, step, "step")
        except DataError as error:
            errors.append(error)
        else:
            models[view] = _paged(view.model, step)
    if not models:
        raise errors[0]
    pages = {view: _values(model, step) for view, model in models.items()}
    values = next(iter(pages.values()))
    for view, model in models.items():
        if odd := set(values) ^ set(pages[view]):
            raise DataError(f'step: only some plots have "{step}" = {format_value(odd.pop())}.')
        if model.omitted > view.model.omitted:
            warnings.warn(model.omission(), stacklevel=2)
    for value in tracked(values, _DRAWING, len(values)):
        for view, model in models.items():
            models[view] = model.changed(model.spec.changed(page=pages[view].index(value) + 1))
        yield [_showing(view, models[view], "step") if view in models else view for view in views]


def _paged(model: Model, step: Hashable) -> Model:
    """A trellis with a page for each value, and on each page the panels that the plot has now."""
    spec, grid = model.spec, model.chart.grid
    if not model.in_memory:
        raise DataError("step needs the rows in memory: call .compute() on the table first.")
    if spec.views or spec.get("bootstrap") or spec.get("contours"):
        raise DataError("step cannot be combined with views, bootstrap or contours.")
    if model.window and model.window.steps.name == str(column(model.data, step, "step").name):
        spec = spec.changed(play=None)  # Or all frames but a few would be empty.
    count = column(model.data, step, "step").nunique()
    if not 1 <= count <= _MOST_FRAMES:
        raise DataError(f'step: "{step}" has {count:,} values, and needs 1 to {_MOST_FRAMES:,}.')
    source = source_in_memory(model.data, spec, model.cache)
    given = dict(conditions(source))
    own: dict[str, Any] = {"layout": (1, 1), "skip": ()}
    if grid and given and list(given) != [step]:
        if model.chart.pages > 1 or step in given:
            raise DataError(f'step needs a trellis of one page that is not given "{step}".')
        filled = {cell.row * grid.columns + cell.column for cell in grid.cells}
        own["layout"] = (grid.columns, grid.rows)
        own["skip"] = tuple(at not in filled for at in range(grid.columns * grid.rows))
    if not given and spec.sort is None and spec.kind.name != "profiles":
        own["sort"] = "none"  # A trellis would put the axes' levels in a new order.
    elif isinstance(spec.sort, str):  # Levels that are listed as limits are never sorted.
        levels = source.unsorted(step, "given", categorical=True).scale
        if isinstance(levels, CategoryScale) and not levels.ordered:
            own["limits"] = {
                step: list(levels.to_data(np.arange(len(levels.levels or ()))))
            } | dict(spec.limits or {})
    elif step not in (spec.sort or {}):
        own["sort"] = (spec.sort or {}) | {step: "none"}
    return model.changed(spec.changed(given=given | {step: None}, page=1, **own))


def _values(model: Model, step: Hashable) -> list[Any]:
    source = source_in_memory(model.data, model.spec, model.cache)
    return list(variable_of(source, step, None).values)


def _showing(view: View, model: Model, steady: Literal["step", "turn"]) -> View:
    """A stand-in for a view, which is itself left as it is."""
    model = copy(model)
    model.panel = replace(model.panel, steady=steady)
    shown = View(model)
    shown.camera, shown.selection_model = view.camera, view.selection_model
    shown.backdrop = view.backdrop
    return shown
