"""The sorts of value that options take: how each is checked, and how it is typed in a shell."""

import math
import shlex
from collections.abc import Hashable, Mapping
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, ClassVar, Literal

from stacking.engine.options.controls import Checkbox, Control, Menu, TextField
from stacking.errors import DataError, check_choice

Arity = Literal["one", "repeated", "several", "switch"]


class Values:
    """Any value, which is checked where it is used. On a command line it is plain text."""

    metavar: ClassVar[str] = "TEXT"
    """What the help calls the flag's value. With none, the option has no flag."""
    arity: ClassVar[Arity] = "one"
    """Whether the flag takes one word, may be repeated, takes several words, or takes none."""

    def check(self, name: str, value: Any) -> Any:
        """The value in its one standard form. Raises DataError if it is not valid."""
        return value

    def parse(self, text: str) -> Any:
        """One word of a command line. Raises ValueError with a message for the user."""
        return text

    def join(self, parsed: list[Any]) -> Any:
        """The value of a flag that may be repeated."""
        return parsed

    def control(self) -> Control | None:
        """The console control for an option that names none."""
        hint = {"TEXT": "", "N": "a number", "VALUE": "a value"}.get(self.metavar, self.metavar)
        return TextField(hint=hint.lower()) if self.metavar else None

    def spell(self, value: Any) -> str:
        """The word that `parse` would take for a value, or for one entry of a repeated one."""
        return listed(value)

    def read(self, text: str) -> Any:
        """A value from a text field, which has all the words of the flag. Raises ValueError."""
        if self.arity == "one":
            return self.parse(text)
        words = shlex.shlex(text, posix=True)
        words.whitespace_split, words.commenters = True, ""
        parsed = [self.parse(word) for word in words]
        return self.join(parsed) if self.arity == "repeated" else parsed

    def write(self, value: Any) -> str:
        """The text that `read` would take for a value."""
        if self.arity == "one":
            return self.spell(value)
        words = map(self.spell, value.items() if isinstance(value, Mapping) else names(value))
        return " ".join(shlex.quote(w) if set(w) & set(" '\"\\") else w for w in words)


class Switch(Values):
    arity = "switch"

    def control(self) -> Control:
        return Checkbox()


@dataclass(frozen=True)
class Choice(Values):
    choices: tuple[str, ...]
    optional: bool = False
    metavar = "NAME"

    def check(self, name: str, value: Any) -> Any:
        if not (value is None and self.optional):
            check_choice(name, value, self.choices)
        return value

    def control(self) -> Control:
        return Menu((None, *self.choices) if self.optional else self.choices)


@dataclass(frozen=True)
class Number(Values):
    """From `low` to `high`, which `wanted` puts into words."""

    low: float
    high: float
    wanted: str
    optional: bool = False
    metavar = "N"

    def check(self, name: str, value: Any) -> Any:
        in_range = isinstance(value, Real) and self.low <= float(value) <= self.high
        if not (in_range or (value is None and self.optional)):
            raise DataError(f"{name} must be {self.wanted}, not {value!r}.")
        return value

    def parse(self, text: str) -> Any:
        try:
            return float(text)
        except ValueError:
            raise ValueError(f"{text!r} is not a number") from None


@dataclass(frozen=True)
class Whole(Values):
    low: int
    high: int
    metavar = "N"

    def check(self, name: str, value: Any) -> Any:
        if value is None or (isinstance(value, Integral) and self.low <= int(value) <= self.high):
            return value
        raise DataError(
            f"{name} must be a whole number from {self.low} to {self.high:,}, not {value!r}."
        )

    def parse(self, text: str) -> int:
        try:
            return int(text)
        except ValueError:
            raise ValueError(f"{text!r} is not a whole number") from None


@dataclass(frozen=True)
class Ratio(Values):
    """A positive number; or True, which stands for `on`; or False or None, for `off`."""

    on: Any
    off: Any
    metavar = "N"

    def check(self, name: str, value: Any) -> Any:
        if value is None or value is False:
            return self.off
        if not (isinstance(value, Real) and 0.001 <= float(value) <= 100):
            raise DataError(f"{name} must be True or from 0.001 to 100, not {value!r}.")
        return self.on if value is True else value

    def parse(self, text: str) -> Any:
        return text == "auto" or number_or_text(text)


class DataValue(Values):
    """A value in the units of a column, whose scale checks it."""

    metavar = "VALUE"

    def parse(self, text: str) -> float | str:
        return number_or_text(text)


class DataValues(DataValue):
    arity = "repeated"

    def check(self, name: str, value: Any) -> tuple[Hashable, ...]:
        return names(value)


class Column(Values):
    metavar = "COLUMN"


class Columns(Column):
    """Any number of columns, as a tuple."""

    arity = "repeated"

    def check(self, name: str, value: Any) -> tuple[Hashable, ...]:
        return names(value)


class OrderedColumns(Column):
    """Columns in order, as a tuple; or None, which leaves the choice to the plot."""

    arity = "several"

    def check(self, name: str, value: Any) -> tuple[Hashable, ...] | None:
        return None if value is None else names(value)


class ColumnOrSeveral(Column):
    """One name, which may be a pattern or a list with commas, or else a tuple of them."""

    arity = "repeated"

    def check(self, name: str, value: Any) -> Any:
        is_index = hasattr(value, "get_indexer")  # Such as some of a DataFrame's `columns`.
        if not (isinstance(value, list) or is_index):
            return value
        return value[0] if len(value) == 1 else tuple(value) or None


class Pairs(Values):
    """A mapping, given on a command line as NAME=VALUE for each of its entries."""

    metavar = "NAME=VALUE"
    arity = "repeated"

    def parse(self, text: str) -> tuple[str, Any]:
        name, equals, value = text.rpartition("=")
        if not equals:
            raise ValueError(f"{text!r} has no = in it")
        return name, value

    def join(self, parsed: list[Any]) -> Mapping[str, Any]:
        return dict(parsed)

    def spell(self, value: Any) -> str:
        is_pair = isinstance(value, tuple) and len(value) == 2
        return f"{value[0]}={listed(value[1])}" if is_pair else listed(value)


def names(given: Any) -> tuple[Hashable, ...]:
    """One column name or several, as a tuple."""
    if given is None:
        return ()
    return tuple(given) if hasattr(given, "__iter__") and not isinstance(given, str) else (given,)


def listed(value: Any) -> str:
    """A value as text, with commas between the parts of one that has several."""
    if isinstance(value, list | tuple):
        return ",".join(map(listed, value))
    if isinstance(value, float):
        return str(value).removesuffix(".0")
    return "" if value is None else str(int(value) if isinstance(value, bool) else value)


def number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def numbers_in(text: str) -> list[float]:
    try:
        return [float(each) for each in text.split(",")]
    except ValueError:
        raise ValueError(f"{text!r} is not a list of numbers") from None


def whole_numbers_in(text: str) -> list[int]:
    try:
        return [int(each) for each in text.lower().replace("x", ",").split(",")]
    except ValueError:
        raise ValueError(f"{text!r} is not a list of whole numbers") from None


def is_finite_number(value: Any) -> bool:
    return isinstance(value, Real) and math.isfinite(value)
