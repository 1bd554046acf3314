"""Record what commit 311eaad offers: its public interface, and a saved view of each scene.

    git worktree add ../released 311eaad
    PYTHONPATH=../released python scripts/record_release.py

Later commits are tested against these records, so only that commit may write them. It is also
the only one whose internal modules this script knows.
"""

import argparse
import inspect
import json
import subprocess
import sys
from pathlib import Path
from unittest import mock

import dotstack

COMMIT = "311eaad"
sys.path.append(str(Path(__file__).resolve().parents[1] / "tests"))

from regression import comparing, public, scenes, views  # noqa: E402

OTHER_COMMANDS = {
    "anova": ["anova", "t.csv", "y ~ a"],
    "demo": ["demo"],
    "open": ["open", "view.json"],
    "info": ["info", "t.csv"],
    "doctor": ["doctor"],
    "FILE": ["t.csv"],
}
SAMPLES = {
    "adjust": ["a --adjust b"],
    "bank": ["0.5", "auto"],
    "basemap": ["states", "none"],
    "between": ["1", "0x0,1"],
    "binwidth": ["0.5", "7D"],
    "colors": ["a=red --colors b=navy"],
    "columns": ["a b"],
    "crs": ["EPSG:27700"],
    "data": ["a.csv --data b.csv"],
    "decimal": [","],
    "encoding": ["cp1251"],
    "factors": ["a b"],
    "flip": ["a --flip b"],
    "gaps": ["3", "links"],
    "given": ["a --given E:9:0.25"],
    "groups": ["trees=oak,pine*"],
    "hide": ["a --hide b"],
    "hline": ["1.5 --hline median"],
    "layout": ["4x2", "3"],
    "limits": ["a=1,5 --limits b=,9"],
    "log": ["a --log b"],
    "method": ["auto", "exact", "grid", "wilkinson"],
    "output": ["out.png"],
    "pixels": ["640x400"],
    "projection": ["mercator"],
    "ramp": ["magma"],
    "region": ["a --region b"],
    "rows": ["a b"],
    "scaling": ["own", "same", "sed"],
    "scheduler": ["tcp://127.0.0.1:8786"],
    "separator": [";"],
    "size": ["0.1", "25km"],
    "skip": ["0,1"],
    "sort": ["mst", "a=median --sort b=x,y"],
    "stacks": ["out.csv"],
    "style": ["dots", "stacks", "lines"],
    "theme": ["light", "dark"],
    "unselected": ["fade", "hide"],
    "views": ["8", "30,120"],
    "vline": ["2"],
    "weight": ["a --weight b"],
}
"""By the flag's name. Any other flag gets a value of its type."""
DOCUMENTED = {
    "spread plot": {"slope", "power"},
    "Hit": {"row", "stack", "level"},
    "packet": {"rows", "levels", "line", "points", "text", "hline", "vline"},
}
"""Of these objects, only the members that the documentation names are recorded."""


def members(label, example):
    """The parameters of each method, and None for each attribute."""
    names = DOCUMENTED.get(label) or {name for name in dir(example) if name[0] != "_"}
    found = {name: getattr(example, name) for name in sorted(names)}
    return {n: public.parameters(v) if inspect.ismethod(v) else None for n, v in found.items()}


def keywords(kind):
    from stacking.plots.kinds import KINDS
    from stacking.plots.spec import Spec

    own = {name: default for name, _, default in public.parameters(getattr(dotstack, kind))}
    return {name: own.get(name, repr(getattr(Spec, name))) for name in KINDS[kind].keywords}


def flags_of(words):
    """The actions of the parser that reads these words."""
    plain = argparse.ArgumentParser
    method = "parse_known_args" if words == OTHER_COMMANDS["FILE"] else "parse_intermixed_args"
    with mock.patch.object(plain, method, autospec=True, side_effect=getattr(plain, method)) as spy:
        public.parsed(words)
    return [action for action in spy.call_args.args[0]._actions if action.dest != "help"]


