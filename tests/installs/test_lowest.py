"""The lowest declared version of every direct dependency, on the oldest supported Python."""

import json
import tomllib
from pathlib import Path

import pytest
from packaging.requirements import Requirement
from packaging.utils import canonicalize_name
from packaging.version import Version

pytestmark = pytest.mark.installs

ROOT = Path(__file__).parents[2]
PROJECT = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
EXTRAS_FOR_DEVELOPERS = ("bench", "data", "test")


@pytest.fixture(scope="module")
def python(uv, new_python):
    python = new_python(PROJECT["requires-python"].removeprefix(">="))
    lowest = ("--resolution", "lowest-direct")
    uv("pip", "install", "--python", python, *lowest, "--editable", f"{ROOT}[test]")
    return python


def lower_bounds():
    lines = list(PROJECT["dependencies"])
    for name, extra in PROJECT["optional-dependencies"].items():
        if name not in EXTRAS_FOR_DEVELOPERS:
            lines += extra
    return {
        canonicalize_name(requirement.name): Version(bound.version)
        for requirement in map(Requirement, lines)
        for bound in requirement.specifier
        if bound.operator == ">=" and (not requirement.marker or requirement.marker.evaluate())
    }


def test_every_lower_bound_is_what_gets_installed(uv, python):
    """A bound that the resolver has to go above is never tested."""
    listed = json.loads(uv("pip", "list", "--python", python, "--format", "json").stdout)
    installed = {canonicalize_name(each["name"]): Version(each["version"]) for each in listed}
    bounds = lower_bounds()
    assert "numpy" in bounds
    assert {name: installed[name] for name in bounds} == bounds


def test_the_quick_tests_pass(run, python, tmp_path):
    quick = f"@{Path(__file__).with_name('quick.txt')}"
    options = ("-m", "not installs", "-p", "no:cacheprovider", f"--basetemp={tmp_path / 'tests'}")
    run(python, "-m", "pytest", *options, quick, cwd=ROOT, NUMBA_CACHE_DIR=str(tmp_path / "numba"))
