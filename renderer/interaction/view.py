"""A model seen through a camera, with a selection. Python calls and the mouse both act here."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import astuple, replace
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from renderer.camera import Camera
from renderer.interaction.backdrop import Backdrop
from renderer.interaction.brushing import polygon_of, spans_in
from renderer.layout import PageLayout, lay_out
from renderer.layout.sight import sight_of
from renderer.layout.sketch import holds
from stacking.backends import display_of, model_of
from stacking.data.added import added_columns, arguments_of, own_table, with_added
from stacking.data.origins import RowSubset, noted
from stacking.engine.coloring import class_colors
from stacking.engine.crowding import FROM_ABOVE
from stacking.engine.display import Display
from stacking.engine.model import Model
from stacking.engine.options import Spec
from stacking.engine.options.annotations import number_in, pins_in
from stacking.errors import DataError
from stacking.guess import respecified
from stacking.scene.marks import Box, Towers, Walls, segments_of
from stacking.scene.sight import Sight
from stacking.selection.model import Recipe, SelectionModel
from stacking.selection.relations import by_position

if TYPE_CHECKING:
    from renderer.painter import Found

Resolve = Callable[[pd.DataFrame, dict[str, Any]], tuple[pd.DataFrame, dict[str, Any]]]

_LEAST_ZOOM = 1.1
_MOST_OPENED = 50_000_000
_ALONG = (0.5, 0.25, 0.75, 0.1, 0.9, 0.375, 0.625, 0.03, 0.97, 0.0, 1.0)


class View:
    def __init__(self, model: Model) -> None:
        self.model = model
        self.camera = Camera(*model.chart.view)
        self.shown_in: Box | None = None
        """Its place in a window, while it is in one."""
        self.watchers: list[Callable[[], object]] = []
        """Called, from whichever thread made the change, when there is something new to draw."""
        self.selection_model = self._new_selection_model()
        self._display = display_of(model, self.selection_model.state)
        self._from_above = False
        """Whether that display is for a camera that looks straight down."""
        self.trail: list[tuple[dict[str, Any], Camera]] = []
        """For each drill down, the keywords and the camera to go back to."""
        self._focus: list[Hashable] = []
        """If it was opened from line stacks, the axes of their gap: where a new kind starts."""
        self.backdrop = Backdrop()
        self.followers = 0
        """How many windows and notebook cells will restack it when its camera comes to rest."""
        self._laid_out: tuple[Any, PageLayout] | None = None

    @property
    def page(self) -> Box:
        width, height = self.model.spec.pixels
        return 0, 0, width, height

    @property
    def display(self) -> Display:
        display, model, state = self._display, self.model, self.selection_model.state
        from_above = self.camera.elevation >= FROM_ABOVE and not model.panel.flat
        if (display.model, display.state, self._from_above) != (model, state, from_above):
            display = self._display = display_of(model, state, display, from_above)
            self._from_above = from_above
        return display

    def layout(self, box: Box | None = None) -> PageLayout:
        """The layout in a box: by default where it is shown, or else on its own page."""
        return self._layout(box, following=self.followers > 0)

    def sight(self, box: Box | None = None) -> Sight:
        return sight_of(self.layout(box).viewports[0], self.camera.zoom)

    def sight_to_stack(self) -> Sight | None:
        """None where the stacks of the whole plot suit the camera."""
        if self.camera.zoom <= _LEAST_ZOOM:
            return None
        sight, last = (
            sight_of(self._layout(None, True).viewports[0], self.camera.zoom),
            self.model.spec.sight,
        )
        return last if last and last.is_much_like(sight) else sight

    def restack(self) -> None:
        model = self.model
        if not model.in_memory and model.spec.given is not None:
            raise DataError("restack needs the rows of a trellis in memory. Use drill_down.")
        if not model.chart.zooms:
            raise DataError("Only maps, dot plots and scatter plots are stacked to suit a view.")
        if (sight := self.sight_to_stack()) != model.spec.sight:
            self.set_model(model.changed(model.spec.seen(sight)))

    def finished_layout(self, box: Box, scale: float = 1.0) -> PageLayout:
        """The layout, once all of a map's scenery has come."""
        if self.model.chart.geography:
            self.backdrop.finish(self.model, self.sight(box), scale)
        return self.layout(box)

    def changed(self, **keywords: Any) -> Model:
        """The model that some new keywords, perhaps with a new `kind`, would make."""
        return self.model.changed(self.respecified(**keywords))

    def respecified(self, **keywords: Any) -> Spec:
        return self.respecified_for(self.model.data, keywords)

    def respecified_for(self, frame: pd.DataFrame, given: Mapping[str, Any]) -> Spec:
        """The spec with some new keywords, for a frame that may have gained columns."""
        old, keywords = self.model, dict(given)
        if isinstance(number := keywords.get("annotate"), int | np.integer):
            # Another number of the tallest leaves the user's own labels be.
            keywords["annotate"] = (number, *pins_in(old.spec.annotate))
        return respecified(frame, old.spec, [*self._focus, *old.columns], keywords)

    def update(self, **keywords: Any) -> None:
        self.set_model(self.changed(**keywords))

    def set_model(self, model: Model, display: Display | None = None) -> None:
        """A `display` of the model, made beforehand, saves making it at the next frame."""
        old, self.model = self.model, model
        if display:
            self._display, self._from_above = display, False
        if own_table(model.frame) is not own_table(old.frame):
            # Other rows, such as new resamples: the old selection and links mean nothing to them.
            watchers, self.selection_model = (
                self.selection_model.watchers,
                SelectionModel(model.blank()),
            )
            self.selection_model.watchers = watchers
        if model.chart.view != old.chart.view or model.spec.kind is not old.spec.kind:
            self.reset_camera()
            self.trail.clear()
        _call(self.watchers)

    def reset_camera(self) -> None:
        camera, home = self.camera, Camera(*self.model.chart.view)
        camera.azimuth, camera.elevation, camera.zoom, camera.pan = astuple(home)

    def turn_page(self, by: int) -> None:
        if (pages := self.model.chart.pages) > 1:
            self.update(page=(self.model.spec.page - 1 + by) % pages + 1)

    def drill_down(self) -> None:
        model, box = self.model, self.layout().viewports[0].floor_in_view()
        if model.chart.limits_of is None:
            raise DataError("Only maps, dot plots and scatter plots can be drilled into.")
        if self.camera.zoom <= 1 or box is None:
            raise DataError("Zoom in on part of the plot first, and then drill down.")
        spec, camera = model.spec, replace(self.camera)
        back: dict[str, Any] = {
            name: spec.values[name]
            for name in ("limits", "size", "binwidth")
            if name in spec.values
        }
        # The same share of a shorter axis is a finer dot.
        dots = self.display.scene.panel.framed.dots
        size = {"size": dots.size} if dots.tallest else {}
        limits = {**(spec.limits or {}), **model.chart.limits_of(box)}
        self.set_model(model.changed(self.respecified(limits=limits, **size).seen(None)))
        self.trail.append((back, camera))
        self.camera.zoom, self.camera.pan = 1.0, (0.0, 0.0)

    def drill_up(self) -> None:
        if self.trail:
            keywords, camera = self.trail[-1]
            self.set_model(self.model.changed(self.respecified(**keywords).seen(None)))
            self.trail.pop()
            self.camera.zoom, self.camera.pan = camera.zoom, camera.pan

    def click(self, at: tuple[float, float], found: "Found | None", unit: str, mode: str) -> None:
        """A click on what was found at a pixel, or on a class in the legend."""
        listed = [color_index for box, color_index in self.layout().legend if holds(box, *at)]
        if listed and (self.model.coloring.color_indices is not None or self.display.parts):
            chosen = self.display.rows_of_class(np.array(listed))
        else:
            chosen = self.display.rows_at(found and found[2:], unit)
        again = mode == "replace" and self.selection_model.is_just(chosen)
        self.selection_model.select(self.selection_model.state.nothing() if again else chosen, mode)

    def rows_in(self, polygon: object, unit: str, display: Display | None = None) -> np.ndarray:
        """The rows under a brush. A moving brush gives the display from before it began, since
        selected dots gather, and would otherwise slide out from under it."""
        corners = polygon_of(polygon)
        spans = [
            each for viewport in self.layout().viewports for each in spans_in(viewport, corners)
        ]
        return (display or self.display).rows_over(spans, unit)

    def opened(
        self, by_stack: bool = False, resolve: Resolve | None = None, /, **keywords: Any
    ) -> "View":
        """A new view of just the selected rows, on scales of their own, linked to this one.

        `resolve` makes columns of any arrays among the keywords.
        """
        model, chosen = self.model, self.selection_model.state.mask()
        if not self.display.selected:
            raise DataError("Nothing is selected, so there is nothing to open.")
        # The stacks that the user labelled may not be among these rows.
        tallest = number_in(model.spec.annotate) or None
        spec = model.spec.seen(None).changed(limits=None, size=None, annotate=tallest)
        spec = spec.changed(where=None, play=None)
        if not model.in_memory:
            if by_stack or self.display.selected > _MOST_OPENED:
                raise DataError(
                    f"From a Dask table up to {_MOST_OPENED:,} rows open, and not by stack."
                )
            frame, spec = model.table_of(chosen).compute(), spec.changed(method="auto")
            frame, keywords = resolve(frame, keywords) if resolve else (frame, keywords)
            return View(model_of(frame, respecified(frame, spec, model.columns, keywords)))
        positions = np.flatnonzero(chosen)
        frame = own_table(model.frame).iloc[positions]
        stacks, focus = self._stacks_of(positions), []
        if "gap" in model.stacks and model.chart.axes and len(stacks.categories):
            focus = model.stacks.loc[stacks.categories[0], ["left", "right"]].tolist()
        if by_stack:
            name = "stack"
            while name in model.frame.columns:
                name = f"from {name}"
            frame = frame.assign(**{name: stacks})
            spec = spec.changed(color=name, colors=None, reduce=None, per=None)
        elif "color" not in keywords:
            spec = spec.changed(colors=class_colors(model.coloring, positions) or spec.colors)
        if model.chart.axes:
            spec = spec.changed(columns=model.chart.axes, sort=spec.sort)
        if model.frame is not model.data:
            keywords = {"kind": "scatter", "weight": None} | keywords
        resampled = None if model.frame is model.data else model.spec
        if not (resampled and added_columns(model.data)):  # The table alone would not give them.
            noted(frame, RowSubset(own_table(model.data), positions, resampled, by_stack))
        added = {name: each.iloc[positions] for name, each in added_columns(model.frame).items()}
        frame = with_added(frame, added, arguments_of(model.frame))
        frame, keywords = resolve(frame, keywords) if resolve else (frame, keywords)
        view = View(model_of(frame, respecified(frame, spec, [*focus, *model.columns], keywords)))
        view._focus = focus
        ways = by_position(positions, len(model.frame))
        self.selection_model.join(view.selection_model, ways, Recipe("part", positions=positions))
        return view

    def spots(self, row: int) -> Iterator[tuple[float, float]]:
        """Pixels at which a row is drawn, though other stacks may hide it there."""
        viewports, layers = self.layout().viewports_by_solid(), self.model.chart.layers
        dots = list(self.display.dots_of(row))
        for along in _ALONG:
            for layer, stack, level in dots:
                shape = layers[layer].shape
                if along == _ALONG[0] or not isinstance(shape, Towers):
                    x, y = viewports[layer].spot(shape, stack, level, along)
                    if np.isfinite(x + y):
                        yield float(x), float(y)

    def trace(self, row: int) -> tuple[list[np.ndarray], list[np.ndarray]]:
        """A row's whole picture in pixels: the segments of its lines, and its dots."""
        viewports, segments, dots = self.layout().viewports_by_solid(), [], []
        for layer, stack, level in () if self.model.chart.whole else self.display.dots_of(row):
            shape, viewport = self.model.chart.layers[layer].shape, viewports[layer]
            if isinstance(shape, Towers):
                dots.append(viewport.spot(shape, stack, level))
            elif not self.model.chart.layers[layer].whole:
                steps = 25 if isinstance(shape, Walls) and shape.arched else 2
                line = viewport.trace(shape, stack, level, np.linspace(0, 1, steps))
                segments += list(viewport.projection.project_segments(segments_of([line])))
        return segments, [dot for dot in dots if np.isfinite(dot).all()]

    def _layout(self, box: Box | None, following: bool) -> PageLayout:
        """Stacks that are `following` the camera keep their size on screen until new ones come."""
        display, box = self.display, box or self.shown_in or self.page
        model, scene = display.model, display.scene
        held = following and model.chart.zooms and not scene.panel.zoom and self.camera.zoom > 1
        key = (scene, self.backdrop.scenery_for(model), held, astuple(self.camera), box)
        laid_out = self._laid_out
        if laid_out is None or laid_out[0] != key:
            if held:
                scene = replace(scene, panel=replace(scene.panel, zoom=1.0))
            layout = lay_out(self.backdrop.under(scene, model), replace(self.camera), box)
            laid_out = self._laid_out = key, layout
        return laid_out[1]

    def _new_selection_model(self) -> SelectionModel:
        selection_model, watchers = SelectionModel(self.model.blank()), self.watchers
        selection_model.watchers.append(lambda: _call(watchers))
        return selection_model

    def _stacks_of(self, positions: np.ndarray) -> pd.Categorical:
        """Each row's stack, in whichever membership has the most of these rows in one."""
        best = np.full(len(positions), -1)
        most = 0
        for membership in self.model.memberships:
            labels = membership.items.give(membership.labels)[positions]
            if (peak := np.bincount(labels[labels >= 0], minlength=1).max()) > most:
                most, best = (
                    peak,
                    np.where(labels < 0, -1, labels + self.model.first_stack(membership)),
                )
        known = np.unique(best[best >= 0])
        return pd.Categorical.from_codes(
            np.where(best < 0, -1, np.searchsorted(known, best)), known
        )


def _call(watchers: list[Callable[[], object]]) -> None:
    for watcher in list(watchers):
        watcher()
