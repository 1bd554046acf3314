"""What an install needs, and a checkout would hide the lack of."""

import ast
import re
import runpy
import sys
import tomllib
import zipfile
from importlib.metadata import packages_distributions
from pathlib import Path

import pytest
from hatchling.builders.wheel import WheelBuilder
from packaging.metadata import Metadata

import dotstack

ROOT = Path(__file__).parents[1]
CONFIG = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
WHEEL = CONFIG["tool"]["hatch"]["build"]["targets"]["wheel"]
PRIVATE = WHEEL["hooks"]["custom"]["private"]
PACKAGES = WHEEL["packages"] + PRIVATE
HOOK = runpy.run_path(str(ROOT / "hatch_build.py"))
MODULES = {"shaders", "stacking", "stacking.dots", "stacking.dots.grid"}


def imported_names():
    for path in (path for package in PACKAGES for path in (ROOT / package).rglob("*.py")):
        for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
            if isinstance(node, ast.Import):
                yield from (alias.name.partition(".")[0] for alias in node.names)
            elif isinstance(node, ast.ImportFrom) and not node.level:
                yield node.module.partition(".")[0]


def normal(requirement):
    return re.match(r"[\w.-]+", requirement)[0].lower().replace("_", "-")


def test_every_import_is_shipped_or_declared():
    project, homes = CONFIG["project"], packages_distributions()
    extras = project["optional-dependencies"]
    for_users = [r for name in extras if name not in ("test", "bench") for r in extras[name]]
    declared = set(map(normal, project["dependencies"] + for_users))
    outside = set(imported_names()) - sys.stdlib_module_names - set(PACKAGES)
    assert "numpy" in outside
    assert not {
        name for name in outside if declared.isdisjoint(map(normal, homes.get(name, [name])))
    }


def test_every_package_is_marked_as_typed():
    assert [name for name in PACKAGES if not (ROOT / name / "py.typed").exists()] == []


def test_the_version_is_the_projects():
    assert dotstack.__version__ == CONFIG["project"]["version"]


def test_every_public_name_loads_and_is_documented():
    assert [name for name in dotstack.__all__ if not getattr(dotstack, name).__doc__] == []


@pytest.fixture(scope="module")
def wheel(tmp_path_factory):
    folder = str(tmp_path_factory.mktemp("dist"))
    (path,) = WheelBuilder(str(ROOT)).build(directory=folder, versions=["standard"])
    with zipfile.ZipFile(path) as archive:
        yield archive


def test_the_wheel_has_the_maps_and_is_under_20_mb(wheel):
    assert any(name.endswith("outlines/land-fine.zip") for name in wheel.namelist())
    assert Path(wheel.filename).stat().st_size < 20_000_000


def test_the_wheel_has_one_import_name(wheel):
    tops = {name.partition("/")[0] for name in wheel.namelist()}
    assert tops == {"dotstack", f"dotstack-{dotstack.__version__}.dist-info"}
    assert len(set(wheel.namelist())) == len(wheel.namelist())
    assert [name for name in wheel.namelist() if "__pycache__" in name] == []


@pytest.mark.parametrize("package", PACKAGES)
def test_the_wheel_keeps_every_module_and_its_line_numbers(wheel, package):
    def statements(source):
        nodes = ast.walk(ast.parse(source))
        return [(type(node), node.lineno) for node in nodes if isinstance(node, ast.stmt)]

    prefix = "dotstack/_" if package in PRIVATE else ""
    for path in (ROOT / package).rglob("*.py"):
        shipped = wheel.read(prefix + path.relative_to(ROOT).as_posix())
        assert statements(shipped) == statements(path.read_bytes()), path


@pytest.mark.parametrize(
    ("written", "shipped"),
    [
        ("from stacking import dots", "from dotstack._stacking import dots"),
        ("from stacking.dots import (\r\n a)", "from dotstack._stacking.dots import (\r\n a)"),
        ("import stacking.dots as d", "import dotstack._stacking.dots as d"),
        (
            "é = 1; import shaders, os, stacking",
            "é = 1; import dotstack._shaders as shaders, os, dotstack._stacking as stacking",
        ),
        ("homes = ['stacking.dots.grid']", "homes = ['dotstack._stacking.dots.grid']"),
        ('resources.files("shaders")', 'resources.files("dotstack._shaders")'),
    ],
)
def test_references_are_rewritten(written, shipped):
    assert HOOK["rewrite"](written.encode(), MODULES, "a.py").decode() == shipped


