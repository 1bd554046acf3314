"""The keywords of all the plot kinds, for type checkers, docstrings and signatures."""

import inspect
import textwrap
from collections.abc import Callable, Iterable
from types import NoneType, UnionType
from typing import Any, Literal, TypeVar, Union, get_args, get_origin

from stacking.engine.options import Kind, Option
from stacking.kinds import (
    bars,
    boxmatrix,
    dots,
    geo,
    levels,
    lines,
    parallel,
    profiles,
    regressions,
    scatter,
    spread,
    wireframe,
)

F = TypeVar("F", bound=Callable[..., Any])

_DATA = """A pandas, Polars or Arrow table, a dict of columns, an array, a list of records, or the
path of a file. Any column may be given as a Series or an array instead of by name, and then no
table is needed."""
_WIDTH = 88


class Changes(
    bars.Arguments,
    bars.Keywords,
    boxmatrix.Arguments,
    boxmatrix.Keywords,
    dots.Arguments,
    dots.Keywords,
    geo.Arguments,
    geo.Keywords,
    levels.Arguments,
    lines.Arguments,
    lines.Keywords,
    parallel.Arguments,
    parallel.Keywords,
    profiles.Keywords,
    regressions.Arguments,
    regressions.Keywords,
    scatter.Arguments,
    scatter.Keywords,
    spread.Arguments,
    wireframe.Arguments,
    wireframe.Keywords,
    total=False,
):
    """What `Plot.update` takes: any keyword of any kind, and the kind itself."""

    kind: Literal[
        "bars",
        "boxmatrix",
        "dots",
        "geo",
        "levels",
        "lines",
        "parallel",
        "profiles",
        "regressions",
        "scatter",
        "spread",
        "wireframe",
    ]


def exports(kind: Kind) -> Callable[[F], F]:
    """Complete the signature and the docstring of a kind's function from its options.

    The docstring has a description and then an "Examples" section. The rest goes between them.
    """

    def complete(function: F) -> F:
        signature = inspect.signature(function)
        data, *written, rest = signature.parameters.values()
        keywords = [
            inspect.Parameter(name, rest.KEYWORD_ONLY, default=each.default, annotation=each.type)
            for name, each in kind.options.items()
            if name in kind.own and name not in signature.parameters
        ]
        parameters = [data, *written, *keywords, rest]
        function.__signature__ = signature.replace(parameters=parameters)  # type: ignore[attr-defined]
        description, heading, examples = (inspect.getdoc(function) or "").partition("Examples\n")
        sections = _sections(kind, data.name, [*written, *keywords])
        function.__doc__ = f"{description}{sections}\n\n{heading}{examples}"
        return function

    return complete


def type_in_words(annotation: Any) -> str:
    """A type as numpydoc writes it, such as "float or str"."""
    origin, parts = get_origin(annotation), get_args(annotation)
    if origin is Literal:
        return "{" + ", ".join(map(repr, parts)) + "}"
    if origin in (Union, UnionType):
        return " or ".join(type_in_words(part) for part in parts if part is not NoneType)
    name = getattr(origin or annotation, "__name__", "")
    words = {"Hashable": "label", "Sequence": "list", "Mapping": "dict", "Any": "object"}
    return words.get(name, name.lower())


def _sections(kind: Kind, data: str, own: list[inspect.Parameter]) -> str:
    on_dask = " A Dask table may be larger than memory." if kind.on_dask else ""
    first = [_entry(f"{data} : table or path", _DATA + on_dask)]
    first += [_option(kind.options[each.name], each.default) for each in own]
    listed = {each.name for each in own}
    common = [each for name, each in kind.options.items() if name not in listed]
    others = [_option(each, each.default) for each in common if each.name not in kind.ignored]
    if kind.ignored:
        others.append(_entry(", ".join(kind.ignored), "These have no effect here, and warn so."))
    returns = [_entry("Plot", "The plot, to `show`, `save`, `update` or brush.")]
    parts = {"Parameters": first, "Returns": returns, "Other Parameters": others}
    return "\n\n".join(_section(title, entries) for title, entries in parts.items())


def _section(title: str, entries: Iterable[str]) -> str:
    return "\n".join([title, "-" * len(title), *entries])


def _option(option: Option, default: Any) -> str:
    head = f"{option.name} : {type_in_words(option.type)}"
    if default is not inspect.Parameter.empty:
        head += ", optional" if default is None or default == () else f", default {default!r}"
    return _entry(head, option.help)


def _entry(head: str, text: str) -> str:
    return f"{head}\n{textwrap.fill(text, _WIDTH, initial_indent='    ', subsequent_indent='    ')}"
