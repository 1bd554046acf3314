"""What an install needs, and a checkout would hide the lack of."""

import ast
import re
import sys
import tomllib
from importlib.metadata import packages_distributions
from pathlib import Path

import dotstack

ROOT = Path(__file__).parents[1]
CONFIG = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))
PACKAGES = CONFIG["tool"]["hatch"]["build"]["targets"]["wheel"]["packages"]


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
