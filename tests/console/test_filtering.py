"""Filtering, finding and playing in a real window, and a control for every option."""

import numpy as np
import pandas as pd
import pytest
from consoles import Consoles

from stacking.kinds import KINDS

SIZE = (520, 700)
NO_CONTROL = {
    "panel": "It is a Python function.",
    "pixels": "The edges of the window set the size of the picture.",
}


@pytest.fixture(scope="module")
def desktop(display):
    with Consoles(display) as desktop:
        yield desktop


@pytest.fixture(scope="module")
def table():
    """Synthetic: places in a town, over five months."""
    random, at = np.random.default_rng(0), np.arange(400)
    lon, lat = (random.normal([7, 51], 0.02, (400, 2))).round(5).T
    return pd.DataFrame(
        {
            "lon": lon,
            "lat": lat,
            "age": at % 40,
            "month": [f"2016-0{n + 1}" for n in at // 80],
            "side": np.array(["north", "south", "it's"])[at % 3],
            "name": [f"Stop {n}" for n in at],
        }
    )


@pytest.fixture
def show(desktop, table, tmp_path):
    table.to_parquet(tmp_path / "in.parquet")

    def show(call, console=True):
        script = f"table = pd.read_parquet({str(tmp_path / 'in.parquet')!r})\nplaces.clear()\n"
        return desktop.show(f"{script}plot = dotstack.{call}, pixels={SIZE})", console=console)

    return show


def drawn(window):
    return window.ask("plot.stacks['count'].sum()")


def test_the_query_box_the_range_slider_and_the_ticks_share_one_query(show, table):
    window = show("dots(table, 'lon'")
    window.fill("#Where", "lat > 51")
    north = table[table.lat > 51]
    assert drawn(window) == len(north)
    assert window.ask("viewer.dock.table.shown") == north.index[:7].tolist()
    window.fill("#Where", "lat >")
    assert "not a query" in window.ask("viewer.controls.message") and drawn(window) == len(north)

    window.click("#Range of", "age")
    x, y = window.place("#range", 0)
    pitch = (SIZE[0] + 320 - 12 - 11 - x - 14) / 40
    window.drag((x + 3, y), (x + 3 + 10 * pitch, y))
    window.drag((x + 10 + 40 * pitch, y), (x + 10 + 20 * pitch, y))
    window.rest()
    assert window.ask("plot._model.spec.where") == "lat > 51 and 10 <= age <= 19"
    window.drag((x + 15 * pitch, y), (x + 20 * pitch, y))
    window.click("#Range of", "side")
    window.click("it's")
    assert drawn(window) == (north.age.between(15, 24) & (north.side != "it's")).sum()
    window.fill("#Where", " ")
    assert drawn(window) == 400


@pytest.mark.parametrize("call", ["geo(table, basemap=None", "scatter(table, 'lon', 'lat'"])
def test_a_search_flies_by_degrees_to_each_row_found(show, table, call):
    window = show(call)
    window.ask("globals().update(zooms=set(), fly=viewer.controls.finder.advance)")
    spy = "lambda views: (fly(views), zooms.add(plot.camera.zoom))"
    window.ask(f"setattr(viewer.controls.finder, 'advance', {spy})")
    window.fill("#find", "stop 37")
    for row in (37, 370):
        window.until(f"viewer.controls.finder.found[1:] == ({row},)")
        window.until("not viewer.controls.finder.busy")
        place = f"plot._model.chart.geography.floor_of(*table.iloc[[{row}], :2].to_numpy().T)[0]"
        if call.startswith("scatter"):
            place = f"[c.scale.share(c.values[{row}]) for c in plot._model.chart.point_columns]"
        assert window.ask(f"plot._view.sight().sees(np.array([{place}]).reshape(1, 2))[0]")
        assert window.ask("plot.camera.zoom") >= 3
        window.press("Return")
    assert window.ask("viewer.dock.table.lister.listing.length") == 11
    assert window.ask("len(zooms)") > 4 and not window.ask("len(plot.selection)")


def test_a_size_is_held_typed_and_let_go(show):
    window = show("geo(table, basemap=None")
    automatic = window.ask("plot._model.panel.dots.size")
    window.click("hold")
    assert window.ask("plot._model.spec.size") == automatic
    window.fill("#Exact size", "50m")
    assert "a dot spans 50 m" in window.ask("repr(plot)")
    window.fill("#Exact size", "1e-7")
    assert window.ask("plot._model.panel.dots.size") == 1e-7
    window.click("hold")
    assert window.ask("plot._model.spec.size, plot._model.panel.dots.size") == [None, automatic]


@pytest.mark.parametrize("console", [False, True])
def test_the_slider_plays_and_is_dragged(show, console):
    window = show("dots(table, 'lon', play='month'", console)
    slider = "viewer.controls.sliders()[plot._view]"
    window.drag(window.ask(f"{slider}.button"))
    window.until("plot._model.spec.during == ('2016-05',)")
    window.until("not viewer.controls.player.is_playing(plot._view)")
    start, end, y = window.ask(f"{slider}.x_of(4), {slider}.x_of(2), {slider}.button[1]")
    window.drag((start - 3, y), (end - 3, y))
    window.press("comma")
    window.until("plot._model.spec.during == ('2016-02', '2016-04')")
    assert drawn(window) == 240
    window.press("less", "space")
    window.until("plot._model.spec.during == ('2016-04', '2016-05')")


def test_every_option_of_every_kind_has_a_control(desktop, show):
    forms = {
        "bars": "x='lon'",
        "boxmatrix": "response='lon', columns='side', dots=True",
        "dots": "x='lon'",
        "geo": "basemap=None",
        "levels": "columns='side'",
        "lines": "x='age', y='lat', by='side'",
        "parallel": "columns=['lon', 'lat'], style='stacks'",
        "profiles": "columns=['lon', 'lat']",
        "regressions": "x='age', y='lat', by='side'",
        "scatter": "x='lon', y='lat', loess=True",
        "spread": "response='lon', columns='side'",
        "wireframe": "x='lon', y='lat', z='age'",
    }
    assert set(forms) == set(KINDS)
    desktop.close()
    desktop.start(
        """
        from renderer.ui.console import keywords, sections
        sections.SECTIONS[:] = [each._replace(opens=True) for each in sections.SECTIONS]
        controlled = set()
        for sort, drawer in list(keywords._DRAWERS.items()):
            def noted(console, keyword, *rest, drawer=drawer):
                controlled.add((console.view.model.spec.kind.name, keyword))
                return drawer(console, keyword, *rest)
            keywords._DRAWERS[sort] = noted
        """
    )
    window = show("dots(table, 'lon'")
    for name, form in forms.items():
        # A spread plot takes no panels, so it has no use for the options that arrange them.
        panels = "given=None" if name == "spread" else "given='side'"
        window.ask(f"plot.update(kind={name!r}, {form}, {panels}, play='month') and None")
        window.settle()
        kind = KINDS[name]
        wanted = set(kind.options) - {*kind.ignored, *NO_CONTROL}
        wanted -= {"layout", "skip", "between", "page"} if name == "spread" else set()
        found = set(window.ask(f"[option for kind, option in controlled if kind == {name!r}]"))
        assert wanted - found == {"unselected"}, name
    assert window.place("fade") and window.place("hide")  # Those two buttons are `unselected`.


@pytest.mark.parametrize(
    ("name", "text", "value"),
    [
        ("limits", "'top speed=0,9' age=,50", {"top speed": ("0", "9"), "age": (None, "50")}),
        ("colors", "a=#ff0000 b=blue", {"a": "#ff0000", "b": "blue"}),
        ("hline", "3 mean", (3, "mean")),
        ("title", 'Ann\'s "plot"', 'Ann\'s "plot"'),
        ("views", "0,90", (0, 90)),
        ("skip", "0,1", (0, 1)),
        ("cap", "2.5", 2.5),
        ("during", "2016-02..2016-04", ("2016-02", "2016-04")),
    ],
)
def test_a_text_field_reads_as_the_flag_does_and_writes_the_same(name, text, value):
    values = KINDS["dots"].options[name].values
    assert values.check(name, values.read(text)) == value
    assert values.write(value) == text
