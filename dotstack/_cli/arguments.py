"""The subcommands and their flags. Each flag of a plot is a keyword of its function."""

import argparse
import os
from collections.abc import Sequence
from typing import Any, NoReturn

from dotstack._cli.flags import add_flags, keywords_of
from dotstack._version import __version__
from stacking.engine.options import Kind
from stacking.kinds import KINDS


def _column(meaning: str, **more: Any) -> dict[str, Any]:
    return {"metavar": "COLUMN", "help": meaning, **more}


def _number(meaning: str, kind: type = float) -> dict[str, Any]:
    return {"metavar": "N", "type": kind, "help": meaning}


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

    for name, kind in KINDS.items():
        plot = command(name, kind.summary)
        if name in argv[:1]:  # Hundreds of flags that nobody will use take time to set up.
            _add_plot(plot, kind)
    _add_anova(command("anova", "print an analysis of variance, and draw its lines"))
    demo = command("demo", "show one of the demos")
    demo.add_argument("name", nargs="?", default="cities", help="which one (cities)")
    demo.add_argument("files", nargs="*", help="the data, for a demo that needs it")
    demo.add_argument("--list", action="store_true", help="list the demos")
    _add_outputs(demo)
    view = command("open", "open a saved view")
    view.add_argument("file", metavar="VIEW", help="a .json file, as written by -o or save")
    view.add_argument("--data", metavar="FILE", action="append", help="a table that has moved")
    view.add_argument(
        "--allow-network", action="store_true", help="fetch the map tiles that the view names"
    )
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
    if argv[0] in KINDS:
        arguments.keywords = keywords_of(subparsers[argv[0]], KINDS[argv[0]], arguments)
    return arguments


def _names_a_file(word: str) -> bool:
    """Any other word is more likely a mistyped command."""
    return not word.startswith("-") and ("." in word or "/" in word or os.path.lexists(word))


def _spread(argv: Sequence[str]) -> list[str]:
    """The words after the command, with `--weight A B` turned into `--weight A --weight B`.

    That is done only once the file and the plot's own columns have been given in order.
    """
    words, kind = list(argv[1:]), KINDS.get(argv[0])
    leading = next((at for at, word in enumerate(words) if word[:1] == "-" != word), 0)
    if kind is None or leading <= len(kind.required + kind.optional):
        return words
    spread: list[str] = []
    for word in words:
        if spread[-2:-1] in (["--weight"], ["--region"]) and not word.startswith("-"):
            spread.append(spread[-2])
        spread.append(word)
    return spread


def _add_plot(parser: argparse.ArgumentParser, kind: Kind) -> None:
    _add_input(parser)
    if in_order := kind.required + kind.optional:
        meaning = f"{', '.join(in_order)}: in order, or as flags"
        parser.add_argument("in_order", metavar="COLUMN", nargs="*", help=meaning)
    add_flags(parser, (kind.options[name] for name in kind.own))
    common = parser.add_argument_group("for every plot")
    common.add_argument("--scheduler", metavar="ADDRESS", help="count Parquet on this Dask cluster")
    listed = (*kind.own, *kind.ignored)
    add_flags(common, (option for name, option in kind.options.items() if name not in listed))
    ignored = parser.add_argument_group("with no effect on this plot")
    add_flags(ignored, (kind.options[name] for name in kind.ignored))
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
    options = KINDS["boxmatrix"].options
    add_flags(parser, (options[name] for name in ("dots", "transpose", "color", "title", "pixels")))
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
