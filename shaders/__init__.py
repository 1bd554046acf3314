"""GLSL 330 core sources, kept to what GLSL ES 3.00 also has, and their loader."""

import re
from collections.abc import Iterable
from importlib.resources import files

from shaders import styling

_INCLUDE = re.compile(r'^#include "([\w.]+)"$', re.MULTILINE)


def source(name: str, defines: Iterable[str] = ()) -> str:
    """A shader ready to compile, with `styling` and `defines` defined and its includes expanded."""
    shared = [f"{key} {_literal(value)}" for key, value in vars(styling).items() if key.isupper()]
    header = ["#version 330 core", *(f"#define {define}" for define in (*shared, *defines))]
    return "\n".join([*header, _expand(name)])


def _literal(value: float | tuple[float, ...]) -> str:
    """A constant in GLSL. It always has a point, since GLSL ES turns no integer into a float."""
    if isinstance(value, tuple):
        return f"vec{len(value)}({', '.join(map(_literal, value))})"
    return repr(float(value))


def _expand(name: str) -> str:
    text = files(__name__).joinpath(name).read_text(encoding="utf-8")
    return _INCLUDE.sub(lambda match: _expand(match[1]), text)
