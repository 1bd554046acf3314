import pytest
from windows import Desktop

CROWD = """
from numba.core import event
random = np.random.default_rng(0)
table = pd.DataFrame({"x": random.random(30_000), "y": random.random(30_000)})
table["kind"] = random.choice(list("abc"), len(table))
plot = dotstack.dots(table, "x", "y", color="kind", size=0.05, pixels=(480, 360))
"""
# Numba takes its lock to compile a kernel, and also to load one from the cache.
LISTEN = """
import threading
from numba.core import event

class Waits(event.Listener):
    def on_start(self, _):
        if threading.current_thread() is threading.main_thread() and viewer and viewer.frames:
            import traceback
            waits.append([f.name for f in traceback.extract_stack() if "numba" not in f.filename])
    def on_end(self, _): ...

waits = []
event.register("numba:compiler_lock", Waits())
"""
SLOW = """
from renderer.ui.window import pace
pace._FRAME, pace._REST, pace._WORTHWHILE = 0, 3600, 1
pace.Pace.took = lambda self, _, took=pace.Pace.took: took(self, 1 / self.stretch)
table = pd.DataFrame({"x": [0, 0, 0, 5, 9, 9], "y": [0, 0, 0, 7, 2, 2]})
plot = dotstack.dots(table, "x", "y", size=0.08, pixels=(480, 360))
"""


@pytest.fixture
def desktop(display):
    with Desktop(display) as desktop:
        yield desktop


def test_no_first_gesture_waits_for_the_compiler(desktop):
    desktop.show(LISTEN + CROWD)
    desktop.move(240, 200)
    desktop.until("viewer.tooltip")
    desktop.drag((240, 200))
    desktop.press("l")
    desktop.drag((150, 150), (330, 160), (240, 260))
    assert desktop.ask("len(plot.selection.rows)") > 1000
    desktop.move(240, 190)
    desktop.scroll(8)
    desktop.until("plot._model.spec.sight is not None")
    for keywords in ("where='x > 0.3'", "size=0.004"):
        desktop.ask(f"viewer.restacker.request(plot._view, {keywords})")
        desktop.until("not viewer.restacker.busy")
        desktop.move(241, 201)
    assert desktop.ask("len(viewer.painter._scanned) == viewer.painter.scans")
    assert desktop.ask("waits[:1]") == []


def test_a_slow_drag_is_coarse_and_ends_sharp(desktop):
    desktop.show(SLOW)
    desktop.move(100, 100)
    desktop.xdotool("mousedown", 1)
    for step in range(1, 9):
        desktop.move(100 + 6 * step, 100)
    assert desktop.ask("viewer.painter._tile.size") == [240, 180]
    coarse = desktop.screenshot().astype(int)
    desktop.xdotool("mouseup", 1)
    desktop.settle()
    assert desktop.ask("viewer.painter._tile.size") == [480, 360]
    sharp = desktop.screenshot().astype(int)
    assert 0 < abs(coarse - sharp).mean() < 4
    desktop.move(*desktop.ask("plot.locate(3)"))
    assert desktop.until("viewer.controls.hovered and viewer.controls.hovered[1]") == 3
