"""Finding and running the demo scripts. Each has a docstring and a function `build`."""

import ast
import inspect
import runpy
from pathlib import Path
from typing import Any

from stacking.errors import DataError


def names() -> list[str]:
    return sorted(script.stem for script in _folder().glob("[a-z]*.py"))


def summary(name: str) -> str:
    text = ast.get_docstring(ast.parse(_script(name).read_text(encoding="utf-8"))) or ""
    return text.partition("\n")[0]


def build(name: str, *files: str) -> Any:
    make = runpy.run_path(str(_script(name)))["build"]
    try:
        inspect.signature(make).bind(*files)
    except TypeError:
        wanted = " ".join(inspect.signature(make).parameters).upper()
        need = f"needs its data: dotstack demo {name} {wanted}" if wanted else "takes no file"
        raise DataError(f"The {name} demo {need}. See docs/data.md.") from None
    return make(*files)


def _script(name: str) -> Path:
    if name not in names():
        raise DataError(f'There is no demo "{name}". The demos are {", ".join(names())}.')
    return _folder() / f"{name}.py"


def _folder() -> Path:
    """A wheel carries the demos inside the package. In a checkout they lie beside it."""
    package = Path(__file__).parents[1]
    return package / "_demos" if (package / "_demos").is_dir() else package.parent / "demos"
