"""The height of the stack under the pointer, marked on the count axis over a finished frame."""

from renderer.layout import PageLayout
from renderer.layout.sketch import Fill, Gauge, Sketch, Text, collide, moved_into, text_at
from renderer.layout.viewport import Viewport
from stacking.engine.annotations.wording import count_text
from stacking.engine.chart import Layer
from stacking.scene import theme
from stacking.scene.marks import Bars, FlatLines


def mark_height(
    sketch: Sketch, layout: PageLayout, viewport: Viewport, layer: Layer, stack: int
) -> None:
    """A stack that is taller than the axis shows is marked at its end, with an arrowhead."""
    shape, panel = layer.shape, viewport.panel
    if not layout.over.gauges or panel.z or isinstance(shape, FlatLines) or shape.bases is not None:
        return
    gauge = _gauge_for(layout, viewport, layer, stack)
    levels = float(shape.heights[stack])
    rise = float(viewport.dots.top(min(levels, panel.dots.tallest))) * gauge.scale
    beyond = rise > gauge.length + 0.5 or levels > panel.dots.tallest + 1e-6
    x, y = gauge.x, gauge.foot - min(rise, gauge.length)
    foot = min(gauge.foot, viewport.clip[3]) if panel.flat else gauge.foot

    count = count_text(layer.membership.counts[stack])
    label = text_at(count, (x + 10 * gauge.side, y), (gauge.side, 0), color=theme.PAPER, bold=True)
    label = moved_into(label, (layout.box[0] + 4, layout.box[1], layout.box[2] - 4, layout.box[3]))
    plate = (label.box[0] - 4, label.box[1] - 1, label.box[2] + 4, label.box[3] + 2)
    for item in layout.over.items:
        if isinstance(item, Text) and collide(item.box, plate, 0) and item.color == theme.SOFT_INK:
            sketch.add(Fill(item.box, theme.PAPER))
    if panel.flat:
        sketch.rule((x, y), (viewport.pixels(shape.feet[stack])[0], y), theme.ACCENT)
    sketch.rule((x, foot), (x, y), theme.ACCENT, 3.0)
    if beyond:
        for side in (-4, 4):
            sketch.rule((x, y - 1), (x + side, y + 6), theme.ACCENT, 2.0)
    else:
        sketch.rule((x + 7 * gauge.side, y), (x - 3 * gauge.side, y), theme.ACCENT, 2.0)
    sketch.add(Fill(plate, theme.ACCENT), label)


def _gauge_for(layout: PageLayout, viewport: Viewport, layer: Layer, stack: int) -> Gauge:
    """The nearest axis of those that serve the stack's row."""
    x0, y0, _, y1 = viewport.clip
    if viewport.panel.flat:
        shape = layer.shape
        place = shape.ends[stack, 0] if isinstance(shape, Bars) else shape.feet[stack]
        y0 = y1 = float(viewport.pixels(place)[1])

    def distance(gauge: Gauge) -> tuple[int, float]:
        # A panel in space has its axis to its left.
        passed = not viewport.panel.flat and gauge.x > viewport.clip[2]
        return round(max(y0 - gauge.foot, gauge.foot - y1, 0)), abs(gauge.x - x0) + 1e6 * passed

    own = [g for g in layout.over.gauges if x0 <= g.x <= viewport.clip[2] and not distance(g)[0]]
    return min(own or layout.over.gauges, key=distance)
