"""The values of the common options that have a structure of their own."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from numbers import Integral, Real
from typing import Any, get_args

from stacking.choices import SortMethod
from stacking.engine.options.values import (
    Column,
    Number,
    Pairs,
    Values,
    is_finite_number,
    listed,
    names,
    number_or_text,
    numbers_in,
    whole_numbers_in,
)
from stacking.errors import DataError
from stacking.selection.grammar import parsed

LARGEST_SIDE = 32_768

_SORT_METHODS = get_args(SortMethod)
_SHARE = Number(1e-12, 2.0, "a share of the axis, above 0 and at most 2", optional=True)


@dataclass(frozen=True)
class DotWidth(Values):
    """A share of the axis. With `distances`, text such as "25km" passes too."""

    distances: bool = False
    metavar = "SIZE"

    def check(self, name: str, value: Any) -> Any:
        return value if self.distances and isinstance(value, str) else _SHARE.check(name, value)

    def parse(self, text: str) -> float | str:
        return number_or_text(text)


class RowQuery(Values):
    metavar = "QUERY"

    def check(self, name: str, value: Any) -> str | None:
        if not (value is None or isinstance(value, str)):
            raise DataError(
                f'{name} must be a query, such as "age > 50", not a {type(value).__name__}. '
                "To filter by a mask, make it a column of the table and name that."
            )
        if query := (value or "").strip():
            parsed(query)
        return query or None


class Period(Values):
    """No value, one, or a first and a last. In a shell, those are joined by two dots."""

    metavar = "FIRST[..LAST]"

    def check(self, name: str, value: Any) -> tuple[Any, ...]:
        ends = names(value)
        if len(ends) > 2 or any(end is None for end in ends):
            raise DataError(f"{name} must be a value, or a first and a last, not {value!r:.80}.")
        return ends

    def parse(self, text: str) -> list[str]:
        return [end.strip() for end in text.split("..")]

    def spell(self, value: Any) -> str:
        return "..".join(listed(end).removesuffix(" 00:00:00") for end in value)


class Pixels(Values):
    metavar = "WxH"

    def check(self, name: str, value: Any) -> tuple[int, int]:
        return checked_pixels(value)

    def parse(self, text: str) -> tuple[int, int]:
        try:
            width, height = whole_numbers_in(text)
        except ValueError:
            raise ValueError(f"{text!r} is not a size such as 1280x720") from None
        return width, height


class Limits(Pairs):
    metavar = "COLUMN=LOW,HIGH"

    def check(self, name: str, value: Any) -> Any:
        if not (value is None or isinstance(value, Mapping)):
            raise DataError('limits must map columns to ranges, as in {"age": (0, 100)}.')
        return value

    def parse(self, text: str) -> tuple[str, Any]:
        column, ends = super().parse(text)
        return column, tuple(end or None for end in ends.split(","))


class ColorRamp(Values):
    """A name, or colours as a tuple. A matplotlib Colormap becomes one or the other."""

    def check(self, name: str, value: Any) -> Any:
        if value is None or isinstance(value, str):
            return value
        if isinstance(value, list | tuple) and len(value) > 1:
            return tuple(value)
        from matplotlib import colormaps, colors

        if not isinstance(value, colors.Colormap):
            wanted = "a matplotlib Colormap, its name, or a list of colours"
            raise DataError(f"{name} must be {wanted}, not {value!r:.80}.")
        if value.name in colormaps and value == colormaps[value.name]:
            return value.name
        return tuple(colors.to_hex(value(step / 63)) for step in range(64))


class Sorting(Values):
    """One method for everything, or for each column a method or a list of its levels."""

    metavar = "[COLUMN=]HOW"
    arity = "repeated"

    def check(self, name: str, value: Any) -> Any:
        if isinstance(value, Mapping):
            return {column: self._for_column(how) for column, how in value.items()} or None
        return (
            None if value is None else self._method(value, 'a mapping such as {"site": "median"}')
        )

    def parse(self, text: str) -> Any:
        column, equals, how = text.partition("=")
        if not equals:
            return text
        return column, how if how in _SORT_METHODS else how.split(",")

    def join(self, parsed: list[Any]) -> Any:
        if not any(isinstance(each, str) for each in parsed):
            return dict(parsed)
        if len(parsed) > 1:
            raise ValueError("give --sort one METHOD, or else COLUMN=METHOD for each column")
        return parsed[0]

    def _for_column(self, how: Any) -> Any:
        if hasattr(how, "__iter__") and not isinstance(how, str | Mapping):
            return list(how)
        return self._method(how, "a list of levels")

    def _method(self, how: Any, otherwise: str) -> str:
        if not (isinstance(how, str) and how in _SORT_METHODS):
            methods = ", ".join(_SORT_METHODS)
            raise DataError(f"sort must be one of {methods}, or {otherwise}, not {how!r}.")
        return how


class Conditions(Column):
    arity = "repeated"

    def check(self, name: str, value: Any) -> Any:
        return None if isinstance(value, list | tuple | Mapping) and not value else value


class GridShape(Values):
    """Columns and rows. A number of pages may follow, though there are always enough."""

    metavar = "CxR"

    def check(self, name: str, value: Any) -> tuple[int, ...] | None:
        sides: tuple[Any, ...] = names(value)
        if len(sides) > 3 or not all(
            isinstance(n, Integral) and 1 <= int(n) <= 2000 for n in sides
        ):
            raise DataError(f"layout must be columns, or (columns, rows), not {value!r}.")
        return tuple(map(int, sides)) or None

    def parse(self, text: str) -> list[int]:
        return whole_numbers_in(text)


class SkipPattern(Values):
    metavar = "0,0,1"

    def check(self, name: str, value: Any) -> tuple[Any, ...]:
        return names(value)

    def parse(self, text: str) -> list[int]:
        return whole_numbers_in(text)


class Gaps(Values):
    metavar = "ACROSS[xUP]"

    def parse(self, text: str) -> list[list[float]]:
        sides = [numbers_in(side) for side in text.split("x")]
        return sides * 2 if len(sides) == 1 else sides


class Azimuths(Values):
    """A number of evenly spaced directions, or a list of them in degrees."""

    metavar = "N"

    def check(self, name: str, value: Any) -> tuple[float, ...]:
        angles: tuple[Any, ...] = names(value)
        if isinstance(value, int) and 1 <= value <= 360:
            angles = tuple(360 * at / value for at in range(value))
        if not all(map(is_finite_number, angles)):
            raise DataError(f"views must be a number of views, or azimuths, not {value!r}.")
        return tuple(map(float, angles))

    def parse(self, text: str) -> int | list[float]:
        return int(text) if text.isdecimal() else numbers_in(text)

    def spell(self, value: Any) -> str:
        return str(value[0]) if len(value) == 1 else listed(value)


class PanelFunction(Values):
    metavar = ""

    def check(self, name: str, value: Any) -> Any:
        if not (value is None or callable(value)):
            raise DataError(f"panel must be a function of a packet, not {value!r}.")
        return value


def checked_pixels(pixels: Any) -> tuple[int, int]:
    pair = isinstance(pixels, Sequence) and len(pixels) == 2
    if not (pair and all(isinstance(n, Real) and 16 <= float(n) <= LARGEST_SIDE for n in pixels)):
        raise DataError(
            f"pixels must be a width and a height from 16 to {LARGEST_SIDE:,}, not {pixels!r}."
        )
    return int(pixels[0]), int(pixels[1])
