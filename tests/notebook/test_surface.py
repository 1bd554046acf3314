"""Browser events and frames, with no browser. The table is synthetic."""

import numpy as np
import pandas as pd
import pytest

import dotstack
from renderer.painter import Painter
from renderer.ui.notebook.surface import Surface

SIZE = (480, 420)
TABLE = pd.DataFrame({"x": [1.0] * 6 + [5.0] * 4 + [9.0] * 2, "y": range(12)})


@pytest.fixture
def plot(gl):
    return dotstack.dots(TABLE, "x", pixels=SIZE)


def surface_of(picture):
    return Surface(picture._page, picture._pixels, lambda: None)


def pointer(surface, kind, at, buttons=(), held=()):
    event = {"x": at[0], "y": at[1], "button": 1, "buttons": buttons, "modifiers": held}
    surface.handle({"type": f"pointer_{kind}", **event})


def key(surface, name, *held):
    surface.handle({"type": "key_down", "key": name, "modifiers": held})


def test_a_frame_is_the_rendered_picture_at_the_device_ratio(plot):
    surface = surface_of(plot)
    surface.handle({"type": "resize", "width": 480, "height": 420, "ratio": 2})
    assert np.array_equal(surface.frame(), plot.render(2))


def test_hovering_draws_a_tooltip_but_no_stacks(plot, monkeypatch):
    surface, at = surface_of(plot), plot.locate(7)
    plain = surface.frame()
    monkeypatch.setattr(Painter, "draw", lambda *_: pytest.fail("the stacks were drawn again"))
    pointer(surface, "move", at)
    assert (surface.frame() != plain).any()
    assert surface.controls.hovered[1] == 7
    pointer(surface, "leave", at)
    assert np.array_equal(surface.frame(), plain)


def test_a_brush_ends_at_its_release_though_moves_come_late(plot):
    surface = surface_of(plot)
    plot.select("x == 1")
    key(surface, "B", "Shift")
    pointer(surface, "down", (380, 5), (1,), ("Shift",))
    pointer(surface, "move", (10, 5))
    pointer(surface, "up", (478, 415))
    assert list(plot.selection.rows.index) == [0, 1, 2, 3, 4, 5, 10, 11]
    key(surface, "z", "Meta")
    assert len(plot.selection) == 6


def test_pixels_in_python_do_not_depend_on_the_cell(plot):
    at, picture, surface = plot.locate(11), plot.render(), surface_of(plot)
    surface.handle({"type": "resize", "width": 300, "height": 200, "ratio": 1})
    assert surface.frame().shape == (200, 300, 4)
    assert plot.locate(11) == at
    assert plot.pick(*at).row == 11
    assert np.array_equal(plot.render(), picture)
    assert surface.frame().shape == (200, 300, 4)


def test_in_a_figure_the_wheel_and_keys_go_to_the_plot_under_the_pointer(plot):
    other = dotstack.dots(TABLE, "x", "y")
    figure = dotstack.Figure([plot, other], pixels=(800, 300))
    surface, azimuth = surface_of(figure), other.camera.azimuth
    before = surface.state()
    surface.handle({"type": "wheel", "x": 600, "y": 150, "dy": -100})
    key(surface, "ArrowLeft")
    assert plot.camera.zoom == 1 < other.camera.zoom
    assert other.camera.azimuth != azimuth
    assert surface.state() != before
    assert np.array_equal(surface.frame()[:, :380], figure.render()[:, :380])
