"""The plot kinds, a package each: its `__init__` declares it as `KIND`, and its `chart` draws it.

Only the declarations are loaded here, so that listing kinds and their flags is quick.
"""

import pkgutil
from importlib import import_module

from stacking.engine.options import Kind
from stacking.errors import check_choice


def kinds_in(package: str, folders: list[str]) -> dict[str, Kind]:
    """The kinds that the modules of a package declare, by name."""
    modules = (import_module(f"{package}.{each.name}") for each in pkgutil.iter_modules(folders))
    return {module.KIND.name: module.KIND for module in modules}


KINDS = kinds_in(__name__, __path__)


def kind_named(name: str) -> Kind:
    check_choice("kind", name, tuple(KINDS))
    return KINDS[name]
