"""`help()` is enough: each public name explains its parameters, and has an example that runs."""

import doctest
import inspect
import re
from collections.abc import Iterator
from typing import Any

import pytest

import dotstack
from dotstack._io.samples import SAMPLES
from renderer.camera import Camera
from stacking.kinds import KINDS

NEVER_CALLED = (dotstack.Link, dotstack.Selection, dotstack.DataError, dotstack.GraphicsError)
"""Classes that users receive but do not make, so their constructors are not public."""


def public_objects() -> Iterator[tuple[str, Any]]:
    for name, public in [
        *((n, getattr(dotstack, n)) for n in dotstack.__all__),
        ("Camera", Camera),
    ]:
        yield name, public
        for member, found in inspect.getmembers(public) if inspect.isclass(public) else ():
            is_ours = inspect.isfunction(found) or isinstance(found, property)
            if is_ours and not member.startswith("_"):
                yield f"{name}.{member}", found


PUBLIC = dict(public_objects())


def sections_of(public: Any) -> dict[str, str]:
    """Not `inspect.getdoc`, which would take a base class's docstring for a missing one."""
    _, *parts = re.split(
        r"^(\w[\w ]*)\n-{3,}\n", inspect.cleandoc(public.__doc__ or ""), flags=re.M
    )
    return dict(zip(parts[::2], parts[1::2], strict=True))


def explained_in(section: str) -> set[str]:
    """The names of the entries that have some text under them."""
    entries = re.findall(r"^(\S.*?)(?: : .*)?\n {4}\S", section, re.MULTILINE)
    return {name.lstrip("*") for entry in entries for name in entry.split(", ")}


def parameters_of(public: Any) -> dict[str, inspect.Parameter]:
    if isinstance(public, property) or public in NEVER_CALLED:
        return {}
    return {n: each for n, each in inspect.signature(public).parameters.items() if n != "self"}


def test_members_are_found_wherever_they_are_defined():
    assert {"Plot.stacks", "Plot.save", "Figure.show", "Selection.open"} <= PUBLIC.keys()


@pytest.mark.parametrize("name", PUBLIC)
def test_each_has_a_docstring_and_an_example_unless_it_is_trivial(name):
    public = PUBLIC[name]
    assert public.__doc__
    if "." not in name or parameters_of(public):
        assert ">>> " in sections_of(public).get("Examples", "")


@pytest.mark.parametrize("name", [name for name in PUBLIC if parameters_of(PUBLIC[name])])
def test_just_its_parameters_are_explained(name):
    sections, parameters = sections_of(PUBLIC[name]), parameters_of(PUBLIC[name])
    explained = explained_in(sections.get("Parameters") or sections.get("Attributes", ""))
    if others := explained_in(sections.get("Other Parameters", "")):
        # A plot function lists, one by one, the keywords that its `**options` stands for.
        assert others | explained >= KINDS[name].options.keys()
        explained.add("options")
    assert explained == parameters.keys()


@pytest.mark.parametrize("name", [n for n in PUBLIC if "Examples" in sections_of(PUBLIC[n])])
@pytest.mark.filterwarnings("error::UserWarning")
def test_its_examples_pass(gl, name, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr("renderer.ui.window.show", lambda *_, **__: pytest.fail("a window opened"))
    text, report = PUBLIC[name].__doc__, []
    examples = doctest.DocTestParser().get_doctest(text, {"dotstack": dotstack}, name, None, 0)
    failed, attempted = doctest.DocTestRunner(verbose=False).run(examples, out=report.append)
    assert attempted
    assert not failed, "".join(report)


def test_sample_names_every_sample():
    assert set(re.findall(r'"(\w+)"', sections_of(dotstack.sample)["Parameters"])) == set(SAMPLES)
