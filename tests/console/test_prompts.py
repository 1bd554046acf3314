"""`show(block=False)`, at real prompts in a terminal."""

import subprocess
import sys

import pexpect
import pytest
from windows import PATIENCE, environment, poll

SCRIPT = """
import dotstack
from renderer.ui.window import loop
a, b = (dotstack.bars({"x": [1, 2, 2]}, "x", title=t, pixels=(300, 200)) for t in ("one", "two"))
b.selection.on_change(lambda selection: print("selected", len(selection), flush=True))
a.show(block=False, console=False)
b.show(block=False)
b.show(block=False)
print("windows", len(loop.viewers), flush=True)
"""


@pytest.fixture
def env(display, tmp_path):
    (tmp_path / "script.py").write_text(SCRIPT)
    own = {"DISPLAY": display, "IPYTHONDIR": str(tmp_path), "PROMPT_TOOLKIT_NO_CPR": "1"}
    own |= {"TERM": "xterm", "HOME": str(tmp_path)}
    return environment(**own)


def spawn(env, tmp_path, *words):
    how = {"env": env, "cwd": tmp_path, "timeout": PATIENCE, "encoding": "utf-8"}
    return pexpect.spawn(sys.executable, [*words, "script.py"], **how)


def windows(env, title):
    command = ["xdotool", "search", "--name", f"^{title}$"]
    return subprocess.run(command, env=env, capture_output=True, text=True).stdout.split()


def press(env, title, key):
    move = ["mousemove", "--window", *windows(env, title), "20", "20"]
    subprocess.run(["xdotool", *move, "key", key], env=env, check=True)


@pytest.mark.parametrize(
    ("words", "prompt"), [(["-m", "IPython", "-i"], r"In \["), (["-i"], ">>> ")], ids=["ipy", "py"]
)
def test_windows_and_the_prompt_both_answer(env, tmp_path, words, prompt):
    with spawn(env, tmp_path, *words) as python:
        python.expect("windows 2")
        python.expect(prompt)
        press(env, "two", "i")
        python.expect("selected 3")
        press(env, "two", "q")
        poll(lambda: not windows(env, "two"), "the window closes")
        python.send("print('open', len(loop.viewers) * 111)\r")
        python.expect("open 111")
        python.expect(prompt)
        python.send("exit()\r")
        python.expect(pexpect.EOF)
    assert python.exitstatus == 0


def test_a_pasted_line_runs(env, tmp_path):
    with spawn(env, tmp_path, "-i") as python:
        python.expect("windows 2")
        python.expect(">>> ")
        bracketed = sys.version_info >= (3, 13)
        line = "print('pasted', len(loop.viewers) * 111)"
        python.send(f"\x1b[200~{line}\x1b[201~\r" if bracketed else f"{line}\r")
        python.expect("pasted 222")


def test_the_hook_returns_to_a_prompt_that_has_read_ahead(env, tmp_path):
    """Stands in for the prompt of Python 3.13.0, so that any version can check it."""
    prompt = """
import sys
from types import SimpleNamespace as Part
from renderer.ui.window import prompts
reader = Part(console=Part(input_buffer=b"rest of a paste"))
sys.modules["_pyrepl.readline"] = Part(_wrapper=Part(reader=reader))
prompts._python_hook()
print("returned with", len(loop.viewers), flush=True)
"""
    (tmp_path / "script.py").write_text(SCRIPT + prompt)
    with spawn(env, tmp_path) as python:
        python.expect("returned with 2")


def test_a_script_waits_for_its_windows_at_a_terminal(env, tmp_path):
    with spawn(env, tmp_path) as python:
        python.expect("windows 2")
        press(env, "two", "i")
        python.expect("selected 3")
        for title in ("two", "one"):
            press(env, title, "q")
            poll(lambda title=title: not windows(env, title), "the window closes")
        python.expect(pexpect.EOF)
    assert python.exitstatus == 0


def test_a_script_with_no_terminal_does_not_wait(env):
    script = "import dotstack; dotstack.bars({'x': [1]}, 'x', pixels=(99, 99)).show(False, False)"
    how = {"env": env, "stdin": subprocess.DEVNULL, "timeout": PATIENCE}
    subprocess.run([sys.executable, "-c", script], check=True, **how)
