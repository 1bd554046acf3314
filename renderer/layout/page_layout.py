"""One plot on the page: title, panel, keys and caption."""

from dataclasses import dataclass, replace

import numpy as np

from renderer import text as fonts
from renderer.camera import Camera
from renderer.layout.callouts import ROOM_ABOVE, draw_callouts
from renderer.layout.flat import inset, set_flat, stems
from renderer.layout.grid import set_grid
from renderer.layout.keys import draw_keys, keys_width
from renderer.layout.parallel_axes import draw_parallel_axes
from renderer.layout.place_names import draw_names
from renderer.layout.pointers import write_pointer
from renderer.layout.sketch import Fill, Sketch, holds, moved_into, text_at
from renderer.layout.space import set_in_space
from renderer.layout.viewport import Viewport
from stacking.scene import theme
from stacking.scene.marks import Box, Note, Scene

_TITLE_SIZE = 19.0
_CAPTION_SIZE = 11.0
_SMALL_PRINT = 9.0
_UNCUT = 1e6
_ROOM_FOR_NAMES = 300.0
"""Of panels narrower than this, only the first has the names of places."""


@dataclass(frozen=True, eq=False)
class PageLayout:
    """One plot, laid out in pixels.

    It is drawn in this order: each viewport's ground, `under`, each viewport's solids, `over`.
    """

    box: Box
    body: Box
    viewports: list[Viewport]
    under: Sketch
    over: Sketch
    legend: list[tuple[Box, int]]
    """Where each class is listed, with its colour index."""
    parallel_axes: list[tuple[Box, int]]
    """Where each parallel axis is named, with its index."""
    dark: bool = False

    def viewports_by_solid(self) -> list[Viewport]:
        """The viewport of each solid, in the scene's order."""
        return [viewport for viewport in self.viewports for _ in viewport.panel.solids]

    def viewport_at(self, x: float, y: float) -> Viewport:
        """The viewport of stacks under a pixel, or else the first."""
        under = (each for each in self.viewports if each.panel.solids and holds(each.clip, x, y))
        return next(under, self.viewports[0])


def lay_out(scene: Scene, camera: Camera, box: Box) -> PageLayout:
    """Lay a scene out in a box of the page, in the scene's theme."""
    layout, dark = _in_light_theme(scene, camera, box), scene.panel.dark
    return replace(
        layout, under=layout.under.themed(dark), over=layout.over.themed(dark), dark=dark
    )


def _in_light_theme(scene: Scene, camera: Camera, box: Box) -> PageLayout:
    under, over = Sketch(), Sketch()
    page = inset(box, 20, 16, 20, 10)
    x0, y0, x1, y1 = page
    size = _TITLE_SIZE if x1 - x0 > 680 and y1 - y0 > 480 else 15.0
    if scene.title:
        over.write(text_at(scene.title, (x0, y0), (1, 1), size, theme.INK, True, x1 - x0), box)
    _write_foot(scene, page, over)

    top = 34 if scene.title else 0
    bottom = 20 if scene.caption or scene.credit else 0
    body = inset(page, 0, top, 0, bottom)
    keys = min(keys_width(scene.keys), (x1 - x0) / 4)
    legend = draw_keys(scene.keys, (x1 - keys, body[1], x1, body[3]), over)
    bounds = inset(body, 0, 0, keys + 18 if keys else 0, 0)

    panel = scene.panel
    if panel.note:
        middle = ((bounds[0] + bounds[2]) / 2, (bounds[1] + bounds[3]) / 2)
        over.write(text_at(panel.note, middle, (0, 0), 15.0, room=bounds[2] - bounds[0]), bounds)
    if scene.grid:
        cells = set_grid(panel, scene.grid, camera, bounds, under, over)
        _write_notes(cells, over)
        for cell in cells:
            stems(cell, under)
            draw_callouts(cell, cell.clip, over)
        for cell in cells:
            if cell is cells[0] or cell.clip[2] - cell.clip[0] >= _ROOM_FOR_NAMES:
                draw_names(cell, under, over)
        return PageLayout(box, bounds, cells, under, over, legend, [])
    viewports, main = [], bounds
    if scene.aside:
        cut = bounds[0] + (bounds[2] - bounds[0]) * 0.36
        tall = max((bounds[3] - bounds[1]) - (cut - bounds[0]), 0) / 2
        aside = (bounds[0], bounds[1] + tall, cut, bounds[3] - tall)
        viewports.append(set_flat(scene.aside, Camera(), aside, under, over))
        main = (cut + 16, *bounds[1:])
    if panel.flat:
        viewport = set_flat(panel, camera, main, under, over)
        parallel_axes = (
            draw_parallel_axes(viewport, main, under, over) if panel.parallel_axes else []
        )
    else:
        viewport, parallel_axes = set_in_space(panel, camera, main, under, over)
    stems(viewport, under)
    _write_notes([viewport], over)
    x0, y0, x1, y1 = viewport.clip
    draw_callouts(viewport, (x0, max(y0 - ROOM_ABOVE - 8, main[1]), x1, y1), over)
    draw_names(viewport, under, over)
    return PageLayout(box, bounds, [viewport, *viewports], under, over, legend, parallel_axes)


def _write_foot(scene: Scene, page: Box, over: Sketch) -> None:
    """The caption and the credit. A credit with no room beside the caption goes above it.

    It takes no room from the plot for that, since a map's credit changes with its zoom.
    """
    x0, _, x1, y1 = page
    if scene.caption:
        over.write(text_at(scene.caption, (x0, y1), (1, -1), _CAPTION_SIZE, room=x1 - x0), page)
    for size in (_CAPTION_SIZE, _SMALL_PRINT):
        credit = text_at(scene.credit, (x1, y1), (-1, -1), size, room=_UNCUT)
        if not scene.credit or over.write(credit, page):
            return
    # A licence may require the credit, so it is wrapped rather than cut, and lies on paper.
    y = y1 - (_CAPTION_SIZE * fonts.LINE_HEIGHT + 0.5 if scene.caption else 0)
    for line in reversed(_wrapped(scene.credit, _SMALL_PRINT, x1 - x0)):
        credit = text_at(line, (x1, y), (-1, -1), _SMALL_PRINT, room=_UNCUT)
        over.add(Fill(credit.box, theme.PAPER, 0.85), credit)
        y = credit.box[1]


def _wrapped(text: str, size: float, room: float) -> list[str]:
    lines: list[str] = []
    for word in text.split():
        if lines and fonts.width(f"{lines[-1]} {word}", size) <= room:
            lines[-1] += f" {word}"
        else:
            lines.append(word)
    return lines


def _write_notes(viewports: list[Viewport], over: Sketch) -> None:
    for viewport in viewports:
        for note in (mark for mark in viewport.panel.marks if isinstance(mark, Note)):
            height = 0.0 if note.level is None else viewport.center_height(note.level)
            at = viewport.pixels(np.array(note.at), height)
            if note.arrow:
                write_pointer(viewport, note, over)
            elif holds(viewport.clip, *at):
                room = viewport.clip[2] - viewport.clip[0]
                text = text_at(note.text, at, (0, 0), note.size, note.color, room=room)
                over.add(moved_into(text, viewport.clip))


def heading(title: str, box: Box, dark: bool) -> PageLayout:
    """A layout that has only a title, for a page of several plots."""
    over, room = Sketch(), box[2] - box[0] - 40
    over.write(
        text_at(title, (box[0] + 20, box[1] + 14), (1, 1), _TITLE_SIZE, theme.INK, True, room), box
    )
    return PageLayout(box, box, [], Sketch(), over.themed(dark), [], [], dark)
