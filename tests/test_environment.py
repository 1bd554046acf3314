"""Unfriendly machines, long sessions and outputs that fail. See also test_cli.py."""

import gc
import os
import shutil
import subprocess
import sys
import warnings
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from PIL import Image

import dotstack
from dotstack._io.tables import write_stacks
from renderer import text

ROOT = Path(__file__).resolve().parents[1]
TABLE = pd.DataFrame({"x": [1.0, 1.0, 2.0], "y": [3.0, 3.0, 5.0]})
linux_only = pytest.mark.skipif(sys.platform != "linux", reason="reads /proc, or steers Mesa")


@linux_only
def test_a_read_only_install_with_no_home(gl, tmp_path):
    """A file stands where each folder would go, since permissions do not stop root."""
    install, wall = tmp_path / "install", tmp_path / "wall"
    wall.touch()
    for package in ("dotstack", "renderer", "shaders", "stacking"):
        ignore = shutil.ignore_patterns("__pycache__")
        shutil.copytree(ROOT / package, install / package, ignore=ignore)
    for folder in [path for path in install.rglob("*") if path.is_dir()]:
        (folder / "__pycache__").touch()
    pd.concat([TABLE] * 20_000).to_csv(tmp_path / "t.csv", index=False)  # Enough to compile for.
    env = {k: v for k, v in os.environ.items() if not k.startswith(("XDG_", "NUMBA_", "MPL"))}
    line = "-m dotstack dots ../t.csv x --method wilkinson --pixels 200x150 -o ../o.png"
    done = subprocess.run(
        [sys.executable, *line.split()],
        cwd=install,
        env=env | {"HOME": str(wall / "home")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    assert "Compiling" in done.stderr and not list(tmp_path.rglob("*.nbi"))
    assert np.ptp(np.asarray(Image.open(tmp_path / "o.png").convert("L"))) > 100


@linux_only
def test_memory_levels_off_over_200_plots(gl, tmp_path):
    def megabytes_after(plots):
        for _ in range(plots):
            table = pd.DataFrame({"x": random.integers(0, 9, 20_000).astype(float)})
            dotstack.dots(table, "x", pixels=(320, 240)).save(tmp_path / "o.png")
        gc.collect()
        return (
            int(Path("/proc/self/statm").read_text().split()[1]) * os.sysconf("SC_PAGESIZE") >> 20
        )

    random = np.random.default_rng(0)
    settled = megabytes_after(50)
    # Keeping only each plot's column would take 23 MB.
    assert megabytes_after(150) - settled < 15


@pytest.mark.parametrize("label", ["Ωμέγα", "Жизнь", "東京都"])
def test_other_scripts_are_drawn_or_named(label):
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        shapes = {text.rasterise(letter, 20, False)[0].tobytes() for letter in label}
    named = "".join(str(warning.message) for warning in caught)
    assert len(shapes) == len(label) or (label == "東京都" and set(label) <= set(named))


@pytest.mark.parametrize(
    ("failure", "raised"),
    [(KeyboardInterrupt(), KeyboardInterrupt), (OSError(28, "No space"), dotstack.DataError)],
)
def test_a_failed_write_leaves_the_old_file_whole(gl, tmp_path, monkeypatch, failure, raised):
    def half_write(_, target, *args, **keywords):
        target.write("half") if hasattr(target, "write") else Path(target).write_text("half")
        raise failure

    monkeypatch.setattr(Image.Image, "save", half_write)
    monkeypatch.setattr(pd.DataFrame, "to_csv", half_write)
    (old := tmp_path / "old.png").write_text("old")
    plot = dotstack.dots(TABLE, "x", pixels=(200, 150))
    for write in (plot.save, lambda path: write_stacks([plot._model], path)):
        with pytest.raises(raised):
            write(old)
        assert [path.read_text() for path in tmp_path.iterdir()] == ["old"]


def test_the_library_never_overwrites_its_input(gl, tmp_path):
    (source := tmp_path / "t.png").write_text("x\n1\n2\n")
    (alias := tmp_path / "alias.csv").symlink_to(source)
    plot = dotstack.dots(source, "x", pixels=(200, 150))
    for write in (lambda: plot.save(source), lambda: plot.save(alias)):
        with pytest.raises(dotstack.DataError, match="is the input"):
            write()
    assert source.read_text() == "x\n1\n2\n"


def test_the_callers_table_is_never_changed(gl):
    table = pd.DataFrame({"x ": [1, None, "2"], "y": [3.0, np.inf, -1]}, index=[7, 7, 2])
    before = table.copy(deep=True)
    with pytest.warns(UserWarning, match="Left out"):
        plot = dotstack.dots(table, "X", "y", log="y", pixels=(200, 150))
    plot.select(np.array([True, False, False]))
    plot.render()
    pd.testing.assert_frame_equal(table, before)
