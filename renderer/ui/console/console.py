"""The side panel and the row table, and what their sections may ask for."""

from collections.abc import Callable, Hashable
from concurrent.futures import Future
from itertools import count
from typing import Any, TypeVar

from imgui_bundle import imgui

from renderer.interaction import job
from renderer.interaction.view import View
from renderer.ui.console import widgets
from renderer.ui.console.remote_rows import RemoteLister
from renderer.ui.console.rows import FrameRows, Lister
from renderer.ui.console.sections import SECTIONS
from renderer.ui.console.style import FONT_SIZE
from renderer.ui.console.surface import ImGuiSurface
from renderer.ui.console.table import Table
from renderer.ui.window.viewer import Viewer
from stacking.scene import theme

T = TypeVar("T")

_FIXED = sum(
    getattr(imgui.WindowFlags_, f"no_{name}").value
    for name in ("title_bar", "resize", "move", "saved_settings", "nav", "bring_to_front_on_focus")
)


class Console(ImGuiSurface):
    def __init__(self, viewer: Viewer) -> None:
        super().__init__(viewer.canvas)
        assert viewer.host
        self.viewer, self.controls, self.host = viewer, viewer.controls, viewer.host
        self.notice = ""
        """What the last action did. What went wrong is in `controls.message`."""
        self.awaited: list[Future[Any]] = []
        """Work whose end a section must be redrawn for."""
        self._kept: dict[type, Any] = {}
        self._tables: dict[View, tuple[Any, Table]] = {}
        self._numbers = count()
        self._jobs: list[tuple[Future[Any], str]] = []

    @property
    def view(self) -> View:
        return self.controls.chosen

    @property
    def plot_size(self) -> tuple[int, int]:
        tile = self.viewer.tile
        return round(tile.size[0] / tile.scale), round(tile.size[1] / tile.scale)

    @property
    def table(self) -> Table:
        view, frame = self.view, self.view.model.frame
        if view not in self._tables or self._tables[view][0] is not frame:
            self._tables = {v: t for v, t in self._tables.items() if v in self.controls.page.views}
            wake, in_memory = self.viewer.wake, view.model.in_memory
            lister = Lister(FrameRows(frame), wake) if in_memory else RemoteLister(view, wake)
            self._tables[view] = frame, Table(lister, self, f"{next(self._numbers)}")
        return self._tables[view][1]

    def value(self, keyword: str) -> Any:
        """A keyword of the plot, as last asked for."""
        return self.viewer.restacker.value(self.view, keyword)

    def change(self, **keywords: Any) -> None:
        self.do(lambda: self.viewer.restacker.request(self.view, **keywords))

    def select(self, chosen: Any, again_clears: bool = False) -> None:
        """Select rows in the brush's mode, or in that of the keys held at the click."""
        selection_model, mode = (
            self.view.selection_model,
            self.controls.brush.mode_with(self.modifiers),
        )
        again = again_clears and mode == "replace" and selection_model.is_just(chosen)
        self.do(selection_model.clear if again else lambda: selection_model.select(chosen, mode))

    def do(self, action: Callable[[], object], done: str = "") -> None:
        """Act, and show either `done` or the DataError."""
        self.notice = self.controls.message = ""
        with self.controls.reporting():
            action()
            self.notice = done or self.notice

    def in_background(self, action: Callable[[], object], done: str) -> None:
        self.notice = "Working…"
        self._jobs.append((job.start(action, self.viewer.wake), done))

    def kept(self, kind: type[T]) -> T:
        """This console's one instance of a class, in which a section keeps its state."""
        if kind not in self._kept:
            self._kept[kind] = kind()
        return self._kept[kind]

    def title(self, text: str) -> None:
        imgui.align_text_to_frame_padding()
        imgui.push_font(self.bold, FONT_SIZE)
        imgui.text_unformatted(text)
        imgui.pop_font()

    def pointed(self) -> tuple[View, int] | None:
        row = self.table.pointed if self.table.lister.marks_rows else None
        return None if row is None else (self.view, row)

    def work(self) -> Hashable:
        for future, done in [each for each in self._jobs if each[0].done()]:
            self._jobs.remove((future, done))
            self.do(future.result, done)
        lister = self.table.lister
        with self.controls.reporting():
            lister.collect()
        for future in [each for each in self.awaited if each.done()]:
            self.awaited.remove(future)
            self.events += 1
        self.catch_up()
        listed = lister.listing, lister.busy
        return self.events, self.notice, listed, len(self.view.selection_model.saved)

    def close(self) -> None:
        for future, _ in self._jobs:
            future.exception()  # A file that is being written is finished first.
        super().close()

    def widgets(self) -> None:
        self.controls.outlined = None
        tile, whole = self.viewer.tile, imgui.get_io().display_size
        x, y = (int(side / tile.scale) for side in tile.size)
        right, bottom = whole.x + 1, whole.y + 1
        status = self._status(x, right, bottom)
        _begin("side", (x, 0, right, bottom - status))
        self._sections()
        imgui.end()
        _begin("foot", (0, y, x, bottom), imgui.WindowFlags_.no_scroll_with_mouse.value)
        self.table.draw()
        imgui.end()

    def _sections(self) -> None:
        for section in SECTIONS:
            if not section.applies(self):
                continue
            imgui.push_font(self.bold, FONT_SIZE)
            flags = imgui.TreeNodeFlags_.no_tree_push_on_open.value
            if section.opens:
                flags |= imgui.TreeNodeFlags_.default_open.value
            is_open = imgui.tree_node_ex(f"{section.title}##section", flags)
            imgui.pop_font()
            if is_open:
                imgui.push_id(section.title)
                section.draw(self)
                imgui.pop_id()
                imgui.spacing()

    def _status(self, left: float, right: float, bottom: float) -> float:
        """Draw the line at the foot of the side panel, and return its height."""
        stacking = self.viewer.restacker.busy and not self.controls.player.is_playing(self.view)
        problem, busy = self.controls.message, "Stacking…" if stacking else ""
        text = problem or busy or self.notice or "Tab hides the console. ? lists the keys."
        wrapped = imgui.calc_text_size(widgets.plain(text), wrap_width=right - left - 24)
        height = int(wrapped.y) + 17
        _begin("status", (left, bottom - height, right, bottom))
        widgets.note(text, theme.ACCENT if problem and not self.viewer.reading else theme.SOFT_INK)
        imgui.end()
        return height


def _begin(name: str, box: tuple[float, float, float, float], flags: int = 0) -> None:
    imgui.set_next_window_pos(imgui.ImVec2(*box[:2]))
    imgui.set_next_window_size(imgui.ImVec2(box[2] - box[0], box[3] - box[1]))
    imgui.begin(name, None, _FIXED | flags)