def settings(words):
    """What the words set. A plot's keywords stand once, under "keywords"."""
    found = public.parsed(words)
    hidden = {"in_order", *found.get("keywords", ())}
    return {name: value for name, value in found.items() if name not in hidden}


def changes(before, after):
    return {
        name: changes(before[name], value) if name == "keywords" else value
        for name, value in after.items()
        if value != before.get(name)
    }


def command(words, required=()):
    """`words` is the shortest use. Each flag is tried after it, or in place of its column."""
    start, flags = settings(words), {}
    for action in flags_of(words):
        usual = [""] if action.nargs == 0 else [{int: "2", float: "0.5"}.get(action.type, "a")]
        for spelling in action.option_strings:
            for sample in SAMPLES.get(action.dest, usual):
                flag = f"{spelling} {sample}".strip()
                before = words[:-1] if action.dest in required else words
                flags[flag] = changes(start, settings(before + flag.split()))
    said = {name: value for name, value in start.items() if value not in (None, False, [], {})}
    return {"words": words, "required": list(required), "gives": said, "flags": flags}


def commands():
    from dotstack._cli.arguments import PLOTS

    plots = {
        name: command([name, "t.csv", *["c"] * len(plot.required)], plot.required)
        for name, plot in PLOTS.items()
    }
    shared = {
        flag: gives
        for flag, gives in plots["dots"]["flags"].items()
        if all(plot["flags"].get(flag) == gives for plot in plots.values())
    }
    for name, plot in plots.items():
        plot["flags"] = {flag: gives for flag, gives in plot["flags"].items() if flag not in shared}
        in_order = PLOTS[name].required + PLOTS[name].optional
        words = [name, "t.csv", *"abcd"[: len(in_order) + ("columns" in in_order)]]
        plot["in order"] = [words, public.parsed(words)["keywords"]]
    return plots | {name: command(words) for name, words in OTHER_COMMANDS.items()}, shared


def interface():
    named = {name: getattr(dotstack, name) for name in dotstack.__all__}
    by_command, shared = commands()
    return {
        "commit": COMMIT,
        "written by": "scripts/record_release.py",
        "names": list(named),
        "errors": {n: named[n].__base__.__name__ for n in ("DataError", "GraphicsError")},
        "functions": {
            name: public.parameters(value)
            for name, value in named.items()
            if inspect.isfunction(value) or name in ("Figure", "Hit", "Plot")
        },
        "objects": {label: members(label, each) for label, each in public.examples().items()},
        "keywords": {kind: keywords(kind) for kind in public.COLUMNS},
        "commands": by_command,
        "flags of every plot": shared,
    }


def laid_out(value, indent=""):
    """JSON with a line for each thing that fits on one."""
    line = json.dumps(value)
    if len(indent + line) <= 90 or not isinstance(value, dict):
        return line
    inner = indent + " "
    lines = (f"{inner}{json.dumps(key)}: {laid_out(each, inner)}" for key, each in value.items())
    return "{\n" + ",\n".join(lines) + f"\n{indent}}}"


def write_views():
    held = {"commit": COMMIT, "written by": "scripts/record_release.py", "views": {}}
    for name in views.NAMES:
        made = views.build(name)
        made.save(scenes.VIEWS / f"{name}.json")
        held["views"][name] = [views.state_of(plot) for plot in views.plots_of(made)]
        if name in views.DEFAULTS:
            comparing.write(made.render(), scenes.VIEWS / f"{name}.png")
    views.write_record(held)


def main():
    ask = ["git", "-C", Path(dotstack.__file__).parent, "rev-parse", "HEAD"]
    if not subprocess.run(ask, capture_output=True, text=True).stdout.startswith(COMMIT):
        sys.exit(f"Put a checkout of {COMMIT} on PYTHONPATH: only it may write the records.")
    public.RECORD.write_text(laid_out(interface()) + "\n", encoding="utf-8")
    write_views()


if __name__ == "__main__":
    main()
