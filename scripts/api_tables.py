"""Rebuild the marked regions of docs/api.md and docs/command-line.md from the kinds' options."""

import inspect
import re
from collections.abc import Callable, Iterable, Sequence
from pathlib import Path

import dotstack
from dotstack._keywords import type_in_words
from stacking.engine.options import Kind, Option, options_of
from stacking.engine.options.common import Common
from stacking.engine.options.values import Choice
from stacking.kinds import KINDS

DOCS = Path(__file__).resolve().parents[1] / "docs"
COMMON = options_of(Common)


def plot_functions() -> str:
    rows = ((signature_of(kind), kind.summary.capitalize()) for kind in KINDS.values())
    return table(("Function", "Draws"), rows)


def own_keywords() -> str:
    return "\n\n".join(f"### `{kind.name}`\n\n{keywords_of(kind)}" for kind in KINDS.values())


def common_keywords() -> str:
    rows = ((*keyword_row(each, each.default), ignored_by(each)) for each in COMMON.values())
    return table(("Keyword", "Type", "Default", "Meaning", "Ignored by"), rows)


def plot_commands() -> str:
    rows = []
    for kind in KINDS.values():
        in_order = [flag_of(kind.options[name]) for name in kind.required]
        in_order += [f"{flag_of(kind.options[name])} (optional)" for name in kind.optional]
        others = (kind.options[n] for n in kind.own if n not in kind.required + kind.optional)
        flags = [flag_of(each) for each in others if each.values.metavar]
        rows.append((f"`{kind.name}`", ", ".join(in_order), ", ".join(flags)))
    return table(("Command", "Columns in order", "Other flags"), rows)


def common_flags() -> str:
    rows = ((flag_of(each), each.help) for each in COMMON.values() if each.values.metavar)
    return table(("Flag", "Meaning"), rows)


REGIONS: dict[str, dict[str, Callable[[], str]]] = {
    "api.md": {
        "plot functions": plot_functions,
        "own keywords": own_keywords,
        "common keywords": common_keywords,
    },
    "command-line.md": {"plot commands": plot_commands, "common flags": common_flags},
}


def renewed(page: str, text: str) -> str:
    """The text of a page with each of its regions written afresh."""
    for name, write in REGIONS[page].items():
        start, end = f"<!-- make api-tables: {name} -->", f"<!-- end of {name} -->"
        found = re.search(f"{re.escape(start)}(.*?){re.escape(end)}", text, re.DOTALL)
        if not found:
            raise ValueError(f"docs/{page} has no region from {start} to {end}")
        text = f"{text[: found.start(1)]}\n\n{write()}\n\n{text[found.end(1) :]}"
    return text


def signature_of(kind: Kind) -> str:
    parameters = inspect.signature(getattr(dotstack, kind.name)).parameters.values()
    bare = inspect.Signature([each.replace(annotation=each.empty) for each in parameters])
    return f"`{kind.name}{double_quoted(str(bare))}`"


def keywords_of(kind: Kind) -> str:
    """Its own keywords, and any common one to which it gives another meaning or default."""
    parameters = inspect.signature(getattr(dotstack, kind.name)).parameters
    rows = []
    for name, option in kind.options.items():
        row = keyword_row(option, parameters.get(name, option).default)
        if name in kind.own or row != keyword_row(COMMON[name], COMMON[name].default):
            rows.append(row)
    return table(("Keyword", "Type", "Default", "Meaning"), rows)


def keyword_row(option: Option, default: object) -> tuple[str, str, str, str]:
    required = default is inspect.Parameter.empty
    shown = "required" if required else f"`{double_quoted(repr(default))}`"
    type_name = re.sub(r"\{.*?\}", r"`\g<0>`", double_quoted(type_in_words(option.type)))
    return f"`{option.name}`", type_name, shown, option.help


def ignored_by(option: Option) -> str:
    kinds = [f"`{kind.name}`" for kind in KINDS.values() if option.name in kind.ignored]
    return ", ".join(kinds)


def flag_of(option: Option) -> str:
    name, values = option.name, option.values
    flag = f"-{name}" if len(name) == 1 else f"--{name}"
    if values.arity == "switch":
        return f"`{flag}`, `--no-{name}`" if option.default is True else f"`{flag}`"
    value = f"{{{','.join(values.choices)}}}" if isinstance(values, Choice) else values.metavar
    if values.arity == "several":
        value += "..."
    return f"`{flag} {value}` (repeats)" if values.arity == "repeated" else f"`{flag} {value}`"


def double_quoted(code: str) -> str:
    return code.replace("'", '"')


def table(headings: Sequence[str], rows: Iterable[Sequence[str]]) -> str:
    def line(cells: Sequence[str]) -> str:
        return "| " + " | ".join(cell.replace("|", r"\|") for cell in cells) + " |"

    return "\n".join([line(headings), "|" + "---|" * len(headings), *map(line, rows)])


def main() -> None:
    for page in REGIONS:
        path = DOCS / page
        text = renewed(page, path.read_text(encoding="utf-8"))
        path.write_text(text, encoding="utf-8", newline="\n")


if __name__ == "__main__":
    main()
