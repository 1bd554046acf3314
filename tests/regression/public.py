"""Ways to look at the public interface, shared by its record and the test of that record."""

import inspect
import json
from pathlib import Path

from regression.scenes import PIXELS, small_table, state_means

import dotstack
from dotstack._cli.arguments import parse

RECORD = Path(__file__).with_name("released.json")
COLUMNS = {
    "dots": {"x": "x"},
    "scatter": {"x": "x", "y": "y"},
    "wireframe": {"x": "x", "y": "y", "z": "z"},
    "geo": {},
    "bars": {"x": "x"},
    "levels": {"columns": ["kind"]},
    "parallel": {"columns": ["x", "y", "kind"]},
    "profiles": {},
    "boxmatrix": {"response": "x", "columns": "kind"},
    "spread": {"response": "x", "columns": "kind"},
    "lines": {"x": "step", "y": "y", "by": "case"},
    "regressions": {"x": "x", "y": "y", "by": "case"},
}


def plot_of(kind, **keywords):
    table = state_means() if kind == "profiles" else small_table()
    return getattr(dotstack, kind)(table, **keywords | COLUMNS[kind])


def examples():
    """One of each kind of object that a user can hold."""
    table, packets = small_table(), []
    plot, other = plot_of("geo", pixels=PIXELS), plot_of("bars")
    plot_of("scatter", given="kind", panel=packets.append)
    return {
        "Plot": plot,
        "spread plot": plot_of("spread"),
        "camera": plot.camera,
        "Selection": plot.selection,
        "Figure": dotstack.Figure([plot]),
        "Link": dotstack.link(plot, other),
        "Hit": dotstack.Hit(0, 0, 0),
        "Anova": dotstack.anova(table, "x ~ kind"),
        "Shingle": dotstack.equal_count(table["x"]),
        "Stacks": dotstack.stack([1.0, 2.0], 0.5),
        "packet": packets[0],
    }


def parameters(function):
    """Each parameter's name, kind, and the repr of its default if it has one."""
    return [
        [each.name, each.kind.name, None if each.default is each.empty else repr(each.default)]
        for each in inspect.signature(function).parameters.values()
    ]


def parsed(words):
    """What a command line comes to, as JSON values. A plot's keywords are under "keywords"."""
    return json.loads(json.dumps(vars(parse(words)), default=repr))
