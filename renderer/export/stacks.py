"""Stacks as shapes, drawn from back to front.

Dots and tubes are drawn singly while they can be told apart. Otherwise a stack is one shape for
each run of colour, so that a file grows with its stacks and not with its rows.
"""

import math
from collections.abc import Iterator
from functools import partial
from itertools import pairwise

import numpy as np

from renderer.export.pen import (
    APART,
    THINNEST_BAND,
    Pen,
    Run,
    Stretch,
    Stroke,
    arc,
    ellipse,
    faded,
    illuminated,
    rectangle,
)
from renderer.export.shading import Shade, shades
from renderer.export.walls import wall_strokes
from renderer.layout.viewport import Viewport
from renderer.passes.dashes import phases
from renderer.passes.horizon import is_crowded, showing
from renderer.passes.resources import Tile
from shaders import styling
from stacking.progress import tracked
from stacking.scene import theme
from stacking.scene.marks import Bars, Color, FlatLines, Solid, Towers, Walls


def _as_bytes(color: tuple[float, float, float]) -> Color:
    red, green, blue = (round(255 * part) for part in color)
    return red, green, blue


_CUT = _as_bytes(styling.CUT_COLOR)
_SHADOW = _as_bytes(styling.SHADOW_COLOR)
_HARD_SHADOW = ((1.1, 0.16),)
_SOFT_SHADOW = tuple((reach, 0.08) for reach in (1.42, 1.17, 0.94, 0.68, 0.35))
"""The patches of a shadow: how many radii each reaches, and how dark it is."""
_LARGE_DOT = 20.0
"""The radius in pixels from which a shadow is worth several patches."""
_SHORTEST_DASH = 0.01
_FINENESS = 4
"""What is hidden is worked out on this many columns to a pixel."""


def draw_stacks(pen: Pen, viewport: Viewport) -> None:
    """Draw a viewport's stacks: all of them, faded if need be, and then the selected parts."""
    panel = viewport.panel
    passes = {"plain": [(False, 0.0)], "fade": [(False, theme.FADE), (True, 0.0)]}
    for selected, fade in passes.get(panel.unselected, [(True, 0.0)]):
        strokes: list[Stroke] = []
        for solid in panel.solids:
            stretches = _stretches(viewport, solid, selected, fade)
            if isinstance(solid.shape, FlatLines):
                _flat_lines(pen, viewport, solid.shape, list(stretches), selected)
            elif isinstance(solid.shape, Bars):
                _bars(pen, viewport, solid.shape, stretches)
            elif isinstance(solid.shape, Walls):
                strokes += wall_strokes(pen, viewport, solid.shape, stretches)
            elif isinstance(solid.shape, Towers):
                if not selected:
                    stretches = _unhidden(viewport, solid.shape, stretches)
                strokes += _towers(pen, viewport, solid.shape, stretches, selected, fade)
        for _, stroke in sorted(strokes, key=lambda stroke: -stroke[0]):
            stroke()


def _stretches(viewport: Viewport, solid: Solid, selected: bool, fade: float) -> Iterator[Stretch]:
    """The runs to draw of each stack, or of each selected part of one.

    Runs end at the height limit, neighbours of one colour are joined, and a stack that is cut gets
    a last run for its dark top.
    """
    runs, heights, style = solid.runs, solid.shape.heights, viewport.panel.dots
    colors = list(map(tuple, runs.colors.tolist()))
    if fade:
        colors = list(
            map({c: faded(c, viewport.panel.dark) for c in set(colors)}.__getitem__, colors)
        )
    starts, firsts = runs.starts.tolist(), runs.first.tolist()
    standing = isinstance(solid.shape, Towers | Walls)
    ceiling = (style.tallest or 1) if standing else math.inf
    wholes = ((stack, 0, math.inf) for stack in range(len(heights)))
    parts = runs.selected.tolist() if selected else list(wholes)
    for stack, low, high in tracked(parts, "Drawing stacks", len(parts)):
        high = min(high, heights[stack], ceiling)
        edges = [*firsts[starts[stack] : starts[stack + 1]], math.inf]
        own: list[Run] = []
        for (first, stop), color in zip(
            pairwise(edges), colors[starts[stack] : starts[stack + 1]], strict=True
        ):
            first, stop = max(first, low), min(stop, high)
            if first < stop:
                joins = bool(own) and own[-1][2] == color
                own.append((own.pop()[0] if joins else first, stop, color))
        if own and standing and high >= style.tallest > 0 and heights[stack] > style.tallest:
            own.append((high - 1, high, _CUT))
        if own:
            yield stack, own


