"""What each subcommand does."""

import platform
import sys
from argparse import Namespace
from pathlib import Path
from typing import TYPE_CHECKING

import dotstack
from dotstack._cli import demos
from renderer.errors import GraphicsError
from renderer.gl.context import has_display, offscreen_context, start_glfw
from stacking.errors import DataError

if TYPE_CHECKING:
    from dotstack import Plot


def say(message: str) -> None:
    print(message, file=sys.stderr)


def run(arguments: Namespace) -> None:
    if arguments.command == "doctor":
        _doctor()
    elif arguments.command == "demo" and arguments.list:
        for name in demos.names():
            print(f"{name:18} {demos.summary(name)}")
    elif arguments.command == "demo":
        if not (arguments.output or arguments.stacks or has_display()):
            arguments.output = f"{arguments.name}.png"
            say(f"There is no display, so the picture goes to {arguments.output}.")
        _check_outputs(arguments)
        _deliver(demos.build(arguments.name, arguments.file), arguments)
    else:
        _check_outputs(arguments)
        make = getattr(dotstack, arguments.command)
        _deliver(make(arguments.file, **arguments.keywords), arguments)


def _check_outputs(arguments: Namespace) -> None:
    source = Path(arguments.file or "")
    for output in filter(None, (arguments.output, arguments.stacks)):
        if source.is_file() and Path(output).exists() and source.samefile(output):
            raise DataError(f"{output} is the input, and would be overwritten.")
    if not (arguments.output or arguments.stacks or has_display()):
        raise GraphicsError("There is no display for a window. Save a picture with -o plot.png.")


def _deliver(plot: "Plot", arguments: Namespace) -> None:
    from dotstack._tables import write_csv, write_table

    for angle in ("azimuth", "elevation"):
        if getattr(arguments, angle) is not None:
            setattr(plot.camera, angle, getattr(arguments, angle))
    if arguments.output:
        plot.save(arguments.output, arguments.scale, arguments.transparent)
    if arguments.stacks == "-":
        write_csv(plot.stacks, sys.stdout)
    elif arguments.stacks:
        write_table(plot.stacks, Path(arguments.stacks))
    if not (arguments.output or arguments.stacks):
        plot.show()


def _doctor() -> None:
    print(f"dotstack {dotstack.__version__}, Python {platform.python_version()}, {sys.platform}")
    try:
        start_glfw()
        print("Window:   a display is available")
    except GraphicsError as error:
        print(f"Window:   none, as {error}; pictures can still be saved")
    driver = offscreen_context().driver()
    print(f"OpenGL:   {driver.version}, through {driver.route}")
    print(f"Renderer: {driver.renderer}")
