"""What differs on Windows and macOS, or once a script has ended, as far as any machine can show."""

import errno
import os
import subprocess
import sys

import freetype
import pytest

from dotstack._cli import commands, main
from dotstack._io import large as _large
from renderer import text

AFTER_THE_SCRIPT = """
import atexit, sys
import numpy as np, pandas as pd
import dotstack

table = pd.DataFrame({"x": np.arange(500_000) % 10.0})
table.to_csv("t.csv", index=False)
if sys.argv[1] == "dask":
    import dask.dataframe
    table = dask.dataframe.from_pandas(table, npartitions=3)
plot = dotstack.dots(table, "x")

@atexit.register
def brush():
    print(len(plot.select("x < 5")), len(plot.brush([(0, 0), (1280, 720)], "stack")))
    print(len(dotstack.read("t.csv")))
"""


@pytest.mark.parametrize("backend", ["memory", "dask"])
def test_brushing_and_reading_work_after_the_script_ends(tmp_path, backend):
    command = [sys.executable, "-c", AFTER_THE_SCRIPT, backend]
    done = subprocess.run(command, cwd=tmp_path, capture_output=True, text=True)
    assert done.stdout.split() == ["250000", "500000", "500000"], done.stderr


@pytest.mark.parametrize(
    ("line", "wanted"),
    [("info t.csv", ["−3", "Łódź"]), ("levels t.csv town --stacks -", ["Łódź"])],
)
def test_output_is_utf8_whatever_the_code_page(tmp_path, line, wanted):
    (tmp_path / "t.csv").write_text("town,n\nŁódź,-3\nKraków,4\n", encoding="utf-8")
    done = subprocess.run(
        [sys.executable, "-m", "dotstack", *line.split()],
        cwd=tmp_path,
        env=os.environ | {"PYTHONIOENCODING": "cp1252"},
        capture_output=True,
    )
    assert done.returncode == 0, done.stderr
    assert [word for word in wanted if word not in done.stdout.decode("utf-8")] == []


def test_a_closed_pipe_on_windows_is_a_quiet_exit(monkeypatch):
    def fail(_):
        raise OSError(errno.EINVAL, "Invalid argument")

    discarded = []
    monkeypatch.setattr(commands, "run", fail)
    monkeypatch.setattr("dotstack._cli.streams.discard_output", lambda: discarded.append(True))
    monkeypatch.setattr(sys, "platform", "linux")
    with pytest.raises(OSError, match="Invalid argument"):
        main(["info", "t.csv"])
    monkeypatch.setattr(sys, "platform", "win32")
    assert main(["info", "t.csv"]) == 0 and discarded


@pytest.mark.skipif(not hasattr(os, "sysconf"), reason="compares with sysconf")
def test_memory_is_known_without_sysconf(monkeypatch):
    import psutil  # noqa: F401  It reads the page size as it loads, on the platforms that have one.

    true = os.sysconf("SC_PAGE_SIZE") * os.sysconf("SC_PHYS_PAGES")
    monkeypatch.delattr(os, "sysconf")
    assert _large._memory() == pytest.approx(true, rel=0.02)


def test_freetype_is_never_given_a_path(monkeypatch):
    def open_only_files(file, face=freetype.Face):
        assert hasattr(file, "read")
        return face(file)

    monkeypatch.setattr(freetype, "Face", open_only_files)
    assert ord("Ж") in text._code_points.__wrapped__(text.main_font())
