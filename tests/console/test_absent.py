"""Windows on machines where imgui-bundle is missing or broken."""

import numpy as np
import pytest
from windows import Desktop, poll

FAULTS = {
    "is not installed": "sys.modules['imgui_bundle'] = None",
    "failed to load (no libfoo)": "sys.path.insert(0, {folder!r})",
}


@pytest.mark.parametrize("platform", ["linux", "darwin"])
@pytest.mark.parametrize("reason", FAULTS)
def test_the_window_opens_alone_and_says_why(display, tmp_path, reason, platform):
    (tmp_path / "imgui_bundle.py").write_text("raise OSError('no libfoo')")
    script = f"""
        import sys, types, warnings
        from renderer.gl import context
        context.sys = types.SimpleNamespace(platform={platform!r})
        {FAULTS[reason].format(folder=str(tmp_path))}
        warned = []
        warnings.simplefilter("always", UserWarning)
        warnings.showwarning = lambda message, *_: warned.append(str(message))
        plot = dotstack.dots({{"x": [1, 2, 2]}}, "x", pixels=(480, 300))
    """
    with Desktop(display) as desktop:
        window = desktop.show(script, console=True)
        assert reason in window.ask("viewer.controls.message")
        window.move(3, 200)
        saying = window.screenshot()
        assert saying.shape == (300, 480, 3)
        window.press("r")
        poll(lambda: not np.array_equal(window.screenshot(), saying), "the message goes")
        window.press("Tab")
        poll(lambda: np.array_equal(window.screenshot(), saying), "the message comes back")
        window.show(console=True)
        assert sum(reason in message for message in window.ask("warned")) == 1
