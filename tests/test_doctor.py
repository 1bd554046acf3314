"""`dotstack doctor`, on sound machines and on broken ones."""

import os
import subprocess
import sys
import textwrap

import pytest
from windows import environment

import dotstack
from dotstack._cli import doctor, main

pytestmark = pytest.mark.skipif(sys.platform != "linux", reason="steers Mesa and X")


@pytest.fixture
def examine(gl, tmp_path):
    """Run the command. `fault` is code that runs first in each trial."""

    def examine(fault="", **variables):
        # Not in every Python: importing glfw starts one, which would import glfw, without end.
        guarded = f"if 'dotstack._cli.trials' in sys.orig_argv: exec({textwrap.dedent(fault)!r})"
        (tmp_path / "sitecustomize.py").write_text(f"import sys\n{guarded}")
        env = environment(PYTHONPATH=os.pathsep.join([str(tmp_path), *sys.path]), **variables)
        command = [sys.executable, "-m", "dotstack", "doctor"]
        done = subprocess.run(command, env=env, cwd=tmp_path, capture_output=True, text=True)
        lines = (line.partition(":") for line in done.stdout.splitlines())
        return done, {name: finding.strip() for name, _, finding in lines}

    return examine


def test_with_no_display_it_checks_a_picture_and_names_the_driver(examine, gl):
    done, report = examine()
    assert done.returncode == 0 and gl.driver().renderer in report["Drawing"]
    assert report["dotstack"] == dotstack.__version__ and "vispy 0." in report["Packages"]
    assert report["Picture"] == "colours and ids are right"
    assert "no display" in report["Window"]


def test_with_a_display_it_opens_a_window_and_its_console(examine, display):
    done, report = examine(DISPLAY=display, XDG_SESSION_TYPE="x11")
    assert done.returncode == 0 and "XDG_SESSION_TYPE=x11" in report["Session"]
    assert report["glfw"].startswith("on X11") and "through a window" in report["Showing"]
    assert report["Console"] == "drawn" and report["Window"].startswith("opened")


def test_a_missing_console_is_named_but_is_no_failure(examine, display):
    done, report = examine("import sys; sys.modules['imgui_bundle'] = None", DISPLAY=display)
    assert done.returncode == 0 and "imgui-bundle is not installed" in report["Console"]


@pytest.mark.parametrize(
    ("env", "found"),
    [
        ({"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent"}, "no driver"),
        ({"MESA_GL_VERSION_OVERRIDE": "3.1"}, "only OpenGL 3.1"),
    ],
)
def test_it_says_what_was_found_and_what_to_install(examine, gl, env, found):
    if "Mesa" not in gl.driver().version:
        pytest.skip("only Mesa heeds these variables")
    done, _ = examine(**env)
    assert done.returncode == 3
    (message,) = done.stderr.splitlines()
    assert found in message and "apt-get install" in message


def test_a_display_that_is_not_there_fails(examine, tmp_path):
    done, report = examine(WAYLAND_DISPLAY="absent", XDG_RUNTIME_DIR=str(tmp_path))
    assert done.returncode == 3 and "could not be opened" in done.stderr
    assert report["Picture"].endswith("right") and report["Window"].startswith("FAILED")


@pytest.mark.parametrize(
    ("swap", "said", "shown"),
    [
        ("ctypes.string_at(0)", "Segmentation fault", "in swap_buffers"),
        ("1 / 0", "status 1", "Zero"),
    ],
)
def test_a_window_that_crashes_fails_with_its_traceback(examine, display, swap, said, shown):
    fault = f"import ctypes, glfw; glfw.swap_buffers = lambda _: {swap}"
    done, _ = examine(fault, DISPLAY=display)
    assert done.returncode == 3 and said in done.stderr and shown in done.stdout


@pytest.mark.parametrize(
    ("method", "wrong", "said"),
    [("read_color", "{}[..., [2, 1, 0, 3]]", "colour"), ("read_id", "({}[0], 0)", "wrong id")],
)
def test_wrong_pixels_fail(examine, method, wrong, said):
    fault = f"""
        from renderer.gl.target import Target
        real = Target.{method}
        Target.{method} = lambda *given: {wrong.format("real(*given)")}
    """
    done, _ = examine(fault)
    assert done.returncode == 3 and said in done.stderr


def test_a_trial_that_takes_too_long_fails(monkeypatch, capsys):
    monkeypatch.setattr(doctor, "PATIENCE", 0.01)
    assert main(["doctor"]) == 3
    assert "did not finish" in capsys.readouterr().err
