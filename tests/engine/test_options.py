"""What a kind says that it does with an option is what it does."""

import inspect
import warnings
from typing import get_args, get_type_hints

import numpy as np
import pandas as pd
import pytest

import dotstack
from dotstack._keywords import Changes
from stacking.engine.options import options_of
from stacking.engine.options.common import Annotation, Framing, Heights, Rug, StackColors, Stacking
from stacking.kinds import KINDS

FORMS = {
    "flat dots": ("dots", {"x": "x"}),
    "towers": ("dots", {"x": "x", "y": "y"}),
    "scatter": ("scatter", {"x": "x", "y": "y"}),
    "wireframe": ("wireframe", {"x": "x", "y": "y", "z": "z"}),
    "geo": ("geo", {"lon": "x", "lat": "y", "basemap": None}),
    "bars": ("bars", {"x": "x"}),
    "levels": ("levels", {"columns": "side"}),
    "parallel dots": ("parallel", {"columns": ["x", "y"]}),
    "parallel stacks": ("parallel", {"columns": ["x", "y"], "style": "stacks"}),
    "parallel lines": ("parallel", {"columns": ["x", "y"], "style": "lines"}),
    "profiles": ("profiles", {"columns": ["x", "y"]}),
    "boxes": ("boxmatrix", {"response": "z", "columns": "side"}),
    "box dots": ("boxmatrix", {"response": "x", "columns": "side", "dots": True}),
    "spread": ("spread", {"response": "x", "columns": "case"}),
    "lines": ("lines", {"x": "step", "y": "y", "by": "case"}),
    "regressions": ("regressions", {"x": "step", "y": "y", "by": "case"}),
}
OTHER_VALUES = {
    "size": 0.11,
    "method": "grid",
    "separate": True,
    "aspect": 0.2,
    "overlap": 0.99,
    "cap": 1.5,
    "points": True,
    "height": "log",
    "annotate": 2,
    "per": "z",
}
"""A value for each common option that only some kinds use."""
CONDITIONAL = {"reduce": ("max", {"color": "z"}), "fit": ("all", {})}
"""Those that act only beside another keyword, or on a table with strays."""
SUBTLE = {("scatter", "method"), ("scatter", "separate")}
"""These act on a scatter plot only where its points merge, past 200,000 rows."""


def table():
    """Synthetic. A far value gives the boxes an outlier."""
    random, rows = np.random.default_rng(1), np.arange(120)
    frame = pd.DataFrame(random.normal(20, 3, (120, 3)), columns=list("xyz"))
    frame.loc[0, "z"] = 60
    return frame.assign(case=rows // 3, step=rows % 3, side=np.array(list("ab"))[rows % 2])


def drawn(form, table=table, **more):
    kind, keywords = FORMS[form]
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plot = getattr(dotstack, kind)(table(), pixels=(280, 210), **keywords, **more)
    return (plot.render().tobytes(), repr(plot)), [str(each.message) for each in caught]


def test_every_kind_and_optional_keyword_is_tried():
    assert {kind for kind, _ in FORMS.values()} == set(KINDS)
    groups = (Stacking, Heights, Rug, StackColors, Framing, Annotation)
    optional = {name for group in groups for name in options_of(group)}
    assert set(OTHER_VALUES) | set(CONDITIONAL) == optional
    assert optional >= {name for kind in KINDS.values() for name in kind.ignored}


@pytest.mark.parametrize("form", FORMS)
def test_a_keyword_changes_the_plot_or_else_warns(gl, form):
    plain, said = drawn(form)
    assert not said
    for name, value in OTHER_VALUES.items():
        other, said = drawn(form, **{name: value})
        assert all(sentence.startswith(f"{name} has no effect") for sentence in said)
        if (form, name) not in SUBTLE:
            assert bool(said) == (other == plain), name


def table_with_a_stray():
    frame = pd.concat([table()] * 10, ignore_index=True)
    frame.loc[1, ["x", "y"]] = 80, 85
    frame[["x", "y"]] += np.random.default_rng(2).normal(0, 0.1, (len(frame), 2))
    return frame.assign(case=np.arange(len(frame)) // 3)


@pytest.mark.parametrize("form", FORMS)
def test_a_conditional_keyword_changes_the_plot_or_else_warns(gl, form):
    for name, (value, needed) in CONDITIONAL.items():
        rows = table_with_a_stray if name == "fit" else table
        plain, _ = drawn(form, rows, **needed)
        other, said = drawn(form, rows, **needed, **{name: value})
        assert any(s.startswith(f"{name} has no effect") for s in said) == (other == plain), name


@pytest.mark.parametrize(
    ("form", "keywords", "sentence"),
    [
        ("towers", {"layout": 2}, "layout has no effect without given or views."),
        ("regressions", {"seed": 4}, "seed has no effect without bootstrap."),
        ("scatter", {"degree": 2}, "degree has no effect on this form of scatter plot."),
        (
            "parallel dots",
            {"anchored": True},
            "anchored has no effect on this form of parallel plot.",
        ),
    ],
)
def test_a_keyword_that_needs_another_says_so(gl, form, keywords, sentence):
    assert drawn(form, **keywords)[1] == [sentence]


def test_the_warning_points_at_the_caller_and_is_not_repeated():
    with pytest.warns(UserWarning, match="size has no effect on a bars plot") as caught:
        plot = dotstack.bars(table(), "x", size=0.1)
        plot.update(title="Only the new keywords are judged")
        plot.update(size=0.2)
    assert [each.filename for each in caught] == [__file__] * 2


def test_update_is_typed_for_every_kind_and_keyword():
    hints = get_type_hints(Changes)
    assert set(get_args(hints.pop("kind"))) == set(KINDS)
    assert set(hints) == {name for kind in KINDS.values() for name in kind.options}


@pytest.mark.parametrize("name", KINDS)
def test_each_function_documents_every_keyword(name):
    function = getattr(dotstack, name)
    for option in KINDS[name].options.values():
        listed = option.name in KINDS[name].ignored or f"\n{option.name} : " in function.__doc__
        assert listed and option.name in function.__doc__
    assert set(KINDS[name].own) <= set(inspect.signature(function).parameters)
