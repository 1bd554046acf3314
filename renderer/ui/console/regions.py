"""A map's regions with their totals. The pointer lights them both ways, and a click selects."""

from concurrent.futures import Future
from typing import TYPE_CHECKING, Any

import numpy as np
from imgui_bundle import imgui

from renderer.interaction import job
from renderer.ui.console import widgets
from renderer.ui.console.style import HOVER, TINT, shade
from stacking.data.table import format_value
from stacking.maps.gazetteer import Gazetteer

if TYPE_CHECKING:
    from renderer.ui.console.console import Console

_LINES = 8
_FLAGS = sum(getattr(imgui.TableFlags_, n).value for n in ("scroll_y", "row_bg", "borders_outer"))


class RegionList:
    """The table of one gazetteer, made in the background since every row must be joined."""

    def __init__(self) -> None:
        self.of: Gazetteer | None = None
        """The one that is listed. It stays until the next is ready, or `play` would flicker."""
        self.coming: Gazetteer | None = None
        self.work: Future[Any] = Future()
        self.levels: dict[str, list[int]] = {}
        self.level = ""
        self.texts: list[tuple[str, str]] = []
        self.chosen: tuple[Any, np.ndarray] = (None, np.empty(0, bool))
        self.followed = -1

    def follow(self, console: "Console", gazetteer: Gazetteer) -> None:
        if getattr(gazetteer, "whole", gazetteer) is not getattr(self.of, "whole", self.of):
            self.of, self.levels = None, {}  # It is of another map, and not just another filter.
        if gazetteer is not self.of and not self.coming:
            self.coming = gazetteer
            self.work = job.start(lambda: gazetteer.table, console.viewer.wake)
            console.awaited.append(self.work)
        if self.coming and self.work.done():
            self.of, self.coming = self.coming, None
            self.levels, self.chosen = {}, (None, np.empty(0, bool))
            table = self.work.result().sort_values("count", ascending=False, kind="stable")
            for level in dict.fromkeys(filter(None, table.sort_index()["level"])) or [""]:
                self.levels[level.capitalize()] = table.index[
                    table["level"].isin([level, ""])
                ].tolist()
            self.level = self.level if self.level in self.levels else next(iter(self.levels))
            self.texts = [
                (widgets.plain(f"{name}, {within}" if within else name), _number(count))
                for name, within, count in table.sort_index()[
                    ["name", "within", "count"]
                ].to_numpy()
            ]
            self.follow(console, gazetteer)


def has_regions(console: "Console") -> bool:
    return console.view.model.chart.regions is not None


def regions(console: "Console") -> None:
    listing, gazetteer = console.kept(RegionList), console.view.model.chart.regions
    assert gazetteer
    listing.follow(console, gazetteer)
    if not (listing.of and listing.levels):
        imgui.text_disabled("Finding each row's region…")
        return
    gazetteer = listing.of
    if len(listing.levels) > 1:
        listing.level = widgets.buttons(*listing.levels, highlighted=listing.level) or listing.level
    state, lines = console.view.selection_model.state, listing.levels[listing.level]
    if listing.chosen[0] is not state.bits:
        listing.chosen = state.bits, gazetteer.lines_with(state.mask() if state.count else None)
    hovered = console.controls.hovered
    highlighted = []
    if hovered and hovered[0] is console.view:
        highlighted = [
            at for at in gazetteer.lines_of(gazetteer.region_of(hovered[1])) if at in lines
        ]
    pitch = imgui.get_text_line_height() + 2 * imgui.get_style().cell_padding.y
    if highlighted and highlighted[0] != listing.followed:
        top = max(lines.index(highlighted[0]) - _LINES // 2, 0) * pitch
        imgui.set_next_window_scroll(imgui.ImVec2(-1, top))
    listing.followed = highlighted[0] if highlighted else -1
    size = imgui.ImVec2(0, min(len(lines), _LINES) * pitch + 3)
    if imgui.begin_table(f"##{listing.level}", 2, _FLAGS, size):
        imgui.table_setup_column("region", imgui.TableColumnFlags_.width_stretch.value)
        width = imgui.calc_text_size(listing.texts[lines[0]][1]).x + 4 if lines else 1
        imgui.table_setup_column("total", imgui.TableColumnFlags_.width_fixed.value, width)
        imgui.push_style_color(imgui.Col_.header_hovered.value, shade(HOVER))
        clipper = imgui.ListClipper()
        clipper.begin(len(lines), pitch)
        while clipper.step():
            for line in lines[clipper.display_start : clipper.display_end]:
                _line(console, listing, gazetteer, line)
        imgui.pop_style_color()
        imgui.end_table()


def _line(console: "Console", listing: RegionList, gazetteer: Gazetteer, line: int) -> None:
    imgui.table_next_row()
    if color := HOVER if line == listing.followed else TINT if listing.chosen[1][line] else None:
        imgui.table_set_bg_color(
            imgui.TableBgTarget_.row_bg1.value, imgui.get_color_u32(shade(color))
        )
    name, total = listing.texts[line]
    imgui.table_next_column()
    if imgui.selectable(f"{name}##{line}", False, imgui.SelectableFlags_.span_all_columns.value)[0]:
        console.select(gazetteer.rows_in([line]), again_clears=True)
    if imgui.is_item_hovered():
        console.controls.outlined = console.view, gazetteer.outline_of_line(line)
    imgui.table_next_column()
    spare = imgui.get_content_region_avail().x - imgui.calc_text_size(total).x
    imgui.set_cursor_pos_x(imgui.get_cursor_pos_x() + max(spare, 0))
    imgui.text_unformatted(total)


def _number(count: float) -> str:
    return f"{count:,.0f}" if count >= 1000 else format_value(count)
