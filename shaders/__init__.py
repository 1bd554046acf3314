"""GLSL 330 core sources, kept to what GLSL ES 3.00 also has, and their loader."""

import re
from collections.abc import Iterable
from importlib.resources import files

_INCLUDE = re.compile(r'^#include "([\w.]+)"$', re.MULTILINE)


def source(name: str, defines: Iterable[str] = ()) -> str:
    """A shader ready to compile: the version, a line for each of `defines`, and its includes."""
    header = ["#version 330 core", *(f"#define {define}" for define in defines)]
    return "\n".join([*header, _expand(name)])


def _expand(name: str) -> str:
    text = files(__name__).joinpath(name).read_text(encoding="utf-8")
    return _INCLUDE.sub(lambda match: _expand(match[1]), text)
