"""The manual's examples run, its links lead somewhere, and its references match the code."""

import dataclasses
import inspect
import re
import runpy
import shlex
from pathlib import Path
from typing import Annotated
from urllib.parse import unquote

import pytest

import dotstack
from dotstack import _cli
from dotstack._cli.arguments import parse
from dotstack._picture import Picture
from renderer.camera import Camera
from renderer.interaction import axes, keys
from stacking.engine.options import Option, options_of
from stacking.engine.options.common import Common
from stacking.kinds import KINDS

ROOT = Path(__file__).parents[1]
PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").glob("*.md"))]
FENCE = re.compile(r"^```(\w*)\n(.*?)^```$", re.MULTILINE | re.DOTALL)
COMMANDS = [*KINDS, "anova", "demo", "open", "info", "doctor"]
REFERENCE = runpy.run_path(str(ROOT / "scripts" / "api_tables.py"))

WARDS = """{"type": "FeatureCollection", "features": [{"type": "Feature",
"properties": {"ward": "North"},
"geometry": {"type": "Polygon", "coordinates": [[[0, 51], [1, 51], [1, 52], [0, 51]]]}}]}"""
STAND_INS = {
    "maps.md": (
        {"wards.geojson": WARDS},
        {
            "trees": {"easting": [530000, 530400, 531000], "northing": [180000, 180900, 180300]},
            "sales": {"country": ["France", "DE", "Kenya"], "units": [3, 5, 2]},
            "votes": {"ward": ["North", "North"]},
        },
    ),
}
"""Made-up files and tables, for the examples that speak of a reader's own."""


def text_of(name):
    return (ROOT / "docs" / name).read_text(encoding="utf-8")


def blocks(page, language):
    """Each is padded to its own line of the page, which a traceback then points at."""
    text = page.read_text(encoding="utf-8")
    found = (match for match in FENCE.finditer(text) if match[1] == language)
    return ["\n" * text.count("\n", 0, match.start(2)) + match[2] for match in found]


def section(text, heading):
    return text.partition(f"\n## {heading}\n")[2].partition("\n## ")[0]


def rows_of(text):
    """The cells of the tables in some text, without their headings."""
    bodies = re.findall(r"^\|[-:|]+\|\n((?:\|.*\n?)+)", text, re.MULTILINE)
    lines = "".join(bodies).splitlines()
    return [tuple(cell.strip() for cell in line.strip("|").split("|")) for line in lines]


@pytest.mark.parametrize("page", [p for p in PAGES if blocks(p, "python")], ids=lambda p: p.name)
def test_examples_run(gl, page, tmp_path, monkeypatch):
    """The gallery's only define `build`, which test_demos.py calls."""
    files, tables = STAND_INS.get(page.name, ({}, {}))
    for name, content in files.items():
        (tmp_path / name).write_text(content)
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(Picture, "show", lambda self, block=True, console=True: None)
    namespace = {"__name__": "example", **tables}
    for block in blocks(page, "python"):
        exec(compile(block, str(page), "exec"), namespace)


def test_example_commands_parse():
    lines = [line for page in PAGES for block in blocks(page, "sh") for line in block.splitlines()]
    commands = [shlex.split(line, comments=True) for line in lines if line.startswith("dotstack ")]
    assert len(commands) > 10
    for words in commands:
        parse(words[1:])


def prose_of(page):
    return FENCE.sub("", page.read_text(encoding="utf-8"))


def anchors_of(page):
    headings = re.findall(r"^#+ (.*)", prose_of(page), re.MULTILINE)
    return {re.sub(r"[^\w -]", "", heading.lower()).replace(" ", "-") for heading in headings}


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.name)
def test_links_resolve(page):
    for link in re.findall(r"\]\((?!\w+:)([^)\s]+)\)", prose_of(page)):
        path, _, anchor = unquote(link).partition("#")
        target = page.parent / path if path else page
        assert target.exists(), link
        assert not anchor or anchor in anchors_of(target), link


def test_the_gallery_has_every_demo_as_it_is():
    gallery = runpy.run_path(str(ROOT / "scripts" / "gallery.py"))
    shown = [name for names in gallery["SECTIONS"].values() for name in names]
    assert sorted(shown) == sorted(script.stem for script in (ROOT / "demos").glob("[a-z]*.py"))
    assert text_of("gallery.md") == gallery["page"](), "run make gallery"
    assert sum(file.stat().st_size for file in (ROOT / "docs" / "pictures").iterdir()) < 2_500_000


