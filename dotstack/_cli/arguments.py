"""The subcommands and their flags. Each flag of a plot is a keyword of its function."""

import argparse
import os
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NoReturn

from dotstack import __version__


@dataclass(frozen=True)
class PlotCommand:
    """`required` and `optional` keywords may be given in order after the file, or as flags."""

    summary: str
    required: tuple[str, ...] = ()
    optional: tuple[str, ...] = ()
    flags: tuple[str, ...] = ()


PLOTS = {
    "dots": PlotCommand(
        "a dot plot of one column, or towers on two", ("x",), ("y",), ("binwidth", "smooth")
    ),
    "scatter": PlotCommand("a flat scatter plot", ("x", "y"), (), ("loess", "degree", "adjust")),
    "wireframe": PlotCommand(
        "a surface over two columns", ("x", "y", "z"), (), ("loess", "degree", "adjust")
    ),
    "bars": PlotCommand("a histogram or bar chart", ("x",), flags=("bins", "binwidth")),
    "levels": PlotCommand("the levels of some factors, as labels", ("columns",)),
    "geo": PlotCommand(
        "towers on a map", flags=("lon", "lat", "region", "crs", "basemap", "projection")
    ),
    "parallel": PlotCommand(
        "parallel coordinates", optional=("columns",), flags=("style", "anchored", "flip", "hide")
    ),
    "profiles": PlotCommand(
        "a two-way table as sorted rows of thin bars",
        optional=("columns",),
        flags=("label", "by", "groups", "gaps", "percent"),
    ),
    "boxmatrix": PlotCommand(
        "a boxplot for each cell of rows by columns",
        optional=("response", "rows", "columns"),
        flags=("dots", "transpose"),
    ),
    "spread": PlotCommand("spread against level, to choose a power", ("response", "columns")),
    "lines": PlotCommand(
        "stacked curves, such as time series", ("x", "y", "by"), (), ("stations",)
    ),
    "regressions": PlotCommand(
        "stacked regression lines",
        ("x", "y"),
        ("by",),
        ("bootstrap", "seed", "stations", "contours"),
    ),
}


def _number_or_text(text: str) -> float | str:
    try:
        return float(text)
    except ValueError:
        return text


def _pixels(text: str) -> tuple[int, int]:
    try:
        width, height = map(int, text.lower().replace(",", "x").split("x"))
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a size such as 1280x720") from None
    return width, height


def _pair(text: str) -> tuple[str, str]:
    name, equals, value = text.rpartition("=")
    if not equals:
        raise argparse.ArgumentTypeError(f"{text!r} has no = in it")
    return name, value


def _limits(text: str) -> tuple[str, tuple[Any, ...]]:
    name, value = _pair(text)
    return name, tuple(end or None for end in value.split(","))


class _Sort(argparse.Action):
    """One method for everything, or COLUMN=METHOD and COLUMN=LEVEL,LEVEL as often as need be."""

    def __call__(self, parser: Any, namespace: Any, text: Any, option_string: Any = None) -> None:
        from stacking.stats.ordering import METHODS

        name, equals, how = text.partition("=")
        if isinstance(namespace.sort, str) or (namespace.sort and not equals):
            parser.error("give --sort one METHOD, or else COLUMN=METHOD for each column")
        named = {name: how if how in METHODS else how.split(",")}
        namespace.sort = (namespace.sort or {}) | named if equals else text


