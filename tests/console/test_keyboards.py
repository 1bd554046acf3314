"""The console under the keys of macOS and Windows, as far as X can stand in for them."""

import pytest
from consoles import Consoles

PLOT = 'plot = dotstack.dots({"x": [1, 2], "y": [1, 2]}, "x", "y", pixels=(420, 820))'


@pytest.fixture(scope="module")
def desktop(display):
    with Consoles(display) as desktop:
        yield desktop


@pytest.mark.parametrize(("mac", "key"), [(False, "ctrl"), (True, "ctrl"), (True, "super")])
def test_a_click_with_the_shortcut_key_types_into_a_slider(desktop, mac, key):
    window = desktop.show(PLOT)
    window.ask(f"setattr(imgui.get_io(), 'config_mac_osx_behaviors', {mac})")
    window.click("#Opacity", along=0.9, holding=key)
    assert window.ask("viewer.dock.modal")
    window.press("super+a" if mac else "ctrl+a", "0", "period", "3", "7", "Return")
    window.until("abs(plot._model.spec.opacity - 0.37) < 1e-6")


AS_ALTGR = """
def as_altgr(divert):
    held = glfw.MOD_CONTROL | glfw.MOD_ALT
    return lambda code, action, _: divert(code, action, held * (code == glfw.KEY_5))
"""


def test_altgr_types_though_windows_reports_it_as_ctrl_and_alt(desktop):
    window = desktop.show(PLOT + AS_ALTGR)
    window.ask("setattr(viewer.canvas, 'divert_key', as_altgr(viewer.canvas.divert_key))")
    window.click("#Opacity", along=0.9, holding="ctrl")
    window.press("ctrl+a", "0", "period", "5", "7", "Return")
    window.until("plot._model.spec.opacity != 1")
    assert window.ask("plot._model.spec.opacity") == pytest.approx(0.57)
