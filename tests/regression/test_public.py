"""All that the released commit offered is still accepted. Additions are fine.

released.json is its record, and is never to be written by a later commit.
"""

import ast
import builtins
import inspect
import json

import pandas as pd
import pytest
from regression.comparing import mismatch
from regression.public import COLUMNS, RECORD, examples, parameters, parsed, plot_of
from regression.scenes import PIXELS, small_table

import dotstack

pytestmark = pytest.mark.filterwarnings("ignore::UserWarning")

RELEASED = json.loads(RECORD.read_text(encoding="utf-8"))
POSITIONAL = ("POSITIONAL_ONLY", "POSITIONAL_OR_KEYWORD")


def opened(**keywords):
    return plot_of("bars").select("x > 5").open(**keywords)


def anova_plot(**keywords):
    return dotstack.anova(small_table(), "x ~ kind").plot(**keywords)


CALLS = {kind: lambda kind=kind, **keywords: plot_of(kind, **keywords) for kind in COLUMNS}
CALLS |= {"Selection.open": opened, "Anova.plot": anova_plot}
"""How to try the functions whose keyword-only parameters may move into **options."""


def breaks(old, new):
    """The ways in which a call that fitted the `old` parameters may not fit the `new`."""
    now = {name: (at, kind, default) for at, (name, kind, default) in enumerate(new)}
    kinds, found = {kind for _, kind, _ in new}, []
    for at, (name, kind, default) in enumerate(old):
        if kind.startswith("VAR_"):
            found += [f"{name} is gone"] * (kind not in kinds)
        elif name not in now:
            found += [f"{name} is gone"] * (kind != "KEYWORD_ONLY" or "VAR_KEYWORD" not in kinds)
        elif kind in POSITIONAL and now[name][:2] not in ((at, kind), (at, POSITIONAL[1])):
            found.append(f"{name} has moved")
        elif default is not None and now[name][2] != default:
            found.append(f"{name} has another default")
    known = {name for name, _, _ in old}
    needed = [name for name, kind, default in new if default is None and "VAR_" not in kind]
    return found + [f"{name} is now required" for name in needed if name not in known]


def assert_same_plot(a, b):
    assert not mismatch(a.render(), b.render())
    if isinstance(a, dotstack.Plot):
        pd.testing.assert_frame_equal(a.stacks, b.stacks)


def assert_still_fits(label, old, function):
    new = parameters(function)
    assert not breaks(old, new), label
    shown = {name for name, _, _ in new}
    moved = {
        name: ast.literal_eval(default)
        for name, kind, default in old
        if kind == "KEYWORD_ONLY" and name not in shown
    }
    if moved:
        assert_same_plot(CALLS[label](**moved), CALLS[label]())


@pytest.mark.parametrize(
    ("function", "fault"),
    [
        (lambda a, b=1, *, c=2, d=3, **options: 0, None),
        (lambda a, b=1, **options: 0, None),
        (lambda a, b=1, *, c=2: 0, "options is gone"),
        (lambda a, *, c=2, **options: 0, "b is gone"),
        (lambda a, *, b=1, c=2, **options: 0, "b has moved"),
        (lambda a, d=3, b=1, *, c=2, **options: 0, "b has moved"),
        (lambda a, b=1, *, c=3, **options: 0, "c has another default"),
        (lambda a, b=1, *, c=2, d, **options: 0, "d is now required"),
    ],
)
def test_a_broken_signature_is_told_from_a_grown_one(function, fault):
    old = parameters(lambda a, b=1, *, c=2, **options: 0)
    assert breaks(old, parameters(function)) == ([fault] if fault else [])


def test_every_name_is_still_public():
    assert set(RELEASED["names"]) <= set(dotstack.__all__)
    assert all(hasattr(dotstack, name) for name in RELEASED["names"])
    for name, base in RELEASED["errors"].items():
        assert issubclass(getattr(dotstack, name), getattr(builtins, base))


@pytest.mark.parametrize("name", RELEASED["functions"])
def test_a_function_keeps_its_parameters(gl, name):
    assert_still_fits(name, RELEASED["functions"][name], getattr(dotstack, name))


@pytest.fixture(scope="module")
def objects():
    return examples()


@pytest.mark.parametrize("label", RELEASED["objects"])
def test_an_object_keeps_its_members(gl, objects, label):
    assert isinstance(objects[label], getattr(dotstack, label) if label[0].isupper() else object)
    for name, old in RELEASED["objects"][label].items():
        member = getattr(objects[label], name)
        if old is None:
            assert not inspect.ismethod(member), name
        else:
            assert_still_fits(f"{label}.{name}", old, member)


@pytest.mark.parametrize("kind", RELEASED["keywords"])
def test_a_kind_keeps_its_keywords_and_their_defaults(gl, kind):
    recorded = {name: text for name, text in RELEASED["keywords"][kind].items() if text}
    shown = {name: default for name, _, default in parameters(getattr(dotstack, kind))}
    assert {name: shown.get(name, text) for name, text in recorded.items()} == recorded
    defaults = {name: ast.literal_eval(text) for name, text in recorded.items()}
    small = defaults | COLUMNS[kind] | {"pixels": PIXELS}
    plain = plot_of(kind)
    assert plain.render(0.1).shape[1::-1] == tuple(side // 10 for side in defaults["pixels"])
    plain.update(pixels=PIXELS)
    assert_same_plot(plot_of(kind, **small), plain)
    assert_same_plot(plot_of(kind).update(**small), plain)


def part_of(found, expected):
    """Just the settings that were recorded, since a later command may have more."""
    return {
        name: part_of(found[name], value) if name == "keywords" else found.get(name)
        for name, value in expected.items()
    }


@pytest.mark.parametrize("name", RELEASED["commands"])
def test_a_command_keeps_its_flags(name):
    command = RELEASED["commands"][name]
    words, flags = command["words"], command["flags"]
    assert part_of(parsed(words), command["gives"]) == command["gives"]
    if name in COLUMNS:
        flags = flags | RELEASED["flags of every plot"]
        in_order, keywords = command["in order"]
        assert parsed(in_order)["keywords"] == keywords
    for flag, gives in flags.items():
        names_a_column = flag.split()[0].lstrip("-") in command["required"]
        found = parsed((words[:-1] if names_a_column else words) + flag.split())
        assert part_of(found, gives) == gives, flag