def _unhidden(viewport: Viewport, shape: Towers, stretches: Iterator[Stretch]) -> Iterator[Stretch]:
    """Whole towers, less what a crowd hides of them."""
    if shape.bases is not None or not is_crowded(viewport, shape.heights):
        yield from stretches
        return
    width, height = (math.ceil(side * _FINENESS) for side in viewport.clip[2:])
    tile = Tile((width, height), _FINENESS)
    seen, levels, _ = showing(viewport, tile, shape.feet, shape.heights)
    lowest = dict(zip(seen.tolist(), levels.tolist(), strict=True))
    for stack, runs in stretches:
        if (low := lowest.get(stack)) is not None:
            yield (
                stack,
                [(max(first, low), stop, color) for first, stop, color in runs if stop > low],
            )


def _towers(
    pen: Pen,
    viewport: Viewport,
    shape: Towers,
    stretches: Iterator[Stretch],
    selected: bool,
    fade: float,
) -> Iterator[Stroke]:
    """The shadows and dots of some towers, each with its depth, for the caller to sort.

    A tower whose dots are too close to tell apart is one column with a ball on top. What is
    selected casts no shadow.
    """
    projection, dots, opacity = viewport.projection, viewport.dots, viewport.panel.dots.opacity
    cos, sin = projection.axes[1, 2], -projection.axes[2, 2]
    points = viewport.place(
        shape.feet, viewport.center_height(0 if shape.bases is None else shape.bases[:, 0])
    )
    zooms, pixels = (
        projection.focal / np.maximum(projection.shrink(points), 1e-9),
        projection.project(points),
    )
    ahead = (points - projection.target)[:, :2] @ projection.axes[2, :2]
    x0, y0, x1, y1 = viewport.clip
    shade_of, shadow = shades(viewport, shape), 0 if selected else 1 - fade

    def ball(x: float, y: float, wide: float, high: float, color: Color) -> None:
        if opacity < 1 or wide < 1.5:
            pen.fill([ellipse(x, y, wide, high)], illuminated(color, 0.65), opacity)
        else:
            pen.ball(x, y, wide, high, color)

    def column(
        x: float, y: float, wide: float, high: float, rise: float, runs: list[Run], shade: Shade
    ) -> None:
        top, waist, foot = y - shade.top * rise, wide * sin, y - runs[0][0] * rise
        veiled = opacity >= 1 and not fade and foot - top > APART and shade.canopy > runs[0][0]
        # Seen from high above, a veil would reach full shade within the ball on top.
        veiled = veiled and rise > 2 * wide * shade.per_level
        crown = shade.in_the_open(runs)[-1][2] if veiled else shade.at(shade.top, runs[-1][2])
        runs = shade.in_the_open(runs) if veiled else shade.over(runs, rise)
        bands = [
            (y - first * rise, max(y - stop * rise, top), color) for first, stop, color in runs
        ]
        bands = [band for band in bands if band[0] - band[1] > THINNEST_BAND]
        if opacity >= 1 or not bands:
            ball(x, top, wide, high, crown)
        for index, (bottom, end, color) in enumerate(bands):
            ring = arc(x, bottom, wide, waist if index else high)
            if opacity >= 1:
                pen.rod(ring + arc(x, end - THINNEST_BAND, -wide, waist), color)
            else:
                ring += arc(x, end, -wide, -high if index + 1 == len(bands) else waist)
                pen.fill([ring], illuminated(color, 0.5), opacity)
        if veiled:
            # Far smaller in a file than a band for each step of shade.
            outline = arc(x, foot, wide, high) + arc(x, top, -wide, -high)
            pen.veil(outline, y - shade.canopy * rise, rise / shade.per_level, shade.deepest)

    for stack, runs in stretches:
        (x, y), zoom = pixels[stack].tolist(), float(zooms[stack])
        short = max(1 - shape.heights[stack], 0) * dots.pitch / 2
        wide, rise = max(dots.radius * zoom, styling.LEAST_RADIUS), dots.pitch * cos * zoom
        high = max(
            math.hypot((dots.half_height - short) * cos, dots.radius * sin) * zoom,
            styling.LEAST_RADIUS,
        )
        y += short * cos * zoom
        if not (x0 - wide < x < x1 + wide and y0 - high < y < y1 + high + runs[-1][1] * rise):
            continue
        if shadow and wide > 4.5 and not viewport.panel.flat and shape.bases is None:
            middle = x + 0.25 * wide, y + dots.half_height * cos * zoom
            for reach, strength in _SOFT_SHADOW if wide > _LARGE_DOT else _HARD_SHADOW:
                patch = ellipse(*middle, reach * wide, reach * wide * sin)
                yield math.inf, partial(pen.fill, [patch], _SHADOW, strength * shadow * opacity)
        shade = shade_of(stack, runs)
        if rise < APART:
            # From above, the taller of two towers covers the other. Otherwise the nearer does.
            height = points[stack, 2] + runs[-1][1] * dots.pitch
            yield (
                ahead[stack] - height * (1 if sin > 0.98 else 1e-6),
                partial(column, x, y, wide, high, rise, runs, shade),
            )
            continue
        for first, stop, color in runs:
            for level in (
                min(each, max(stop - 1, 0)) for each in range(math.ceil(first), math.ceil(stop))
            ):
                depth = ahead[stack] - (points[stack, 2] + level * dots.pitch) * sin - 1e-9 * level
                yield depth, partial(ball, x, y - level * rise, wide, high, shade.at(level, color))


