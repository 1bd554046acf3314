"""The error that bad input raises."""


class DataError(ValueError):
    """The data or an option cannot be plotted. The message names the cause."""
