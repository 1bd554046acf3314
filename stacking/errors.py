"""The error that bad input raises."""


class DataError(ValueError):
    """The data or an option cannot be plotted. The message names the cause."""


def check_choice(name: str, value: object, choices: tuple[str, ...]) -> None:
    if value not in choices:
        raise DataError(f"{name} must be one of {', '.join(choices)}, not {value!r}.")
