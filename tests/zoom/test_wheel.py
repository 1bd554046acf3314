"""Zooming in a real window, with real mouse events."""

import numpy as np
import pytest
from windows import Desktop

WORLD = """
cities = dotstack.sample("cities")
plot = dotstack.geo(cities, pixels=(800, 500))
town = int(np.flatnonzero((cities.name == "Gelsenkirchen") & (cities.country == "DE"))[0])
floor = plot._model.chart.geography.floor_of(*cities.loc[[town], ["lon", "lat"]].to_numpy().T)[0]
"""
PLACE = "plot._view.layout().viewports[0].pixels(floor)"


@pytest.fixture(scope="module")
def desktop(display):
    with Desktop(display) as desktop:
        yield desktop


def rest(window):
    """New stacks begin to fade in only with the frame after they come, and may ask for more."""
    quiet = "not viewer.controls.follower.busy and not viewer.dissolve.share"
    for _ in range(50):
        window.until(quiet)
        frames = window.ask("viewer.frames")
        window.settle()
        if window.ask(f"{quiet} and viewer.frames == {frames}"):
            return window.settle()
    pytest.fail("the window never came to rest")


def test_wheeling_from_the_world_into_the_ruhr_and_picking_a_town(desktop):
    window = desktop.show(WORLD)
    rest(window)
    home, first = window.screenshot(), window.ask("len(plot.stacks)")
    alone = "len(plot._model.members(int(plot._model.memberships[0].labels[town]))) == 1"
    assert not window.ask(alone)
    for _ in range(4):
        window.move(*window.ask(PLACE))
        window.scroll(6)
        before = window.ask(PLACE)
        rest(window)
        assert window.ask(PLACE) == pytest.approx(before, abs=0.01)
        assert window.ask("plot.stacks['count'].sum() == len(cities)")
    assert window.ask(alone)

    window.move(*window.ask("plot.locate(town)"))
    assert dict(window.until("viewer.tooltip"))["name"] == "Gelsenkirchen"
    window.drag(window.ask("plot.locate(town)"))
    assert window.ask("plot.selection.rows.name.tolist()") == ["Gelsenkirchen"]

    window.press("Escape", "r")
    window.move(2, 2)
    rest(window)
    assert window.ask("len(plot.stacks)") == first
    assert np.array_equal(window.screenshot(), home)


def test_stacking_is_off_the_drawing_thread_and_the_newest_view_wins(desktop):
    window = desktop.show(
        """
        import threading
        table = pd.DataFrame(np.random.default_rng(0).normal(size=(5000, 2)), columns=["x", "y"])
        plot = dotstack.dots(table, "x", "y", pixels=(480, 360))
        gate, zooms, changed = threading.Event(), [], plot._model.changed

        def held_up(spec):
            zooms.append(spec.sight.zoom)
            gate.wait()
            return changed(spec)

        plot._model.changed = held_up
        """
    )
    width = "(lambda v: v.dots.radius * v.projection.focal)(plot._view.layout().viewports[0])"
    first = window.ask(width)
    window.move(240, 200)
    window.scroll(5)
    window.until("zooms")
    frames = window.ask("viewer.frames")
    window.scroll(5)
    assert window.ask("viewer.frames") > frames and window.ask("len(zooms)") == 1
    assert window.ask(width) == pytest.approx(first)
    window.ask("gate.set()")
    rest(window)
    assert window.ask("plot._model.panel.zoom == plot.camera.zoom > zooms[0]")


def test_what_is_saved_is_what_is_seen(desktop, tmp_path):
    window = desktop.show(WORLD)
    window.move(*window.ask(PLACE))
    window.scroll(12)
    window.move(2, 2)
    rest(window)
    seen = window.screenshot().astype(int)
    window.close()
    window.start(f"np.save({str(tmp_path / 'saved.npy')!r}, plot.render())")
    window.until("not scripts.unfinished_tasks")
    assert np.abs(np.load(tmp_path / "saved.npy")[..., :3] - seen).max() <= 2


def test_new_stacks_fade_in_over_the_old(desktop):
    window = desktop.show(
        """
        from renderer.ui.window import dissolve
        table = pd.DataFrame(np.random.default_rng(0).normal(size=(5000, 2)), columns=["x", "y"])
        plot = dotstack.dots(table, "x", "y", pixels=(480, 360))
        """
    )
    window.ask("setattr(dissolve, '_SECONDS', 1e6)")
    try:
        window.move(240, 200)
        window.scroll(8)
        window.move(2, 2)
        window.until("not viewer.controls.follower.busy and plot._model.spec.sight is not None")
        window.settle()
        old = window.screenshot().astype(int)
    finally:
        window.ask("setattr(dissolve, '_SECONDS', 0.2)")
    rest(window)
    new = window.screenshot().astype(int)
    assert (np.abs(new - old).max(axis=2) > 30).mean() > 0.05
