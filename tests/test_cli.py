import io
import os
import subprocess
import sys

import pandas as pd
import pytest
from PIL import Image

from dotstack._cli import main

CSV = """\
height,width,day,kind,lon,lat,n
1,5,2020-01-01,a,10,50,2
1,5,2020-01-01,b,10,50,3
4,6,2021-01-01,a,12,52,1
9,8,2022-01-01,b,15,48,4
"""
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="steers Mesa and X")


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    (tmp_path / "t.csv").write_text(CSV)
    monkeypatch.chdir(tmp_path)
    for name in ("DISPLAY", "WAYLAND_DISPLAY"):
        monkeypatch.delenv(name, raising=False)
    return tmp_path


@pytest.fixture
def run(capsys):
    def run(line):
        try:
            status = main(line.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return run


def python(line, **env):
    command = [sys.executable, *line.split()]
    return subprocess.run(command, env=os.environ | env, capture_output=True, text=True)


def table_in(text):
    return pd.read_csv(io.StringIO(text))


@pytest.mark.parametrize("plot", ["dots t.csv height", "scatter t.csv height width", "geo t.csv"])
def test_a_picture_and_its_stacks_are_written(gl, run, plot):
    status, out, _ = run(f"{plot} --weight n -o o.png --stacks s.csv --pixels 300x200 --scale 2")
    assert (status, out) == (0, "")
    with Image.open("o.png") as picture:
        assert picture.size == (600, 400)
    assert pd.read_csv("s.csv")["count"].tolist() == [5, 4, 1]


def test_parquet_gives_the_same_stacks_as_csv(run):
    table_in(CSV).to_parquet("t.parquet")
    printed = run("dots t.csv height width --stacks -")[1]
    assert table_in(printed).iloc[0].to_dict() == {"x": 1, "y": 5, "count": 2}
    assert run("dots t.parquet --y width -x height --stacks -")[1] == printed


@pytest.mark.parametrize(
    ("plot", "kept"),
    [
        ("dots t.csv height --limits height=0,5", 3),
        ("dots t.csv height --limits x=2,", 2),
        ("dots t.csv height --limits height=-1e1,1.5 --binwidth 1", 2),
        ("dots t.csv day --limits day=2020-06-01,2023-01-01", 2),
        ("dots t.csv day --limits day=2020,2021 --binwidth 30D", 3),
        ("geo t.csv --limits lon=11,20 --basemap none", 2),
    ],
)
def test_limits_leave_rows_out_and_say_so(run, plot, kept):
    status, out, said = run(f"{plot} --stacks -")
    assert status == 0 and table_in(out)["count"].sum() == kept
    assert said.count(f"Left out {4 - kept} of 4 rows") == 1


@pytest.mark.parametrize(
    ("line", "hint"),
    [
        ("dots t.csv heigth --stacks -", '"height"'),
        ("geo t.csv --color knid --stacks -", '"kind"'),
        ("dots absent.csv x --stacks -", "absent.csv"),
        ("dots t.csv --stacks -", "name the column"),
        ("dots t.csv height --size big --stacks -", "size"),
        ("dots t.csv height --limits height=5 --stacks -", "limits"),
        ("dots t.csv height --limits height=a,b --stacks -", "height"),
        ("dots t.csv height --weight kind --stacks -", "kind"),
        ("dots t.csv height --pixels wide", "1280x720"),
        ("dots t.csv height -o plot.bmp", ".png"),
        ("dots t.csv height --stacks no/such.csv", "such.csv"),
        ("dots t.csv height --stacks t.csv", "overwritten"),
        ("dots t.csv height --elevation nan --stacks -", "elevation"),
        ("demo city --stacks -", "cities"),
        ("demo lyme --stacks -", "FILE"),
        ("plot t.csv", "dots"),
    ],
)
def test_bad_input_gets_one_plain_line_and_status_2(run, folder, line, hint):
    status, out, said = run(line)
    assert (status, out) == (2, "")
    (message,) = (line for line in said.splitlines() if not line.startswith("Compiling"))
    assert message.startswith("dotstack: ") and hint in message
    assert [path.read_text() for path in folder.iterdir()] == [CSV]


@linux_only
def test_with_no_display_a_plot_asks_for_a_file_and_a_demo_makes_one(gl, run, folder):
    status, _, said = run("dots t.csv height")
    assert status == 3 and "-o" in said
    status, _, said = run("demo faithful")
    assert status == 0 and "faithful.png" in said and (folder / "faithful.png").exists()


@linux_only
def test_stacks_need_no_graphics_but_a_picture_says_what_is_missing():
    env = {"__EGL_VENDOR_LIBRARY_FILENAMES": "/nonexistent", "NUMBA_DISABLE_JIT": "1"}
    done = python("-X importtime -m dotstack dots t.csv height --stacks -", **env)
    assert len(table_in(done.stdout)) == 3 and "OpenGL" not in done.stderr
    done = python("-m dotstack dots t.csv height -o o.png", **env)
    assert done.returncode == 3 and done.stderr.startswith("dotstack: OpenGL 3.3 is not available")


def test_help_imports_nothing_heavy():
    done = python("-X importtime -m dotstack --help")
    imported = {line.rpartition("|")[2].strip() for line in done.stderr.splitlines()}
    assert done.returncode == 0 and "geo" in done.stdout and "argparse" in imported
    assert not imported & {"numpy", "pandas", "numba", "OpenGL", "vispy"}


def test_only_the_first_run_compiles(folder):
    pd.DataFrame({"height": range(50_000)}).to_csv(folder / "large.csv", index=False)
    line = "-m dotstack dots large.csv height --method wilkinson --stacks -"
    first, second = (python(line, NUMBA_CACHE_DIR=str(folder / "kernels")) for _ in range(2))
    assert first.stderr.count("Compiling kernels") == 1 and second.stderr == ""
    assert first.stdout == second.stdout != ""


def test_a_plot_flag_without_a_plot_says_to_name_one(run):
    status, _, error = run("t.csv --color kind -o out.png")
    assert status == 2 and "--color kind" in error and "dotstack dots FILE" in error