def _whole_numbers(text: str) -> list[int]:
    try:
        return [int(each) for each in text.lower().replace("x", ",").split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of whole numbers") from None


def _numbers(text: str) -> list[float]:
    try:
        return [float(each) for each in text.split(",")]
    except ValueError:
        raise argparse.ArgumentTypeError(f"{text!r} is not a list of numbers") from None


def _gaps(text: str) -> list[list[float]]:
    sides = [_numbers(side) for side in text.split("x")]
    return sides * 2 if len(sides) == 1 else sides


def _views(text: str) -> int | list[float]:
    return int(text) if text.isdecimal() else _numbers(text)


def _bank(text: str) -> bool | float | str:
    return text == "auto" or _number_or_text(text)


def _reference(axis: str) -> dict[str, Any]:
    meaning = f"a line at this {axis}, or at each panel's mean or median; may be repeated"
    return {"metavar": "VALUE", "type": _number_or_text, "action": "append", "help": meaning}


def _column(meaning: str, **more: Any) -> dict[str, Any]:
    return {"metavar": "COLUMN", "help": meaning, **more}


def _number(meaning: str, kind: type = float) -> dict[str, Any]:
    return {"metavar": "N", "type": kind, "help": meaning}


_OWN_FLAGS: dict[str, dict[str, Any]] = {
    "x": _column("the column along the first axis"),
    "y": _column("the column along the second axis"),
    "z": _column("the height of the surface"),
    "loess": _number("smooth with this span, such as 0.75"),
    "degree": _number("of the loess: 1 or 2 (1)", int),
    "adjust": _column("show the response less its effect; may be repeated", action="append"),
    "lon": _column("longitude in degrees, if not found by name"),
    "lat": _column("latitude in degrees, if not found by name"),
    "region": _column("names or codes of regions, or a state and a county column", action="append"),
    "crs": {"help": "the system of projected coordinates, such as EPSG:27700"},
    "basemap": {"help": "auto, countries, states, counties, none, or a boundary or image file"},
    "projection": {"help": "albers, azimuthal, equal-earth, mercator, robinson, or a CRS"},
    "columns": _column("the columns to draw, in order (all that suit)", nargs="+"),
    "response": _column("the measurements"),
    "rows": _column("the factors down the page; A:B also combines two", nargs="+"),
    "dots": {"action": "store_true", "help": "show each cell's rows as stacked dots"},
    "transpose": {"action": "store_true", "help": "exchange the rows and the columns"},
    "style": {"help": "dots, stacks or lines"},
    "anchored": {"action": "store_true", "help": "stacks meet at the axes and arch between them"},
    "flip": _column("reverse this axis; may be repeated", action="append"),
    "hide": _column("leave this axis out; may be repeated", action="append"),
    "by": _column("one line, or group of rows, for each of its values"),
    "bootstrap": _number("one line for each of N resamples", int),
    "seed": _number("for the resampling (0)", int),
    "stations": _number("stack at N places along x", int),
    "contours": {"action": "store_true", "help": "draw confidence contours beside the lines"},
    "label": _column("the rows' names (the first text column)"),
    "groups": {
        "metavar": "NAME=A,B",
        "type": _pair,
        "action": "append",
        "help": "a group of columns, as a list or a pattern; may be repeated",
    },
    "gaps": {
        "type": lambda text: int(text) if text.isdecimal() else text,
        "help": "auto, links, or the number of rows between gaps; 0 for none",
    },
    "percent": {"action": "store_true", "help": "scale each row to a total of 100"},
    "bins": _number("how many equal bins", int),
    "binwidth": {"type": _number_or_text, "help": "the width of a dot in data units"},
    "smooth": {"action": "store_true", "help": "smooth the stacks of --method wilkinson"},
}
_COMMON_FLAGS: dict[str, dict[str, Any]] = {
    "color": _column("colour by this column, or all in one colour"),
    "colors": {
        "metavar": "CLASS=COLOR",
        "type": _pair,
        "action": "append",
        "help": "the colour of one class; may be repeated",
    },
    "ramp": {"metavar": "NAME", "help": "a matplotlib colour map, for numbers and heights"},
    "weight": _column("what each row counts; A,B or A* stack as classes", action="append"),
    "size": {"type": _number_or_text, "help": "a dot's width: a share of the axis, or 25km"},
    "method": {"help": "auto, exact, grid or wilkinson"},
    "separate": {"action": "store_true", "help": "move stacks a little, to minimise overlaps"},
    "log": _column("put this column on a log scale; may be repeated", action="append"),
    "limits": {
        "metavar": "COLUMN=LOW,HIGH",
        "type": _limits,
        "action": "append",
        "help": "the range of an axis; may be repeated",
    },
    "title": {"metavar": "TEXT", "help": "a heading for the picture"},
    "pixels": {"metavar": "WxH", "type": _pixels, "help": "the picture's size (1280x720)"},
    "opacity": _number("from near 0 to 1"),
    "aspect": _number("a dot's height over its width"),
    "overlap": _number("how much of each dot the next one covers, from 0 to below 1"),
    "cap": _number("cut towers at this count"),
    "axes": {"action": argparse.BooleanOptionalAction, "help": "draw the axes (on)"},
    "points": {"action": "store_true", "help": "mark the rows' own places on the floor"},
    "theme": {"help": "light or dark"},
    "unselected": {"help": "fade or hide what is not selected"},
    "given": _column(
        "a panel for each level; E:9:0.25 is 9 intervals that overlap by a quarter, and "
        "E:0..1,1..3 names them; may be repeated",
        action="append",
    ),
    "layout": {"metavar": "CxR", "type": _whole_numbers, "help": "columns and rows of panels"},
    "skip": {"metavar": "0,0,1", "type": _whole_numbers, "help": "1 leaves a panel out; repeats"},
    "between": {
        "metavar": "GAPS",
        "type": _gaps,
        "help": "gaps in lines: 1, or across x up: 0x0,1",
    },
    "page": _number("show or save just this page", int),
    "views": {"metavar": "N", "type": _views, "help": "a panel for each of N azimuths, or of A,B"},
    "bank": {"metavar": "N", "type": _bank, "help": "a panel's height over its width, or auto"},
    "hline": _reference("y"),
    "vline": _reference("x"),
    "sort": {
        "metavar": "HOW",
        "action": _Sort,
        "help": "median, pca, dendrogram, mst or none; or COLUMN=HOW or COLUMN=A,B,C, repeated",
    },
}
READER_FLAGS: dict[str, dict[str, Any]] = {
    "sheet": {"metavar": "NAME", "help": "a sheet or layer, or a file in a zip archive"},
    "encoding": {"metavar": "NAME", "help": "the code page of text, such as cp1251"},
    "separator": {"metavar": "MARK", "help": "one character, tab, or space for aligned columns"},
    "decimal": {"metavar": "MARK", "help": "the decimal mark: . or ,"},
    "header": _number("the row of names, counted from 1; 0 if there is none", int),
    "dayfirst": {"action": argparse.BooleanOptionalAction, "help": "01/02/2024 is in February"},
}


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.exit(2, f"dotstack: {message}. See `{self.prog} --help`.\n")


def parse(argv: Sequence[str]) -> argparse.Namespace:
    """For a plot, the result's `keywords` are those to call its function with."""
    parser = _Parser("dotstack", description="Stacked plots: where points overlap, they stack.")
    parser.epilog = "With a FILE in place of a command, dotstack chooses a first plot of it."
    parser.add_argument("--version", action="version", version=f"dotstack {__version__}")
    commands = parser.add_subparsers(dest="command", metavar="COMMAND")
    subparsers = {}

    def command(name: str, summary: str) -> argparse.ArgumentParser:
        subparsers[name] = commands.add_parser(
            name, help=summary, description=f"{summary.capitalize()}.", allow_abbrev=False
        )
        return subparsers[name]

    for name, plot in PLOTS.items():
        _add_plot(command(name, plot.summary), plot)
    _add_anova(command("anova", "print an analysis of variance, and draw its lines"))
    demo = command("demo", "show one of the demos")
    demo.add_argument("name", nargs="?", default="cities", help="which one (cities)")
    demo.add_argument("files", nargs="*", help="the data, for a demo that needs it")
    demo.add_argument("--list", action="store_true", help="list the demos")
    _add_outputs(demo)
    view = command("open", "open a saved view")
    view.add_argument("file", metavar="VIEW", help="a .json file, as written by -o or save")
    view.add_argument("--data", metavar="FILE", action="append", help="a table that has moved")
    _add_outputs(view)
    _add_input(command("info", "show how a file is read"))
    command("doctor", "check that pictures and windows work, or say what to install")

    if argv and argv[0] not in subparsers and _names_a_file(argv[0]):
        first = _Parser("dotstack FILE", description="A first plot of a file.", allow_abbrev=False)
        _add_input(first)
        _add_outputs(first)
        arguments, rest = first.parse_known_args(argv, argparse.Namespace(command="first"))
        if rest:
            wanted = " ".join(rest)
            first.exit(
                2,
                f"dotstack: a first plot does not take {wanted}. To choose columns or options, "
                "name a plot, as in `dotstack dots FILE COLUMN`. See `dotstack --help`.\n",
            )
        return arguments
    if not argv or argv[0] not in subparsers:
        parser.parse_args(argv or ["--help"])
        parser.error("a command comes first")
    arguments = subparsers[argv[0]].parse_intermixed_args(_spread(argv))
    arguments.command = argv[0]
    if argv[0] in PLOTS:
        arguments.keywords = _keywords(subparsers[argv[0]], PLOTS[argv[0]], arguments)
    return arguments


def _names_a_file(word: str) -> bool:
    """Any other word is more likely a mistyped command."""
    return not word.startswith("-") and ("." in word or "/" in word or os.path.lexists(word))


def _spread(argv: Sequence[str]) -> list[str]:
    """The words after the command, with `--weight A B` turned into `--weight A --weight B`.

    That is done only once the file and the plot's own columns have been given in order.
    """
    words, plot = list(argv[1:]), PLOTS.get(argv[0])
    leading = next((at for at, word in enumerate(words) if word[:1] == "-" != word), 0)
    if plot is None or leading <= len(plot.required + plot.optional):
        return words
    spread: list[str] = []
    for word in words:
        if spread[-2:-1] in (["--weight"], ["--region"]) and not word.startswith("-"):
            spread.append(spread[-2])
        spread.append(word)
    return spread


def _add_plot(parser: argparse.ArgumentParser, plot: PlotCommand) -> None:
    _add_input(parser)
    in_order = plot.required + plot.optional
    if in_order:
        meaning = f"{', '.join(in_order)}: in order, or as flags"
        parser.add_argument("in_order", metavar="COLUMN", nargs="*", help=meaning)
    for name in in_order + plot.flags:
        spellings = [f"-{name}"] * (len(name) == 1) + [f"--{name}"]
        parser.add_argument(*spellings, default=None, **_OWN_FLAGS[name])
    look = parser.add_argument_group("for every plot")
    look.add_argument("--scheduler", metavar="ADDRESS", help="count Parquet on this Dask cluster")
    for name, how in _COMMON_FLAGS.items():
        look.add_argument(f"--{name}", default=None, **how)
    _add_outputs(parser)


def _add_anova(parser: argparse.ArgumentParser) -> None:
    _add_input(parser)
    parser.add_argument("formula", metavar="FORMULA", help='such as "log(y) ~ block + a * b"')
    for name, meaning in (
        ("factors", "numeric columns to take as factors, and not as covariates"),
        ("rows", "the factors down each matrix"),
        ("columns", "the factors across each matrix"),
    ):
        parser.add_argument(f"--{name}", **_column(meaning, nargs="+", action="extend"))
    parser.add_argument("--scaling", default="own", choices=("own", "same", "sed"), help="(own)")
    parser.add_argument("--show", action="store_true", help="open the matrices in a window")
    for name in ("dots", "transpose", "color", "title", "pixels"):
        parser.add_argument(f"--{name}", **(_OWN_FLAGS | _COMMON_FLAGS)[name])
    _add_outputs(parser, "output (with none of these, just the table is printed)")


def _add_input(parser: argparse.ArgumentParser) -> None:
    parser.add_argument("file", metavar="FILE", help="a table; - reads standard input")
    reading = parser.add_argument_group("reading (each is found from the file unless given)")
    for name, how in READER_FLAGS.items():
        reading.add_argument(f"--{name}", default=None, **how)


def _add_outputs(parser: argparse.ArgumentParser, title: str = "") -> None:
    title = title or "output (with neither -o nor --stacks, a window opens)"
    output = parser.add_argument_group(title)
    output.add_argument("-o", "--output", metavar="OUT", help="save a picture, movie or view")
    output.add_argument("--stacks", metavar="OUT", help="write the stack table; - prints it")
    output.add_argument("--scale", default=1.0, **_number("save this many times as fine"))
    output.add_argument("--transparent", action="store_true", help="save with no background")
    output.add_argument("--step", **_column("a movie's frames: one for each of its values"))
    output.add_argument("--frames", **_number("frames in a movie of one turn (120)", int))
    output.add_argument("--fps", **_number("a movie's frames a second (20, or 2 with --step)"))
    output.add_argument("--azimuth", **_number("the camera's direction, in degrees"))
    output.add_argument("--elevation", **_number("the camera's height, from 0 to 90 degrees"))


def _keywords(
    parser: argparse.ArgumentParser, plot: PlotCommand, arguments: argparse.Namespace
) -> dict[str, Any]:
    in_order = plot.required + plot.optional
    given = {name: getattr(arguments, name) for name in (*in_order, *plot.flags, *_COMMON_FLAGS)}
    values, free = getattr(arguments, "in_order", []), [n for n in in_order if given[n] is None]
    if free[-1:] == ["columns"] and len(values) >= len(free):
        values = [*values[: len(free) - 1], values[len(free) - 1 :]]
    if len(values) > len(free):
        parser.error(f"there is no place for the column {values[len(free)]!r}")
    given |= zip(free, values, strict=False)
    for name in plot.required:
        if given[name] is None:
            parser.error(f"name the column for {name}, after the file or with --{name}")
    pairs = {name: dict(given[name]) for name in ("colors", "limits", "groups") if given.get(name)}
    return {name: value for name, value in (given | pairs).items() if value is not None}
