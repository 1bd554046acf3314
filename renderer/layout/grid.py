"""The panels of a trellis. One is laid out, and the rest are that one moved."""

from dataclasses import replace
from itertools import accumulate

import numpy as np

from renderer.camera import Camera
from renderer.layout.callouts import ROOM_ABOVE
from renderer.layout.count_axis import TITLE_BAND, count_axis, gutter_width
from renderer.layout.flat import count_axes, inset, set_flat, x_axis, y_axis
from renderer.layout.parallel_axes import draw_parallel_axes
from renderer.layout.sketch import LABEL_SIZE, Fill, Rule, Sketch, Text, moved, moved_into, text_at
from renderer.layout.space import label_floor, set_in_space
from renderer.layout.ticks import widest_count, widest_tick
from renderer.layout.viewport import Viewport, flat_viewport, space_viewport
from stacking.scene import theme
from stacking.scene.marks import Box, Cell, Grid, Panel

_STRIP = 18
_LINE = 14
_LEAST_GAP = 5
_ROOMY = 330
"""A flat panel narrower than this has no room for axes of its own, if it is one of several."""
_ROOMY_IN_SPACE = (480, 340)
"""In a panel smaller than this, labels of its own would take too much from the floor."""
_SPILL = 26
"""How far the floor's labels may reach to the left of a small panel."""


def set_grid(
    panel: Panel, grid: Grid, camera: Camera, bounds: Box, under: Sketch, over: Sketch
) -> list[Viewport]:
    """Share `bounds` among the cells, sketch strips and axes, and give each a viewport."""
    outer_axes = panel.flat and bool(panel.x or panel.y)
    body = _with_margins(panel, bounds) if outer_axes else bounds
    boxes, strip = _boxes(grid, body)
    roomy = bool(boxes) and _is_roomy(panel, boxes)
    if not panel.flat and boxes and not roomy and grid.cells[0].turn is None:
        # The count axes, and the labels of the first panel, spill into these margins.
        labelled = bool(panel.x or panel.parallel_axes)
        left = gutter_width(panel) + (_SPILL if labelled else 0)
        body = inset(bounds, left, TITLE_BAND if panel.count else 0, 0, 34 if labelled else 0)
        boxes, strip = _boxes(grid, body)
    if not boxes:
        return [flat_viewport(replace(panel, solids=()), camera, body)]
    for cell, box in zip(grid.cells, boxes, strict=True):
        _strips(cell, box, strip, camera, over)
    if grid.cells[0].turn is not None:
        laid = [
            _turned(panel, cell, camera, box, under, over)
            for cell, box in zip(grid.cells, boxes, strict=True)
        ]
    else:
        lay = _each_on_its_own if roomy or panel.flat else _with_shared_labels
        lay = _with_outer_axes if outer_axes else lay
        first = lay(panel, grid, camera, boxes, bounds, under, over)
        laid = [_shifted(first, _offset(boxes[0], box)) for box in boxes]

    viewports, starts = [], accumulate((cell.layers for cell in grid.cells), initial=0)
    for cell, box, viewport, start in zip(grid.cells, boxes, laid, starts, strict=False):
        solids = panel.solids[start : start + cell.layers]
        own = replace(panel, ground=cell.ground, solids=solids, marks=cell.marks)
        viewports.append(replace(viewport, panel=own))
        if cell.note:
            middle = ((box[0] + box[2]) / 2, (box[1] + box[3]) / 2)
            over.write(text_at(cell.note, middle, (0, 0), 11.0, theme.RULE), box)
    return viewports


def _is_roomy(panel: Panel, boxes: list[Box]) -> bool:
    x0, y0, x1, y1 = boxes[0]
    width, height = (_ROOMY, 0) if panel.flat else _ROOMY_IN_SPACE
    return (x1 - x0 >= width and y1 - y0 >= height) or len(boxes) == 1


def _with_margins(panel: Panel, bounds: Box) -> Box:
    counts = widest_count(panel.dots.top_count) + 14 if panel.count else 0.0
    left, right = (widest_tick(panel.y) + 14, counts) if panel.y else (counts, 0.0)
    return inset(bounds, left, 26, max(right, 12), 48 if panel.x else 0)


