"""Keeping windows alive while Python waits at a prompt, and when a script ends."""

import atexit
import ctypes
import select
import sys
import traceback
import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from importlib import import_module
from typing import Any

from renderer.ui.window import loop

_KEY_CHECK = 0.03
"""Seconds between looks at the keyboard. glfw cannot wait on a window and a terminal at once."""


def attach() -> None:
    _watch_exit()
    shell = _ipython()
    if shell is None:
        slot = _input_hook_slot()
        slot.value = slot.value or _HOOK_ADDRESS
        attached = slot.value == _HOOK_ADDRESS
    else:
        if hasattr(shell, "pt_app") and not shell.active_eventloop and not shell.simple_prompt:
            hooks = import_module("IPython.terminal.pt_inputhooks")
            hooks.register("dotstack", _ipython_hook)
            shell.enable_gui("dotstack")
        attached = getattr(shell, "active_eventloop", None) == "dotstack"
    if not attached:
        warnings.warn(
            "This prompt cannot run dotstack's event loop, or runs another already, so the window "
            "responds only during a blocking show().",
            stacklevel=4,
        )


def _ipython() -> Any:
    return sys.modules["IPython"].get_ipython() if "IPython" in sys.modules else None


def _turn_until(ready: Callable[[], object]) -> None:
    while loop.viewers:
        try:
            loop.turn(0 if (typed := ready()) else _KEY_CHECK)
        except Exception:
            traceback.print_exc()  # Such as an error in `on_change`. The prompt must live on.
        if typed:
            return


def _ipython_hook(context: Any) -> None:
    _turn_until(context.input_is_ready)


@ctypes.CFUNCTYPE(ctypes.c_int)
def _python_hook() -> int:
    with suppress(KeyboardInterrupt):  # No exception can pass through C.
        _turn_until(_key_is_waiting)
    return 0


_HOOK_ADDRESS = ctypes.cast(_python_hook, ctypes.c_void_p).value


def _input_hook_slot() -> ctypes.c_void_p:
    return ctypes.c_void_p.in_dll(ctypes.pythonapi, "PyOS_InputHook")


def _key_is_waiting() -> bool:
    if not _at_terminal():
        return True  # Piped lines may be buffered already, where select cannot see them.
    if _prompt_has_read_ahead():
        return True
    if sys.platform == "win32":
        import msvcrt

        return msvcrt.kbhit()
    return bool(select.select([sys.stdin], [], [], 0)[0])


def _prompt_has_read_ahead() -> bool:
    """Whether the prompt of Python 3.13 or later holds keys that have left the terminal.

    That of 3.13.0 reads a whole paste at once, and then calls the hook before each character.
    None of this is public, so any part of it may be missing.
    """
    console: Any = sys.modules.get("_pyrepl.readline")
    for name in ("_wrapper", "reader", "console"):
        console = getattr(console, name, None)
    events = getattr(getattr(console, "event_queue", None), "events", None)
    return bool(events or getattr(console, "input_buffer", None))


def _at_terminal() -> bool:
    return bool(sys.stdin and not sys.stdin.closed and sys.stdin.isatty())


@cache
def _watch_exit() -> None:
    # Registered after glfw's own clean-up, so it runs before that.
    atexit.register(_at_exit, _ipython() is not None)


def _at_exit(in_ipython: bool) -> None:
    """A script that someone ran from a terminal, and that ended well, waits for its windows."""
    if _input_hook_slot().value == _HOOK_ADDRESS:
        _input_hook_slot().value = None
    prompted = in_ipython or hasattr(sys, "ps1") or sys.flags.interactive
    if _at_terminal() and not prompted and not hasattr(sys, "last_value"):
        with suppress(KeyboardInterrupt):
            while loop.viewers:
                loop.run_until_closed(loop.viewers[0])
