"""The value of `annotate`: how many of the tallest stacks to label, and labels of the user's own.

Its standard form is None, a number, or a tuple of any number and then some *pins*. A pin is a place
and its text.
"""

from collections.abc import Mapping
from typing import Any

from stacking.engine.options.values import Whole
from stacking.errors import DataError

Pin = tuple[Mapping[str, Any], str]

_MOST_PINS = 100
_LONGEST_TEXT = 500


class Annotations(Whole):
    def check(self, name: str, value: Any) -> Any:
        if not isinstance(value, list | tuple):
            return super().check(name, value)
        number, pins = 0, []
        for each in value:
            if isinstance(each, list | tuple):
                pins.append(_checked_pin(name, each))
            else:
                number = super().check(name, each) or 0
        if len(pins) > _MOST_PINS:
            raise DataError(f"{name} takes at most {_MOST_PINS} labels of your own.")
        return joined(number, pins)


def number_in(value: Any) -> int:
    first = value[0] if isinstance(value, tuple) else value
    return 0 if isinstance(first, tuple) else int(first or 0)


def pins_in(value: Any) -> list[Pin]:
    return [each for each in value if isinstance(each, tuple)] if isinstance(value, tuple) else []


def joined(number: int, pins: list[Pin]) -> Any:
    if not pins:
        return number or None
    return (number, *pins) if number else tuple(pins)


def _checked_pin(name: str, pin: Any) -> Pin:
    paired = len(pin) == 2 and isinstance(pin[0], Mapping) and isinstance(pin[1], str)
    if not (paired and all(isinstance(key, str) for key in pin[0])):
        example = '({"age": 20}, "Students")'
        raise DataError(f"{name}: a label is a place and text, as in {example}, not {pin!r:.80}.")
    if len(pin[1]) > _LONGEST_TEXT or not any(map(_shows, pin[1])):
        raise DataError(f"{name}: a label has from 1 to {_LONGEST_TEXT} characters.")
    return dict(pin[0]), pin[1]


def _shows(letter: str) -> bool:
    return letter.isprintable() and not letter.isspace()