def _boxes(grid: Grid, body: Box) -> tuple[list[Box], int]:
    """The box under the strips of each cell, in whole pixels, and the height of a strip."""
    strips = max((len(cell.strips) for cell in grid.cells), default=0)
    sizes, starts = [], []
    for axis, (count, pattern) in enumerate(((grid.columns, grid.across), (grid.rows, grid.up))):
        room = body[axis + 2] - body[axis]
        gaps = np.resize(pattern, count - 1) * _LINE + _LEAST_GAP
        gaps = np.floor(gaps * min(1, 0.3 * room / max(gaps.sum(), 1)))
        sizes.append(max(int((room - gaps.sum()) / count), 2))
        starts.append(np.append(0, np.cumsum(gaps)))
    strip = min(_STRIP, int(0.4 * sizes[1] / max(strips, 1)))
    width, height = sizes[0], sizes[1] - strip * strips
    if grid.aspect:
        width, height = (
            max(min(width, int(grid.stretch * height / grid.aspect)), 2),
            max(min(height, int(width * grid.aspect)), 2),
        )
    step = height + strip * strips
    left = round(body[0] + (sizes[0] - width) * grid.columns / 2)
    bottom = round(body[3] - (sizes[1] - step) * grid.rows / 2)
    corners = (
        (left + c.column * width + starts[0][c.column], bottom - c.row * step - starts[1][c.row])
        for c in grid.cells
    )
    return [(x, y - height, x + width, y) for x, y in corners], strip


def _strips(cell: Cell, box: Box, height: int, camera: Camera, over: Sketch) -> None:
    """The first variable's strip is lowest. Its dark bar shows where its level lies among all."""
    x0, y, x1, _ = box
    strips = list(cell.strips)
    if cell.turn is not None:
        strips[-1] = replace(strips[-1], text=f"azimuth {(camera.azimuth + cell.turn) % 360:.4g}°")
    for strip in strips:
        start, stop = (x0 + (x1 - x0) * share for share in (strip.start, strip.stop))
        start = min(start, x1 - 2)
        over.add(Fill((x0, y - height, x1, y - 1), theme.STRIP))
        over.add(Fill((start, y - min(4, height), max(stop, start + 2), y - 1), theme.STRIP_BAR))
        if height >= 9:
            size, middle = min(12.0, height / 1.45), ((x0 + x1) / 2, y - (height + 4) / 2)
            over.add(text_at(strip.text, middle, (0, 0), size, theme.INK, room=x1 - x0 - 4))
        y -= height


def _with_outer_axes(
    panel: Panel,
    grid: Grid,
    camera: Camera,
    boxes: list[Box],
    bounds: Box,
    under: Sketch,
    over: Sketch,
) -> Viewport:
    """Ticks go under each column and beside each row, and titles round the whole."""
    viewport = flat_viewport(panel, camera, boxes[0])
    lines, below, left, right = Sketch(), Sketch(), Sketch(), Sketch()
    anywhere = (-1e6, -1e6, 1e6, 1e6)
    if panel.x:
        # Labels keep to their own column, so that those of neighbours cannot meet.
        own = (boxes[0][0] + 2, -1e6, boxes[0][2] - 2, 1e6)
        x_axis(viewport, panel.x, own if grid.columns > 1 else anywhere, lines, below)
    if panel.y:
        y_axis(viewport, panel.y, anywhere, lines, left)
    sides = (1, right) if panel.y else (-1, left)
    counted = bool(panel.count) and count_axes(viewport, sides[0], anywhere, lines, sides[1])
    lines.frame(boxes[0], theme.GRID)

    taken = {(cell.column, cell.row) for cell in grid.cells}
    for cell, box in zip(grid.cells, boxes, strict=True):
        by = _offset(boxes[0], box)
        _copy(lines, by, under, bounds)
        if not any((cell.column, row) in taken for row in range(cell.row)):
            _copy(below, by, over, bounds)
        if not any((column, cell.row) in taken for column in range(cell.column)):
            _copy(left, by, over, bounds)
        if not any((column, cell.row) in taken for column in range(cell.column + 1, grid.columns)):
            _copy(right, by, over, bounds)

    x0, x1, y1 = min(b[0] for b in boxes), max(b[2] for b in boxes), max(b[3] for b in boxes)
    strips = [i.box for i in over.items if isinstance(i, Fill) and x0 <= i.box[0] < x1]
    top = min(box[1] for box in (*boxes, *strips))
    edge = max(x0 - max(widest_tick(panel.y), 26) - 14, bounds[0])
    titles = [
        (panel.x and panel.x.title, ((x0 + x1) / 2, y1 + 29), (0, 1)),
        (panel.y.title if panel.y else counted and panel.count, (edge, top - 9), (1, -1)),
        (panel.y and counted and panel.count, (bounds[2], top - 9), (-1, -1)),
    ]
    for text, at, away in titles:
        if text:
            over.write(text_at(str(text), at, away, LABEL_SIZE, theme.INK, room=400), bounds)
    return viewport