def _flat_lines(
    pen: Pen, viewport: Viewport, shape: FlatLines, stretches: list[Stretch], selected: bool
) -> None:
    """Draw flat lines, lightest first, as wide and as strong as flat_lines.vert makes them.

    A line of several colours goes through them in dashes.
    """
    most = math.log(max(shape.heights.max(initial=1), styling.HEAVY_LINE_LEVELS))
    width, opacity, starts = shape.width, shape.opacity, phases(shape).tolist()
    if selected:
        width += styling.SELECTED_LINE_WIDENING
        opacity = max(opacity, styling.SELECTED_LINE_OPACITY)
    for stack, runs in sorted(stretches, key=lambda stretch: shape.heights[stretch[0]]):
        low, total = runs[0][0], runs[-1][1] - runs[0][0]
        heavy = (math.log(max(total, 1)) / most) ** 2
        strength = opacity * (1 - heavy) + styling.HEAVY_LINE_OPACITY * heavy
        look = (width * (1 + heavy), strength * viewport.panel.dots.opacity)
        for line in viewport.projection.project_segments(
            viewport.place(shape.ends[stack : stack + 1])
        ):
            for first, stop, color in runs:
                dash = styling.DASHES * (stop - first) / total
                into = styling.DASHES * ((starts[stack] - (first - low) / total) % 1)
                if styling.DASHES - dash < _SHORTEST_DASH:
                    pen.stroke([line], color, *look)
                elif dash >= _SHORTEST_DASH:
                    pen.dashes(line, color, *look, (dash, styling.DASHES - dash, into))


def _bars(pen: Pen, viewport: Viewport, shape: Bars, stretches: Iterator[Stretch]) -> None:
    corners, axis = viewport.pixels(shape.ends), int(not shape.sideways)
    for stack, runs in stretches:
        for first, stop, color in runs:
            box, (start, end) = corners[stack].copy(), corners[stack, :, axis]
            box[:, axis] = start + (end - start) * np.array([first, stop]) / shape.heights[stack]
            (x0, y0), (x1, y1) = box.tolist()
            left, right = corners[stack, :, 0]
            if abs(right - left) > styling.BAR_GAP_FROM and x1 == right:
                x1 -= 1
            pen.fill([rectangle((x0, y0, x1, y1))], color, viewport.panel.dots.opacity)
