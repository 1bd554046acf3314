"""What `doctor` tries. Run as a program, with the name of a trial."""

import sys
from typing import TYPE_CHECKING

import dotstack
from dotstack._cli.doctor import REFUSED, report
from renderer.errors import GraphicsError
from renderer.gl.context import Context, glfw_platform, offscreen_context, start_glfw

if TYPE_CHECKING:
    from dotstack import Plot
    from renderer.painter import Painter

_SIZE = (360, 270)
_COLORS = {"red": "#ff0000", "green": "#00ff00", "blue": "#0000ff"}
"""In the order of a pixel's channels."""
_TOWERS = {"red": (0, 0, 3), "green": (10, 3, 1), "blue": (4, 10, 2)}
"""The x, y and height of each."""
_DOTS = [(name, level) for name, (*_, height) in _TOWERS.items() for level in range(height)]
"""The tower and level of each row."""


def try_picture() -> None:
    _report_driver("Drawing", offscreen_context())
    from renderer.offscreen import painter_showing
    from renderer.passes.resources import Tile

    plot = _towers()
    plot.render()
    _check(plot, painter_showing([plot._view.layout()], Tile(_SIZE)), 1.0)
    report("Picture", "colours and ids are right")


def try_window() -> None:
    glfw = start_glfw()
    report("glfw", f"on {glfw_platform()}; built as {glfw.get_version_string().decode()}")
    plot = _towers()
    plot.show(block=False)
    from renderer.ui.window import loop

    (viewer,) = loop.viewers
    _report_driver("Showing", viewer.canvas.gl)
    for _ in range(5):  # The desktop may yet change the window's size or scale.
        loop.turn(0.05)
    ratio = viewer.tile.scale
    _check(plot, viewer.painter, ratio)
    report("Console", viewer.dock_problem or "drawn")
    viewer.canvas.ask_to_close()
    loop.run_until_closed(viewer)
    report("Window", f"opened at scale {ratio:g} and closed; colours and ids are right")


def _report_driver(name: str, context: Context) -> None:
    driver = context.driver()
    report(name, f"{driver.renderer}, OpenGL {driver.version}, through {driver.route}")


def _towers() -> "Plot":
    rows = [(*_TOWERS[name][:2], name) for name, _ in _DOTS]
    table = dict(zip(("x", "y", "tower"), map(list, zip(*rows, strict=True)), strict=True))
    return dotstack.dots(table, "x", "y", color="tower", colors=_COLORS, size=0.1, pixels=_SIZE)


def _check(plot: "Plot", painter: "Painter", ratio: float) -> None:
    """Where each row should be, the painter's last frame must have its colour and its id."""
    picture = painter.pixels()
    stacks: dict[int, str] = {}
    for row, (name, level) in enumerate(_DOTS):
        at = plot.locate(row)
        assert at, "every row is in view"
        color = picture[int(at[1] * ratio), int(at[0] * ratio), :3].tolist()
        others = color.copy()
        if others.pop(list(_COLORS).index(name)) < max(others) + 60:
            raise GraphicsError(f"A {name} dot was drawn in the colour {color}.")
        found = painter.find(*at)
        if not found or found.level != level or stacks.setdefault(found.stack, name) != name:
            raise GraphicsError(f"Dot {level} of the {name} tower has the wrong id: {found}.")


if __name__ == "__main__":
    try:
        {"picture": try_picture, "window": try_window}[sys.argv[1]]()
    except GraphicsError as error:
        print(" ".join(str(error).splitlines()), file=sys.stderr)
        sys.exit(REFUSED)
