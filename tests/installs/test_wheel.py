"""dotstack as users install it, run outside the checkout and only through its public names."""

import shutil
import sys
import textwrap
import zipfile
from pathlib import Path

import numpy as np
import pytest
from PIL import Image

pytestmark = pytest.mark.installs

ROOT = Path(__file__).parents[2]
PLOT_THE_CITIES = """
    import dotstack
    dotstack.geo(dotstack.sample("cities"), pixels=(400, 300)).save("cities.png")
"""


@pytest.fixture(scope="module")
def wheel(uv, tmp_path_factory):
    """With neither --sdist nor --wheel, uv builds the sdist and then the wheel from that."""
    folder = tmp_path_factory.mktemp("dist")
    uv("build", "--out-dir", folder, ROOT)
    return next(folder.glob("*.whl"))


@pytest.fixture(scope="module")
def python(uv, new_python, wheel):
    python = new_python()
    uv("pip", "install", "--python", python, f"{wheel}[dask]")
    return python


@pytest.fixture
def script(run, tmp_path):
    """Run a user's script, beside modules of theirs that have our private packages' names."""
    (tmp_path / "stacking.py").touch()
    (tmp_path / "renderer.py").touch()
    (tmp_path / "shaders").mkdir()
    (tmp_path / "shaders" / "__init__.py").touch()

    def script(python, text, **variables):
        (tmp_path / "script.py").write_text(textwrap.dedent(text), encoding="utf-8")
        return run(python, "script.py", cwd=tmp_path, **variables)

    return script


def is_drawn(path):
    """Towers have colour, where the ground and the text are nearly grey."""
    pixels = np.asarray(Image.open(path).convert("RGB"))
    return (np.ptp(pixels, axis=2) > 60).sum() > 200


def contents(wheel):
    with zipfile.ZipFile(wheel) as archive:
        return {entry.filename: entry.CRC for entry in archive.infolist()}


def test_the_sdist_and_the_checkout_give_the_same_wheel(uv, wheel, tmp_path):
    uv("build", "--wheel", "--out-dir", tmp_path, ROOT)
    assert contents(tmp_path / wheel.name) == contents(wheel)


def test_dotstack_is_the_only_import_name(run, python, tmp_path):
    names = ["dotstack", "renderer", "shaders", "stacking"]
    code = f"from importlib.util import find_spec; print(*filter(find_spec, {names}))"
    assert run(python, "-c", code, cwd=tmp_path).stdout.split() == ["dotstack"]


def test_every_public_name_loads(python, script):
    script(python, "from dotstack import *")


def test_a_script_plots_beside_modules_of_the_same_names(gl, python, script, tmp_path):
    script(python, PLOT_THE_CITIES)
    assert is_drawn(tmp_path / "cities.png")


def test_the_command_runs_a_demo(gl, run, python, tmp_path):
    run(python.with_name("dotstack"), "demo", "cities", "-o", "demo.png", cwd=tmp_path)
    assert is_drawn(tmp_path / "demo.png")


def test_the_doctor_finds_nothing_wrong(display, run, python, tmp_path):
    x11 = {"DISPLAY": display, "XDG_SESSION_TYPE": "x11"}
    run(python.with_name("dotstack"), "doctor", cwd=tmp_path, **x11)


def test_a_second_run_compiles_nothing(python, script, tmp_path):
    text = """
        import logging
        from numba.core import event
        import dotstack

        logging.basicConfig(level=logging.INFO)
        with event.install_recorder("numba:compile") as compiled:
            dotstack.dots({"x": [1.0, 1.0, 2.0] * 20_000}, "x", method="wilkinson").stacks
        print(len(compiled.buffer))
    """
    first, second = (script(python, text, NUMBA_CACHE_DIR=str(tmp_path / "cache")) for _ in "12")
    assert int(first.stdout) > 0 and first.stderr.count("Compiling kernels") == 1
    assert int(second.stdout) == 0 and "Compiling" not in second.stderr


def test_a_users_own_kernel_is_not_announced(python, script, tmp_path):
    (tmp_path / "stacking.py").write_text("import numba\none = numba.njit(lambda: 1)\n")
    text = """
        import logging
        from dotstack import stack
        import stacking

        logging.basicConfig(level=logging.INFO)
        stacking.one()
    """
    assert "Compiling" not in script(python, text).stderr


def test_a_dask_worker_process_counts(python, script):
    text = """
        import dask.dataframe as dd
        import numpy as np
        import pandas as pd
        from distributed import Client
        import dotstack

        if __name__ == "__main__":
            table = pd.DataFrame(np.random.default_rng(0).normal(size=(4000, 2)), columns=[*"xy"])
            with Client(n_workers=1, host="127.0.0.1", dashboard_address=None) as client:
                plot = dotstack.dots(dd.from_pandas(table, npartitions=3), "x", "y")
                in_memory = dotstack.dots(table, "x", "y", method="grid")
                pd.testing.assert_frame_equal(plot.stacks, in_memory.stacks)
                assert len(plot.select("x > 1")) == (table.x > 1).sum()
                print(*client.run(lambda dask_worker: dask_worker.state.executed_count).values())
    """
    assert int(script(python, text).stdout) >= 3


def test_pip_installs_from_a_git_url(gl, run, uv, new_python, script, tmp_path_factory, tmp_path):
    """The repository is made afresh, so that changes not yet committed are tested too."""
    repository = tmp_path_factory.mktemp("repository")
    listed = run("git", "ls-files", "-z", "--cached", "--others", "--exclude-standard", cwd=ROOT)
    for name in listed.stdout.split("\0"):
        if (ROOT / name).is_file():
            (repository / name).parent.mkdir(parents=True, exist_ok=True)
            shutil.copy(ROOT / name, repository / name)
    git = ("git", "-c", "user.name=Test", "-c", "user.email=test@example.invalid")
    for words in ("init", "add --all", "commit --no-gpg-sign --message Test"):
        run(*git, *words.split(), cwd=repository)

    python = new_python()
    # uv fetches the dependencies sooner. pip still checks that they are all there.
    uv("pip", "install", "--python", python, "--requirement", repository / "pyproject.toml")
    run(sys.executable, "-m", "pip", "--python", python, "install", f"git+{repository.as_uri()}")
    script(python, PLOT_THE_CITIES)
    assert is_drawn(tmp_path / "cities.png")
