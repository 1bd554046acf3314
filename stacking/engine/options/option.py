"""The declaration of one keyword."""

from dataclasses import KW_ONLY, dataclass, replace
from functools import cache
from typing import Any, Literal, get_args, get_origin, get_type_hints

from stacking.engine.options.controls import Control, Menu
from stacking.engine.options.values import Choice, Switch, Values

Effect = Literal["placing", "stacking", "drawing"]

ANYTHING = Values()


@dataclass(frozen=True)
class Option:
    """All that is known of a keyword. Its `name` and `type` come from where it is declared."""

    default: Any
    help: str
    """Whole sentences, for docstrings, `--help` and the API page alike."""
    values: Values = ANYTHING
    """What it takes. For a `bool` or a `Literal` this follows from the type."""
    control: Control | None = None
    _: KW_ONLY
    effect: Effect = "placing"
    """The earliest work that it can change. Earlier work on a Dask table is never shown it."""
    needs: tuple[str, ...] = ()
    """It has no effect, and so gets a warning, unless one of these options is given too."""
    replaces: tuple[str, ...] = ()
    """Rivals, which cannot be given with it, and go back to their defaults when it has a value."""
    resets: tuple[str, ...] = ()
    """Options that go back to their defaults whenever this one is given."""
    invalidates: tuple[str, ...] = ()
    """Options that go back to their defaults whenever this one changes."""
    carried: bool = True
    """Whether it is kept when a plot changes its kind."""
    name: str = ""
    type: Any = Any


@cache
def options_of(keywords: type) -> dict[str, Option]:
    """The options that a TypedDict declares, by name."""
    hints = get_type_hints(keywords, include_extras=True)
    return {name: _completed(name, *get_args(hint)) for name, hint in hints.items()}


def _completed(name: str, annotation: Any, option: Option) -> Option:
    values = option.values
    if values is ANYTHING and annotation is bool:
        values = Switch()
    elif values is ANYTHING and get_origin(annotation) is Literal:
        values = Choice(get_args(annotation))
    control = option.control or values.control()
    if isinstance(control, Menu) and isinstance(values, Choice) and not control.values:
        control = replace(control, values=values.choices)
    return replace(option, name=name, type=annotation, values=values, control=control)
