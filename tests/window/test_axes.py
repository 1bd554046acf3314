"""A parallel plot in a real window."""

import numpy as np
import pytest
from windows import Desktop, poll

PLOT = """
table = pd.DataFrame([(0, 0, 1, 2), (5, 9, 9, 0), (9, 5, 4, 9)], columns=list("abcd"))
plot = dotstack.parallel(table, style="{}", pixels=(640, 400))
"""
AXES = "[axis.scale.name + '-' * axis.flipped for axis in plot._model.panel.parallel_axes]"


@pytest.fixture(scope="module")
def desktop(display):
    with Desktop(display) as desktop:
        yield desktop


def title(window, index):
    box = next(box for box, at in window.ask("plot._view.layout().parallel_axes") if at == index)
    return np.reshape(box, (2, 2)).mean(axis=0)


def test_keys_switch_flip_hide_and_show(desktop):
    window = desktop.show(PLOT.format("dots"))
    window.move(*title(window, 1))
    for key, axes in (("f", "ab-cd"), ("f", "abcd"), ("h", "acd"), ("a", "abcd")):
        window.press(key)
        assert "".join(window.ask(AXES)) == axes
    window.press("h", "h", "h")
    assert len(window.ask(AXES)) == 2
    for style in ("stacks", "lines", "dots"):
        before = window.screenshot()
        window.press("s")
        assert window.ask("plot._view.model.spec.style") == style
        poll(lambda before=before: (window.screenshot() != before).any(), "a new picture")


@pytest.mark.parametrize("style", ["lines", "stacks"])
def test_dragging_a_title_moves_its_axis_and_not_the_camera(desktop, style):
    window = desktop.show(PLOT.format(style))
    camera = window.ask("repr(plot.camera)")
    window.drag(title(window, 0), title(window, 1), title(window, 2))
    assert window.ask(AXES) == list("bcad")
    window.ask("plot.update(hide='c')")
    window.settle()
    window.drag(title(window, 2), title(window, 0))
    assert window.ask(AXES) == list("dba") and window.ask("repr(plot.camera)") == camera


@pytest.mark.parametrize("style", ["lines", "dots", "stacks"])
def test_hovering_traces_the_whole_polyline(desktop, style):
    window = desktop.show(PLOT.format(style))
    before = window.screenshot().astype(int)
    window.move(*window.ask("plot.locate(2)"))
    assert dict(window.until("viewer.tooltip"))["row"] == "2"
    corners = "[(0, 1), (1 / 3, 5 / 9), (2 / 3, 3 / 8), (1, 1)]"
    line = np.array(window.ask(f"plot._view.layout().viewports[0].pixels(np.array({corners}))"))

    def traced():
        changed = np.abs(window.screenshot() - before).max(axis=2) > 30
        middles = ((line[:-1] + line[1:]) / 2).astype(int)
        return all(changed[y - 4 : y + 5, x - 4 : x + 5].any() for x, y in middles)

    poll(traced, "every gap shows the trace")
