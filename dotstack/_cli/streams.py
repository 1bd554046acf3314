"""Standard output and error that behave alike on every platform."""

import errno
import io
import os
import sys


def write_utf8() -> None:
    """A pipe or file would otherwise get the locale's code page, which lacks most letters."""
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(encoding="utf-8", errors="backslashreplace")


def is_closed_pipe(error: OSError) -> bool:
    """Whether the reader of our output, such as `head`, has had enough."""
    on_windows = sys.platform == "win32" and error.errno == errno.EINVAL and not error.filename
    return isinstance(error, BrokenPipeError) or on_windows


def discard_output() -> None:
    """Or Python would complain at exit that it cannot flush the closed pipe."""
    os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