@pytest.mark.parametrize("page", ["api.md", "command-line.md"])
def test_the_reference_is_as_the_options_declare_it(page):
    assert text_of(page) == REFERENCE["renewed"](page, text_of(page)), "run make api-tables"


def test_a_new_option_reaches_both_pages(monkeypatch):
    class Keywords(KINDS["bars"].keywords, total=False):
        hollow: Annotated[bool, Option(False, "Draw outlines | no fill.")]

    monkeypatch.setitem(KINDS, "bars", dataclasses.replace(KINDS["bars"], keywords=Keywords))
    api, shell = (REFERENCE["renewed"](n, text_of(n)) for n in ("api.md", "command-line.md"))
    assert r"| `hollow` | bool | `False` | Draw outlines \| no fill. |" in api
    assert [row[0] for row in rows_of(shell) if "`--hollow`" in row[-1]] == ["`bars`"]


def test_a_page_that_has_lost_a_region_is_refused():
    with pytest.raises(ValueError, match="no region"):
        REFERENCE["renewed"]("api.md", text_of("api.md").replace("end of own keywords", ""))


def test_the_keys_are_those_that_the_window_lists():
    text = text_of("keys.md")
    assert rows_of(section(text, "Every plot")) == list(keys.HELP)
    assert rows_of(section(text, "Parallel plots")) == list(axes.KEYS)


def spelled(value):
    return str(value).replace("'", '"')


def call_of(name, function):
    parameters = inspect.signature(function).parameters.values()
    bare = [each.replace(annotation=each.empty) for each in parameters if each.name != "self"]
    return f"`{name}{spelled(inspect.Signature(bare))}`"


def members_of(kind):
    fields = dataclasses.fields(kind) if dataclasses.is_dataclass(kind) else ()
    names = getattr(kind, "_fields", None) or [*dir(kind), *(field.name for field in fields)]
    return [name for name in names if not name.startswith("_")]


@pytest.mark.parametrize("name", dotstack.__all__)
def test_the_api_page_has_each_public_name(name):
    text, public = text_of("api.md"), getattr(dotstack, name)
    if inspect.isfunction(public) or public is dotstack.Figure:
        assert call_of(name, public) in text
    else:
        assert f"`{name}`" in text
    if inspect.isclass(public) and not issubclass(public, Exception):
        for member in members_of(public):
            found = getattr(public, member, None)
            as_on_a_plot = public is dotstack.Figure
            is_method = inspect.isfunction(found) and not as_on_a_plot
            assert (call_of(member, found) if is_method else f"`{member}`") in section(text, name)


def test_the_api_page_has_the_common_keywords_and_the_camera():
    text = text_of("api.md")
    rows = rows_of(text.partition("api-tables: common keywords")[2].partition("<!--")[0])
    assert {name: default for name, _, default, *_ in rows} == {
        f"`{name}`": f"`{spelled(repr(option.default))}`"
        for name, option in options_of(Common).items()
    }
    assert all(f"`{name}`" in section(text, "Plot") for name in members_of(Camera))


def help_of(capsys, *words):
    with pytest.raises(SystemExit):
        parse([*words, "--help"])
    return capsys.readouterr().out


def flags_in(text):
    """`--x` is only another spelling of `-x`."""
    found = re.findall(r"(?<![\w-])(--[a-z][a-z-]+|-[a-z]\b)", text)
    return set(found) - {"-h", "--help"}


@pytest.mark.parametrize("command", [*COMMANDS, "FILE"])
def test_the_command_line_page_has_just_the_flags_of_each_command(command, capsys):
    text = text_of("command-line.md")
    rows = rows_of(section(text, "Plots") + section(text, "Other commands"))
    (own,) = [" ".join(row) for row in rows if row[0].strip("`").split()[0] == command]
    applies = {
        "Flags of every plot": command in KINDS,
        "Reading": command not in ("demo", "open", "doctor"),
        "Output": command not in ("info", "doctor"),
    }
    shared = "".join(section(text, heading) for heading in applies if applies[heading])
    usage = help_of(capsys, command.replace("FILE", "table.csv")).partition("\n\n")[0]
    assert flags_in(own + shared) - {"--output"} == flags_in(usage)  # Usage gives it as -o.


def test_the_command_line_page_has_every_command_and_exit_code(capsys):
    assert set(re.findall(r"^    (\w+)", help_of(capsys), re.MULTILINE)) == set(COMMANDS)
    codes = [int(code) for code, _ in rows_of(section(text_of("command-line.md"), "Exit codes"))]
    assert codes == [0, _cli.BAD_INPUT, _cli.NO_GRAPHICS, _cli.INTERRUPTED]
