"""The `dotstack` command. Nothing heavy is imported until the arguments have been read."""

import atexit
import gc
import logging
import sys
import warnings
from collections.abc import Sequence

from dotstack._cli import streams
from dotstack._cli.arguments import parse
from renderer.errors import GraphicsError
from stacking.errors import DataError

BAD_INPUT, NO_GRAPHICS, INTERRUPTED = 2, 3, 130


def program() -> int:
    """`main`, in a process of its own.

    Our libraries make a great many lasting objects as they load. Searching those for garbage, then
    and again at exit, would take a quarter of a short run.
    """
    gc.set_threshold(20_000, 50, 100)
    atexit.register(gc.freeze)
    return main()


def main(argv: Sequence[str] | None = None) -> int:
    streams.write_utf8()
    arguments = parse(sys.argv[1:] if argv is None else argv)
    from dotstack._cli.commands import run, say

    log, notices = logging.getLogger("dotstack"), logging.StreamHandler()
    log.addHandler(notices)
    log.setLevel(logging.INFO)
    try:
        with warnings.catch_warnings():
            warnings.showwarning = lambda message, *_, **__: say(str(message))
            run(arguments)
            sys.stdout.flush()
    except (DataError, GraphicsError) as error:
        say(f"dotstack: {error}")
        return BAD_INPUT if isinstance(error, DataError) else NO_GRAPHICS
    except KeyboardInterrupt:
        return INTERRUPTED
    except OSError as error:
        if not streams.is_closed_pipe(error):
            raise
        streams.discard_output()
    finally:
        log.removeHandler(notices)
    return 0
