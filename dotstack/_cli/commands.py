"""What each subcommand does."""

import sys
from argparse import Namespace
from contextlib import AbstractContextManager, nullcontext
from pathlib import Path
from typing import TYPE_CHECKING, Any

import dotstack
from dotstack._cli import demos
from dotstack._cli.arguments import READER_FLAGS
from renderer.errors import GraphicsError
from renderer.gl.context import has_display
from stacking.errors import DataError

if TYPE_CHECKING:
    from dotstack import Figure, Plot


def say(message: str) -> None:
    print(message, file=sys.stderr)


def run(arguments: Namespace) -> None:
    if arguments.command == "doctor":
        from dotstack._cli.doctor import examine

        examine()
    elif arguments.command == "info":
        from dotstack._cli.info import describe

        print(describe(arguments.file, _reader_options(arguments)))
    elif arguments.command == "demo" and arguments.list:
        for name in demos.names():
            print(f"{name:18} {demos.summary(name)}")
    elif arguments.command == "demo":
        if not (arguments.output or arguments.stacks or has_display()):
            arguments.output = f"{arguments.name}.png"
            say(f"There is no display, so the picture goes to {arguments.output}.")
        _check_outputs(arguments)
        _deliver(demos.build(arguments.name, *arguments.files), arguments)
    elif arguments.command == "anova":
        _anova(arguments)
    elif arguments.command == "open":
        _check_outputs(arguments)
        _deliver(dotstack.load(arguments.file, arguments.data, arguments.allow_network), arguments)
    elif arguments.command == "first":
        _check_outputs(arguments)
        _deliver(_first_plot(arguments), arguments)
    else:
        _check_outputs(arguments)
        make = getattr(dotstack, arguments.command)
        with _cluster_for(arguments):
            _deliver(make(_data(arguments), **arguments.keywords), arguments)


def _first_plot(arguments: Namespace) -> "Plot":
    from dotstack._io.opening import first_model
    from renderer.interaction.view import View

    plot = dotstack.Plot._of(View(first_model(arguments.file, **_reader_options(arguments))))
    plot._origin = Path(arguments.file).expanduser().resolve()
    return plot


def _anova(arguments: Namespace) -> None:
    drawn = arguments.output or arguments.stacks or arguments.show
    if drawn:
        _check_outputs(arguments)
    fit = dotstack.anova(_data(arguments), arguments.formula, arguments.factors)
    print(fit, file=sys.stderr if arguments.stacks == "-" else sys.stdout, flush=True)
    if drawn:
        names = ("rows", "columns", "dots", "transpose", "color", "title", "pixels")
        figure = fit.plot(arguments.scaling, **{name: getattr(arguments, name) for name in names})
        _deliver(figure, arguments)
        if arguments.show and (arguments.output or arguments.stacks):
            figure.show()


def _cluster_for(arguments: Namespace) -> AbstractContextManager[None]:
    from dotstack._io.large import cluster, is_too_large, parquet_files

    files = parquet_files(arguments.file)
    if arguments.scheduler and not files:
        raise DataError("--scheduler needs a folder or a glob of Parquet files.")
    if files and not arguments.scheduler and is_too_large(files):
        say("This is too large for memory, so a local Dask cluster will count it.")
        return cluster(None)
    return cluster(arguments.scheduler) if arguments.scheduler else nullcontext()


def _reader_options(arguments: Namespace) -> dict[str, Any]:
    given = {name: getattr(arguments, name) for name in READER_FLAGS}
    return {name: value for name, value in given.items() if value is not None}


def _data(arguments: Namespace) -> Any:
    options = _reader_options(arguments)
    return dotstack.read(arguments.file, **options) if options else arguments.file


def _check_outputs(arguments: Namespace) -> None:
    if not arguments.output and (arguments.step or arguments.frames or arguments.fps):
        raise DataError("--step, --frames and --fps need -o with a .gif or .mp4 file.")
    sources = arguments.files if arguments.command == "demo" else [arguments.file or ""]
    for output in filter(None, (arguments.output, arguments.stacks)):
        found = (source for source in map(Path, sources) if source.is_file())
        if Path(output).exists() and any(source.samefile(output) for source in found):
            raise DataError(f"{output} is the input, and would be overwritten.")
    # A file that is not there is the first thing to hear of.
    present = all(source == "-" or Path(source).exists() for source in sources)
    if present and not (arguments.output or arguments.stacks or has_display()):
        raise GraphicsError("There is no display for a window. Save a picture with -o plot.png.")


def _deliver(plot: "Plot | Figure", arguments: Namespace) -> None:
    from dotstack._io.tables import stacks_of, write_csv, write_stacks

    plots = plot.plots if isinstance(plot, dotstack.Figure) else (plot,)
    for angle in ("azimuth", "elevation"):
        if getattr(arguments, angle) is not None:
            for each in plots:
                setattr(each.camera, angle, getattr(arguments, angle))
    if arguments.output:
        page = getattr(arguments, "page", None)
        movie = {name: getattr(arguments, name) for name in ("step", "frames", "fps")}
        plot.save(arguments.output, arguments.scale, arguments.transparent, page=page, **movie)
    if arguments.stacks:
        models = [each._model for each in plots]
        if arguments.stacks == "-":
            write_csv(stacks_of(models), sys.stdout)
        else:
            write_stacks(models, Path(arguments.stacks))
    if not (arguments.output or arguments.stacks):
        plot.show()
