"""The flags of the plot commands, made from the options of their kinds."""

import argparse
from collections.abc import Callable, Iterable
from typing import Any

from stacking.engine.options import Kind, Option
from stacking.engine.options.values import Choice


def add_flags(parser: Any, options: Iterable[Option]) -> None:
    """`parser` may be a group of one. A flag that is not given is None."""
    for option in options:
        if option.values.metavar:
            short = [f"-{option.name}"] if len(option.name) == 1 else []
            parser.add_argument(*short, f"--{option.name}", default=None, **_how(option))


def keywords_of(
    parser: argparse.ArgumentParser, kind: Kind, arguments: argparse.Namespace
) -> dict[str, Any]:
    """The keywords to call a kind's function with, from its flags and its columns in order."""
    given = {name: getattr(arguments, name, None) for name in kind.options}
    for name, value in given.items():
        if value is not None and kind.options[name].values.arity == "repeated":
            try:
                given[name] = kind.options[name].values.join(value)
            except ValueError as error:
                parser.error(str(error))
    words = getattr(arguments, "in_order", [])
    free = [name for name in kind.required + kind.optional if given[name] is None]
    if free[-1:] == ["columns"] and len(words) >= len(free):
        words = [*words[: len(free) - 1], words[len(free) - 1 :]]
    if len(words) > len(free):
        parser.error(f"there is no place for the column {words[len(free)]!r}")
    given |= zip(free, words, strict=False)
    for name in kind.required:
        if given[name] is None:
            parser.error(f"name the column for {name}, after the file or with --{name}")
    return {name: value for name, value in given.items() if value is not None}


def _how(option: Option) -> dict[str, Any]:
    values, text = option.values, option.help.replace("`", "").replace("%", "%%")
    if values.arity == "switch":
        on_or_off = option.default is True
        return {
            "help": text,
            "action": argparse.BooleanOptionalAction if on_or_off else "store_true",
        }
    how = {"help": text, "metavar": values.metavar, "type": _reporting(values.parse)}
    if isinstance(values, Choice):
        how["help"] = f"{text} One of {', '.join(values.choices)}."
    if values.arity == "repeated":
        return how | {"action": "append", "help": f"{text} May be repeated."}
    return how | {"nargs": "+"} if values.arity == "several" else how


def _reporting(parse: Callable[[str], Any]) -> Callable[[str], Any]:
    """argparse shows the message of its own error, but not that of a ValueError."""

    def parsed(text: str) -> Any:
        try:
            return parse(text)
        except ValueError as error:
            raise argparse.ArgumentTypeError(str(error)) from None

    return parsed