@pytest.mark.parametrize(
    "source",
    [
        "from .stacking import dots",
        "import stacking_more",
        "print('stacking', 'stacking.csv')  # import stacking.dots",
        '"""from stacking import dots"""',
    ],
)
def test_look_alikes_are_left_alone(source):
    assert HOOK["rewrite"](source.encode(), MODULES, "a.py").decode() == source


@pytest.mark.parametrize(
    "source",
    [
        "import stacking.dots",
        "from \\\n stacking import dots",
        "import_module(f'stacking.{name}')",
        "import_module('stacking' '.dots')",
        "name.startswith('stacking.')",
        "patch('stacking.dots.stack')",
        "run([python, '-c', 'import os; from stacking.dots import stack'])",
    ],
)
def test_a_reference_that_cannot_be_rewritten_stops_the_build(source):
    with pytest.raises(HOOK["RewriteError"], match=r"^a\.py:2: "):
        HOOK["rewrite"](f"\n{source}".encode(), MODULES, "a.py")


def machine(system, processor, release, version="", python="3.12", implementation="cpython"):
    return {
        "sys_platform": system,
        "platform_machine": processor,
        "platform_release": release,
        "platform_version": version,
        "python_version": python,
        "implementation_name": implementation,
        "extra": "",
    }


def mac(processor, macos):
    darwin = f"{macos + 9 if macos < 26 else macos - 1}.6.0"
    return machine("darwin", processor, darwin, f"Darwin Kernel Version {darwin}: Mon Jul 22 2024")


def allowed(wheel, name, environment):
    """The ranges of versions that the wheel asks for in an environment."""
    text = wheel.read(f"dotstack-{dotstack.__version__}.dist-info/METADATA")
    return [
        requirement.specifier
        for requirement in Metadata.from_email(text, validate=False).requires_dist
        if requirement.name == name
        and (requirement.marker is None or requirement.marker.evaluate(environment))
    ]


@pytest.mark.parametrize(
    ("environment", "has_wheel"),
    [
        (machine("linux", "x86_64", "6.8.0-45-generic", "#45~22.04.1-Ubuntu SMP"), True),
        (machine("linux", "aarch64", "6.6.51+rpt-rpi-v8"), True),
        (machine("linux", "ppc64le", "5.14.0-427.el9.ppc64le"), False),
        (machine("linux", "x86_64", "6.1.0-18-amd64", python="3.16"), False),
        (machine("linux", "x86_64", "6.1.0-18-amd64", implementation="pypy"), False),
        (machine("freebsd14", "amd64", "14.1-RELEASE"), False),
        (machine("win32", "AMD64", "2022Server", "10.0.20348", python="3.15"), True),
        (machine("win32", "x86", "10", "10.0.19045"), False),
        (mac("arm64", 12), False),
        (mac("arm64", 13), False),
        (mac("arm64", 14), True),
        (mac("arm64", 26), True),
        (mac("x86_64", 15), False),
    ],
)
def test_the_console_is_required_only_where_it_has_a_wheel(wheel, environment, has_wheel):
    assert bool(allowed(wheel, "imgui-bundle", environment)) == has_wheel
    assert allowed(wheel, "imgui-bundle", environment | {"extra": "console"})


def test_pyreadstat_is_required_only_where_it_has_a_wheel(wheel):
    for environment in (machine("win32", "ARM64", "11"), mac("x86_64", 12), mac("arm64", 12)):
        assert allowed(wheel, "pyreadstat", environment)
    for environment in (machine("win32", "x86", "10"), machine("linux", "ppc64le", "5.14.0")):
        assert not allowed(wheel, "pyreadstat", environment)
        assert allowed(wheel, "pyreadstat", environment | {"extra": "stats"})


@pytest.mark.parametrize(
    ("name", "environment", "last_with_wheel", "first_without"),
    [
        ("numba", mac("x86_64", 15), "0.62.1", "0.63.0"),
        ("pyproj", mac("x86_64", 12), "3.7.0", "3.7.1"),
        ("pyproj", mac("arm64", 13), "3.6.1", "3.7.0"),
    ],
)
def test_older_macs_are_held_to_releases_with_wheels(
    wheel, name, environment, last_with_wheel, first_without
):
    def accepts(version, where):
        return all(version in versions for versions in allowed(wheel, name, where))

    assert accepts(last_with_wheel, environment)
    assert not accepts(first_without, environment)
    assert accepts(first_without, mac("arm64", 14))


def test_no_marker_reads_the_kernel_release():
    """Some versions of pip crash on comparing one such as "6.1.0-18-amd64" with a version."""
    assert [line for line in CONFIG["project"]["dependencies"] if "platform_release" in line] == []
