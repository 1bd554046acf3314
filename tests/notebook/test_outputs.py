"""What a cell stores, and how long its widget lives. The kernel is a stand-in."""

import asyncio
import base64
import gc
import io
import sys
import weakref

import ipywidgets
import numpy as np
import pandas as pd
import pytest
from IPython.core.interactiveshell import InteractiveShell
from PIL import Image

import dotstack
from dotstack import _notebook
from renderer import offscreen
from renderer.errors import GraphicsError
from renderer.ui.notebook import widget as live


def small():
    return dotstack.dots(pd.DataFrame({"x": [1.0, 1.0, 4.0]}), "x", pixels=(320, 240))


@pytest.fixture
def shell(gl, tmp_path, monkeypatch):
    monkeypatch.setenv("IPYTHONDIR", str(tmp_path))
    monkeypatch.setitem(sys.modules, "__main__", sys.modules["__main__"])
    shell = InteractiveShell.instance()
    shell.kernel = None
    shell.get_parent = lambda: {"metadata": {"cellId": "first"}}
    yield shell
    for widget in list(live.widgets):
        widget.close()
    shell.restore_sys_module_state()
    InteractiveShell.clear_instance()


def test_without_the_extra_the_picture_is_stored_and_said_so_once(shell, monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "jupyter_rfb", None)
    _notebook._suggest_extra.cache_clear()
    for picture in (small(), dotstack.Figure([small(), small()], pixels=(500, 240))):
        bundle = picture._repr_mimebundle_()
        assert set(bundle) == {"text/plain", "image/png"}
        stored = Image.open(io.BytesIO(base64.b64decode(bundle["image/png"])))
        assert np.array_equal(stored, picture.render()[..., :3])
    assert capsys.readouterr().out.count("`notebook` extra") == 1


def test_without_graphics_there_is_text_and_the_reason(shell, monkeypatch):
    def fail(*_):
        raise GraphicsError("Install Mesa.")

    monkeypatch.setattr(offscreen, "render", fail)
    plot = small()
    assert plot._repr_mimebundle_() == {
        "text/plain": f"{plot!r}\nIt cannot be drawn. Install Mesa."
    }
    assert not live.widgets


def test_a_terminal_gets_only_text(shell):
    del shell.kernel
    assert set(small()._repr_mimebundle_()) == {"text/plain"}


def test_running_a_cell_again_frees_its_plot_and_widgets(shell):
    async def session():
        known = set(ipywidgets.widgets.widget._instances)
        plot = small()
        plot.show()
        view = weakref.ref(plot._view)
        del plot
        shell.run_cell("pass", cell_id="second")
        assert len(live.widgets) == 1
        shell.run_cell("pass", cell_id="first")
        gc.collect()
        assert view() is None
        assert set(ipywidgets.widgets.widget._instances) == known

    asyncio.run(session())


def test_a_widget_closes_with_its_last_view_but_survives_a_move(shell, monkeypatch):
    async def session():
        small().show()
        (widget,) = live.widgets
        for count in (1, 0, 1):
            widget.handle_event({"type": "views", "count": count})
        await asyncio.sleep(0.01)
        assert live.widgets
        widget.handle_event({"type": "views", "count": 0})
        await asyncio.sleep(0.01)
        assert not live.widgets

    monkeypatch.setattr(live, "_GRACE", 0)
    asyncio.run(session())


def test_an_error_in_a_callback_is_shown_under_the_plot(shell):
    async def session():
        plot = small()
        plot.selection.on_change(lambda _: 1 / 0)
        plot.show()
        live.widgets[0].handle_event({"type": "key_down", "key": "i"})
        assert "ZeroDivisionError" in live.widgets[0].problem

    asyncio.run(session())
