"""What a window needs of a console, and of whoever knows about files."""

from collections.abc import Callable, Hashable, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, Any, Protocol

from renderer.interaction.page import Page
from renderer.interaction.view import View

if TYPE_CHECKING:
    from renderer.ui.window.viewer import Viewer

SIDE, FOOT = 320, 204
"""The logical pixels that a console takes to the right of the plot, and below it."""


class Host(Protocol):
    """Each of these may raise DataError. `read` and `export` are called off the drawing thread."""

    def read(self, path: Path) -> View:
        """A first plot of a file."""

    def check_output(self, path: Path) -> None:
        """Refuse a file that must not be written."""

    def save(self, page: Page, size: tuple[int, int], path: Path) -> None: ...

    def export(self, view: View, mask: Any, path: Path) -> None: ...

    def call(self, view: View) -> str:
        """Python that makes the view."""


class Dock(Protocol):
    @property
    def modal(self) -> bool:
        """Whether a field or a menu is open, so that the plot gets no keys."""

    @property
    def covering(self) -> bool:
        """Whether a menu is open, so that the plot gets no clicks either."""

    def move(self, at: tuple[float, float]) -> None: ...

    def button(self, button: int, down: bool, modifiers: Sequence[Any]) -> None: ...

    def wheel(self, across: float, along: float) -> None: ...

    def key(self, code: int, action: int, modifiers: int) -> None:
        """A key as glfw reports it."""

    def text(self, text: str) -> None: ...

    def work(self) -> Hashable:
        """Catch up with the pointer. The result changes when there is something new to draw."""

    def pointed(self) -> tuple[View, int] | None:
        """The view and row under the pointer."""

    def draw(self) -> None: ...

    def close(self) -> None: ...


class NoDockError(Exception):
    """There can be no console on this machine. The message says why."""


MakeDock = Callable[["Viewer"], Dock]
LoadDock = Callable[[], MakeDock]
"""Imports a console when one is first wanted, or raises NoDockError."""
