import numpy as np
import pandas as pd
import pytest
from pictures import turned, words

import dotstack
from stacking.engine import request

pytestmark = pytest.mark.usefixtures("gl")


@pytest.fixture
def table():
    random = np.random.default_rng(3)
    table = pd.DataFrame(random.normal(20, 3, (200, 2)), columns=["x", "y"])
    return table.assign(c=random.choice(list("abc"), 200), w=random.integers(1, 4, 200))


@pytest.fixture(params=["dots", "scatter", "geo"])
def make(request, table):
    return lambda **how: getattr(dotstack, request.param)(table, "x", "y", pixels=(400, 300), **how)


def calls_to(monkeypatch, owner, name):
    calls, original = [], getattr(owner, name)

    def spy(*arguments, **keywords):
        calls.append(arguments)
        return original(*arguments, **keywords)

    monkeypatch.setattr(owner, name, spy)
    return calls


def test_the_camera_and_the_title_upload_no_tables(make, monkeypatch):
    from renderer.gl.objects import TableTexture

    uploads = calls_to(monkeypatch, TableTexture, "__init__")
    plot = make(color="c")
    first = plot.render()
    assert uploads
    uploads.clear()
    plot.camera.zoom, plot.camera.pan = 2, (0.1, 0)
    assert not np.array_equal(turned(plot, 100, 50).render(), first)
    plot.update(title="New").render()
    assert not uploads


def test_only_size_and_data_restack(make, monkeypatch):
    plot = make()
    stackings = calls_to(monkeypatch, request, "stack_columns")
    for change in ({"title": "New"}, {"color": "c"}, {"opacity": 0.5}, {"aspect": 2}):
        plot.update(**change)
    assert not stackings
    plot.update(weight="w")
    assert len(stackings) == 1


def test_an_updated_plot_is_the_plot_made_afresh(make):
    plot, how = make(), {}
    for change in (
        {"color": "c"},
        {"size": 0.1},
        {"weight": "w"},
        {"separate": True},
        {"color": "w", "ramp": "magma"},
        {"limits": {"x": (0, 40)}},
        {"cap": 4},
        {"color": None, "weight": None},
    ):
        how |= change
        assert np.array_equal(plot.update(**change).render(), make(**how).render()), change


@pytest.mark.parametrize(
    "change",
    [{"color": "nothing"}, {"size": -1}, {"weight": "c"}, {"method": "best"}, {"log": "z"}],
    ids=str,
)
def test_a_failed_update_leaves_the_plot_as_it_was(table, change):
    plot = dotstack.dots(table, "x", "y", title="Old", pixels=(400, 300))
    picture, stacks = plot.render(), plot.stacks
    with pytest.raises(dotstack.DataError):
        plot.update(title="New", **change)
    assert np.array_equal(plot.render(), picture) and plot.stacks.equals(stacks)
    assert "Old" in words(plot.update(opacity=1))


def test_a_misspelt_keyword_gets_the_nearest(make):
    with pytest.raises(TypeError, match=r'"colour".*color'):
        make(colour="c")


def test_the_callers_table_is_unchanged(make, table):
    table.loc[3, "x"] = np.inf
    before = table.copy(deep=True)
    with pytest.warns(UserWarning, match="Left out"):
        plot = make(color="c", weight="w", separate=True)
    plot.render()
    pd.testing.assert_frame_equal(table, before)


def test_rows_come_back_with_their_own_labels(make, table):
    table.index = pd.MultiIndex.from_arrays([table["c"], np.arange(200) // 9])
    plot = make()
    parts = [plot.rows(stack) for stack in plot.stacks.index]
    assert [len(part) for part in parts] == plot.stacks["count"].tolist()
    pd.testing.assert_frame_equal(pd.concat(parts).sort_values("x"), table.sort_values("x"))
    with pytest.raises(IndexError):
        plot.rows(len(parts))


def test_log_takes_a_role_as_limits_does():
    table = pd.DataFrame({"mass": [1.0, 10, 11, 1000]})
    by_role, by_name = (dotstack.dots(table, "mass", log=name).stacks for name in ("x", "mass"))
    assert by_role["count"].tolist() == by_name["count"].tolist() == [2, 1, 1]


@pytest.mark.parametrize("kind", ["spread", "boxmatrix"])
def test_a_new_kind_takes_a_number_and_not_a_date_for_its_response(table, kind):
    table.insert(0, "day", pd.date_range("2023-01-01", periods=len(table)))
    plot = dotstack.dots(table, "day").update(kind=kind)
    assert plot._model.spec.response == "x"


def test_classes_keep_their_colours_in_an_opened_selection(gl):
    table = pd.DataFrame({"x": range(6), "kind": [*"aabbc", None], "other": list("uvuvuv")})
    plot = dotstack.dots(table, "x", color="kind", size=0.05)
    opened = plot.select("x >= 3").open(size=0.05)

    def color(of, row):
        x, y = of.locate(row)
        return of.render()[int(y), int(x), :3].astype(int)

    for row in range(3):
        assert abs(color(opened, row) - color(plot, row + 3)).max() < 12
    assert opened.update(color="other").omitted == 0


def test_another_librarys_keyword_is_answered_with_ours():
    with pytest.raises(TypeError, match='Did you mean "opacity"'):
        dotstack.dots(pd.DataFrame({"x": [1]}), "x", alpha=0.5)
