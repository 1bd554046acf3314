"""The declaration of a plot kind."""

from collections.abc import Callable, Hashable, Mapping
from dataclasses import dataclass
from functools import cached_property, partial
from importlib import import_module
from typing import Any, NamedTuple

from stacking.engine.options.common import OF_EVERY_KIND, Common
from stacking.engine.options.option import Option, options_of


class ColumnGuess(NamedTuple):
    """Columns of a table that would do for each role, when the user has named none."""

    x: Hashable
    y: Hashable
    z: Hashable
    by: Hashable
    response: Hashable
    measures: list[Hashable]
    factors: list[Hashable]


@dataclass(frozen=True, eq=False, kw_only=True)
class Kind:
    """A way to draw a table, and the options that it takes."""

    name: str
    summary: str
    """A phrase for lists of kinds, such as "towers on a map"."""
    build: Callable[[Any], Any]
    """From a `Source` to a `Chart`."""
    arguments: type
    """A TypedDict of the options that its function takes by position."""
    keywords: type = Common
    """A TypedDict of the others, which extends `Common`."""
    uses: tuple[type | str, ...] = ()
    """The groups and single options of `Common` that it heeds, beyond `OF_EVERY_KIND`."""
    required: tuple[str, ...] = ()
    """The columns that must follow the file on a command line."""
    optional: tuple[str, ...] = ()
    """And those that may."""
    guess: Callable[[ColumnGuess], dict[str, Any]] | None = None
    """Its columns, for a plot that is changed to this kind without naming them."""
    implied: Callable[[Any, Mapping[str, Any]], dict[str, Any]] | None = None
    """From a `Spec` and some new values to further changes that go with those."""
    on_dask: bool = False
    """Whether all that it draws comes from stacks of rows, so that it can draw a Dask table."""

    def __repr__(self) -> str:
        return f"<kind {self.name}>"

    @cached_property
    def options(self) -> dict[str, Option]:
        """Every option that it accepts, its own first."""
        declared = options_of(self.arguments) | options_of(self.keywords)
        common = options_of(Common)
        return {name: declared[name] for name in sorted(declared, key=common.__contains__)}

    @cached_property
    def own(self) -> tuple[str, ...]:
        """The options that not every kind accepts."""
        return tuple(name for name in self.options if name not in options_of(Common))

    @cached_property
    def ignored(self) -> tuple[str, ...]:
        """The common options that mean nothing to it."""
        used: set[str] = set()
        for each in (*OF_EVERY_KIND, *self.uses):
            used.update([each] if isinstance(each, str) else options_of(each))
        return tuple(name for name in options_of(Common) if name not in used)


def chart_builder(package: str) -> Callable[[Any], Any]:
    """The function `build` of a package's module `chart`, which is imported when first called.

    A kind can so be declared without loading NumPy and pandas.
    """
    return partial(_build_in, f"{package}.chart")


def _build_in(module: str, source: Any) -> Any:
    return import_module(module).build(source)
