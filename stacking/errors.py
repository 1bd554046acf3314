"""The error that bad input raises, and the phrases that its messages share."""

import difflib
from collections.abc import Iterable

_NAMES_LISTED = 20


class DataError(ValueError):
    """The data or an option cannot be plotted. The message names the cause.

    Examples
    --------
    >>> try:
    ...     dotstack.dots({"age": [20, 60]}, "age", opacity=2)
    ... except dotstack.DataError as error:
    ...     print(error)
    opacity must be above 0 and at most 1, not 2.
    """


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise DataError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")


def suggest(name: object, known: Iterable[object], plural: str) -> str:
    """A sentence offering the known names nearest to `name`, or listing them if none is near."""
    names = [str(each) for each in known]
    if not names:
        return f"There are no {plural}."
    folded = {each.casefold(): each for each in names}
    near = difflib.get_close_matches(str(name).casefold(), folded, n=3)
    if near:
        return "Did you mean " + " or ".join(f'"{folded[each]}"' for each in near) + "?"
    listed = ", ".join(f'"{each}"' for each in names[:_NAMES_LISTED])
    rest = len(names) - _NAMES_LISTED
    return f"The {plural} are {listed}" + (f" and {rest:,} more." if rest > 0 else ".")