def _each_on_its_own(
    panel: Panel,
    grid: Grid,
    camera: Camera,
    boxes: list[Box],
    bounds: Box,
    under: Sketch,
    over: Sketch,
) -> Viewport:
    """Small flat panels share one set of labels, on the first. A map's graticule goes unnamed."""
    box, lines, labels = boxes[0], Sketch(), Sketch()
    roomy, bare = _is_roomy(panel, boxes), replace(panel, labels=())
    if panel.flat:
        viewport = set_flat(bare, camera, box, lines, labels)
        if panel.parallel_axes:
            draw_parallel_axes(viewport, box, lines, labels)
    else:
        viewport, _ = set_in_space(bare, camera, box, lines, labels)
    lines = lines.cut_to(box)
    for cell, own in zip(grid.cells, boxes, strict=True):
        by = _offset(box, own)
        _copy(lines, by, under, bounds)
        if roomy or own is box:
            _copy(labels, by, over, bounds)
        else:
            over.add(
                *(moved(item, *by.tolist()) for item in labels.items if _is_parallel_axis(item))
            )
        for label in cell.labels if panel.flat else ():
            at, room = viewport.pixels(np.array(label.at)) + by, label.room * viewport.floor[1, 0]
            over.write(text_at(label.text, at, label.outward, color=theme.INK, room=room), own)
    return viewport


def _is_parallel_axis(item: object) -> bool:
    """Or else the mark of a range on one."""
    if not isinstance(item, Rule):
        return False
    is_upright = item.start[0] == item.end[0]
    return item.color == theme.ACCENT or (item.color == theme.SOFT_INK and is_upright)


def _with_shared_labels(
    panel: Panel,
    grid: Grid,
    camera: Camera,
    boxes: list[Box],
    bounds: Box,
    under: Sketch,
    over: Sketch,
) -> Viewport:
    """Small panels in space. The first has the floor's labels, and each row has a count axis."""
    box, lines, labels = boxes[0], Sketch(), Sketch()
    viewport = _small_in_space(panel, camera, box, lines, labels)
    lines = lines.cut_to(box)
    floor_labels = Sketch(list(labels.items))
    count_axis(viewport, (-1e6, box[1], box[2], box[3]), labels, titled=False)
    counts = Sketch(labels.items[len(floor_labels.items) :], gauges=labels.gauges)
    for own in boxes:
        _copy(lines, _offset(box, own), under, bounds)
        if not any(other[1] == own[1] and other[0] < own[0] for other in boxes):
            _copy(counts, _offset(box, own), over, bounds)
    _copy(floor_labels, np.zeros(2), over, bounds)
    if panel.count and counts.gauges:
        left = min(each[0] for each in boxes)
        top = min(i.box[1] for i in over.items if isinstance(i, Fill) and i.color == theme.STRIP)
        at = (max(counts.gauges[0].x + left - box[0] - gutter_width(panel) + 6, bounds[0]), top - 4)
        title = text_at(panel.count, at, (1, -1), LABEL_SIZE, theme.INK, room=bounds[2] - at[0])
        over.write(moved_into(title, bounds), bounds)
    return viewport


def _small_in_space(
    panel: Panel, camera: Camera, box: Box, under: Sketch, over: Sketch
) -> Viewport:
    """The floor fills the box, and its labels lie round it."""
    x0, y0, x1, y1 = box
    reach = (x0 - _SPILL, y0, x1 + 20, y1 + 44)
    bare = replace(panel, labels=(), km=panel.km if x1 - x0 >= _ROOMY else None)
    above = min(ROOM_ABOVE, (y1 - y0) / 8) if panel.callouts else 3
    viewport = space_viewport(bare, camera, inset(box, 3, above, 3, 3), reach)
    label_floor(viewport, under, over)
    return replace(viewport, clip=box)


def _turned(
    panel: Panel, cell: Cell, camera: Camera, box: Box, under: Sketch, over: Sketch
) -> Viewport:
    """A panel seen from its own direction needs axes of its own, if there is room for any."""
    own = replace(camera, azimuth=camera.azimuth + (cell.turn or 0))
    lines, labels = Sketch(), Sketch()
    if box[2] - box[0] >= 0.8 * _ROOMY:
        viewport, _ = set_in_space(replace(panel, labels=()), own, box, lines, labels)
    else:
        viewport = _small_in_space(panel, own, box, lines, Sketch())
    under.add(*lines.cut_to(box).items)
    over.add(*labels.items)
    over.gauges += labels.gauges
    return viewport


def _copy(source: Sketch, by: np.ndarray, target: Sketch, bounds: Box) -> None:
    dx, dy = by.tolist()
    target.gauges += [each._replace(x=each.x + dx, foot=each.foot + dy) for each in source.gauges]
    for item in source.items:
        item = moved(item, dx, dy)
        if isinstance(item, Text):
            target.write(item, bounds)
        else:
            target.add(item)


def _offset(first: Box, box: Box) -> np.ndarray:
    return np.subtract(box[:2], first[:2], dtype=float)


def _shifted(viewport: Viewport, by: np.ndarray) -> Viewport:
    x0, y0, x1, y1 = np.add(viewport.clip, np.tile(by, 2)).tolist()
    return replace(
        viewport,
        clip=(x0, y0, x1, y1),
        projection=replace(viewport.projection, center=viewport.projection.center + by),
    )
