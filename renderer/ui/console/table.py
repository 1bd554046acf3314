"""The row table. It scrolls by line number, as ImGui's pixels are too coarse for millions."""

from typing import TYPE_CHECKING, Any

import numpy as np
from imgui_bundle import imgui

from renderer.ui.console import widgets
from renderer.ui.console.remote_rows import RemoteLister
from renderer.ui.console.rows import Lister
from renderer.ui.console.style import FONT_SIZE, HOVER, TINT, shade
from stacking.engine.facts import caption_of
from stacking.selection.search import Sort
from stacking.selection.state import State

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

LINES = 7

_COLUMNS = 48
"""A wider table is shown this many columns at a time."""
_WHEEL = 3
_BAR = 14
_ON_ENTER = imgui.InputTextFlags_.enter_returns_true.value
_BAR_STEPS = 10**6
_FLAGS = sum(
    getattr(imgui.TableFlags_, name).value
    for name in ("sortable", "sort_tristate", "scroll_x", "row_bg", "resizable", "borders_outer")
)


class Table:
    def __init__(self, lister: Lister | RemoteLister, console: "Console", name: str) -> None:
        self.lister = lister
        self.first = 0
        self.only_selected = False
        self.sought = ""
        self._entered = False
        """Whether Enter has been pressed in the search box, and the flight is yet to begin."""
        self.shown: list[int] = []
        """The rows on screen."""
        self.pointed: int | None = None
        self._console, self._name = console, name
        self._first_column = 0
        self._flown = ""
        """The search that the last flight was for."""
        self._sort: Sort | None = None
        self._cells: tuple[Any, list[list[str]]] = (None, [])
        self._followed: tuple[Any, ...] = (None, None, self.lister.listing)

    def draw(self) -> None:
        state = self._console.view.selection_model.state
        self._heading(state)
        self._follow(state)
        self._fly_on_enter()
        self.pointed = None
        listing, room = self.lister.listing, imgui.get_content_region_avail()
        last = max(listing.length - LINES, 0)
        if imgui.is_window_hovered(imgui.HoveredFlags_.child_windows.value):
            self.first -= round(imgui.get_io().mouse_wheel * _WHEEL)
        self.first = min(max(self.first, 0), last)
        stop = min(self._first_column + _COLUMNS, len(self.lister.names))
        columns = range(self._first_column, stop)
        size = imgui.ImVec2(max(room.x - _BAR - 4, 1), room.y)
        if imgui.begin_table(f"{self._name} {columns}", len(columns), _FLAGS, size):
            self._lines(state, columns)
            imgui.end_table()
        imgui.same_line(0, 4)
        steps = max(min(last, _BAR_STEPS), 1)
        at = steps - self.first * steps // max(last, 1)
        moved, at = imgui.v_slider_int("##scroll", imgui.ImVec2(_BAR, room.y), at, 0, steps, "")
        if moved:
            self.first = (steps - at) * last // steps
        only, kept = state if self.only_selected else None, self._console.view.model.kept
        self.lister.ask(self._sort, only, kept, self.sought.strip())

    def _heading(self, state: State) -> None:
        self._console.title("Rows")
        imgui.same_line(0, 14)
        imgui.set_next_item_width(min(imgui.get_content_region_avail().x / 3, 200))
        entered = imgui.input_text_with_hint("##find", "Find, then Enter", self.sought, _ON_ENTER)
        self._entered, self.sought = self._entered or entered[0], entered[1]
        if entered[0]:
            imgui.set_keyboard_focus_here(-1)  # Enter again goes on to the next row.
        imgui.same_line(0, 14)
        self.only_selected = imgui.checkbox("Selected only", self.only_selected)[1]
        if (names := len(self.lister.names)) > _COLUMNS:
            imgui.same_line(0, 14)
            imgui.set_next_item_width(150)
            pages = {f"columns from {at}": at for at in range(0, names, _COLUMNS)}
            page = widgets.choice("##page", f"columns from {self._first_column}", list(pages))[1]
            self._first_column = pages[page]
        imgui.same_line(0, 14)
        listing, facts = (
            self.lister.listing,
            [f"{self._console.view.display.selected:,} of {state.rows:,} selected"],
        )
        if listing.cut_short:
            facts.insert(0, f"the first {listing.length:,} are listed")
        elif self._console.view.model.kept is not None:
            facts.insert(
                0, f"{listing.length:,} {'found in' if listing.sought else 'pass'} the filter"
            )
        elif listing.sought:
            facts.insert(0, f"{listing.length:,} found")
        imgui.text_disabled(caption_of([*facts, "working…" if self.lister.busy else ""]))

    def _fly_on_enter(self) -> None:
        """To the first row found, or to the one after the last that was flown to."""
        listing, finder = self.lister.listing, self._console.controls.finder
        if not self._entered or listing.sought != self.sought.strip():
            return
        self._entered = False
        if listing.sought and listing.length:
            again = finder.found and self._flown == listing.sought
            line = (
                (listing.line_of(finder.found[1]) + 1) % listing.length
                if again and finder.found
                else 0
            )
            self._fly_to(int(listing.page(line, 1)[0]))
            if not self.first <= line < self.first + LINES:
                self.first = line - LINES // 2

    def _fly_to(self, row: int) -> None:
        console, self._flown = self._console, self.lister.listing.sought
        console.do(lambda: console.controls.finder.fly_to(console.view, row))

    def _follow(self, state: State) -> None:
        """Scroll to a newly hovered row, or to a new selection unless some of it is in sight."""
        console, listing = self._console, self.lister.listing
        hovered = console.controls.hovered
        row = hovered[1] if hovered and hovered[0] is console.view else None
        (old_row, old_state, old_listing), line = self._followed, -1
        self._followed = row, state, listing
        same = listing is old_listing or np.array_equal(
            listing.page(0, 99), old_listing.page(0, 99)
        )
        if not (same or self.only_selected):
            self.first = 0
        if row is not None and row != old_row and row < state.rows:
            line = listing.line_of(row)
        elif state is not old_state and console.view.display.selected and not self.only_selected:
            in_sight = any(self.lister.holds(state, row) for row in self.shown)
            line = -1 if in_sight or self.pointed is not None else self.lister.first_line_of(state)
        if line >= 0 and not self.first <= line < self.first + LINES:
            self.first = line - LINES // 2

    def _lines(self, state: State, columns: range) -> None:
        positions = self.lister.listing.page(self.first, LINES)
        self.shown = positions.tolist()
        if self._cells[0] != (self.shown, columns):
            cells = [
                list(map(widgets.plain, line)) for line in self.lister.cells(positions, columns)
            ]
            self._cells = (self.shown, columns), cells
        self._header(columns)
        span = imgui.SelectableFlags_.span_all_columns.value
        imgui.push_style_color(imgui.Col_.header_hovered.value, shade(HOVER))
        for line, (row, texts) in enumerate(zip(self.shown, self._cells[1], strict=True)):
            imgui.table_next_row()
            color = TINT if self.lister.holds(state, row) else None
            found = self._console.controls.finder.found == (self._console.view, row)
            if color := HOVER if row == self._followed[0] or found else color:
                behind = imgui.TableBgTarget_.row_bg1.value
                imgui.table_set_bg_color(behind, imgui.get_color_u32(shade(color)))
            imgui.table_next_column()
            if imgui.selectable(f"{texts[0]}###line {line}", False, span)[0]:
                self._console.select(self.lister.just(row), again_clears=True)
                if self.lister.listing.sought:
                    self._fly_to(row)
            if imgui.is_item_hovered():
                self.pointed = row
            for text in texts[1:]:
                if imgui.table_next_column():
                    imgui.text_unformatted(text)
        imgui.pop_style_color()

    def _header(self, columns: range) -> None:
        names = self.lister.names
        for at, column in enumerate(columns):
            name = widgets.plain(names[column])
            widest = max(
                imgui.calc_text_size(t).x for t in [name, *(c[at] for c in self._cells[1])]
            )
            width = min(max(widest + FONT_SIZE, 64), 260)
            imgui.table_setup_column(name, imgui.TableColumnFlags_.width_fixed.value, width)
        imgui.table_setup_scroll_freeze(1, 1)
        imgui.table_headers_row()
        specs, self._sort = imgui.table_get_sort_specs(), None
        if specs and specs.specs_count:
            by = specs.get_specs(0)
            descending = by.get_sort_direction() == imgui.SortDirection.descending
            self._sort = columns[by.column_index], descending
